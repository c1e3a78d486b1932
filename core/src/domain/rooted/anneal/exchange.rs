//! Scoring and making one exchange of two links.

use super::temper::Temper;
use super::{Annealer, path_excess};
use crate::bits;
use crate::digraph::{Digraph, Effect, Exchange, RootedTree};
use crate::incumbents::Incumbents;
use crate::meter::Meter;
use crate::rules::{Penalty, each_limit};
use crate::target::{Index, Real, real, wide_real};

impl Annealer<'_> {
    /// Makes the exchange if it is good enough, and says whether it made the tree worse.
    pub(super) fn attempt(
        &mut self,
        (exchange, is_repair): (Exchange, bool),
        digraph: &Digraph<'_>,
        scratch: &mut RootedTree<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let (graph, Exchange { arc, cut, sides }) = (&digraph.problem.graph, exchange);
        let (scenarios, leaving) = (graph.scenarios(), self.tree.up[cut] as usize / 2);
        meter.charge(200 + 30 * scenarios);
        self.trial.copy_from_slice(self.totals);
        let is_energy = digraph.problem.is_energy();
        if is_energy {
            meter.charge((sides[0] + sides[1]) * 250);
        } else if digraph.sums_paths() {
            meter.charge((sides[0] + sides[1]) * (40 + 10 * scenarios));
            let (tree, moved) = (&self.tree, self.tree.load[cut]);
            exchange.for_each_node(digraph, tree.up, |node, effect| {
                let change = match effect {
                    Effect::Gains => moved,
                    Effect::Turns => moved - 2 * tree.load[node],
                    Effect::Loses => -moved,
                };
                graph.add_costs(tree.up[node] as usize / 2, change, self.trial);
            });
            graph.add_costs(arc / 2, moved, self.trial);
        } else {
            graph.add_costs(leaving, -1, self.trial);
            graph.add_costs(arc / 2, 1, self.trial);
        }
        let Temper {
            temperature,
            penalty,
            ..
        } = self.temper;
        let allowance = temperature * self.random.exponential();
        // The excess that an exchange may add. Passing a fault on, at any cost, finds the nodes
        // that have room.
        let floor = if is_repair { 0.0 } else { Real::MIN };
        let affordable = |rise: Real| ((allowance - rise) / penalty).max(floor);

        // Most exchanges fail on a linear estimate or on the limits, and are never scored.
        let estimate = match is_energy {
            true => self.smooth.rise(digraph, &self.tree, exchange),
            false => self.least_rise(),
        };
        let at_best = affordable(estimate);
        if at_best < -self.excess as Real {
            return false;
        }

        let mut growth = each_limit!(+, |L| L::growth(digraph, &self.tree, exchange, self.weights));
        // Paths can only be mended as far as they are broken.
        let mendable = if each_limit!(||, |L| L::limits_paths(digraph)) {
            self.excess
        } else {
            0
        };
        let most = at_best + (mendable - growth) as Real;
        let deepening = self.hang_subtree(digraph, exchange, most, scratch, meter);
        growth += deepening.unwrap_or(0);
        let value = (deepening.is_some() && growth as Real <= at_best).then(|| {
            meter.charge(200 + scenarios * (40 + 2 * scenarios));
            incumbents.stage_value(self.trial)
        });
        let exact = value.filter(|_| !is_energy);
        let rise = exact.map_or(estimate, |value| wide_real(value - self.value));
        let Some(mut value) = value.filter(|_| growth as Real <= affordable(rise)) else {
            return false;
        };
        if self.unreported && (growth > 0 || rise > 0.0 || is_energy) {
            self.report(digraph, incumbents);
            // That has scored the old totals.
            incumbents.stage_value(self.trial);
        }
        self.rehang(digraph, exchange, scratch);
        if is_repair && self.excess_at(digraph, digraph.tail(arc)) > 0 {
            self.cursor = digraph.tail(arc);
        }
        bits::remove(self.links, leaving);
        bits::insert(self.links, arc / 2);
        core::mem::swap(&mut self.totals, &mut self.trial);
        self.excess += growth;
        if is_energy {
            meter.charge(100 * digraph.nodes);
            self.totals[0] = self.tree.weigh_energies(&digraph.problem);
            value = self.totals[0].into();
        }
        self.adopt(value, digraph, incumbents);
        !is_repair && rise + penalty * growth as Real > 0.0
    }

    /// The value rises by no less than its tangent does, if the criterion is convex.
    fn least_rise(&self) -> Real {
        let (mut rise, mut scenario) = (if self.is_convex { 0.0 } else { Real::MIN }, 0);
        while let Some(slope) = self.slopes.get(scenario) {
            rise += slope * real(self.trial[scenario] - self.totals[scenario]);
            scenario += 1;
        }
        rise
    }

    /// Hangs the nodes that move into `moved`, and returns the growth of their paths' excess.
    /// Gives up once that passes `most`.
    fn hang_subtree(
        &self,
        digraph: &Digraph<'_>,
        Exchange { arc, cut, .. }: Exchange,
        most: Real,
        moved: &mut RootedTree<'_>,
        meter: &mut Meter<'_>,
    ) -> Option<isize> {
        let (top, leaving) = (digraph.head(arc), self.tree.up[cut] as usize / 2);
        (moved.order[0], moved.up[top]) = (top as Index, arc as Index);
        moved.depth[top] = self.tree.depth[digraph.tail(arc)] + 1;
        if let Some(&before) = self.tree.length.get(digraph.tail(arc)) {
            moved.length[top] = before + digraph.length(arc / 2);
        }
        (moved.roots, moved.size) = (0, 1);
        let (mut next, mut growth) = (0, 0);
        while next < moved.size {
            let node = moved.order[next] as usize;
            let (after, before) = (
                path_excess(digraph, moved, node),
                path_excess(digraph, &self.tree, node),
            );
            growth += (after - before) * isize::from(self.weights[node]);
            if growth as Real > most {
                return None;
            }
            meter.charge(60 + 15 * digraph.arcs_from(node).len());
            for down in digraph.arcs_from(node) {
                let is_back = down ^ 1 == moved.up[node] as usize;
                if bits::contains(self.links, down / 2) && down / 2 != leaving && !is_back {
                    let child = digraph.head(down);
                    (moved.up[child], moved.depth[child]) = (down as Index, moved.depth[node] + 1);
                    if let Some(&before) = moved.length.get(node) {
                        moved.length[child] = before + digraph.length(down / 2);
                    }
                    moved.order[moved.size] = child as Index;
                    moved.size += 1;
                }
            }
            next += 1;
        }
        Some(growth)
    }

    fn rehang(&mut self, digraph: &Digraph<'_>, exchange: Exchange, moved: &RootedTree<'_>) {
        let (tree, Exchange { arc, cut, .. }) = (&mut self.tree, exchange);
        tree.changes = exchange.changes(digraph, tree);
        for (gains, loses) in [
            (digraph.tail(arc), tree.parent(digraph, cut)),
            (digraph.head(arc), cut),
        ] {
            tree.children[gains] += 1;
            tree.children[loses] -= 1;
        }
        // On the way that turns round, a node carries all that moves but what was below the last.
        let (load, mut below) = (tree.load[cut], 0);
        exchange.for_each_node(digraph, tree.up, |node, effect| match effect {
            Effect::Gains => tree.load[node] += load,
            Effect::Turns => (tree.load[node], below) = (load - below, tree.load[node]),
            Effect::Loses => tree.load[node] -= load,
        });
        for (node, arc) in moved.arcs() {
            (tree.up[node], tree.depth[node]) = (arc as Index, moved.depth[node]);
            if let Some(&length) = moved.length.get(node) {
                tree.length[node] = length;
            }
        }
    }
}
