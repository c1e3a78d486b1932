//! What a planner seeks, and when it changes its plan.

use owatree_core::{
    Criterion, EnergyWeights, Graph, Objective, Problem, ProblemBuilder, Rule, Settings,
};

use super::surcharge::Surcharge;
use crate::estimator::{Model, PERFECT_COST};
use crate::hysteresis::MinGain;
use crate::wire::{Flow, Refusal, Setting};

/// The kinds of limit, as places in a list of them.
pub(super) const CHILDREN: usize = 0;
pub(super) const DEGREE: usize = 1;
pub(super) const DEPTH: usize = 2;

/// A few seconds on a Cortex-M4, after which fresh costs serve a router better.
const WORK_LIMIT: u64 = 500_000_000;

/// The defaults for energy, whose best trees use long links, and differ widely at nearly one value.
const ENERGY_SURCHARGE: Surcharge = Surcharge {
    switch: PERFECT_COST * 3 / 8,
    weak: PERFECT_COST * 13 / 8,
};
const ENERGY_MIN_GAIN: u32 = 40_000;

pub(super) type Builder = for<'a> fn(Graph<'a>, Criterion<'a>) -> ProblemBuilder<'a>;

/// The criterion, the limits and the least gain. By default a planner sums each node's path, has
/// no limits, and takes any better tree.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Policy<'a> {
    pub(super) model: Model<'a>,
    pub(super) flow: Flow,
    pub(super) limits: [u32; 3],
    /// The scenarios that the channels are pooled into, if the radio hops.
    pub(super) pools: Option<u16>,
    pub(super) goal: Goal<'a>,
}

/// The part of a policy that the search needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal<'a> {
    pub(super) criterion: Criterion<'a>,
    pub(super) objective: Objective,
    pub(super) energy: EnergyWeights,
    pub(super) receive_cost: u16,
    pub(super) surcharge: Surcharge,
    /// `u32::MAX` for none.
    pub(super) max_load: u32,
    pub(super) max_stretch: Option<u32>,
    pub(super) max_changes: Option<u32>,
    pub(super) min_gain: MinGain,
    pub(super) work_limit: u64,
    pub(super) settings: Settings,
    pub(super) builder: Builder,
    pub(super) has_plain_search: bool,
}

impl Goal<'_> {
    /// The costs that a search has for each link, of so many `pools`. Energy takes their mean.
    pub(super) const fn columns(&self, pools: usize) -> usize {
        match self.objective {
            Objective::Energy => 1,
            _ => pools,
        }
    }
}

impl<'a> Policy<'a> {
    /// The criterion must be one for costs, not gains.
    pub const fn new(criterion: Criterion<'a>) -> Self {
        Self {
            model: Model::new(),
            flow: Flow::Both,
            limits: [u32::MAX; 3],
            pools: None,
            goal: Goal {
                criterion,
                objective: Objective::Paths,
                energy: EnergyWeights::Centdian,
                receive_cost: PERFECT_COST,
                surcharge: Surcharge::NONE,
                max_load: u32::MAX,
                max_stretch: None,
                max_changes: None,
                min_gain: MinGain::ANY,
                work_limit: WORK_LIMIT,
                settings: Settings::new(),
                builder: |graph, criterion| Problem::rooted_builder(graph, criterion),
                has_plain_search: false,
            },
        }
    }

    /// What is summed in each scenario. For `Energy`, see [`energy`](Self::energy).
    pub const fn objective(mut self, objective: Objective) -> Self {
        self.goal.objective = objective;
        if let Objective::Energy = objective {
            (self.goal.criterion, self.goal.surcharge) = (Criterion::owa(&[1]), ENERGY_SURCHARGE);
            self.goal.min_gain.millionths = ENERGY_MIN_GAIN;
        }
        self
    }

    /// Spares the busiest relays. This replaces the criterion: the nodes are ranked by their energy
    /// over the mean of the scenarios. It also sets the [`switch_cost`](Self::switch_cost) to 48,
    /// the [`weak_cost`](Self::weak_cost) to 208, and the [`min_gain`](Self::min_gain) to 4%.
    pub const fn energy(mut self, weights: EnergyWeights) -> Self {
        self.goal.energy = weights;
        self.objective(Objective::Energy)
    }

    /// The energy of receiving a unit of traffic. The default is one perfect transmission, 128.
    pub const fn receive_cost(mut self, cost: u16) -> Self {
        self.goal.receive_cost = cost;
        self
    }

    /// Once there is a plan, a search adds this to the cost of each link that the plan does not
    /// use, so that no node moves for less. Such a search proves nothing of the true costs.
    pub const fn switch_cost(mut self, cost: u16) -> Self {
        self.goal.surcharge.switch = cost;
        self
    }

    /// Keeps the plan off weak links, which lose packets, unless a shortest path needs them. A search
    /// counts a link of this cost twice, and a dearer one far more, and so likewise proves nothing.
    /// 0 is none.
    pub const fn weak_cost(mut self, cost: u16) -> Self {
        self.goal.surcharge.weak = cost;
        self
    }

    /// For a radio that takes another channel for every try. The capacity's scenarios are then its
    /// channels, each with its own estimate, and the criterion has one: their mean delivery.
    pub const fn hopping(self) -> Self {
        self.hopping_into(1)
    }

    /// The same for a criterion with several `scenarios`, such as times of day. A reading's scenario
    /// is its channel times that number, plus the criterion's scenario.
    pub const fn hopping_into(mut self, scenarios: u16) -> Self {
        self.pools = Some(scenarios);
        self
    }

    /// The most traffic that a node other than a root relays for others.
    pub const fn max_load(mut self, traffic: u32) -> Self {
        self.goal.max_load = traffic;
        self
    }

