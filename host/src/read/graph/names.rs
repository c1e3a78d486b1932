//! Gives nodes their names, where a program has numbered them and put the names in an attribute.

use foldhash::HashMap;

use crate::read::ReadOptions;
use crate::{Message, Network, NetworkError, Result};

/// The listed nodes' ids and names.
#[derive(Default)]
pub(super) struct Names {
    by_id: HashMap<String, String>,
    has_own_ids: bool,
    unnamed: Vec<String>,
}

impl Names {
    pub(super) fn add(&mut self, id: &str, name: Option<&str>) -> Result<()> {
        let number = id.strip_prefix('n').unwrap_or(id);
        self.has_own_ids |= number.parse::<u64>().is_err();
        match name.filter(|name| !name.is_empty() && *name != id) {
            Some(name) => drop(self.by_id.insert(id.to_owned(), name.to_owned())),
            None => self.unnamed.push(id.to_owned()),
        }
        let nodes = self.by_id.len() + self.unnamed.len();
        Ok(NetworkError::check(nodes, Network::MAX_NODES, "nodes")?)
    }

    /// Decides which labels are used. A name that several nodes share gets each one's id after it.
    pub(super) fn settle(&mut self, notes: &mut Vec<Message>) {
        let mut uses: HashMap<String, usize> = HashMap::default();
        (self.by_id.values()).for_each(|name| *uses.entry(name.clone()).or_default() += 1);
        // Ids must stay usable, since stored plans have them.
        let is_id = self
            .by_id
            .keys()
            .chain(&self.unnamed)
            .any(|id| uses.contains_key(id));
        if self.has_own_ids || is_id {
            self.by_id.clear();
        }
        for (id, name) in self.by_id.iter_mut().filter(|(_, name)| uses[*name] > 1) {
            *name = format!("{name} ({id})");
        }
        if !self.by_id.is_empty() {
            notes.push("labelled the nodes by their names; their ids work in options too".into());
        }
    }

    pub(super) fn label<'a>(&'a self, id: &'a str) -> &'a str {
        self.by_id.get(id).map_or(id, String::as_str)
    }

    /// The options with labels in the place of ids.
    pub(super) fn translate(&self, options: &ReadOptions) -> ReadOptions {
        let excluded = options.excluded.iter().map(|id| self.label(id));
        options.clone().exclude(excluded)
    }

    pub(super) fn keep_ids_in(&self, network: &mut Network) {
        (self.by_id.iter()).for_each(|(id, label)| network.add_alias(id, label));
    }
}
