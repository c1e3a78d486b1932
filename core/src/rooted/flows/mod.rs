//! A bound that knows the limits: the Lagrangian relaxation of a flow model on the layered graph.
//!
//! Each node has its own *route* from the roots, within the depth limit, which need not follow the
//! tree. Instead a route pays a *toll* for each hop that it uses, and the tree earns the tolls of
//! the hops that it has. The other limits become *fines*. The best tree and the best routes are
//! then found apart, and together they bound every allowed tree.
//!
//! A node of the search costs a hundred times what it does with the cheapest tree alone, and the
//! buffers are large, so this is for a PC and for searches that do not end soon.

mod arborescence;
mod ascent;
mod fines;
mod history;
mod layers;
mod node;
mod proof;
mod scenarios;
mod split;

use self::arborescence::Arborescence;
use self::ascent::Ascent;
use self::history::History;
use self::layers::{Layers, Sizes};
use self::node::Pace;
use self::proof::Proof;
use self::split::Splitter;
use super::RootedSpace;
use crate::Violation;
use crate::bound::Prices;
use crate::judge::Judge;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::space::{Mark, Relaxed, Shape, Space, Split, Tightened, Tightening};
use crate::target::Index;

/// The first node takes about a pass over all legs for each node of the graph, up to this many.
const MOST_FIRST_PASSES: usize = 100;

/// The rooted space with the flow bound. Its own items are numbered after the base's.
pub(crate) struct FlowSpace<'a> {
    base: RootedSpace<'a>,
    layers: Layers<'a>,
    tree: Arborescence<'a>,
    ascent: Ascent<'a>,
    proof: Proof<'a>,
    history: History<'a>,
    splitter: Splitter<'a>,
    pace: Pace,
    /// The height at the node's first turn and when the last lap ended.
    first_height: f64,
    lap_height: f64,
    /// The gap to the ceiling at the last proof.
    proved_at: f64,
}

impl<'a> FlowSpace<'a> {
    /// Whether there is a need and room for the bound, and the graph is small enough.
    pub(crate) fn suits(arena: &Arena<'_>, base: &RootedSpace<'_>) -> bool {
        arena.choose(0, 1) == 1
            && base.network.has_limits()
            && Sizes::of(&base.network).are_practical()
    }

    pub(crate) fn new(arena: &mut Arena<'a>, mut base: RootedSpace<'a>) -> Self {
        let sizes = Sizes::of(&base.network);
        let scenarios = base.network.problem.graph().scenarios();
        // Tolls of the size of the prices must have room too.
        base.headroom += sizes.nodes.ilog2() + 4;
        Self {
            layers: Layers::new(arena, sizes, base.network.limits_depth()),
            tree: Arborescence::new(arena, sizes.nodes, 2 * sizes.links),
            ascent: Ascent::new(arena, sizes, scenarios),
            proof: Proof::new(arena, sizes),
            history: History::new(arena, sizes, scenarios),
            splitter: Splitter::new(arena, sizes),
            pace: Pace::default(),
            first_height: 0.0,
            lap_height: 0.0,
            proved_at: 0.0,
            base,
        }
    }
}

impl Space for FlowSpace<'_> {
    fn shape(&self) -> Shape {
        Shape {
            takes: self.takes_left(),
            ..self.base.shape()
        }
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        self.base.reset(meter);
        self.history.reset(self.layers.sizes.depths);
        self.splitter.forget();
    }

    fn mark(&self) -> Mark {
        Mark([self.base.choices.count, self.history.count].map(|count| count as Index))
    }

    fn undo(&mut self, mark: Mark) {
        // A half that is left before its ascent ends has been ruled out.
        self.splitter.learn(f64::INFINITY);
        self.history.undo(mark.0[1] as usize);
        self.base.undo(mark);
    }

    fn decide(&mut self, item: Index, take: bool) {
        match (item as usize).checked_sub(self.items()) {
            Some(own) => self.decide_own(own, take),
            None => self.base.decide(item, take),
        }
    }

    /// The search learns nothing from this space's own items, so any number will do for them.
    fn lasting_number(&self, item: Index) -> usize {
        item as usize % self.items()
    }

    fn takes_left(&self) -> usize {
        self.base.takes_left() + self.layers.sizes.places
    }

    fn tightening_work(&self) -> Option<u64> {
        let Sizes {
            nodes, links, legs, ..
        } = self.layers.sizes;
        Some(nodes.min(MOST_FIRST_PASSES) as u64 * (8 * legs + 200 * links) as u64)
    }

    fn should_tighten(&self) -> bool {
        !self.base.is_cheapest_allowed
    }

    fn tighten(&mut self, node: &mut Tightening<'_, '_>, meter: &mut Meter<'_>) -> Pass<Tightened> {
        if node.is_new {
            self.begin_ascent(node);
        }
        self.ascend(node, meter)
    }

    fn enter(&mut self, meter: &mut Meter<'_>) -> Pass<bool> {
        self.base.enter(meter)
    }

    fn relax(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<Relaxed>> {
        self.base.relax(prices, totals, meter)
    }

    fn write_links(&self, links: &mut [u64]) {
        self.base.write_links(links);
    }

    fn write_items(&self, items: &mut [u64]) {
        self.base.write_items(items);
    }

    fn admits(&self, items: &[u64]) -> bool {
        self.base.admits(items)
    }

    fn reduce(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass {
        self.base.reduce(slack, meter)
    }

    fn items(&self) -> usize {
        self.base.items()
    }

    fn split(&mut self, suggested: Option<Split>) -> Option<Split> {
        self.base.split(suggested)
    }

    fn can_improve(&self) -> bool {
        self.base.can_improve()
    }

    fn needs_repair(&self) -> bool {
        self.base.needs_repair()
    }

    fn focus(&mut self, prices: &Prices<'_>, meter: &mut Meter<'_>) -> Pass {
        self.base.focus(prices, meter)
    }

    fn improve(&mut self, judge: &mut Judge<'_>, meter: &mut Meter<'_>) {
        self.base.improve(judge, meter);
    }

    fn check(&mut self, links: &[u32], totals: &mut [i64]) -> Result<(), Violation> {
        self.base.check(links, totals)
    }
}