    /// Also links the search for summed links with no limits, which proves those problems sooner.
    pub const fn with_plain_search(mut self) -> Self {
        self.goal.builder = |graph, criterion| Problem::builder(graph, criterion);
        self.goal.has_plain_search = true;
        self
    }

    /// How readings become costs.
    pub const fn model(mut self, model: Model<'a>) -> Self {
        self.model = model;
        self
    }

    /// Which direction's delivery a link costs.
    pub const fn flow(mut self, flow: Flow) -> Self {
        self.flow = flow;
        self
    }

    /// The most hops from a node to its root.
    pub const fn max_depth(mut self, hops: u32) -> Self {
        self.limits[DEPTH] = hops;
        self
    }

    /// The most children of a node.
    pub const fn max_children(mut self, children: u32) -> Self {
        self.limits[CHILDREN] = children;
        self
    }

    /// The most links at a node.
    pub const fn max_degree(mut self, links: u32) -> Self {
        self.limits[DEGREE] = links;
        self
    }

    /// Keeps each path, summed over the scenarios, within this many thousandths of the node's
    /// shortest. At least 1,000.
    pub const fn max_stretch(mut self, thousandths: u32) -> Self {
        self.goal.max_stretch = Some(thousandths);
        self
    }

    /// The most new links in one search's plan. Failures and newcomers can force more.
    pub const fn max_changes(mut self, links: u32) -> Self {
        self.goal.max_changes = Some(links);
        self
    }

    /// A working tree stays unless another gains this many millionths of its value.
    pub const fn min_gain(mut self, millionths: u32) -> Self {
        self.goal.min_gain.millionths = millionths;
        self
    }

    /// The same in the unit of the criterion's values, or of a node's energy. With both, a gain must reach each.
    pub const fn min_gain_amount(mut self, amount: u64) -> Self {
        self.goal.min_gain.amount = amount;
        self
    }

    /// Ends a search after this much work, 500 million by default. A unit is one or two
    /// instructions of a Cortex-M.
    pub const fn work_limit(mut self, work: u64) -> Self {
        self.goal.work_limit = work;
        self
    }

    /// The gap or the number of nodes at which a search stops.
    pub const fn settings(mut self, settings: Settings) -> Self {
        self.goal.settings = settings.best(1);
        self
    }

    /// How many of the criterion's scenarios so many estimates of a link give.
    pub(super) const fn pools_of(&self, estimates: usize) -> usize {
        match self.pools {
            Some(pools) => pools as usize,
            None => estimates,
        }
    }

    pub(super) const fn is_directed(&self) -> bool {
        !matches!(self.flow, Flow::Both)
    }
}

impl<'a> Policy<'a> {
    /// What the wire's [`Setting`]s start from.
    pub const fn of_wire(criterion: Criterion<'a>) -> Self {
        Self::new(criterion)
            .objective(Objective::Links)
            .with_plain_search()
    }

    /// Takes in a setting, as a board does.
    ///
    /// # Errors
    /// If it is out of range, or no part of a policy.
    pub fn with(self, setting: Setting) -> Result<Self, Refusal> {
        let (model, search) = (self.model, self.goal.settings);
        let in_range = |model: Option<_>| model.ok_or(Refusal::OutOfRange);
        Ok(match (setting, setting.limit()) {
            (Setting::Paths, _) => self.objective(Objective::Paths),
            (Setting::Energy(weights), _) => self.energy(weights),
            (Setting::ReceiveCost(cost), _) => {
                self.receive_cost(cost.try_into().map_err(|_| Refusal::OutOfRange)?)
            }
            (Setting::SwitchCost(cost), _) => self.switch_cost(cost),
            (Setting::WeakCost(cost), _) => self.weak_cost(cost),
            (Setting::Hopping(scenarios), _) => self.hopping_into(scenarios),
            (Setting::MaxLoad(traffic), _) => self.max_load(traffic),
            (Setting::Flow(flow), _) => self.flow(flow),
            (Setting::MinGain(millionths), _) => self.min_gain(millionths),
            (Setting::MinGainAmount(amount), _) => self.min_gain_amount(amount),
            (Setting::MaxStretch(thousandths), _) => self.max_stretch(thousandths),
            (Setting::MaxChanges(links), _) => self.max_changes(links),
            (Setting::Smoothing(weight), _) => self.model(in_range(model.smoothing(weight))?),
            (Setting::UnknownCost(cost), _) => self.model(in_range(model.unknown_cost(cost))?),
            (Setting::DeadCost(cost), _) => self.model(in_range(model.dead_cost(cost))?),
            (Setting::WorkLimit(work), _) => self.work_limit(work),
            (Setting::NodeLimit(nodes), _) => self.settings(search.node_limit(nodes)),
            (Setting::Gap(gap), _) if gap >= 0.0 => self.settings(search.gap(gap)),
            (Setting::Gap(_) | Setting::Best(0), _) => return Err(Refusal::OutOfRange),
            (Setting::Best(1), _) => self,
            (_, Some(Rule::MaxDepth(hops))) => self.max_depth(hops),
            (_, Some(Rule::MaxChildren(children))) => self.max_children(children),
            (_, Some(Rule::MaxDegree(links))) => self.max_degree(links),
            _ => return Err(Refusal::Unsupported),
        })
    }

    /// Puts in what comes over the wire as tables.
    #[cfg(feature = "server")]
    pub(crate) fn with_tables(
        mut self,
        criterion: Criterion<'a>,
        curve: Option<&'a [[i16; 2]]>,
    ) -> Option<Self> {
        self.goal.criterion = criterion;
        self.model = curve.map_or(Some(self.model), |points| self.model.curve(points))?;
        Some(self)
    }
}
