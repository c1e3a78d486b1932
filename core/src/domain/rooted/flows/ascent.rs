//! Raising the bound by Barahona and Anbil's volume algorithm, in floating point. It only steers.
//!
//! Each iteration steps from the best multipliers so far along the mean excess of the recent
//! solutions. That mean also approaches the optimum of the linear relaxation, which shows where to
//! branch.

use super::layers::{Layers, Sizes};
use super::rows::Rows;
use super::scenarios::Scenarios;
use crate::digraph::Digraph;
use crate::digraph::RootedTree;
use crate::domain::roles::BoundRequest;
use crate::domain::rooted::arborescence::{Arborescence, CLOSED};
use crate::memory::Arena;
use crate::model::graph::{widen, with_costs};
use crate::stage::StageObjective;

/// The stride at the start, and the least with which a node begins.
const STRIDE: f64 = 0.07;
/// What an iteration that raises the bound, and one that does not, multiplies the stride by.
const GROWTH: f64 = 1.1;
const DECAY: f64 = 0.98;
/// The means are over about this many iterations, and this part of all iterations so far.
const MEMORY: f64 = 28.0;
const MEMORY_PART: f64 = 0.28;
/// How far the scenarios' multipliers and the row multipliers step, against the flow multipliers:
/// for links, for paths.
const SCENARIO_PACE: [f64; 2] = [2.0, 0.3];
const ROW_MULTIPLIER_PACE: [f64; 2] = [1.0, 2.0];

/// A distance in the high half and the last flow arc in the low, so that one comparison moves both.
type Label = u64;
const UNREACHED: Label = (f32::INFINITY.to_bits() as Label) << 32;

/// What an iteration knows of a layer arc.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Load {
    from: u16,
    to: u16,
    price: f32,
    /// The part of the recent trees that had the layer arc.
    pub(super) usage: f32,
    /// All routes' flow multipliers for it.
    income: f32,
}

