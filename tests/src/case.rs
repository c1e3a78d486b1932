//! A small problem that owns its data.

use owatree_core::{Costs, Criterion, EnergyWeights, Graph, Objective, Problem};

/// A criterion's formula.
#[derive(Clone, Debug)]
pub enum Formula {
    /// With its weights.
    Owa(Vec<i64>),
    /// No parameters.
    Leximax,
    /// With its weights and importances.
    Wowa(Vec<i64>, Vec<i64>),
    /// With its capacities, by bit mask.
    Choquet(Vec<i64>),
}

/// The parts of a [`Problem`], under the same names.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Case {
    pub nodes: usize,
    pub ends: Vec<[u32; 2]>,
    pub scenarios: usize,
    pub costs: Vec<i64>,
    /// Whether to store the costs in the narrowest type that holds them.
    pub narrow: bool,
    pub formula: Formula,
    pub regret: bool,
    pub maximize: bool,
    pub required: Vec<u32>,
    pub forbidden: Vec<u32>,
    pub roots: Vec<u32>,
    pub objective: Objective,
    pub traffic: Option<Vec<u32>>,
    pub max_depth: Option<u32>,
    pub max_children: Option<u32>,
    pub leaves: Vec<u32>,
    pub max_changes: Option<(Vec<u32>, u32)>,
    pub directed: bool,
    pub max_degree: Option<u32>,
    pub max_depth_by_node: Vec<u32>,
    pub max_children_by_node: Vec<u32>,
    pub max_degree_by_node: Vec<u32>,
    pub max_length_by_node: Vec<i64>,
    pub max_load_by_node: Vec<i64>,
    pub energy_weights: EnergyWeights,
    pub receive_cost: i64,
    pub mains: Vec<bool>,
    /// Each budget's cost for every link, and its limit.
    pub budgets: Vec<(Vec<i64>, i64)>,
    pub origin: Vec<i64>,
    pub lengths: Vec<i64>,
}

impl Case {
    /// A plain case with no rules.
    pub fn new(
        nodes: usize,
        ends: Vec<[u32; 2]>,
        scenarios: usize,
        costs: Vec<i64>,
        formula: Formula,
    ) -> Self {
        Self {
            nodes,
            ends,
            scenarios,
            costs,
            narrow: true,
            formula,
            regret: false,
            maximize: false,
            required: Vec::new(),
            forbidden: Vec::new(),
            roots: Vec::new(),
            objective: Objective::Links,
            traffic: None,
            max_depth: None,
            max_children: None,
            leaves: Vec::new(),
            max_changes: None,
            directed: false,
            max_degree: None,
            max_depth_by_node: Vec::new(),
            max_children_by_node: Vec::new(),
            max_degree_by_node: Vec::new(),
            max_length_by_node: Vec::new(),
            max_load_by_node: Vec::new(),
            energy_weights: EnergyWeights::Centdian,
            receive_cost: 0,
            mains: Vec::new(),
            budgets: Vec::new(),
            origin: Vec::new(),
            lengths: Vec::new(),
        }
    }

    /// Calls `use_it` with the case as the core's problem.
    pub fn with_problem<T>(&self, use_it: impl FnOnce(&Problem<'_>) -> T) -> T {
        let of_link = |link: usize| {
            let costs = &self.costs[link * self.scenarios..][..self.scenarios];
            let budgeted = self.budgets.iter().map(move |(costs, _)| costs[link]);
            costs.iter().copied().chain(budgeted)
        };
        let wide: Vec<i64> = (0..self.ends.len()).flat_map(of_link).collect();
        let (short, medium) = (narrowed::<u16>(&wide), narrowed::<i32>(&wide));
        let costs = match (&short, &medium) {
            (Some(costs), _) if self.narrow => Costs::U16(costs),
            (_, Some(costs)) if self.narrow => Costs::I32(costs),
            _ => Costs::I64(&wide),
        };
        let graph = Graph::new(
            self.nodes,
            &self.ends,
            self.scenarios + self.budgets.len(),
            costs,
        )
        .unwrap();
        let mut builder = Problem::builder(graph, self.criterion())
            .required(&self.required)
            .forbidden(&self.forbidden)
            .roots(&self.roots)
            .energy(self.energy_weights, self.receive_cost, &self.mains)
            .objective(self.objective)
            .max_load_by_node(&self.max_load_by_node)
            .leaves(&self.leaves)
            .max_depth_by_node(&self.max_depth_by_node)
            .max_children_by_node(&self.max_children_by_node)
            .max_degree_by_node(&self.max_degree_by_node)
            .max_length_by_node(&self.max_length_by_node);
        if self.directed {
            builder = builder.directed();
        }
        if let Some(links) = self.max_degree {
            builder = builder.max_degree(links);
        }
        if let Some(traffic) = &self.traffic {
            builder = builder.traffic(traffic);
        }
        if let Some(hops) = self.max_depth {
            builder = builder.max_depth(hops);
        }
        if let Some(children) = self.max_children {
            builder = builder.max_children(children);
        }
        if let Some((current, changes)) = &self.max_changes {
            builder = builder.max_changes(current, *changes);
        }
        #[cfg(not(owatree_small))]
        let limits: Vec<i64> = self.budgets.iter().map(|(_, limit)| *limit).collect();
        #[cfg(not(owatree_small))]
        let builder = builder
            .budgets(&limits)
            .origin(&self.origin)
            .lengths(&self.lengths);
        use_it(&builder.build().unwrap())
    }

    /// What a link adds to a path, under a limit on length.
    pub fn length(&self, link: usize) -> i64 {
        let costs = &self.costs[link * self.scenarios..][..self.scenarios];
        (self.lengths.get(link)).map_or_else(|| costs.iter().sum(), |&length| length)
    }

    /// What the totals are measured from, unless that is by regret.
    pub fn origin_or_zero(&self) -> Vec<i64> {
        let mut origin = self.origin.clone();
        origin.resize(self.scenarios, 0);
        origin
    }

    fn criterion(&self) -> Criterion<'_> {
        let plain = match &self.formula {
            Formula::Owa(weights) => Criterion::owa(weights),
            Formula::Leximax => Criterion::leximax(),
            Formula::Wowa(weights, importance) => Criterion::wowa(weights, importance),
            Formula::Choquet(capacity) => Criterion::choquet(capacity),
        };
        let shifted = if self.regret { plain.regret() } else { plain };
        if self.maximize {
            shifted.maximize()
        } else {
            shifted
        }
    }
}

fn narrowed<T: TryFrom<i64>>(costs: &[i64]) -> Option<Vec<T>> {
    costs.iter().map(|&cost| T::try_from(cost).ok()).collect()
}
