//! The present tree, as far as the network still has it.

use crate::diagnostic::message;
use crate::graph::Parts;
use crate::names::{self, describe};
use crate::{Cause, Error, LinkName, Network, Result};

/// The tree in use, as far as it still exists.
pub(crate) struct Present {
    /// Rising.
    pub(crate) links: Vec<u32>,
    pub(crate) gone: Vec<LinkName>,
}

impl Present {
    pub(crate) fn new(network: &Network, tree: &[LinkName]) -> Result<Self> {
        let (links, gone) = names::found_and_gone(network, tree)?;
        let mut parts = Parts::new(network.node_count(), &[]);
        if let Some(&link) = links
            .iter()
            .find(|&&link| !parts.join(network.ends()[link as usize]))
        {
            return Err(Error::new(
                Cause::NotATree,
                message!(
                    "it is not a tree: {} closes a loop",
                    describe(network, link)
                ),
            ));
        }
        Ok(Self { links, gone })
    }

    pub(crate) fn has(&self, link: u32) -> bool {
        self.links.binary_search(&link).is_ok()
    }

    pub(crate) fn count_new(&self, tree: &[u32]) -> usize {
        tree.iter().filter(|&&link| !self.has(link)).count()
    }
}