pub(super) struct Ascent<'a> {
    pub(super) scenarios: Scenarios<'a>,
    pub(super) loads: &'a mut [Load],
    pub(super) row_multipliers: &'a mut [f64],
    trial_row_multipliers: &'a mut [f64],
    /// The recent solutions' mean excess under each rule.
    excess: &'a mut [f64],
    trial_flow_multipliers: &'a mut [f32],
    /// The flow arcs of this iteration's routes.
    used: &'a mut [u32],
    used_count: usize,
    labels: &'a mut [Label],
    prices: &'a mut [f32],
    /// How often each link counts in this iteration's totals.
    counts: &'a mut [i64],
    totals: &'a mut [i64],
    /// Each arc's cheapest layer arc.
    best_layer_arcs: &'a mut [u32],
    /// The bound at the best multipliers, in the unit of costs.
    pub(super) dual_value: f64,
    pub(super) iterations: usize,
    /// A flow multiplier's change for an excess of 1, in units of `unit`.
    pub(super) stride: f64,
    /// About how much a link of a good tree adds to the totals.
    pub(super) unit: f64,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, scenarios: usize) -> Self {
        Self {
            scenarios: Scenarios::new(arena, scenarios),
            loads: arena.take(sizes.layer_arcs),
            row_multipliers: arena.take(Rows::count(sizes)),
            trial_row_multipliers: arena.take(Rows::count(sizes)),
            excess: arena.take(Rows::count(sizes)),
            trial_flow_multipliers: arena.take(sizes.flow_arcs),
            used: arena.take(sizes.flow_arcs.min(sizes.nodes * sizes.nodes)),
            used_count: 0,
            labels: arena.take(sizes.layer_nodes),
            prices: arena.take(sizes.links),
            counts: arena.take(sizes.links),
            totals: arena.take(scenarios),
            best_layer_arcs: arena.take(2 * sizes.links),
            dual_value: 0.0,
            iterations: 0,
            stride: 0.0,
            unit: 1.0,
        }
    }

    /// Starts from no row multipliers and the linear bound's `multipliers`, which give the
    /// `cheapest` tree.
    pub(super) fn start(
        &mut self,
        digraph: &Digraph<'_>,
        cheapest: &RootedTree<'_>,
        multipliers: &[f64],
    ) {
        let (graph, scenarios) = (digraph.problem.graph(), self.totals.len());
        self.scenarios
            .centre
            .copy_from_slice(&multipliers[..scenarios]);
        self.row_multipliers.fill(0.0);
        let size = |link: usize| {
            (0..scenarios).map(move |scenario| graph.cost(link, scenario).abs() as f64)
        };
        let sum: f64 = cheapest.arcs().flat_map(|(_, arc)| size(arc / 2)).sum();
        self.unit = (sum / (scenarios * digraph.nodes) as f64).max(1.0);
        self.stride = STRIDE;
    }

    /// Keeps the multipliers and forgets the recent solutions.
    pub(super) fn restart(&mut self, layers: &mut Layers<'_>) {
        for (number, layer_arc) in layers.live() {
            self.loads[number] = Load {
                from: layer_arc.from,
                to: layer_arc.to,
                price: 0.0,
                usage: 0.0,
                income: 0.0,
            };
        }
        let flow_arcs = layers.flow_arc_count();
        layers.flows[..flow_arcs].fill(0.0);
        self.excess.fill(0.0);
        self.stride = self.stride.max(STRIDE);
        self.scenarios.forget_slope();
        (self.dual_value, self.iterations) = (f64::NEG_INFINITY, 0);
    }

    /// Takes one iteration, and leaves its tree in `tree`. `None` if there is no tree or no route.
    pub(super) fn iteration(
        &mut self,
        layers: &mut Layers<'a>,
        rows: Rows<'_, '_>,
        tree: &mut Arborescence<'_>,
        node: &mut BoundRequest<'_, '_>,
    ) -> Option<()> {
        let (objective, order, cutoff) =
            (&node.incumbents.objective, &mut *node.order, node.cutoff);
        let digraph = rows.digraph;
        let length = self.stride * self.unit;
        let pace = usize::from(digraph.sums_paths());
        let per_score = SCENARIO_PACE[pace] / (self.unit * self.unit * digraph.nodes as f64);
        self.scenarios.step(length * per_score, objective, order);
        let row_length = length * ROW_MULTIPLIER_PACE[pace];
        for ((trial, row_multiplier), excess) in self
            .trial_row_multipliers
            .iter_mut()
            .zip(&*self.row_multipliers)
            .zip(&*self.excess)
        {
            *trial = (row_multiplier + row_length * excess).max(0.0);
        }
        self.price(layers, rows, objective);
        self.used_count = 0;
        let mut dual_value = rows.constant(self.trial_row_multipliers);
        for node in digraph.non_roots().filter(|_| layers.has_routes()) {
            let traffic = if digraph.sums_paths() {
                digraph.traffic(node)
            } else {
                0
            };
            dual_value += self.route(layers, node, traffic, length as f32)?;
        }
        dual_value += self.choose_tree(layers, rows, tree)?;

        self.iterations += 1;
        let iterations = self.iterations as f64;
        let weight = 1.0 / iterations.min(MEMORY + MEMORY_PART * iterations);
        self.blend(layers, rows, tree, weight);
        dual_value += self
            .scenarios
            .observe(self.totals, weight, cutoff, objective, order);
        if dual_value > self.dual_value {
            self.dual_value = dual_value;
            core::mem::swap(
                &mut layers.flow_multipliers,
                &mut self.trial_flow_multipliers,
            );
            core::mem::swap(&mut self.row_multipliers, &mut self.trial_row_multipliers);
            self.scenarios.centre.copy_from_slice(self.scenarios.trial);
            self.stride = (self.stride * GROWTH).min(1e9);
        } else {
            self.stride *= DECAY;
        }
        Some(())
    }

    fn price(&mut self, layers: &Layers<'_>, rows: Rows<'_, '_>, objective: &StageObjective<'_>) {
        let graph = rows.digraph.problem.graph();
        let (multipliers, sign) = (&*self.scenarios.trial, objective.criterion.sign() as f64);
        let least = if rows.digraph.sums_paths() {
            0.0
        } else {
            f64::MIN
        };
        with_costs!(graph.costs(), all => for link in rows.choices.links() {
            let terms = all[link * multipliers.len()..].iter().zip(multipliers);
            let price: f64 = terms.map(|(&cost, by)| widen(cost) as f64 * by).sum();
            self.prices[link] = (sign * price).max(least) as f32;
        });
        self.counts.fill(0);
        for (number, layer_arc) in layers.live() {
            let load = &mut self.loads[number];
            (load.price, load.income) = (self.prices[layer_arc.arc as usize / 2], 0.0);
        }
    }

    /// Steps a node's flow multipliers, and returns the length of its shortest route.
    #[inline]
    fn route(
        &mut self,
        layers: &Layers<'_>,
        node: usize,
        traffic: i64,
        length: f32,
    ) -> Option<f64> {
        let range = layers.flow_arcs_of(node);
        let (flow_arcs, trials) = (
            &layers.flow_arcs[range.clone()],
            &mut self.trial_flow_multipliers[range.clone()],
        );
        let (labels, loads, times) = (&mut *self.labels, &mut *self.loads, traffic as f32);
        labels.fill(UNREACHED);
        labels[0] = 0;
        let extended = |labels: &[Label], load: &Load, flow_multiplier: f32, flow_arc: usize| {
            let distance = f32::from_bits((labels[load.from as usize] >> 32) as u32);
            Label::from((distance + (flow_multiplier + times * load.price)).to_bits()) << 32
                | flow_arc as Label
        };
        let centre = layers.flow_multipliers[range.clone()]
            .iter()
            .zip(&layers.flows[range.clone()]);
        for (flow_arc, ((&layer_arc, trial), (flow_multiplier, flow))) in
            flow_arcs.iter().zip(&mut *trials).zip(centre).enumerate()
        {
            let load = &mut loads[layer_arc as usize];
            let stepped = flow_multiplier + length * (flow - load.usage);
            *trial = if stepped > 0.0 { stepped } else { 0.0 };
            load.income += *trial;
            // The first of equal flow arcs stays, so the routes have no cycles.
            labels[load.to as usize] =
                labels[load.to as usize].min(extended(labels, load, *trial, flow_arc));
        }
        let mut is_settled = layers.is_layered;
        while !core::mem::replace(&mut is_settled, true) {
            for (flow_arc, (&layer_arc, &flow_multiplier)) in
                flow_arcs.iter().zip(&*trials).enumerate()
            {
                let load = &loads[layer_arc as usize];
                let label = extended(labels, load, flow_multiplier, flow_arc);
                if label >> 32 < labels[load.to as usize] >> 32 {
                    (labels[load.to as usize], is_settled) = (label, false);
                }
            }
        }
        let end = *labels[layers.layer_nodes_of(node)]
            .iter()
            .min()
            .filter(|&&end| end < UNREACHED)?;
        let mut label = end;
        loop {
            let flow_arc = label as u32 as usize;
            self.used[self.used_count] = (range.start + flow_arc) as u32;
            self.used_count += 1;
            let layer_arc = layers.layer_arcs()[flow_arcs[flow_arc] as usize];
            self.counts[layer_arc.arc as usize / 2] += traffic;
            if layer_arc.from == 0 {
                return Some(f32::from_bits((end >> 32) as u32).into());
            }
            label = labels[layer_arc.from as usize];
        }
    }

    /// Finds the tree that is cheapest after its income and row multipliers, and returns its cost.
    fn choose_tree(
        &mut self,
        layers: &Layers<'_>,
        rows: Rows<'_, '_>,
        tree: &mut Arborescence<'_>,
    ) -> Option<f64> {
        const GREATEST: i64 = 1 << 50;
        let grain = self.unit / f64::from(1 << 24);
        let (per_grain, counts_links) = (1.0 / grain, !rows.digraph.sums_paths());
        tree.costs.fill(CLOSED);
        for (number, layer_arc) in layers.live() {
            let Load { price, income, .. } = self.loads[number];
            let own = if counts_links {
                price - income
            } else {
                -income
            };
            let cost = f64::from(own) + rows.price_of(layer_arc, self.trial_row_multipliers);
            let cost = ((cost * per_grain) as i64).clamp(-GREATEST, GREATEST);
            if cost < tree.costs[layer_arc.arc as usize] {
                (
                    tree.costs[layer_arc.arc as usize],
                    self.best_layer_arcs[layer_arc.arc as usize],
                ) = (cost, number as u32);
            }
        }
        Some(tree.solve(rows.digraph)? as f64 * grain)
    }

    /// Blends this iteration's solution into the means, and works out its totals.
    fn blend(
        &mut self,
        layers: &mut Layers<'_>,
        rows: Rows<'_, '_>,
        tree: &Arborescence<'_>,
        weight: f64,
    ) {
        // Subnormal numbers are slow, so means fade towards this and not towards zero.
        const FLOOR: f32 = 1e-12;
        let (digraph, part) = (rows.digraph, weight as f32);
        let flow_arcs = layers.flow_arc_count();
        (layers.flows[..flow_arcs].iter_mut()).for_each(|flow| *flow += part * (FLOOR - *flow));
        for &flow_arc in &self.used[..self.used_count] {
            layers.flows[flow_arc as usize] += part;
        }
        for (number, _) in layers.live() {
            self.loads[number].usage += part * (FLOOR - self.loads[number].usage);
        }
        (self.excess.iter_mut())
            .for_each(|excess| *excess -= weight * (f64::from(FLOOR) + *excess));
        let mut add_excess =
            |rule: usize, amount: i32| self.excess[rule] += weight * f64::from(amount);
        rows.for_none(&mut add_excess);
        for arc in digraph.non_roots().map(|node| tree.arc_into(node)) {
            let layer_arc = self.best_layer_arcs[arc] as usize;
            self.loads[layer_arc].usage += part;
            rows.for_layer_arc(layers.layer_arcs()[layer_arc], &mut add_excess);
            self.counts[arc / 2] += i64::from(!digraph.sums_paths());
        }
        self.totals.fill(0);
        for (link, &count) in self
            .counts
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
        {
            digraph.problem.graph().add_costs(link, count, self.totals);
        }
    }
}
