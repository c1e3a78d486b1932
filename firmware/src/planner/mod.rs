//! A router's planner: readings go in by node address, and parents and backups come out.
//!
//! It needs no allocator. Nodes and links come and go, up to a [`Capacity`].
//!
//! ```
//! use owatree_firmware::planner::{
//!     Capacity, Command, Criterion, NodeRules, Planner, Policy, Progress, Reading, Sample,
//! };
//!
//! const CAPACITY: Capacity = Capacity::new(16, 40, 1);
//! const POLICY: Policy = Policy::new(Criterion::owa(&[1])).max_depth(4);
//! let mut memory = [0; CAPACITY.words(&POLICY)];
//! let mut planner = Planner::new(CAPACITY, POLICY, &mut memory)?;
//! planner.apply(Command::SetNode(0xA, NodeRules::ROOT))?;
//!
//! for (from, to, etx) in [(0xB, 0xA, 140), (0xC, 0xB, 150), (0xC, 0xA, 500)] {
//!     planner.report(Reading::new(0, from, to, Sample::Etx(etx)))?;
//! }
//! planner.replan();
//! while planner.step() == Progress::Running {
//!     // Serve the radio.
//! }
//! let route = planner.route(0xC).unwrap();
//! assert_eq!((route.parent, route.backup), (Some(0xB), Some(0xA)));
//!
//! planner.apply(Command::NodeDown(0xB))?;
//! assert_eq!(planner.route(0xC).unwrap().parent, Some(0xA));
//! # Ok::<(), owatree_firmware::planner::Error>(())
//! ```
//!
//! [`Planner::replan`] first repairs the plan greedily, so that it uses nothing that has failed.
//! [`Planner::step`] then searches a copy of the costs, and takes better trees as it finds them.

mod admission;
mod backups;
mod choice;
mod commands;
mod error;
mod inspect;
mod lease;
mod liveness;
mod memory;
mod network;
mod own_gain;
mod policy;
mod problem;
mod ratios;
mod rollout;
mod routes;
mod saved;
mod searching;
mod surcharge;
mod topology;

use core::fmt;
use core::ops::Range;

pub use owatree_core::{Criterion, EnergyWeights, Objective, Progress, Status};
use owatree_core::{Graph, IS_LEAN, Problem};

use self::admission::{Admission, Claim, WORTHLESS};
pub use self::error::Error;
pub use self::inspect::{Estimate, Unreachable};
use self::lease::Lease;
pub use self::memory::Capacity;
use self::memory::take;
use self::network::Network;
use self::policy::Goal;
pub use self::policy::Policy;
use self::ratios::Ratios;
pub use self::rollout::{Move, Rollout};
use self::routes::Routes;
pub use self::searching::Outcome;
use self::searching::Phase;
use self::topology::{NodeFlags, Topology};
use crate::estimator::{Measure, PERFECT_COST};
pub use crate::wire::{
    Address, Command, Dropped, Flow, LinkRule, NodeRules, Reading, Reason, Route, Sample,
};

/// See the [module](self).
pub struct Planner<'m> {
    network: Network<'m>,
    routes: Routes<'m>,
    admission: Admission,
    goal: Goal<'m>,
    lease: Lease<'m>,
    phase: Phase,
    /// A search is to begin when the running one has ended.
    is_due: bool,
    /// The network has changed since the plan was last repaired.
    is_unchecked: bool,
    /// The plan has had to change since the last search ended, so any better tree may replace it.
    waives_gain: bool,
    outcome: Outcome,
}

impl<'m> Planner<'m> {
    /// An empty planner. `memory` may hold anything; more than the least makes hard searches faster.
    ///
    /// # Errors
    /// If the memory is shorter than [`Capacity::words`], or the policy does not suit the scenarios.
    #[inline]
    pub fn new(
        capacity: Capacity,
        policy: Policy<'m>,
        mut memory: &'m mut [u64],
    ) -> Result<Self, Error> {
        let needed = Self::memory_words(capacity, &policy)?;
        if memory.len() < needed {
            return Err(Error::Memory { needed });
        }
        let (
            memory,
            Capacity {
                nodes,
                links,
                scenarios,
                ..
            },
        ) = (&mut memory, capacity);
        let is_directed = policy.is_directed();
        Ok(Self {
            network: Network {
                topology: Topology::new(take(memory, nodes), take(memory, 2 * links)),
                ratios: Ratios::new(
                    take(memory, links * scenarios),
                    [scenarios, policy.pools_of(scenarios)],
                    policy.model,
                    is_directed,
                ),
                distances: take(memory, nodes),
                nearest: take(memory, nodes),
                limits: policy.limits,
                flow: policy.flow,
            },
            routes: Routes::new(
                take(memory, nodes),
                policy.goal.objective != Objective::Links,
            ),
            admission: Admission::default(),
            goal: policy.goal,
            lease: Lease::new(core::mem::take(memory)),
            phase: Phase::Idle,
            is_due: false,
            is_unchecked: false,
            waives_gain: false,
            outcome: Outcome::new(),
        })
    }

