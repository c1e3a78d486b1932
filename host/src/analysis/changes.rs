//! The steps from the present tree to a new one, which never form a loop.
//!
//! The steps go down the new tree from its roots. A node then turns only to a parent whose own way
//! up is already final, so no step can close a loop.

use std::collections::HashMap;

use crate::graph::{Neighbours, RootedTree, marks};
use crate::model::present::Present;
use crate::model::rules::Rules;

/// One step from the present tree to the plan's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// With a root: a node takes a parent.
    #[non_exhaustive]
    Parent {
        /// The node that changes.
        node: u32,
        /// Its present parent's label, if the present tree tells. That node may have gone.
        from: Option<String>,
        /// Its new parent, and the link to it; none if it is a root now.
        to: Option<(u32, u32)>,
    },
    /// Without a root: one link is removed, and then one is added.
    #[non_exhaustive]
    Exchange {
        /// None where the added link repairs the tree.
        remove: Option<u32>,
        /// None where the removed link needs no successor.
        add: Option<u32>,
    },
}

/// How the plan's tree differs from the present one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    /// How many links are new, repairs included.
    pub new_links: usize,
    /// Whether the present tree stays, but for the repairs that it needs.
    pub kept: bool,
    /// What to do, in an order that never forms a loop.
    pub steps: Vec<Step>,
    /// The new links, rising.
    added: Vec<u32>,
    /// The ends of the links that are given up or gone, where the network still has both.
    pub(crate) dropped: Vec<[u32; 2]>,
}

impl Changes {
    /// A step may also turn a link round that the present tree has.
    pub(crate) fn is_new(&self, link: u32) -> bool {
        self.added.binary_search(&link).is_ok()
    }
}

impl Present {
    pub(crate) fn changes(&self, rules: &Rules<'_>, tree: &[u32]) -> Changes {
        let network = rules.network;
        let added: Vec<_> = (tree.iter().copied())
            .filter(|&link| !self.has(link))
            .collect();
        let given_up = (self.links.iter())
            .filter(|link| tree.binary_search(link).is_err())
            .map(|&link| rules.ends(link));
        let gone = self.gone.iter().filter_map(|name| {
            let [one, other] = name.ends.as_ref()?;
            Some([network.node(one)?, network.node(other)?])
        });
        let steps = if rules.gateways > 0 {
            self.new_parents(rules, tree)
        } else {
            self.exchanges(rules, tree)
        };
        Changes {
            new_links: added.len(),
            kept: added.len() == rules.repairs(self),
            steps,
            added,
            dropped: given_up.chain(gone).collect(),
        }
    }

    fn new_parents(&self, rules: &Rules<'_>, tree: &[u32]) -> Vec<Step> {
        let network = rules.network;
        // The old tree with its gone links and nodes, which tell which way the rest points.
        let mut labels: Vec<&str> = rules.nodes().map(|node| network.label(node)).collect();
        let mut gone_nodes = HashMap::new();
        let mut ends: Vec<[u32; 2]> = self.links.iter().map(|&link| rules.ends(link)).collect();
        for pair in self.gone.iter().filter_map(|name| name.ends.as_ref()) {
            ends.push(pair.each_ref().map(|label| {
                network.node(label).unwrap_or_else(|| {
                    *gone_nodes.entry(label).or_insert_with(|| {
                        labels.push(label);
                        labels.len() as u32 - 1
                    })
                })
            }));
        }
        let neighbours = Neighbours::new(labels.len(), &ends, 0..ends.len() as u32);
        let mut old = RootedTree::empty(labels.len());
        // On a path between two roots, nothing tells which of them a node now turns to.
        let mut unsure = vec![false; labels.len()];
        for &root in &rules.roots {
            let mut next = Some(root).filter(|&root| old.reaches(root));
            while let Some(node) = next.filter(|&node| !unsure[node as usize]) {
                unsure[node as usize] = true;
                next = old.up[node as usize].map(|hop| hop.to);
            }
            old.grow(&neighbours, &[root], |_, _| true);
        }

        let new = rules.rooted(tree);
        let step = |&node: &u32| {
            let to = new.up[node as usize].map(|hop| (hop.to, hop.link));
            let before = old.up[node as usize].filter(|_| !unsure[node as usize]);
            let link_before = before.and_then(|hop| self.links.get(hop.link as usize));
            let stays = link_before == to.as_ref().map(|(_, link)| link) && !unsure[node as usize];
            let from = before.map(|hop| labels[hop.to as usize].to_owned());
            (!stays).then_some(Step::Parent { node, from, to })
        };
        new.order.iter().filter_map(step).collect()
    }

    /// With the links that stay contracted, each piece exchanges its old way up for its new one.
    fn exchanges(&self, rules: &Rules<'_>, tree: &[u32]) -> Vec<Step> {
        let nodes = rules.network.node_count();
        let (staying, added): (Vec<u32>, Vec<u32>) = tree.iter().partition(|&&link| self.has(link));
        let stays = marks(rules.network.link_count(), &staying);
        let removed: Vec<u32> = self
            .links
            .iter()
            .copied()
            .filter(|&link| !stays[link as usize])
            .collect();
        let mut pieces = rules.parts(staying.into_iter());
        let mut hang = |links: &[u32]| {
            let ends: Vec<_> = links
                .iter()
                .map(|&link| rules.ends(link).map(|node| pieces.leader(node)))
                .collect();
            let neighbours = Neighbours::new(nodes, &ends, 0..ends.len() as u32);
            let mut shape = RootedTree::empty(nodes);
            rules
                .nodes()
                .for_each(|node| shape.grow(&neighbours, &[node], |_, _| true));
            shape
        };
        let (old, new) = (hang(&removed), hang(&added));
        let mut unpaired: Vec<_> = removed.iter().copied().map(Some).collect();
        let paired: Vec<_> = new
            .top_down()
            .map(|(piece, hop)| Step::Exchange {
                remove: old.up[piece].and_then(|hop| unpaired[hop.link as usize].take()),
                add: Some(added[hop.link as usize]),
            })
            .collect();
        let unpaired = unpaired.into_iter().filter(Option::is_some);
        unpaired
            .map(|remove| Step::Exchange { remove, add: None })
            .chain(paired)
            .collect()
    }
}
