//! Shares a time limit between the search and the work that cannot be interrupted.
//!
//! That work is near-linear, so it is estimated from the network's size. An estimate, unlike
//! a measurement, is the same on every run.

use std::time::{Duration, Instant};

use crate::Network;
use crate::request::{Goal, Search};

/// A limit may be passed by this much, and by a tenth of itself.
const GRACE: Duration = Duration::from_millis(50);

pub(super) struct Clock<'a> {
    search: &'a Search,
    started: Instant,
    /// Checking the request, and Kruskal's tree.
    opening: Duration,
    /// Scoring and writing one tree.
    listing: Duration,
    /// Finding and writing its routes.
    routing: Duration,
    /// Finding and scoring a textbook tree for each scenario.
    each_scenario: Duration,
}

impl<'a> Clock<'a> {
    pub(super) fn start(goal: &Goal, search: &'a Search, network: &Network) -> Self {
        let [nodes, links, scenarios] = [
            network.node_count(),
            network.link_count(),
            network.scenarios().len(),
        ]
        .map(|count| count as u64);
        // Nanoseconds in a release build, fitted to sparse networks and cliques.
        let (per_cost, per_figure) = match network.small_costs() {
            Some(_) => (3, 80),
            None => (50, 200),
        };
        let listing = nodes * (500 + scenarios * per_figure);
        let routing = 2 * listing + nodes * 2500 + links * 200;
        let names = goal.current.as_ref().map_or(0, Vec::len) as u64;
        let stretch = goal
            .max_stretch
            .as_ref()
            .map_or(0, |_| nodes * 3000 + links * (300 + scenarios * 30));
        Self {
            search,
            started: Instant::now(),
            opening: Duration::from_nanos(
                links * (50 + scenarios * per_cost) + names * 1000 + stretch,
            ),
            listing: Duration::from_nanos(listing),
            routing: Duration::from_nanos(if goal.roots.is_empty() { 0 } else { routing }),
            each_scenario: Duration::from_nanos(scenarios * (links * 100 + listing)),
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The shortest limit that leaves time for one tree, if the request's does not.
    pub(super) fn shortfall(&self) -> Option<Duration> {
        let needed = (self.opening + self.listing + self.routing).saturating_sub(GRACE);
        let least = needed * 10 / 11;
        (self.search.time_limit? < least).then_some(least)
    }

    /// When the search must stop for its trees to be written in time.
    pub(super) fn deadline(&self) -> Option<Instant> {
        let limit = self.search.time_limit?;
        // The search may well find fewer trees than are wanted, so they get at most half of the time.
        let wanted = self.search.best.unwrap_or(0) as u32;
        let alternatives = self.listing.saturating_mul(wanted).min(limit / 2);
        let finishing = self.listing + self.routing + alternatives;
        self.started.checked_add(limit.saturating_sub(finishing))
    }

    /// The same for the main search, which leaves half of the time to the sensitivity.
    pub(super) fn first_deadline(&self) -> Option<Instant> {
        let parts = 1 + u32::from(self.search.sensitivity);
        Some(self.started + (self.deadline()? - self.started) / parts)
    }

    /// Whether there is time for a few more passes over the network that the plan can do without.
    pub(super) fn has_time_for_extras(&self) -> bool {
        self.has_time_for(2 * (self.opening + self.listing), GRACE / 10)
    }

    /// Whether there is time to find and score a textbook tree for each scenario.
    pub(super) fn has_time_for_each_scenario(&self) -> bool {
        self.has_time_for(self.each_scenario, GRACE / 2)
    }

    /// Work that is shorter than `brief` is done even when time is up.
    fn has_time_for(&self, work: Duration, brief: Duration) -> bool {
        let fits = self
            .deadline()
            .is_none_or(|deadline| Instant::now() + work < deadline);
        work < brief || (fits && !self.search.is_cancelled())
    }
}
