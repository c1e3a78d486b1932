//! A limit on depth, children or degree: a general one, which a node's own replaces.

use owatree_core::Rule;

use crate::Message;
use crate::diagnostic::message;
use crate::names::typed;
use crate::read::NodeRow;

pub(crate) struct Limit {
    general: Option<u32>,
    /// Empty unless some node has a limit of its own.
    by_node: Vec<u32>,
    as_general: fn(u32) -> Rule<'static>,
    as_list: for<'a> fn(&'a [u32]) -> Rule<'a>,
}

impl Limit {
    pub(super) fn new(
        general: Option<u32>,
        as_general: fn(u32) -> Rule<'static>,
        as_list: for<'a> fn(&'a [u32]) -> Rule<'a>,
    ) -> Self {
        Self {
            general,
            by_node: Vec::new(),
            as_general,
            as_list,
        }
    }

    /// Takes the limits that `cell` finds in `rows`, in a network of so many `nodes`.
    pub(super) fn with_own(
        mut self,
        nodes: usize,
        rows: &[(u32, &NodeRow)],
        cell: fn(&NodeRow) -> Option<u32>,
    ) -> Self {
        for (node, most) in rows
            .iter()
            .filter_map(|&(node, row)| Some((node, cell(row)?)))
        {
            self.by_node.resize(nodes, self.general.unwrap_or(u32::MAX));
            self.by_node[node as usize] = most;
        }
        self
    }

    /// `u32::MAX` for none.
    pub(crate) fn of(&self, node: u32) -> u32 {
        (self.by_node.get(node as usize).copied())
            .or(self.general)
            .unwrap_or(u32::MAX)
    }

    pub(crate) fn rule(&self) -> Option<Rule<'_>> {
        match &self.by_node[..] {
            [] => self.general.map(self.as_general),
            list => Some((self.as_list)(list)),
        }
    }

    /// The general limit as it is typed, if the list has taken it in.
    pub(crate) fn folded_option(&self) -> Option<Message> {
        let general = self.general.filter(|_| !self.by_node.is_empty())?;
        Some(typed((self.as_general)(general)))
    }

    /// The option or cell that sets a node's limit.
    pub(crate) fn option(&self, node: u32) -> Message {
        match self.of(node) {
            most if self.general == Some(most) => typed((self.as_general)(most)),
            most => message!("{} ({most})", typed((self.as_list)(&[]))),
        }
    }
}
