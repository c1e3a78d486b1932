//! Carries out what the caller says of the network.

use owatree_core::{MAX_TOTAL, Objective};

use super::admission::URGENT;
use super::topology::{ArcFlags, NodeFlags};
use super::{Error, Planner};
use crate::wire::{Address, Command, Dropped, LinkRule, NodeRules, Reason};

impl Planner<'_> {
    /// Takes a fact about the network. One that takes a node or link away also does
    /// [`replan`](Self::replan), so the routes that follow are valid at once.
    ///
    /// # Errors
    /// If it takes away or restores what is not known, or the traffic could overflow a total.
    pub fn apply(&mut self, command: Command) -> Result<Dropped, Error> {
        let mut dropped = Dropped::default();
        let is_taken = match command {
            Command::SetNode(address, rules) => self.set_node(address, rules, &mut dropped)?,
            Command::SetRelay {
                node,
                mains,
                max_load,
            } => {
                let slot =
                    (self.admission).node(&mut self.network, (node, node), URGENT, &mut dropped);
                slot.map(|slot| self.network.topology.nodes[slot].set_relay(mains, max_load))
            }
            Command::SetLink(ends, rule) => {
                (self.admit(ends, URGENT, &mut dropped)?).map(|arc| self.set_link(arc, rule))
            }
            Command::SetParent { node, parent } => {
                (self.admit([node, parent], URGENT, &mut dropped)?).map(|arc| self.set_route(arc))
            }
            Command::NodeDown(address) | Command::NodeUp(address) => {
                let node = self.known_node(address)?;
                let is_down = matches!(command, Command::NodeDown(_));
                self.network.topology.nodes[node]
                    .flags
                    .set(NodeFlags::DOWN, is_down);
                Some(())
            }
            Command::LinkDown(ends) | Command::LinkUp(ends) => {
                let arc = self.known_arc(ends)?;
                let is_down = matches!(command, Command::LinkDown(_));
                self.network
                    .topology
                    .mark_link(arc, ArcFlags::DOWN, is_down);
                Some(())
            }
            Command::RemoveNode(address) => {
                let node = self.known_node(address)?;
                self.network.topology.remove_node(node);
                self.routes.note(Reason::Repair);
                Some(())
            }
            Command::RemoveLink(ends) => {
                let arc = self.known_arc(ends)?;
                self.network.topology.remove_link(arc);
                Some(())
            }
            _ => return Err(Error::Problem(owatree_core::Error::Unsupported)),
        };
        dropped.itself = is_taken.is_none();
        self.note_dropped(&dropped);
        self.is_unchecked = true;
        self.restart();
        if let Command::NodeDown(_)
        | Command::LinkDown(_)
        | Command::RemoveNode(_)
        | Command::RemoveLink(_) = command
        {
            self.replan();
        }
        Ok(dropped)
    }

    fn set_node(
        &mut self,
        address: Address,
        rules: NodeRules,
        dropped: &mut Dropped,
    ) -> Result<Option<()>, Error> {
        let topology = &self.network.topology;
        let others = (topology.all_nodes().iter())
            .filter(|node| node.is(NodeFlags::KNOWN) && node.address() != address);
        // Every slot may yet hold a node with a traffic of 1.
        let nodes = topology.nodes.len() as u64;
        let traffic = others.fold(nodes + u64::from(rules.traffic), |sum, node| {
            sum + u64::from(node.traffic)
        });
        let goal = &self.goal;
        let longest = nodes
            * match goal.objective {
                // As the core bounds a value, for the dearest link that a search can be given.
                Objective::Energy => (nodes + 4) << 17,
                _ if goal.surcharge.is_any() => u16::MAX.into(),
                _ => self.network.ratios.model.highest_cost().into(),
            };
        if traffic.saturating_mul(longest) > MAX_TOTAL as u64 {
            return Err(Error::Problem(owatree_core::Error::CostRange));
        }
        let node = (self.admission).node(&mut self.network, (address, address), URGENT, dropped);
        Ok(node.map(|node| self.network.topology.nodes[node].set_rules(rules)))
    }

    fn set_link(&mut self, arc: usize, rule: LinkRule) {
        let topology = &mut self.network.topology;
        topology.mark_link(arc, ArcFlags::PINNED, true);
        topology.mark_link(arc, ArcFlags::REQUIRED, rule == LinkRule::Required);
        topology.mark_link(arc, ArcFlags::FORBIDDEN, rule == LinkRule::Forbidden);
    }

    fn set_route(&mut self, route: usize) {
        let is_directed = self.network.is_directed();
        let topology = &mut self.network.topology;
        let mut arcs = topology.arcs_from(topology.tail(route));
        while let Some(arc) = arcs.next(topology) {
            topology.arcs[arc].flags.set(ArcFlags::WANTED, arc == route);
        }
        topology.arcs[route].flags.insert(ArcFlags::SETTLED);
        if !is_directed {
            topology.mark_link(route, ArcFlags::SETTLED, true);
        }
    }

    fn known_node(&self, address: Address) -> Result<usize, Error> {
        self.network
            .topology
            .find_node(address)
            .ok_or(Error::Unknown)
    }

    fn known_arc(&self, [from, to]: [Address; 2]) -> Result<usize, Error> {
        let (tail, head) = (self.known_node(from)?, self.known_node(to)?);
        self.network
            .topology
            .find_arc(tail, head)
            .ok_or(Error::Unknown)
    }
}
