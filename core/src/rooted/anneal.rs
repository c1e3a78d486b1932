//! Simulated annealing over exchanges of two links. It only proposes trees, and proves nothing.
//!
//! It may break the limits at a fine, which rises while they are broken and falls while they are
//! not. That repairs a first tree, and leads from one allowed tree to another under tight limits.

use super::construct::construct;
use super::network::Network;
use super::temper::Temper;
use super::tree::Hanging;
use crate::bits;
use crate::judge::Judge;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::random::Random;
use crate::target::{Index, Real, real, wide_real};

/// One look for a broken limit passes at most this many nodes, and stays about this long at one.
const MOST_LOOKS: usize = 1000;
const TRIES_A_FAULT: usize = 16;
/// The work of one step.
const STEP_WORK: usize = 50_000;

/// Puts `arc` into the tree, in place of the link above `cut`, which is its head or above it.
#[derive(Clone, Copy)]
struct Exchange {
    arc: usize,
    cut: usize,
    /// The nodes on the cycle from the arc's tail upwards, and from its head.
    sides: [usize; 2],
    /// Whether it is aimed at a broken limit.
    is_repair: bool,
}

pub(super) struct Annealer<'a> {
    /// Its order is scratch.
    tree: Hanging<'a>,
    links: &'a mut [u64],
    totals: &'a mut [i64],
    trial: &'a mut [i64],
    value: i128,
    /// The hops, children and changes that are over their limits, by their nodes' weights.
    excess: isize,
    /// A weight grows while its node's fault withstands repair, until passing it on pays.
    weights: &'a mut [u8],
    /// The judge's count of improvements when this last knew its best tree.
    revision: u32,
    /// Whether the present tree beats the judge's and has not been handed over.
    unreported: bool,
    pub(super) has_tree: bool,
    temper: Temper,
    /// Where the look for a broken limit has got to.
    cursor: usize,
    random: Random,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, network: &Network<'_>) -> Self {
        let scenarios = network.problem.graph().scenarios();
        Self {
            tree: Hanging::new(arena, network.nodes),
            links: arena.take(bits::words_for(network.links)),
            totals: arena.take(scenarios),
            trial: arena.take(scenarios),
            value: 0,
            excess: 0,
            weights: arena.take(network.nodes),
            revision: 0,
            unreported: false,
            has_tree: false,
            temper: Temper::default(),
            cursor: 0,
            random: Random::new(),
        }
    }

    /// Starts from the judge's best tree, or if there is none from a tree that is like `model`.
    pub(super) fn start(
        &mut self,
        network: &Network<'_>,
        model: &Hanging<'_>,
        scratch: &mut Hanging<'_>,
        judge: &mut Judge<'_>,
    ) {
        if !self.copy_best(network, judge) {
            self.links.fill(0);
            model.write_links(self.links);
            construct(network, self.links, &mut self.tree, scratch);
            self.links.fill(0);
            self.tree.write_links(self.links);
        }
        let mut required = network.problem.required().iter();
        self.has_tree = self.tree.is_spanning()
            && self.tree.size > self.tree.roots
            && required.all(|&link| bits::contains(self.links, link as usize));
        if self.has_tree {
            self.measure(network, judge);
            self.temper = Temper::new(network.links, wide_real(self.value), real(judge.goal.mass));
            self.report(judge);
        }
    }

    fn copy_best(&mut self, network: &Network<'_>, judge: &Judge<'_>) -> bool {
        self.revision = judge.improvements;
        let Some(best) = judge.tree(0) else {
            return false;
        };
        self.links.copy_from_slice(best.links);
        self.tree.follow(network, self.links);
        true
    }

    /// Works out everything about a new tree.
    fn measure(&mut self, network: &Network<'_>, judge: &mut Judge<'_>) {
        self.tree.add_up(network, self.totals);
        self.weights.fill(1);
        self.excess = over(self.tree.changes, network.max_changes)
            + (0..network.nodes)
                .map(|node| self.fault_at(network, node))
                .sum::<isize>();
        self.adopt(judge.stage_value(self.totals), judge);
    }

    fn fault_at(&self, network: &Network<'_>, node: usize) -> isize {
        over(self.tree.depth[node] as usize, network.max_depth)
            + over(self.tree.children[node] as usize, network.child_limit(node))
    }

    pub(super) fn step(
        &mut self,
        network: &Network<'_>,
        scratch: &mut Hanging<'_>,
        judge: &mut Judge<'_>,
        meter: &mut Meter<'_>,
    ) {
        // Handing a tree over costs as much as there are links, so a step must outweigh that.
        let end = meter.stats.work + (STEP_WORK.min(200 * network.links) + network.links) as u64;
        let is_outdone = self.revision != judge.improvements && judge.wanted() == 1;
        if (self.temper.wants_best() || is_outdone) && self.copy_best(network, judge) {
            meter.charge(60 * network.links + network.nodes * (100 + 10 * self.totals.len()));
            self.measure(network, judge);
        }
        while meter.stats.work < end {
            meter.charge(100);
            let worsened = (self.propose(network, meter))
                .is_some_and(|exchange| self.attempt(exchange, network, scratch, judge, meter));
            if self.temper.is_lost && self.excess == 0 {
                self.weights.fill(1);
            }
            self.temper.steer(worsened, self.excess == 0);
        }
        self.report(judge);
    }

    fn adopt(&mut self, value: i128, judge: &Judge<'_>) {
        self.value = value;

        self.unreported = self.excess == 0 && judge.incumbent().is_none_or(|kept| value < kept);
    }

    fn report(&mut self, judge: &mut Judge<'_>) {
        if core::mem::take(&mut self.unreported) {
            judge.consider(self.totals, &|links| links.copy_from_slice(self.links));
            self.revision = judge.improvements;
        }
    }

    #[inline]
    fn parent(&self, network: &Network<'_>, node: usize) -> usize {
        network.tail(self.tree.up[node] as usize)
    }

    fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.random.next()) * count as u64) >> 32) as usize
    }

    fn any_arc_from(&mut self, network: &Network<'_>, node: usize) -> usize {
        let mut arcs = network.arcs_from(node);
        arcs.nth(self.below(arcs.len())).unwrap_or(0)
    }

    /// A node whose parent has too many children, or that is at or above one that is too deep.
    fn find_fault(&mut self, network: &Network<'_>, meter: &mut Meter<'_>) -> Option<usize> {
        for _ in 0..MOST_LOOKS.min(network.nodes) {
            meter.charge(20);
            let mut node = self.cursor;
            let is_crowded = self.tree.children[node] as usize > network.child_limit(node);
            let is_deep = self.tree.depth[node] as usize > network.max_depth;
            if !(is_crowded || is_deep) || self.below(TRIES_A_FAULT) == 0 {
                if (is_crowded || is_deep) && self.weights[node] < u8::MAX {
                    self.weights[node] += 1;
                    self.excess += self.fault_at(network, node);
                }
                self.cursor = if node + 1 < network.nodes {
                    node + 1
                } else {
                    0
                };
            } else if is_crowded {
                return Some(network.head(self.any_arc_from(network, node)));
            } else {
                (0..self.below(self.tree.depth[node] as usize))
                    .for_each(|_| node = self.parent(network, node));
                return Some(node);
            }
        }
        None
    }

    fn propose(&mut self, network: &Network<'_>, meter: &mut Meter<'_>) -> Option<Exchange> {
        let fault = (self.temper.is_lost && self.below(4) > 0)
            .then(|| self.find_fault(network, meter))
            .flatten();
        let arc = match fault {
            Some(node) => self.any_arc_from(network, node) ^ 1,
            None => self.below(2 * network.links),
        };
        if !bits::contains(network.usable, arc) || bits::contains(self.links, arc / 2) {
            return None;
        }
        let (mut climbers, mut sides) = ([network.tail(arc), network.head(arc)], [0; 2]);
        while climbers[0] != climbers[1] {
            let depths = climbers.map(|node| self.tree.depth[node]);
            let deeper = usize::from(depths[1] > depths[0]);
            if depths[deeper] == 0 {
                break;
            }
            climbers[deeper] = self.parent(network, climbers[deeper]);
            sides[deeper] += 1;
        }
        meter.charge(40 * (sides[0] + sides[1]));
        let mut cut = network.head(arc);
        if sides[1] > 1 && self.below(2) == 0 {
            (0..self.below(sides[1])).for_each(|_| cut = self.parent(network, cut));
        }
        (sides[1] > 0 && !bits::contains(network.required, self.tree.up[cut] as usize / 2))
            .then_some(Exchange {
                arc,
                cut,
                sides,
                is_repair: fault.is_some(),
            })
    }

    /// Calls `visit(tree, node, load)` with the new load on the link above each node of the cycle.
    #[inline]
    fn for_each_load(
        network: &Network<'_>,
        tree: &mut Hanging<'_>,
        Exchange {
            arc, cut, sides, ..
        }: Exchange,
        mut visit: impl FnMut(&mut Hanging<'_>, usize, i64),
    ) {
        let moved = tree.load[cut];
        let mut node = network.tail(arc);
        for _ in 0..sides[0] {
            visit(tree, node, tree.load[node] + moved);
            node = network.tail(tree.up[node] as usize);
        }
        let (mut node, mut is_turned) = (network.head(arc), true);
        for _ in 0..sides[1] {
            let left = tree.load[node] - moved;
            visit(tree, node, if is_turned { -left } else { left });
            is_turned &= node != cut;
            node = network.tail(tree.up[node] as usize);
        }
    }

    /// Makes the exchange if it is good enough, and says whether it made the tree worse.
    fn attempt(
        &mut self,
        exchange: Exchange,
        network: &Network<'_>,
        scratch: &mut Hanging<'_>,
        judge: &mut Judge<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let (
            graph,
            Exchange {
                arc, cut, sides, ..
            },
        ) = (network.problem.graph(), exchange);
        let (scenarios, leaving) = (graph.scenarios(), self.tree.up[cut] as usize / 2);
        meter.charge(400 + scenarios * (60 + 2 * scenarios));
        self.trial.copy_from_slice(self.totals);
        if network.sums_paths {
            meter.charge((sides[0] + sides[1]) * (40 + 10 * scenarios));
            Self::for_each_load(network, &mut self.tree, exchange, |tree, node, load| {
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
        let value = judge.stage_value(self.trial);
        let rise = wide_real(value - self.value);
        let Temper {
            temperature, fine, ..
        } = self.temper;
        let mut affordable = (temperature * self.random.exponential() - rise) / fine;
        if exchange.is_repair {
            // Passing a fault on, at any cost, finds the nodes that have room.
            affordable = affordable.max(0.0);
        }
        if affordable < -self.excess as Real {
            return false;
        }

        let changes = self.tree.changes + usize::from(network.is_new(arc / 2))
            - usize::from(network.is_new(leaving));
        let mut growth = over(changes, network.max_changes)
            - over(self.tree.changes, network.max_changes)
            + self.move_children(network, exchange, 1);
        // Depths can only be mended as far as they are broken.
        let most = affordable - growth as Real + self.excess as Real;
        let deepening = self.list_subtree(network, exchange, most, scratch, meter);
        growth += deepening.unwrap_or(0);
        if deepening.is_none() || growth as Real > affordable {
            self.move_children(network, exchange, -1);
            return false;
        }
        if growth > 0 || rise > 0.0 {
            self.report(judge);
        }
        self.rehang(network, exchange, scratch);
        bits::remove(self.links, leaving);
        bits::insert(self.links, arc / 2);
        core::mem::swap(&mut self.totals, &mut self.trial);
        (self.tree.changes, self.excess) = (changes, self.excess + growth);
        self.adopt(value, judge);
        !exchange.is_repair && rise + fine * growth as Real > 0.0
    }

    /// Counts the exchange's children, or with a `sign` of -1 takes that back. Returns the growth
    /// of the excess.
    fn move_children(&mut self, network: &Network<'_>, exchange: Exchange, sign: isize) -> isize {
        let Exchange { arc, cut, .. } = exchange;
        let gaining = [network.tail(arc), network.head(arc)].map(|node| (node, sign));
        let losing = [cut, self.parent(network, cut)].map(|node| (node, -sign));
        let mut growth = 0;
        for (node, change) in gaining.into_iter().chain(losing) {
            let (children, limit) = (&mut self.tree.children[node], network.child_limit(node));
            let before = over(*children as usize, limit);
            *children = children.wrapping_add(change as Index);
            growth += (over(*children as usize, limit) - before) * isize::from(self.weights[node]);
        }
        growth
    }

    /// Hangs the nodes that move into `moved`, and returns the growth of the excess of depth.
    /// Gives up once that passes `most`.
    fn list_subtree(
        &self,
        network: &Network<'_>,
        Exchange { arc, cut, .. }: Exchange,
        most: Real,
        moved: &mut Hanging<'_>,
        meter: &mut Meter<'_>,
    ) -> Option<isize> {
        let (top, leaving) = (network.head(arc), self.tree.up[cut] as usize / 2);
        (moved.order[0], moved.up[top]) = (top as Index, arc as Index);
        moved.depth[top] = self.tree.depth[network.tail(arc)] + 1;
        (moved.roots, moved.size) = (0, 1);
        let (mut next, mut growth) = (0, 0);
        while next < moved.size {
            let node = moved.order[next] as usize;
            let [after, before] = [moved.depth[node], self.tree.depth[node]]
                .map(|depth| over(depth as usize, network.max_depth));
            growth += (after - before) * isize::from(self.weights[node]);
            if growth as Real > most {
                return None;
            }
            meter.charge(60 + 15 * network.arcs_from(node).len());
            for down in network.arcs_from(node) {
                let is_back = down ^ 1 == moved.up[node] as usize;
                if bits::contains(self.links, down / 2) && down / 2 != leaving && !is_back {
                    let child = network.head(down);
                    (moved.up[child], moved.depth[child]) = (down as Index, moved.depth[node] + 1);
                    moved.order[moved.size] = child as Index;
                    moved.size += 1;
                }
            }
            next += 1;
        }
        Some(growth)
    }

    fn rehang(&mut self, network: &Network<'_>, exchange: Exchange, moved: &Hanging<'_>) {
        let tree = &mut self.tree;
        // On the way that turns round, each link's load passes to the node that was above it.
        let (mut passed, mut is_turned) = (tree.load[exchange.cut], false);
        Self::for_each_load(network, tree, exchange, |tree, node, load| {
            is_turned |= node == network.head(exchange.arc);
            tree.load[node] = if is_turned {
                core::mem::replace(&mut passed, load)
            } else {
                load
            };
            is_turned &= node != exchange.cut;
        });
        for (node, arc) in moved.arcs() {
            (tree.up[node], tree.depth[node]) = (arc as Index, moved.depth[node]);
        }
    }
}

/// How far a count is over its limit.
#[inline]
fn over(count: usize, limit: usize) -> isize {
    count.saturating_sub(limit) as isize
}