    /// As [`Capacity::words`], with the checks of [`new`](Self::new).
    ///
    /// # Errors
    /// If the capacity is out of range, or the policy does not suit the scenarios.
    #[inline(never)]
    pub fn memory_words(capacity: Capacity, policy: &Policy<'_>) -> Result<usize, Error> {
        let (goal, words) = (&policy.goal, capacity.words(policy));
        if words == usize::MAX {
            return Err(Error::Capacity);
        }
        if goal.max_stretch.is_some_and(|stretch| stretch < 1000) {
            return Err(Error::Stretch);
        }
        // A router's costs count transmissions, which are never gains.
        if goal.criterion.is_maximized() || (IS_LEAN && goal.max_stretch.is_some()) {
            return Err(Error::Problem(owatree_core::Error::Unsupported));
        }
        let columns = goal.columns(policy.pools_of(capacity.scenarios));
        let trial = Graph::new(1, &[], columns, &[0_u16; 0][..]).and_then(|graph| {
            let builder = Problem::rooted_builder(graph, goal.criterion);
            let builder = builder
                .energy(goal.energy, 0, &[])
                .objective(goal.objective);
            builder.roots(&[0]).build()
        });
        trial.map(|_| words).map_err(Error::Problem)
    }

    /// Takes a reading in, adding its nodes and link if they are new. The plan changes only at
    /// the next [`replan`](Self::replan).
    ///
    /// # Errors
    /// If the reading is out of range, or joins a node to itself.
    pub fn report(&mut self, reading: Reading) -> Result<Dropped, Error> {
        let scenarios = self.check(&reading)?;
        let measure = self.network.ratios.model.measure(reading.sample);
        let each_way = measure.smooth(0.0, 0.0);
        let claim = match measure.has_delivered {
            true => (f32::from(PERFECT_COST) / (each_way * each_way)) as Claim,
            false => WORTHLESS,
        };
        let mut dropped = Dropped::default();
        match self.admit([reading.from, reading.to], claim, &mut dropped)? {
            Some(arc) => self.record(arc, scenarios, reading.time, measure),
            None => dropped.itself = true,
        }
        self.note_dropped(&dropped);
        Ok(dropped)
    }

    /// Says that a batch of readings and commands is whole. The plan at once leaves what has failed
    /// and takes newcomers in, and [`step`](Self::step) then looks for a better one.
    pub fn replan(&mut self) {
        liveness::end_batch(&mut self.network.topology);
        self.repair();
        self.is_due = true;
    }

    /// A count that rises whenever a parent, a backup or the list of unreachable nodes changes.
    /// It is 0 before the first plan.
    pub fn plan_number(&self) -> u32 {
        self.routes.number
    }

    /// The weightiest reason for the changes between the ends of two searches, the last with any.
    pub fn reason(&self) -> Reason {
        self.routes.reason
    }

    /// Every node's route, each after its parent's, and then the unreachable nodes. Changing
    /// parents in this order forms no loop on the way from any earlier plan. A route's
    /// [`since`](Route::since) tells whether it has changed.
    pub fn routes(&self) -> impl Iterator<Item = Route> + '_ {
        self.routes_from(0)
    }

    /// The same without the first `skipped`, which then cost next to nothing.
    pub fn routes_from(&self, skipped: usize) -> impl Iterator<Item = Route> + '_ {
        (self.routes.listed(&self.network).skip(skipped))
            .map(|node| routes::route_of(&self.network, node))
    }

    /// How many nodes the plan lists.
    pub fn route_count(&self) -> usize {
        self.routes.listed(&self.network).count()
    }

    /// One node's route, if the plan lists the node.
    pub fn route(&self, node: Address) -> Option<Route> {
        let topology = &self.network.topology;
        let slot = topology.find_node(node)?;
        (topology.nodes[slot].is(NodeFlags::LISTED)).then(|| routes::route_of(&self.network, slot))
    }

    /// What the search has found, as of the last time that it ended or was weighed against the plan.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// Gives the scenarios that a valid reading speaks for.
    pub(crate) fn check(&self, reading: &Reading) -> Result<Range<usize>, Error> {
        let all = self.network.ratios.scenarios;
        let scenarios = (reading.scenario).map_or(0..all, |one| one.into()..usize::from(one) + 1);
        match scenarios.end <= all && reading.sample.is_valid() {
            true if reading.from == reading.to => Err(Error::Loop),
            true => Ok(scenarios),
            false => Err(Error::Reading),
        }
    }

    fn admit(
        &mut self,
        ends: [Address; 2],
        claim: Claim,
        dropped: &mut Dropped,
    ) -> Result<Option<usize>, Error> {
        if ends[0] == ends[1] {
            return Err(Error::Loop);
        }
        Ok(self.admission.arc(&mut self.network, ends, claim, dropped))
    }

    fn note_dropped(&mut self, dropped: &Dropped) {
        if dropped.nodes[0].is_some() {
            self.routes.note(Reason::Join);
        }
    }

    fn record(&mut self, arc: usize, scenarios: Range<usize>, time: u32, measure: Measure) {
        if measure.attempts > 0 {
            let Network {
                topology, ratios, ..
            } = &mut self.network;
            let trust = liveness::hear(topology, ratios, (arc, scenarios.clone()), time, &measure);
            ratios.record(arc, scenarios, measure, trust);
            self.is_unchecked = true;
        }
    }

    #[inline(never)]
    fn repair(&mut self) {
        let has_other_nodes = self.network.find_reachable();
        let repair = self.routes.repair(&mut self.network);
        self.admission.forget_worst();
        self.waives_gain |= repair.was_broken;
        self.is_unchecked = false;
        if has_other_nodes || repair.has_changed {
            self.outcome.forget_plan();
            self.restart();
        }
    }
}

impl fmt::Debug for Planner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Planner")
            .field("plan", &self.routes.number)
            .finish_non_exhaustive()
    }
}
