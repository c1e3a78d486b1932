//! Raising the bound by Barahona and Anbil's volume algorithm, in floating point. It only steers.
//!
//! Each iteration steps from the best multipliers so far along the mean excess of the recent
//! solutions. That mean also approaches the optimum of the linear relaxation, which shows where to
//! branch. Amounts are in units of a typical link's price, so the costs' own unit plays no part.

use super::lagrangian::{Amount, Lagrangian, NO_WAY};
use super::layers::Layers;
use super::potentials::{List, Potential, Potentials};
use crate::digraph::{LayerArc, Sizes};
use crate::domain::roles::BoundRequest;
use crate::domain::rooted::arborescence::{Arborescence, CLOSED};
use crate::domain::rooted::scenarios::Scenarios;
use crate::memory::Arena;
use crate::rules::Rows;

/// The step size at the start, and the least with which a node begins.
const STEP_SIZE: f32 = 0.05;
/// What an iteration that raises the bound, and one that does not, multiplies the step size by.
const GROWTH: f32 = 1.06;
const DECAY: f32 = 0.972;
/// The iterations that it takes to leave a dual ascent's potentials.
const UNCHECKED: usize = 40;
/// The means are over about this many iterations, and this part of all iterations so far.
const MEMORY: f32 = 30.0;
const MEMORY_PART: f32 = 0.2;
/// How far the potentials of a node without traffic step, against those of a mean one.
const LEAST_SCALE: f32 = 0.1;
/// Subnormal numbers are slow, so means fade towards this and not towards zero.
const FLOOR: f32 = 1e-12;

/// What is known of the chosen layer arcs above a node.
const UNSEEN: u8 = 0;
const CLIMBING: u8 = 1;
const FREE: u8 = 2;
const BROKEN: u8 = 3;

