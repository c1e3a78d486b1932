//! What a search adds to the links' true costs, for a plan that delivers well and seldom changes.

use super::network::Network;
use super::problem::{Scope, is_in_use, route_of};
use super::topology::{ArcFlags, Index, NodeFlags};
use crate::estimator::PERFECT_COST;

/// How fast a weak link's surcharge may grow with the detour that it is.
const DETOUR_FACTOR: u32 = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Surcharge {
    /// For a link that the plan does not use.
    pub(super) switch: u16,
    /// The cost at which a link counts twice, or 0.
    pub(super) weak: u16,
}

impl Surcharge {
    pub(super) const NONE: Self = Self { switch: 0, weak: 0 };

    pub(super) fn is_any(self) -> bool {
        self.switch | self.weak != 0
    }

    /// Raises the links' costs, and says whether any has changed. The network's distances are those
    /// of the shortest paths, summed over the `scenarios`.
    pub(super) fn add_to(
        self,
        ends: &mut [[Index; 2]],
        (costs, scenarios): (&mut [u16], usize),
        network: &Network<'_>,
        scope: Scope,
    ) -> bool {
        let topology = &network.topology;
        let has_plan = (0..topology.arc_slots).any(|arc| topology.is(arc, ArcFlags::SETTLED));
        let mut has_changed = false;
        for (link, row) in costs.chunks_mut(scenarios).enumerate() {
            let route = route_of(network, link);
            if !scope.has_route(network, route) {
                continue;
            }
            let [child, parent] =
                [route, route ^ 1].map(|arc| network.distances[topology.tail(arc)]);
            let length: u32 = row.iter().map(|&cost| u32::from(cost)).sum();
            let detour = length.saturating_sub(child.abs_diff(parent)) / scenarios as u32;
            let switch = if has_plan && !is_in_use(network, route) {
                self.switch
            } else {
                0
            };
            // A node on mains power pays nothing for its link, so a far too weak one is left out.
            let further = topology.tail(route ^ usize::from(child < parent));
            let is_unpaid = scope == Scope::Working
                && topology.nodes[further].is(NodeFlags::MAINS)
                && !topology.is(route, ArcFlags::REQUIRED);
            for cost in row {
                let weak = if self.weak == 0 {
                    0
                } else {
                    self.for_weakness(*cost, detour)
                };
                if is_unpaid && weak > *cost {
                    ends[link] = [further as Index; 2];
                }
                has_changed |= weak | switch != 0;
                *cost = cost.saturating_add(weak).saturating_add(switch);
            }
        }
        has_changed
    }

    /// The sixteenth power leaves good links nearly as they are, and has no edge to flap at. A link
    /// of a shortest path may be its node's only way, and pays only half its repeats again.
    fn for_weakness(self, cost: u16, detour: u32) -> u16 {
        let ratio = f32::from(cost) / f32::from(self.weak);
        let steep = (f32::from(cost) * (0..4).fold(ratio, |power, _| power * power)) as u16;
        let most = u32::from(cost.saturating_sub(PERFECT_COST) / 2) + DETOUR_FACTOR * detour;
        most.min(steep.into()) as u16
    }
}
