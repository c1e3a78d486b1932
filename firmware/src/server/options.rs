//! A request's settings, and the problem that they make of its tables.

use owatree_core::{
    Costs, Criterion, EnergyWeights, Error, Graph, Objective, Problem, Rule, RuleSet, Settings,
};

use super::tables::Tables;
use crate::hysteresis::MinGain;
use crate::planner::Policy;
use crate::wire::{List, Refusal, Setting, Table};

#[derive(Default)]
pub(super) struct Options {
    leximax: bool,
    regret: bool,
    maximize: bool,
    pub(super) objective: Objective,
    energy: EnergyWeights,
    receive_cost: i64,
    pub(super) limits: RuleSet<'static>,
    pub(super) max_changes: Option<u32>,
    pub(super) min_gain: Option<MinGain>,
    pub(super) memory_limit: Option<u32>,
    pub(super) work_limit: u64,
    pub(super) search: Settings,
    /// A router's settings, once it has asked for addresses.
    pub(super) policy: Option<Policy<'static>>,
}

impl Options {
    pub(super) fn for_router(settings: List<Setting>) -> Result<Self, Refusal> {
        let (mut options, mut policy) = (Self::default(), Policy::of_wire(Criterion::leximax()));
        let mut by_address = false;
        for setting in settings.iter() {
            match setting? {
                Setting::Leximax => options.leximax = true,
                Setting::Regret => options.regret = true,
                Setting::MemoryLimit(bytes) => options.memory_limit = Some(bytes),
                Setting::ByAddress => by_address = true,
                other => policy = policy.with(other)?,
            }
        }
        options.policy = by_address.then_some(policy);
        Ok(options)
    }

    pub(super) fn for_solver(settings: List<Setting>) -> Result<Self, Refusal> {
        let work_limit = u64::MAX;
        Self {
            work_limit,
            ..Self::default()
        }
        .apply(settings)
    }

    fn apply(mut self, settings: List<Setting>) -> Result<Self, Refusal> {
        let mut trees = 1;
        for setting in settings.iter() {
            match setting? {
                Setting::Leximax => self.leximax = true,
                Setting::Regret => self.regret = true,
                Setting::Maximize => self.maximize = true,
                Setting::Paths => self.objective = Objective::Paths,
                Setting::Energy(weights) => {
                    (self.objective, self.energy) = (Objective::Energy, weights)
                }
                Setting::ReceiveCost(cost) => {
                    self.receive_cost = cost.try_into().map_err(|_| Refusal::Overflow)?
                }
                Setting::MaxChanges(changes) => self.max_changes = Some(changes),
                Setting::MinGain(millionths) => {
                    self.min_gain.get_or_insert(MinGain::ANY).millionths = millionths
                }
                Setting::MinGainAmount(amount) => {
                    self.min_gain.get_or_insert(MinGain::ANY).amount = amount
                }
                Setting::Gap(gap) if gap >= 0.0 => self.search = self.search.gap(gap),
                Setting::Gap(_) | Setting::Best(0) => return Err(Refusal::OutOfRange),
                Setting::NodeLimit(nodes) => self.search = self.search.node_limit(nodes),
                Setting::MemoryLimit(bytes) => self.memory_limit = Some(bytes),
                Setting::WorkLimit(work) => self.work_limit = work,
                Setting::Best(count) => trees = count,
                other => self
                    .limits
                    .insert(other.limit().ok_or(Refusal::Unsupported)?),
            }
        }
        // A kept tree has no rank among the best ones.
        if trees > 1 && self.min_gain.is_some() {
            return Err(Refusal::Unsupported);
        }
        self.search = self.search.best(trees as usize);
        Ok(self)
    }

    pub(super) fn problem<'a>(
        &self,
        tables: &'a Tables,
        costs: Costs<'a>,
        current: Option<&'a [u32]>,
    ) -> Result<Problem<'a>, Refusal> {
        tables.check_finished()?;
        let shape = tables.shape;
        let (ends, _) = tables.get(Table::Ends).unwrap_or_default().as_chunks();
        if ends.len() != shape.links as usize {
            return Err(Refusal::BadTable(Table::Ends));
        }
        let graph = Graph::new(shape.nodes as usize, ends, shape.scenarios as usize, costs)
            .map_err(refusal)?;
        let mut builder = Problem::builder(graph, self.criterion(tables)?)
            .rules(self.rules(tables, current))
            .roots(tables.numbers(Table::Roots))
            .energy(self.energy, self.receive_cost, tables.mains())
            .objective(self.objective);
        if let Some(traffic) = tables.get(Table::Traffic) {
            builder = builder.traffic(traffic);
        }
        builder.build().map_err(refusal)
    }

    /// With no present tree there is no limit on changes.
    pub(super) fn rules<'a>(&self, tables: &'a Tables, current: Option<&'a [u32]>) -> RuleSet<'a> {
        let mut rules = self.limits;
        rules.insert(Rule::Required(tables.numbers(Table::Required)));
        rules.insert(Rule::Forbidden(tables.numbers(Table::Forbidden)));
        rules.insert(Rule::Leaves(tables.numbers(Table::Leaves)));
        rules.insert(Rule::MaxChildrenByNode(tables.numbers(Table::MaxChildren)));
        rules.insert(Rule::MaxDegreeByNode(tables.numbers(Table::MaxDegree)));
        rules.insert(Rule::MaxDepthByNode(tables.numbers(Table::MaxDepth)));
        rules.insert(Rule::MaxLengthByNode(
            tables.get(Table::MaxLength).unwrap_or_default(),
        ));
        rules.insert(Rule::MaxLoadByNode(
            tables.get(Table::MaxLoad).unwrap_or_default(),
        ));
        if let (Some(current), Some(most)) = (current, self.max_changes) {
            rules.insert(Rule::MaxChanges { current, most });
        }
        rules
    }

    pub(super) fn criterion<'a>(&self, tables: &'a Tables) -> Result<Criterion<'a>, Refusal> {
        let parts =
            [Table::Weights, Table::Importance, Table::Capacity].map(|table| tables.get(table));
        let mut criterion = match (parts, self.leximax) {
            ([Some(weights), None, None], false) => Criterion::owa(weights),
            ([Some(weights), Some(importance), None], false) => {
                Criterion::wowa(weights, importance)
            }
            ([None, None, Some(capacity)], false) => Criterion::choquet(capacity),
            ([None, None, None], true) => Criterion::leximax(),
            _ => return Err(Refusal::BadCriterion),
        };
        if self.regret {
            criterion = criterion.regret();
        }
        if self.maximize {
            criterion = criterion.maximize();
        }
        Ok(criterion)
    }
}

/// The wire's few lasting causes stand for the core's many; the log has the detail.
pub(super) fn refusal(error: Error) -> Refusal {
    log!(warn, "the core says {}", error);
    match error {
        Error::CostCount => Refusal::BadTable(Table::Costs),
        Error::TrafficCount => Refusal::BadTable(Table::Traffic),
        Error::NeedsRoot => Refusal::BadTable(Table::Roots),
        Error::NoSuchNode(_) | Error::NoSuchLink(_) => Refusal::OutOfRange,
        Error::CostRange | Error::WeightRange => Refusal::Overflow,
        Error::WeightCount
        | Error::Importance
        | Error::EnergyCriterion
        | Error::CapacityTable
        | Error::NotMonotone { .. } => Refusal::BadCriterion,
        Error::Unsupported => Refusal::Unsupported,
        _ => Refusal::BadProblem,
    }
}