pub(super) struct Ascent<'a> {
    /// The layer arcs that are cheap enough to matter until the next proof.
    pub(super) working: Layers<'a>,
    pub(super) scenarios: Scenarios<'a>,
    pub(super) potentials: Potentials<'a>,
    pub(super) row_multipliers: &'a mut [f32],
    trial_row_multipliers: &'a mut [f32],
    /// The recent solutions' mean excess in each row.
    excess: &'a mut [f32],
    lagrangian: Lagrangian<'a, f32>,
    /// The position of the layer arc that this iteration's solution has into each node, and into
    /// each place.
    chosen: &'a mut [u32],
    chosen_by_place: &'a mut [u32],
    /// By node, whether those form a route to it that costs a commodity nothing.
    reach: &'a mut [u8],
    /// For each node, the routes that pass it in the recent solutions, and the traffic that does in
    /// this one.
    pub(super) routes: &'a mut [f32],
    loads: &'a mut [f32],
    /// The bound at the best multipliers, in the unit of costs.
    pub(super) dual_value: f64,
    /// Whether that is still to be measured on the working layer arcs.
    is_stale: bool,
    pub(super) iterations: usize,
    /// For so many more, the trial becomes the centre even if its bound is lower.
    unchecked: usize,
    /// A multiplier's change for an excess of 1.
    pub(super) step_size: f32,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, scenarios: usize) -> Self {
        Self {
            working: Layers::new(arena, sizes),
            scenarios: Scenarios::new(arena, sizes.links, scenarios),
            potentials: Potentials::new(arena, sizes),
            row_multipliers: arena.take(Rows::count(sizes)),
            trial_row_multipliers: arena.take(Rows::count(sizes)),
            excess: arena.take(Rows::count(sizes)),
            lagrangian: Lagrangian::new(arena, sizes, 0),
            chosen: arena.take(sizes.nodes),
            chosen_by_place: arena.take(sizes.places),
            reach: arena.take(sizes.nodes),
            routes: arena.take(sizes.nodes),
            loads: arena.take(sizes.nodes),
            dual_value: 0.0,
            is_stale: true,
            iterations: 0,
            unchecked: 0,
            step_size: 0.0,
        }
    }

    /// Sets all multipliers but the scenarios' to zero.
    pub(super) fn clear(&mut self) {
        self.potentials.clear();
        self.row_multipliers.fill(0.0);
        self.trial_row_multipliers.fill(0.0);
        self.excess.fill(0.0);
        self.chosen_by_place.fill(NO_WAY);
        self.routes.fill(0.0);
        self.step_size = 0.0;
    }

    /// Keeps the multipliers for a new node. Its first iteration replaces the means.
    pub(super) fn restart(&mut self) {
        self.step_size = self.step_size.max(STEP_SIZE);
        self.unchecked = 0;
        (self.dual_value, self.iterations) = (f64::NEG_INFINITY, 0);
    }

    /// Leaves the potentials of a dual ascent. They make so many layer arcs tie that no step from
    /// them would raise the bound.
    pub(super) fn loosen(&mut self) {
        (self.unchecked, self.step_size) = (UNCHECKED, 2.0 * STEP_SIZE);
    }

    /// Goes on with other `working` layer arcs.
    pub(super) fn resume(&mut self, working: impl Iterator<Item = LayerArc>) {
        self.working.assign(working);
        self.scenarios
            .gather_links(self.working.arcs().iter().map(LayerArc::link));
        self.is_stale = true;
    }

    pub(super) fn iteration_work(&self) -> usize {
        let (sizes, arcs) = (self.working.sizes, self.working.arcs().len());
        let edmonds = if sizes.uses_edmonds { 200 } else { 0 };
        150 * self.potentials.count()
            + 40 * arcs
            + edmonds * sizes.links
            + self.scenarios.work()
            + 300 * sizes.nodes
    }

    /// Takes one iteration. The working layer arcs must reach every node.
    pub(super) fn iterate(
        &mut self,
        rows: Rows<'_, '_>,
        edmonds: &mut Arborescence<'_>,
        node: &mut BoundRequest<'_, '_>,
    ) {
        let is_stale = core::mem::take(&mut self.is_stale);
        self.step(if is_stale { 0.0 } else { self.step_size }, rows, node);
        let cost = self.solve(rows, edmonds);

        self.iterations += 1;
        let iterations = self.iterations as f32;
        let weight = 1.0 / iterations.min(MEMORY + MEMORY_PART * iterations);
        let dual_value = self.scenarios.dual_value(cost, node);
        let is_unchecked = self.unchecked > 0 && !is_stale;
        self.unchecked -= usize::from(is_unchecked);
        let is_better = is_stale || is_unchecked || dual_value > self.dual_value;
        if is_better {
            self.dual_value = dual_value;
            rows.for_each(|row| self.row_multipliers[row] = self.trial_row_multipliers[row]);
            self.scenarios.centre.copy_from_slice(self.scenarios.trial);
        }
        self.step_size *= match is_better {
            _ if is_stale => 1.0,
            true if !is_unchecked => GROWTH,
            _ => DECAY,
        };
        self.step_size = self.step_size.clamp(1e-9, 1e6);
        self.blend_tree(rows, weight);
        self.blend_flows(rows, weight, is_better);
        if self.scenarios.centre.len() > 1 {
            self.add_up(rows);
            self.scenarios
                .observe(&rows.digraph.problem.graph, weight.into(), node);
        }
    }

    /// Sets the trial multipliers.
    fn step(&mut self, length: f32, rows: Rows<'_, '_>, node: &mut BoundRequest<'_, '_>) {
        self.scenarios.step(length.into(), rows.digraph, node);
        rows.for_each(|row| {
            let stepped = self.row_multipliers[row] + length * self.excess[row];
            self.trial_row_multipliers[row] = stepped.or_zero();
        });
        for node in rows.digraph.non_roots() {
            let length = length * self.step_scale(node, rows);
            for potential in self.potentials.of_mut(node) {
                potential.trial = (potential.centre + length * potential.slope).or_zero();
            }
        }
    }

    /// A commodity's potentials go with its traffic. One that has none would only add noise, unless
    /// its route is what keeps its node within the limit on depth, or joined to a root.
    fn step_scale(&self, node: usize, rows: Rows<'_, '_>) -> f32 {
        if !rows.digraph.sums_paths() {
            return 1.0;
        }
        let least = if rows.sizes.uses_edmonds {
            0.0
        } else {
            LEAST_SCALE
        };
        (rows.digraph.traffic(node) as f32 / self.scenarios.traffic as f32).max(least)
    }

    /// Chooses the cheapest layer arcs at the trial multipliers, and returns the Lagrangian's value.
    fn solve(&mut self, rows: Rows<'_, '_>, edmonds: &mut Arborescence<'_>) -> f64 {
        let (layers, lagrangian) = (&self.working, &mut self.lagrangian);
        let (prices, multipliers) = (&*self.scenarios.prices, &*self.trial_row_multipliers);
        if rows.digraph.sums_paths() {
            (lagrangian.distances).measure(layers, rows.nodes, |_, arc| prices[arc.link()]);
        }
        let trial = |potential: &Potential| potential.trial;
        lagrangian.cost(
            (layers, rows),
            (prices, multipliers),
            &self.potentials,
            trial,
        );
        if layers.sizes.uses_edmonds {
            const GREATEST: i64 = 1 << 50;
            edmonds.costs.fill(CLOSED);
            for (layer_arc, cost) in layers.arcs().iter().zip(&*lagrangian.costs) {
                let whole = (cost * (1 << 24) as f32) as i64;
                edmonds.costs[layer_arc.arc as usize] = whole.clamp(-GREATEST, GREATEST);
            }
            edmonds.solve(rows.digraph);
        }
        let mut cost = 0.0;
        rows.constants(|row, amount| cost += f64::from(multipliers[row]) * amount as f64);
        for node in rows.nodes.iter().map(|&node| node as usize) {
            let is_chosen = |&at: &usize| layers.arcs()[at].arc as usize == edmonds.arc_into(node);
            let choice = match layers.sizes.uses_edmonds {
                true => layers.arcs_into_node(node).find(is_chosen),
                false => lagrangian.cheapest_into(layers, node),
            };
            let choice = choice.expect("the last proof found a way to every node");
            self.chosen[node] = choice as u32;
            cost += f64::from(lagrangian.costs[choice]);
        }
        cost
    }

    /// Blends the chosen layer arcs into the usage and the rows' excess.
    fn blend_tree(&mut self, rows: Rows<'_, '_>, weight: f32) {
        let arcs = self.working.arcs_mut();
        for layer_arc in &mut *arcs {
            layer_arc.usage += weight * (FLOOR - layer_arc.usage);
        }
        rows.for_each(|row| self.excess[row] -= weight * (FLOOR + self.excess[row]));
        let mut add_excess = |row: usize, amount: i64| self.excess[row] += weight * amount as f32;
        rows.constants(&mut add_excess);
        for &node in rows.nodes {
            let layer_arc = &mut arcs[self.chosen[node as usize] as usize];
            layer_arc.usage += weight;
            rows.coefficients(layer_arc, &mut add_excess);
        }
    }

    /// A commodity flows along the chosen arc into its own node, and along each other that it pays
    /// for. Blends what is left over at each place into the slopes.
    fn blend_flows(&mut self, rows: Rows<'_, '_>, weight: f32, is_better: bool) {
        if rows.sizes.has_routes {
            self.find_free_routes(rows);
        }
        let (digraph, arcs) = (rows.digraph, self.working.arcs());
        (self.routes.iter_mut()).for_each(|routes| *routes += weight * (1.0 - *routes));
        self.loads.fill(0.0);
        if !rows.sizes.has_routes {
            return;
        }
        let chosen = rows.nodes.iter().map(|&node| self.chosen[node as usize]);
        (chosen.clone())
            .for_each(|choice| self.chosen_by_place[arcs[choice as usize].to as usize] = choice);
        let age = |potential: Potential| Potential {
            centre: if is_better {
                potential.trial
            } else {
                potential.centre
            },
            slope: potential.slope - weight * (FLOOR + potential.slope),
            ..potential
        };
        // A commodity needs no new potential at a place to which it can flow for nothing.
        let leaves = |way: &LayerArc, list: &mut List<'_>| {
            let tail = digraph.tail(way.arc as usize);
            let is_free =
                self.reach[tail] == FREE && self.chosen_by_place[way.from as usize] != NO_WAY;
            if !digraph.is_root(tail) && (list.has(way.from) || !is_free) {
                list.add_slope(way.from, weight);
            }
        };
        self.potentials.rewrite(age, |node, list| {
            if digraph.is_root(node) {
                return;
            }
            let traffic = f32::from(digraph.sums_paths()) * digraph.traffic(node) as f32;
            for position in 0..list.len() {
                let Potential { place, trial, .. } = *list.at(position);
                let choice = self.chosen_by_place[place as usize] as usize;
                let Some(layer_arc) = arcs.get(choice) else {
                    continue;
                };
                let (arc, mut rise) = (
                    layer_arc.arc as usize,
                    trial - list.trial_at(layer_arc.from),
                );
                if digraph.sums_paths() {
                    rise -= traffic * self.lagrangian.detours[choice];
                }
                if rise > 0.0 && digraph.tail(arc) != node {
                    list.at(position).slope -= weight;
                    leaves(layer_arc, list);
                    self.routes[digraph.head(arc)] += weight;
                    self.loads[digraph.head(arc)] += traffic;
                }
            }
            leaves(&arcs[self.chosen[node] as usize], list);
        });
        chosen.for_each(|choice| self.chosen_by_place[arcs[choice as usize].to as usize] = NO_WAY);
    }

    /// Finds the nodes whose chosen layer arcs fit together up to a root, for paths without a detour.
    fn find_free_routes(&mut self, rows: Rows<'_, '_>) {
        let (digraph, arcs) = (rows.digraph, self.working.arcs());
        let above = |node: usize| digraph.tail(arcs[self.chosen[node] as usize].arc as usize);
        self.reach.fill(UNSEEN);
        digraph.roots().for_each(|root| self.reach[root] = FREE);
        for start in rows.nodes.iter().map(|&node| node as usize) {
            let mut node = start;
            while self.reach[node] == UNSEEN {
                let (choice, tail) = (self.chosen[node] as usize, above(node));
                let fits = (digraph.is_root(tail)
                    || arcs[self.chosen[tail] as usize].to == arcs[choice].from)
                    && !(digraph.sums_paths() && self.lagrangian.detours[choice] > 0.0);
                self.reach[node] = if fits { CLIMBING } else { BROKEN };
                node = if fits { tail } else { node };
            }
            let verdict = if self.reach[node] == FREE {
                FREE
            } else {
                BROKEN
            };
            node = start;
            while self.reach[node] == CLIMBING {
                (self.reach[node], node) = (verdict, above(node));
            }
        }
    }

    /// Tells the scenarios how often the solution counts each link. For paths, a flow on a chosen
    /// arc takes the shortest route to its start, in place of that to its end.
    fn add_up(&mut self, rows: Rows<'_, '_>) {
        let (digraph, arcs, ways) = (
            rows.digraph,
            self.working.arcs(),
            &*self.lagrangian.distances.ways,
        );
        for node in rows.nodes.iter().map(|&node| node as usize) {
            let choice = &arcs[self.chosen[node] as usize];
            if !digraph.sums_paths() {
                self.scenarios.count(choice.link(), 1.0);
                continue;
            }
            let (own, passing) = (digraph.traffic(node) as f32, self.loads[node]);
            let is_shortest = ways[choice.to as usize] == self.chosen[node];
            let passing = if is_shortest { 0.0 } else { passing };
            self.scenarios.count(choice.link(), own + passing);
            for (mut place, load) in [(choice.from, own + passing), (choice.to, -passing)] {
                while let Some(way) = arcs
                    .get(ways[place as usize] as usize)
                    .filter(|_| load != 0.0)
                {
                    self.scenarios.count(way.link(), load);
                    place = way.from;
                }
            }
        }
    }
}
