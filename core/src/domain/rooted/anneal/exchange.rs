//! Scoring and making one exchange of two links.

use super::temper::Temper;
use super::{Annealer, over, route_fault};
use crate::bits;
use crate::digraph::{Digraph, RootedTree};
use crate::incumbents::Incumbents;
use crate::meter::Meter;
use crate::target::{Index, Real, real, wide_real};

/// Puts `arc` into the tree, in place of the link above `cut`, which is its head or above it.
#[derive(Clone, Copy)]
pub(super) struct Exchange {
    pub(super) arc: usize,
    pub(super) cut: usize,
    /// The nodes on the cycle from the arc's tail upwards, and from its head.
    pub(super) sides: [usize; 2],
    /// Whether it is aimed at a broken limit.
    pub(super) is_repair: bool,
}

impl Annealer<'_> {
    /// Calls `visit(tree, node, load)` with the new load on the link above each node of the cycle.
    #[inline]
    fn for_each_load(
        digraph: &Digraph<'_>,
        tree: &mut RootedTree<'_>,
        Exchange {
            arc, cut, sides, ..
        }: Exchange,
        mut visit: impl FnMut(&mut RootedTree<'_>, usize, i64),
    ) {
        let moved = tree.load[cut];
        let mut node = digraph.tail(arc);
        for _ in 0..sides[0] {
            visit(tree, node, tree.load[node] + moved);
            node = digraph.tail(tree.up[node] as usize);
        }
        let (mut node, mut is_turned) = (digraph.head(arc), true);
        for _ in 0..sides[1] {
            let left = tree.load[node] - moved;
            visit(tree, node, if is_turned { -left } else { left });
            is_turned &= node != cut;
            node = digraph.tail(tree.up[node] as usize);
        }
    }

    /// Makes the exchange if it is good enough, and says whether it made the tree worse.
    pub(super) fn attempt(
        &mut self,
        exchange: Exchange,
        digraph: &Digraph<'_>,
        scratch: &mut RootedTree<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let (
            graph,
            Exchange {
                arc, cut, sides, ..
            },
        ) = (digraph.problem.graph(), exchange);
        let (scenarios, leaving) = (graph.scenarios(), self.tree.up[cut] as usize / 2);
        meter.charge(200 + 30 * scenarios);
        self.trial.copy_from_slice(self.totals);
        if digraph.sums_paths() {
            meter.charge((sides[0] + sides[1]) * (40 + 10 * scenarios));
            Self::for_each_load(digraph, &mut self.tree, exchange, |tree, node, load| {
                graph.add_costs(
                    tree.up[node] as usize / 2,
                    load - tree.load[node],
                    self.trial,
                );
            });
            graph.add_costs(arc / 2, self.tree.load[cut], self.trial);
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
        let floor = if exchange.is_repair { 0.0 } else { Real::MIN };
        let affordable = |rise: Real| ((allowance - rise) / penalty).max(floor);

        // Most exchanges fail on a linear estimate or on the limits, and are never scored.
        let at_best = affordable(self.least_rise());
        if at_best < -self.excess as Real {
            return false;
        }

        let changes = self.tree.changes + usize::from(digraph.is_new(arc / 2))
            - usize::from(digraph.is_new(leaving));
        let mut growth = over(changes, digraph.max_changes)
            - over(self.tree.changes, digraph.max_changes)
            + self.move_children(digraph, exchange, 1);
        // Routes can only be mended as far as they are broken.
        let mendable = if digraph.limits_depth || digraph.problem.limits_length() {
            self.excess
        } else {
            0
        };
        let most = at_best + (mendable - growth) as Real;
        let deepening = self.list_subtree(digraph, exchange, most, scratch, meter);
        growth += deepening.unwrap_or(0);
        let value = (deepening.is_some() && growth as Real <= at_best).then(|| {
            meter.charge(200 + scenarios * (40 + 2 * scenarios));
            incumbents.stage_value(self.trial)
        });
        let rise = value.map_or(0.0, |value| wide_real(value - self.value));
        let Some(value) = value.filter(|_| growth as Real <= affordable(rise)) else {
            self.move_children(digraph, exchange, -1);
            return false;
        };
        if self.unreported && (growth > 0 || rise > 0.0) {
            self.report(incumbents);
            // That has scored the old totals.
            incumbents.stage_value(self.trial);
        }
        self.rehang(digraph, exchange, scratch);
        if exchange.is_repair && self.fault_at(digraph, digraph.tail(arc)) > 0 {
            self.cursor = digraph.tail(arc);
        }
        bits::remove(self.links, leaving);
        bits::insert(self.links, arc / 2);
        core::mem::swap(&mut self.totals, &mut self.trial);
        (self.tree.changes, self.excess) = (changes, self.excess + growth);
        self.adopt(value, digraph, incumbents);
        !exchange.is_repair && rise + penalty * growth as Real > 0.0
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

    /// Counts the exchange's children, or with a `sign` of -1 takes that back. Returns the growth
    /// of the excess.
    fn move_children(&mut self, digraph: &Digraph<'_>, exchange: Exchange, sign: isize) -> isize {
        let Exchange { arc, cut, .. } = exchange;
        let gaining = [digraph.tail(arc), digraph.head(arc)].map(|node| (node, sign));
        let losing = [cut, self.parent(digraph, cut)].map(|node| (node, -sign));
        let mut growth = 0;
        for (node, change) in gaining.into_iter().chain(losing) {
            let (children, limit) = (&mut self.tree.children[node], digraph.child_limit(node));
            let before = over(*children as usize, limit);
            *children = children.wrapping_add(change as Index);
            growth += (over(*children as usize, limit) - before) * isize::from(self.weights[node]);
        }
        growth
    }

    /// Hangs the nodes that move into `moved`, and returns the growth of their routes' faults.
    /// Gives up once that passes `most`.
    fn list_subtree(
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
                route_fault(digraph, moved, node),
                route_fault(digraph, &self.tree, node),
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
        let tree = &mut self.tree;
        // On the way that turns round, each link's load passes to the node that was above it.
        let (mut passed, mut is_turned) = (tree.load[exchange.cut], false);
        Self::for_each_load(digraph, tree, exchange, |tree, node, load| {
            is_turned |= node == digraph.head(exchange.arc);
            tree.load[node] = if is_turned {
                core::mem::replace(&mut passed, load)
            } else {
                load
            };
            is_turned &= node != exchange.cut;
        });
        for (node, arc) in moved.arcs() {
            (tree.up[node], tree.depth[node]) = (arc as Index, moved.depth[node]);
            if let Some(&length) = moved.length.get(node) {
                tree.length[node] = length;
            }
        }
    }
}
