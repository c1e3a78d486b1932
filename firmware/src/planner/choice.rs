//! Which tree the plan takes from a search: the best, a part of it, or none.

use owatree_core::{Objective, Search};

use super::network::Network;
use super::own_gain;
use super::problem::{Attempt, list_links, present_links, route_of};
use super::topology::ArcFlags;
use crate::hysteresis::{Kept, MinGain};

/// A tree that is to be taken has its routes marked as wanted.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    Keep(Kept),
    Best,
    /// Only single nodes move, for a tree of this value.
    SomeMoves(i128),
    NoTree,
    /// The network has lost a link of the best tree.
    Outdated,
}

impl Attempt {
    pub(super) fn choose(
        self,
        network: &mut Network<'_>,
        search: &mut Search<'_>,
        min_gain: MinGain,
        objective: Objective,
    ) -> Choice {
        let room = core::mem::take(&mut network.distances);
        let kept = min_gain.keeps(search, present_links(network, room));
        network.distances = room;
        let Some(best) = search.best().map(|tree| tree.value()) else {
            return Choice::NoTree;
        };
        let is_usable = self.want_best(network, search);
        let Some(kept) = kept else {
            return if is_usable {
                Choice::Best
            } else {
                Choice::Outdated
            };
        };
        // Unlike a share, an amount does not grow with the network, and so holds for single nodes too.
        let may_move = !kept.is_unbeaten && kept.value.abs_diff(best) >= min_gain.amount.into();
        // Under energy, a node's detour is what spares another.
        let (may_move, sums_paths) = (
            may_move && objective != Objective::Energy,
            objective == Objective::Paths,
        );
        if !(may_move && is_usable && own_gain::narrow(network, min_gain, sums_paths)) {
            return Choice::Keep(kept);
        }
        let room = core::mem::take(&mut network.distances);
        let is_wanted = |route| network.topology.is(route, ArcFlags::WANTED);
        let offered = search.offer_again(list_links(network, room, &is_wanted));
        network.distances = room;
        match offered {
            Ok((_, true)) => Choice::Best,
            Ok((value, false)) if value < kept.value => Choice::SomeMoves(value),
            // Their moves alone break a limit, or cost the others more.
            _ => {
                network.topology.clear_marks(ArcFlags::WANTED);
                self.want_best(network, search);
                Choice::Best
            }
        }
    }

    /// Marks the search's best tree, and says whether the network still has all of it.
    fn want_best(self, network: &mut Network<'_>, search: &Search<'_>) -> bool {
        let mut is_usable = true;
        for link in search.best().iter().flat_map(|tree| tree.links()) {
            let route = route_of(network, link as usize);
            is_usable &= self.scope.has_route(network, route)
                && !network.topology.is(route, ArcFlags::RECENT);
            network.want(route);
        }
        is_usable
    }
}
