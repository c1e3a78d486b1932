//! Simulated annealing over exchanges of two links. It only proposes trees, and proves nothing.
//!
//! It may break the limits at a fine, which rises while they are broken and falls while they are
//! not. That repairs a first tree, and leads from one allowed tree to another under tight limits.

mod construct;
mod exchange;
mod propose;
mod temper;

pub(super) use self::construct::Guide;
use self::construct::construct;
use self::temper::Temper;
use super::network::Network;
use super::tree::Hanging;
use crate::bits;
use crate::judge::Judge;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::random::Random;
use crate::target::{real, wide_real};

/// The work of one step.
const STEP_WORK: usize = 50_000;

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

    /// Starts from the judge's best tree, or if there is none from one that is grown greedily.
    pub(super) fn start(
        &mut self,
        network: &Network<'a>,
        guide: Guide<'_, 'a>,
        scratch: &mut Hanging<'_>,
        judge: &mut Judge<'_>,
        meter: &Meter<'_>,
    ) {
        if !self.copy_best(network, judge) {
            if construct(network, guide, &mut self.tree, scratch, meter).is_err() {
                return;
            }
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
}

/// How far a count is over its limit.
#[inline]
fn over(count: usize, limit: usize) -> isize {
    count.saturating_sub(limit) as isize
}
