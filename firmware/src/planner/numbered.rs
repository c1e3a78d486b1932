//! The planner by the numbers of its nodes and links, as version 1 of the wire names them.
//!
//! A node's address is its number. Links may be parallel, or loops.

use super::Planner;
use super::routes::is_route;
use super::topology::ArcFlags;
use crate::wire::{Direction, LinkRule, Report};

impl Planner<'_> {
    /// Adds the next link, between nodes that have been added in order.
    pub(crate) fn push_link(&mut self, ends: [usize; 2]) {
        let arc = self.network.topology.arc_slots;
        // Release 1 documents the cost of a link that is heard one way.
        self.network.ratios.mirrors = false;
        self.network.topology.put_link(arc, Some(ends));
        self.network.ratios.forget_link(arc);
        self.set_link(arc, LinkRule::Free);
    }

    pub(crate) fn has_link(&self, link: u32) -> bool {
        (link as usize)
            .checked_mul(2)
            .is_some_and(|arc| self.network.topology.has_arc(arc))
    }

    pub(crate) fn set_link_rule(&mut self, link: u32, rule: LinkRule) {
        self.set_link(2 * link as usize, rule);
    }

    /// Makes these links the plan, as far as they are an allowed tree.
    pub(crate) fn start_from(&mut self, links: &[u32]) {
        for &link in links {
            (self.network.topology).mark_link(
                2 * link as usize,
                ArcFlags::WANTED | ArcFlags::SETTLED,
                true,
            );
        }
        self.repair();
    }

    /// The arcs that a report was taken over. One round trip speaks for both.
    pub(crate) fn arcs_of(report: &Report) -> core::ops::RangeInclusive<usize> {
        let arc = 2 * report.link as usize;
        match report.direction {
            Direction::Forward => arc..=arc,
            Direction::Reverse => arc + 1..=arc + 1,
            Direction::Both => arc..=arc + usize::from(!report.sample.is_round_trip()),
        }
    }

    /// The report must be in range.
    pub(crate) fn report_by_number(&mut self, time: u32, report: &Report) {
        let measure = self.network.ratios.model.measure(report.sample);
        for arc in Self::arcs_of(report) {
            self.record(
                arc,
                report.scenario as usize..report.scenario as usize + 1,
                time,
                measure,
            );
        }
    }

    /// Lets a good direction drift to the unknown cost, keeping this share of its lead.
    pub(crate) fn fade(&mut self, arc: usize, kept: f32) {
        self.network.ratios.fade(arc, kept);
    }

    /// The plan's links, rising.
    pub(crate) fn links(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.network.topology.arc_slots)
            .filter(|&arc| is_route(&self.network, arc))
            .map(|arc| arc as u32 / 2)
    }

    /// The costs of the last search, if there has been one.
    pub(crate) fn costs(&self) -> Option<&[u16]> {
        self.lease.costs()
    }
}
