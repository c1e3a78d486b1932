//! Finds what the options name, and keeps count of what they name in vain.

use std::collections::BTreeSet;

use crate::diagnostic::message;
use crate::diagnostic::words::listed;
use crate::names::{self, is_dropped};
use crate::{LinkName, Message, Network, Result};

pub(crate) struct Lookup<'n> {
    network: &'n Network,
    ignores_absent: bool,
    dropped: BTreeSet<String>,
    absent: BTreeSet<String>,
}

impl<'n> Lookup<'n> {
    pub(super) fn new(network: &'n Network, ignores_absent: bool) -> Self {
        Self {
            network,
            ignores_absent,
            dropped: BTreeSet::new(),
            absent: BTreeSet::new(),
        }
    }

    /// None for a node that the reader dropped, or that may be absent and is.
    pub(super) fn node(&mut self, label: &str) -> Result<Option<u32>> {
        let ignored = match self.network.node(label) {
            None if is_dropped(self.network, label) => &mut self.dropped,
            None if self.ignores_absent => &mut self.absent,
            _ => return names::node(self.network, label).map(Some),
        };
        ignored.insert(format!("\"{label}\""));
        Ok(None)
    }

    /// Each once, rising.
    pub(super) fn nodes(&mut self, labels: &[String]) -> Result<Vec<u32>> {
        let nodes = labels
            .iter()
            .filter_map(|label| self.node(label).transpose());
        nodes.collect::<Result<_>>().map(names::distinct)
    }

    /// Each once, rising.
    pub(super) fn links(&mut self, links: &[LinkName]) -> Result<Vec<u32>> {
        if !self.ignores_absent {
            return names::links(self.network, links);
        }
        let (found, absent) = names::found_and_gone(self.network, links)?;
        let shown = |name: &LinkName| format!("the link {}", name.shown(self.network));
        self.absent.extend(absent.iter().map(shown));
        Ok(found)
    }

    /// As [`links`](Self::links), less those at a node that the reader dropped.
    pub(super) fn remaining_links(&mut self, links: &[LinkName]) -> Result<Vec<u32>> {
        let mut remaining = links.to_vec();
        remaining.retain(|name| {
            let dropped = name.dropped_end(self.network);
            self.dropped
                .extend(dropped.map(|label| format!("\"{label}\"")));
            dropped.is_none()
        });
        self.links(&remaining)
    }

    pub(super) fn notes(&self) -> Vec<Message> {
        let kinds = [
            ("say of nodes that were left out", &self.dropped),
            ("name and the input lacks", &self.absent),
        ];
        let named = kinds.into_iter().filter(|(_, names)| !names.is_empty());
        named
            .map(|(kind, names)| {
                message!("ignored what the options {kind}: {}", listed(names.iter()))
            })
            .collect()
    }
}
