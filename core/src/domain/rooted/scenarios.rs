//! The scenarios' multipliers in the ascent, and the prices that they give the links.

use crate::digraph::{Digraph, RootedTree};
use crate::domain::roles::BoundRequest;
use crate::dual::project;
use crate::memory::Arena;
use crate::model::graph::{widen, with_costs};
use crate::stage::{Stage, StageObjective};
use crate::{Graph, bits};

/// How far the multipliers step, against the potentials.
const STEP_SCALE: f64 = 2.5;
/// Multipliers that pass their capacities by more than this are not used.
const TOLERANCE: f64 = 1e-9;

pub(super) struct Scenarios<'a> {
    /// The best multipliers so far and those being tried, in units of the objective's mass.
    pub(super) centre: &'a mut [f64],
    pub(super) trial: &'a mut [f64],
    /// The recent solutions' mean scores, for leximax less their upper bounds.
    slope: &'a mut [f64],
    /// Every tree has as many links, so a sum of links is priced from a low cost in each scenario.
    /// Single precision would otherwise lose small differences between large costs.
    origins: &'a mut [f64],
    /// About how much a link of a good tree costs beyond that, for paths times a node's traffic.
    pub(super) unit: f64,
    /// That mean traffic, or 1.
    pub(super) traffic: f64,
    tree_size: usize,
    /// The links that the ascent works with; their prices at the trial, in units; and how often
    /// the present solution counts each.
    links: &'a mut [u32],
    link_count: usize,
    is_working: &'a mut [u64],
    pub(super) prices: &'a mut [f32],
    counts: &'a mut [f32],
    totals: &'a mut [f64],
}

