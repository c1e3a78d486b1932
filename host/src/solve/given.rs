//! The tree that `evaluate` is given, which may be an old plan whose links or nodes have gone.

use std::collections::BTreeSet;

use crate::diagnostic::message;
use crate::diagnostic::words::{counted, listed};
use crate::model::present::Present;
use crate::model::rules::Rules;
use crate::plan::Losses;
use crate::{Cause, Error, LinkName, Message, Result, names};

pub(super) struct Given {
    /// Those of its links that are still joined to a root, rising.
    pub(super) links: Vec<u32>,
    /// Those that the network still has, as far as they close no loop.
    pub(super) remains: Present,
    pub(super) losses: Losses,
}

impl Given {
    /// A link that the network lacks is taken for a typing error, unless it is known to have existed
    /// or `ignores_absent`.
    pub(super) fn new(rules: &Rules<'_>, tree: &[LinkName], ignores_absent: bool) -> Result<Self> {
        let network = rules.network;
        let (links, gone) = names::found_and_gone(network, tree)?;
        let has_existed =
            |name: &LinkName| name.is_recorded() || name.dropped_end(network).is_some();
        let is_old = ignores_absent
            || tree.iter().any(|name| name.is_observed)
            || (!gone.is_empty() && gone.iter().all(has_existed));
        if !is_old {
            names::links(network, &gone)
                .map_err(|error| error.advise("`ignore-absent` scores the rest"))?;
        } else if links.is_empty() && !gone.is_empty() {
            return Err(Error::new(
                Cause::NoSuchLink,
                "the network has none of its links",
            ));
        }
        let cut_off = cut_off(rules, &links);
        let is_reached = |&link: &u32| cut_off.binary_search(&rules.ends(link)[0]).is_err();
        let reached: Vec<u32> = links.iter().copied().filter(is_reached).collect();
        let cycle = rules.cycle(if is_old { &reached } else { &links });
        let apart = || {
            let apart = rules.unjoined(&links).filter(|_| !is_old)?;
            Some(message!(
                "{apart}; {}",
                Message::from(
                    "solve `current` takes such a tree and repairs it, and `ignore-absent` scores the rest"
                )
            ))
        };
        if let Some(fault) = cycle
            .map(|(_, cycle)| message!("not a tree: {cycle}"))
            .or_else(apart)
        {
            return Err(Error::new(Cause::NotATree, fault));
        }
        let ends = gone.iter().flat_map(|name| name.ends.iter().flatten());
        let nodes: BTreeSet<_> = ends
            .filter(|end| network.node(end).is_none())
            .cloned()
            .collect();
        Ok(Self {
            links: reached,
            remains: Present {
                links: rules.acyclic(links.into_iter()),
                gone: Vec::new(),
            },
            losses: Losses {
                nodes: nodes.into_iter().collect(),
                links: gone,
                cut_off,
                ..Losses::default()
            },
        })
    }

    pub(super) fn is_partial(&self) -> bool {
        !self.losses.cut_off.is_empty()
    }

    pub(super) fn notes(&self, rules: &Rules<'_>) -> Vec<Message> {
        let Losses {
            links,
            nodes,
            cut_off,
            ..
        } = &self.losses;
        let note = |opening: &str, count: usize, noun: &str, closing: &str, list: String| {
            (count > 0).then(|| message!("{opening} {}{closing}: {list}", counted(count, noun)))
        };
        let (lacks, of_tree) = ("the network no longer has", " of the given tree");
        let notes = [
            note(
                lacks,
                nodes.len(),
                "node",
                of_tree,
                listed(nodes.iter().map(|label| format!("\"{label}\""))),
            ),
            note(
                lacks,
                links.len(),
                "link",
                of_tree,
                listed(links.iter().map(|name| name.shown(rules.network))),
            ),
            note(
                "the given tree leaves",
                cut_off.len(),
                "node",
                " cut off",
                listed(cut_off.iter().map(|&node| rules.quoted(node))),
            ),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// The nodes that `links` do not join to a root or, if the user gave none, to their largest piece.
fn cut_off(rules: &Rules<'_>, links: &[u32]) -> Vec<u32> {
    let mut pieces = rules.parts(links.iter().copied());
    let mut sizes = vec![0; rules.network.node_count()];
    rules
        .nodes()
        .for_each(|node| sizes[pieces.leader(node) as usize] += 1);
    let largest = || rules.nodes().rev().max_by_key(|&node| sizes[node as usize]);
    let main = rules.roots.first().copied().or_else(largest).unwrap_or(0);
    rules
        .nodes()
        .filter(|&node| pieces.are_apart([main, node]))
        .collect()
}
