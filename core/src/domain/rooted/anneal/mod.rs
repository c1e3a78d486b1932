//! Simulated annealing over exchanges of two links. It only proposes trees, and proves nothing.
//!
//! It may break the limits at a penalty, which rises while they are broken and falls while they are
//! not. That repairs a first tree, and leads from one allowed tree to another under tight limits.

mod construct;
mod exchange;
mod polish;
mod propose;
mod smooth;
mod temper;

pub(super) use self::construct::Guide;
use self::construct::construct;
use self::smooth::Smooth;
use self::temper::Temper;
use crate::digraph::{Digraph, RootedTree};
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::random::Random;
use crate::rules::{Penalty, each_limit};
use crate::target::{Real, real, wide_real};
use crate::{Instance, bits, rules};

/// The work of one step.
const STEP_WORK: usize = 50_000;

pub(super) struct Annealer<'a> {
    /// Its order is scratch.
    tree: RootedTree<'a>,
    links: &'a mut [u64],
    totals: &'a mut [i64],
    trial: &'a mut [i64],
    value: i128,
    /// How the value changes with each total, at the present tree.
    slopes: &'a mut [Real],
    is_convex: bool,
    /// Under the energy objective, what takes the place of the value and its slopes.
    smooth: Smooth,
    /// The rules' excess, with each node's times its weight.
    excess: isize,
    /// A weight grows while its node's fault withstands repair, until passing it on pays.
    weights: &'a mut [u8],
    /// The incumbents' count of improvements when this last knew the best tree.
    revision: u32,
    /// Whether the present tree beats the incumbent and has not been handed over.
    unreported: bool,
    pub(super) has_tree: bool,
    temper: Temper,
    /// Where the look for a broken limit has got to.
    cursor: usize,
    random: Random,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, problem: &Instance<'_>) -> Self {
        let graph = &problem.graph;
        let (nodes, scenarios) = (graph.nodes(), graph.scenarios());
        Self {
            tree: RootedTree::new(arena, problem),
            links: arena.take(bits::words_for(graph.links())),
            totals: arena.take(scenarios),
            trial: arena.take(scenarios),
            value: 0,
            slopes: arena.take(scenarios),
            is_convex: false,
            smooth: Smooth::default(),
            excess: 0,
            weights: arena.take(nodes),
            revision: 0,
            unreported: false,
            has_tree: false,
            temper: Temper::default(),
            cursor: 0,
            random: Random::new(),
        }
    }

    /// Starts from the incumbent, or if there is none from one that is grown greedily.
    pub(super) fn start(
        &mut self,
        digraph: &Digraph<'a>,
        guide: Guide<'_, 'a>,
        scratch: &mut RootedTree<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &Meter<'_>,
    ) {
        if !self.copy_best(digraph, incumbents) {
            if construct(digraph, guide, &mut self.tree, scratch, meter).is_err() {
                return;
            }
            self.links.fill(0);
            self.tree.write_links(self.links);
        }
        self.has_tree = self.can_start(digraph);
        if self.has_tree {
            self.measure(digraph, incumbents);
            self.temper = Temper::new(
                digraph.links,
                wide_real(self.value),
                real(incumbents.objective.mass),
            );
            self.report(digraph, incumbents);
        }
    }

    /// No exchange mends a tree that lacks a node or a required link.
    #[inline(always)]
    fn can_start(&self, digraph: &Digraph<'_>) -> bool {
        let mut required = digraph.problem.rules.required.iter();
        self.tree.is_spanning()
            && self.tree.size > self.tree.roots
            && required.all(|&link| bits::contains(self.links, link as usize))
    }

    fn copy_best(&mut self, digraph: &Digraph<'_>, incumbents: &Incumbents<'_>) -> bool {
        self.revision = incumbents.improvements;
        let Some(best) = incumbents.tree(0) else {
            return false;
        };
        self.links.copy_from_slice(best.links);
        self.tree.follow(digraph, self.links);
        true
    }

    /// Works out everything about a new tree.
    fn measure(&mut self, digraph: &Digraph<'_>, incumbents: &mut Incumbents<'_>) {
        self.tree.add_up(&digraph.problem, self.totals);
        self.weights.fill(1);
        self.excess = self.count_excess(digraph);
        self.adopt(incumbents.stage_value(self.totals), digraph, incumbents);
    }

    fn count_excess(&self, digraph: &Digraph<'_>) -> isize {
        let weighed = |node| self.excess_at(digraph, node) * isize::from(self.weights[node]);
        each_limit!(+, |L| L::tree_excess(digraph, &self.tree))
            + (0..digraph.nodes).map(weighed).sum::<isize>()
    }

    fn excess_at(&self, digraph: &Digraph<'_>, node: usize) -> isize {
        path_excess(digraph, &self.tree, node) + subtree_excess(digraph, &self.tree, node)
    }

    pub(super) fn step(
        &mut self,
        digraph: &Digraph<'_>,
        scratch: &mut RootedTree<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) {
        // Handing a tree over costs as much as there are links, so a step must outweigh that.
        let end = meter.stats.work + (STEP_WORK.min(200 * digraph.links) + digraph.links) as u64;
        let is_outdone = self.revision != incumbents.improvements && incumbents.wanted() == 1;
        if (self.temper.wants_best() || is_outdone) && self.copy_best(digraph, incumbents) {
            meter.charge(60 * digraph.links + digraph.nodes * (100 + 10 * self.totals.len()));
            self.measure(digraph, incumbents);
        }
        while meter.stats.work < end {
            self.try_once(&[], digraph, scratch, incumbents, meter);
        }
        debug_assert_eq!(self.excess, self.count_excess(digraph));
        self.report(digraph, incumbents);
    }

    /// Tries to put in one of the `likely` arcs, or any arc if there are none.
    #[inline(always)]
    fn try_once(
        &mut self,
        likely: &[u32],
        digraph: &Digraph<'_>,
        scratch: &mut RootedTree<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) {
        meter.charge(100);
        let worsened = (self.propose(likely, digraph, meter))
            .is_some_and(|proposal| self.attempt(proposal, digraph, scratch, incumbents, meter));
        if self.temper.is_lost && self.excess == 0 {
            self.weights.fill(1);
        }
        self.temper.steer(worsened, self.excess == 0);
    }

    /// The present totals must be the last that were scored.
    fn adopt(&mut self, value: i128, digraph: &Digraph<'_>, incumbents: &Incumbents<'_>) {
        if digraph.problem.is_energy() {
            self.smooth = Smooth::at(digraph, &self.tree, self.temper.sharpness());
        }
        incumbents.for_each_slope(self.totals, |column, slope| {
            self.slopes[column] = real(slope)
        });
        (self.value, self.is_convex) = (value, incumbents.objective.is_convex());
        self.unreported =
            self.excess == 0 && incumbents.incumbent().is_none_or(|kept| value < kept);
    }

    /// A rule need not have a penalty, so a tree without an excess is still checked.
    fn report(&mut self, digraph: &Digraph<'_>, incumbents: &mut Incumbents<'_>) {
        if core::mem::take(&mut self.unreported) && rules::allow(digraph, &self.tree) {
            incumbents.consider(self.totals, &|links| links.copy_from_slice(self.links));
            self.revision = incumbents.improvements;
        }
    }
}

#[cfg_attr(target_os = "none", inline(never))]
fn path_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> isize {
    each_limit!(+, |L| L::path_excess(digraph, tree, node))
}

fn subtree_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> isize {
    each_limit!(+, |L| L::subtree_excess(digraph, tree, node))
}