impl<'a> Scenarios<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, links: usize, scenarios: usize) -> Self {
        Self {
            centre: arena.take(scenarios),
            trial: arena.take(scenarios),
            slope: arena.take(scenarios),
            origins: arena.take(scenarios),
            unit: 1.0,
            traffic: 1.0,
            tree_size: 0,
            links: arena.take(links),
            link_count: 0,
            is_working: arena.take(bits::words_for(links)),
            prices: arena.take(links),
            counts: arena.take(links),
            totals: arena.take(scenarios),
        }
    }

    /// Measures the costs by the `cheapest` tree. Quantiles keep one odd link from setting the scale.
    pub(super) fn measure(&mut self, digraph: &Digraph<'_>, cheapest: &RootedTree<'_>) {
        let graph = &digraph.problem.graph;
        self.tree_size = cheapest.size - cheapest.roots;
        let (room, sign) = (
            core::mem::take(&mut self.links),
            digraph.problem.criterion.sign(),
        );
        let links = &mut room[..self.tree_size];
        for (link, (_, arc)) in links.iter_mut().zip(cheapest.arcs()) {
            *link = arc as u32 / 2;
        }
        for (scenario, origin) in self.origins.iter_mut().enumerate() {
            let cost = |&link: &u32| graph.cost(link as usize, scenario);
            links.sort_unstable_by_key(|link| sign * cost(link));
            let low = links
                .get(links.len() / 16)
                .filter(|_| !digraph.sums_paths());
            *origin = low.map_or(0, cost) as f64;
        }
        let size = |&link: &u32| self.size_of(graph, link as usize);
        links.sort_unstable_by(|one, other| size(one).total_cmp(&size(other)));
        let costly = &links[links.partition_point(|link| size(link) == 0.0)..];
        // The cheapest tree may be all of least costs.
        let least = || {
            (0..graph.links() as u32)
                .map(|link| size(&link))
                .filter(|&size| size > 0.0)
                .reduce(f64::min)
        };
        let size = (costly.get(costly.len() / 2).map(size))
            .or_else(least)
            .unwrap_or(1.0);
        let traffic = digraph.non_roots().map(|node| digraph.traffic(node) as f64);
        let traffic = traffic.sum::<f64>() / links.len() as f64;
        self.traffic = if digraph.sums_paths() && traffic > 0.0 {
            traffic
        } else {
            1.0
        };
        self.unit = size * self.traffic;
        self.links = room;
        self.slope.fill(0.0);
    }

    /// A link's mean cost beyond the origins.
    fn size_of(&self, graph: &Graph<'_>, link: usize) -> f64 {
        let terms = self.origins.iter().enumerate();
        let sizes =
            terms.map(|(scenario, origin)| (graph.cost(link, scenario) as f64 - origin).abs());
        sizes.sum::<f64>() / self.origins.len() as f64
    }

    /// How much a decision on a link matters. A mix of trees hides most of a link that is dear, above
    /// all in only some scenarios.
    pub(super) fn risk(&self, graph: &Graph<'_>, link: usize) -> f32 {
        let costs = (0..graph.scenarios()).map(|scenario| graph.cost(link, scenario));
        let (least, greatest) = costs.fold((i64::MAX, i64::MIN), |(least, greatest), cost| {
            (least.min(cost), greatest.max(cost))
        });
        let size = 0.3 * (greatest - least) as f64 + 0.1 * self.size_of(graph, link);
        (1.0 + size / self.unit).min(1e3) as f32
    }

    pub(super) fn gather_links(&mut self, links: impl Iterator<Item = usize>) {
        self.is_working.fill(0);
        links.for_each(|link| bits::insert(self.is_working, link));
        self.link_count = 0;
        for link in bits::ones(self.is_working) {
            (self.links[self.link_count], self.counts[link]) = (link as u32, 0.0);
            self.link_count += 1;
        }
    }

    pub(super) fn work(&self) -> usize {
        self.link_count * (10 + 6 * self.centre.len()) + 300 * self.centre.len()
    }

    /// Makes the trial the admissible multipliers nearest to a step up the slope, and prices the links.
    pub(super) fn step(
        &mut self,
        length: f64,
        digraph: &Digraph<'_>,
        node: &mut BoundRequest<'_, '_>,
    ) {
        let (objective, order) = (&node.incumbents.objective, &mut *node.order);
        if self.centre.len() == 1 && length > 0.0 {
            return;
        }
        let length = length * STEP_SCALE / (self.unit * digraph.nodes as f64);
        let mean =
            self.slope[..objective.scenarios()].iter().sum::<f64>() / objective.scenarios() as f64;
        for ((trial, centre), slope) in self.trial.iter_mut().zip(&*self.centre).zip(&*self.slope) {
            *trial = centre + length * (slope - mean);
        }
        // Only the scenarios' multipliers have a fixed sum.
        (objective.budgets()).for_each(|column| self.trial[column] += length * mean);
        project(objective, self.trial, order);
        // Where capacities go by size, one projection is exact.
        let is_admissible = objective.symmetric_weights().is_some()
            || (0..8).any(|_| project(objective, self.trial, order) <= TOLERANCE);
        if !is_admissible {
            self.trial.copy_from_slice(self.centre);
        }

        let (trial, per_unit) = (&*self.trial, objective.criterion.sign() as f64 / self.unit);
        let origin: f64 = trial
            .iter()
            .zip(&*self.origins)
            .map(|(by, origin)| by * origin)
            .sum();
        let least = if digraph.sums_paths() { 0.0 } else { f64::MIN };
        with_costs!(digraph.problem.graph.costs(), all => for &link in &self.links[..self.link_count] {
            let terms = all[link as usize * trial.len()..].iter().zip(trial);
            let price: f64 = terms.map(|(&cost, by)| widen(cost) as f64 * by).sum();
            self.prices[link as usize] = ((price - origin) * per_unit).max(least) as f32;
        });
    }

    /// Calls `visit` with each scenario and the loss from which its score is measured. `node.order`
    /// is as [`Self::step`] left it.
    fn for_each_zero(node: &BoundRequest<'_, '_>, mut visit: impl FnMut(usize, f64)) {
        let objective = &node.incumbents.objective;
        for (rank, scenario) in node.order.ranking.iter().map(|&s| s as usize).enumerate() {
            let upper = match objective.stage() {
                Stage::Rank { rank: open, .. } if rank < open => objective.settled[rank] as f64,
                Stage::Rank { .. } => node.cutoff as f64,
                _ => 0.0,
            };
            visit(
                scenario,
                (objective.criterion.sign() * objective.origin[scenario]) as f64 + upper,
            );
        }
        for column in objective.budgets() {
            visit(
                column,
                (objective.criterion.sign() * objective.origin[column]) as f64,
            );
        }
    }

    /// What a Lagrangian of `cost` at the trial's prices is worth beside [`dual_cutoff`].
    pub(super) fn dual_value(&self, cost: f64, node: &BoundRequest<'_, '_>) -> f64 {
        let links = self.tree_size as f64 * node.incumbents.objective.criterion.sign() as f64;
        let mut value = cost * self.unit;
        Self::for_each_zero(node, |scenario, zero| {
            value += self.trial[scenario] * (links * self.origins[scenario] - zero);
        });
        value
    }

    #[inline]
    pub(super) fn count(&mut self, link: usize, times: f32) {
        self.counts[link] += times;
    }

    /// Blends the scores of the links that have been counted into the slope.
    pub(super) fn observe(&mut self, graph: &Graph<'_>, weight: f64, node: &BoundRequest<'_, '_>) {
        let scenarios = self.totals.len();
        self.totals.fill(0.0);
        with_costs!(graph.costs(), all => for &link in &self.links[..self.link_count] {
            let times = f64::from(core::mem::take(&mut self.counts[link as usize]));
            if times != 0.0 {
                for (total, &cost) in self.totals.iter_mut().zip(&all[link as usize * scenarios..]) {
                    *total += times * widen(cost) as f64;
                }
            }
        });
        let sign = node.incumbents.objective.criterion.sign() as f64;
        Self::for_each_zero(node, |scenario, zero| {
            let score = sign * self.totals[scenario] - zero;
            self.slope[scenario] += weight * (score - self.slope[scenario]);
        });
    }
}

/// The dual value above which no tree is within `cutoff`.
pub(super) fn dual_cutoff(objective: &StageObjective<'_>, cutoff: i128) -> f64 {
    match objective.stage() {
        // Its scores are measured from their upper bounds.
        Stage::Rank { .. } => 0.0,
        _ => cutoff as f64 / objective.mass as f64,
    }
}
