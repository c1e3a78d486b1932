//! The limit on the traffic that a node relays for others.
//!
//! Rounded traffic is never above the true one, so the core's limits let through every tree that
//! obeys, and perhaps some that just fail. Its trees are then checked again here.

use super::rules::Rules;
use crate::diagnostic::{message, option};
use crate::graph::RootedTree;
use crate::read::NodeRow;
use crate::request::Goal;
use crate::{Figure, Message};

pub(crate) struct LoadLimit {
    general: Option<Figure>,
    by_node: Vec<Option<Figure>>,
    /// The same in the unit of the integer traffic. The model sets them.
    pub(super) multiples: Vec<i64>,
    /// Whether the multiples may let through a load that is too great.
    pub(crate) is_loose: bool,
}

impl LoadLimit {
    pub(super) fn new(nodes: usize, goal: &Goal, rows: &[(u32, &NodeRow)]) -> Self {
        let mut by_node = vec![goal.max_load.clone(); nodes];
        for (node, row) in rows.iter().filter(|(_, row)| row.max_load.is_some()) {
            by_node[*node as usize].clone_from(&row.max_load);
        }
        Self {
            general: goal.max_load.clone(),
            by_node,
            multiples: Vec::new(),
            is_loose: false,
        }
    }

    pub(super) fn scale(&mut self, unit: &Figure, is_rounded: bool) {
        let multiple = |most: &Option<Figure>| {
            most.as_ref()
                .map_or(i64::MAX, |most| most.whole_times(unit))
        };
        (self.multiples, self.is_loose) = (self.by_node.iter().map(multiple).collect(), is_rounded);
    }

    /// Whether a node that is no root may relay this much.
    pub(crate) fn allows(&self, node: u32, load: &Figure) -> bool {
        self.by_node[node as usize]
            .as_ref()
            .is_none_or(|most| load <= most)
    }

    /// A node that relays too much, in the numbers as given.
    pub(super) fn overloaded(&self, rules: &Rules<'_>, shape: &RootedTree) -> Option<u32> {
        let loads = rules.loads(shape);
        let mut relays = shape.top_down().map(|(node, _)| node as u32);
        relays.find(|&node| !self.allows(node, &loads[node as usize]))
    }

    /// The option or cell that sets a node's limit.
    pub(crate) fn option_of(&self, node: u32) -> Message {
        match &self.by_node[node as usize] {
            Some(own) if Some(own) != self.general.as_ref() => {
                message!("{} ({own})", Message::from("max_load in `nodes`"))
            }
            general => general.iter().fold(option("max-load"), Message::set_to),
        }
    }

    /// All that set one.
    pub(super) fn options(&self) -> Message {
        let general = self
            .general
            .iter()
            .map(|most| option("max-load").set_to(most));
        let has_own = self.by_node.iter().any(|own| *own != self.general);
        let options = general.chain(has_own.then(|| "max_load in `nodes`".into()));
        Message::join(options.collect::<Vec<_>>(), " and ")
    }
}
