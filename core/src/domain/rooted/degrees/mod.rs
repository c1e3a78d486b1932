//! A bound for a sum of links under limits on degree or children, after Held and Karp.
//!
//! Each node's limit is dualised, and so are [`blossoms`]. What is left is a minimum spanning tree.
//! The [`ascent`] moves the multipliers on a few cheap links at each node, and the [`proof`] prices
//! all the others in. It is for a PC.

mod ascent;
mod blossoms;
mod epochs;
mod node;
mod proof;
mod round;
mod states;
mod working;

use self::ascent::Ascent;
use self::blossoms::Separator;
use self::epochs::Epochs;
use self::proof::Candidates;
use self::round::Rounding;
use self::states::States;
use super::RootedDomain;
use super::brancher::Brancher;
use crate::Techniques;
use crate::digraph::Digraph;
use crate::domain::roles::{
    BoundRequest, BoundStep, Dimensions, Domain, Mark, Shared, StrongBound, Waiting,
};
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::rules::{Penalty, each_limit};
use crate::target::Index;
use crate::trace::{Cause, Pruned};

/// The rooted domain with the degree bound.
pub(crate) struct DegreeDomain<'a> {
    pub(crate) base: RootedDomain<'a>,
    ascent: Ascent<'a>,
    is_in_use: bool,
    candidates: Candidates<'a>,
    separator: Separator<'a>,
    states: States<'a>,
    brancher: Brancher<'a>,
    rounding: Rounding<'a>,
    epochs: Epochs,
    /// Scratch: a number for each working link and for each node, and a set of links.
    order: &'a mut [u64],
    room: &'a mut [i32],
    link_set: &'a mut [u64],
}

/// The most links at a node. All but one of them lead to children, unless it is a root.
#[inline]
fn limit_of(digraph: &Digraph<'_>, node: usize) -> usize {
    digraph.child_limit(node) + usize::from(!digraph.is_root(node))
}

/// Whether the node can only hang from another.
#[inline]
fn is_leaf(digraph: &Digraph<'_>, node: usize) -> bool {
    digraph.child_limit(node) == 0 && !digraph.is_root(node)
}

impl<'a> DegreeDomain<'a> {
    /// Whether the bound is on, and sees every limit that can bind.
    pub(crate) fn suits(base: &RootedDomain<'_>) -> bool {
        let digraph = &base.digraph;
        base.techniques.has(Techniques::DEGREE_BOUND)
            && base.has_limits
            && !digraph.sums_paths()
            && !digraph.problem.rules.directed
            && !digraph.limits_changes()
            && !digraph.problem.weighs_loads()
            && !each_limit!(||, |L| L::limits_paths(digraph))
    }

    pub(crate) fn new(arena: &mut Arena<'a>, mut base: RootedDomain<'a>) -> Self {
        base.headroom += proof::HEADROOM;
        let digraph = &base.digraph;
        let (nodes, ways) = (digraph.nodes, working::capacity(digraph));
        Self {
            ascent: Ascent::new(arena, digraph),
            is_in_use: false,
            candidates: Candidates::new(arena, nodes),
            separator: Separator::new(arena, nodes),
            states: States::new(arena, digraph),
            brancher: Brancher::new(arena, [digraph.links, 0]),
            rounding: Rounding::new(arena, digraph),
            epochs: Epochs::new(true),
            order: arena.take(ways),
            room: arena.take(nodes),
            link_set: arena.take(crate::bits::words_for(digraph.links)),
            base,
        }
    }
}

impl Domain for DegreeDomain<'_> {
    fn dimensions(&self) -> Dimensions {
        self.base.dimensions()
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        self.base.reset(meter);
        self.states.count = 0;
        self.brancher.forget();
        self.rounding.stop();
        self.is_in_use = false;
    }

    fn mark(&self) -> Mark {
        Mark([self.base.choices.count, self.states.count].map(|count| count as Index))
    }

    fn undo(&mut self, mark: Mark) {
        // A child node that is left before its ascent ends has been ruled out.
        self.brancher.learn(f64::INFINITY);
        self.states.count = mark.0[1] as usize;
        self.base.undo(mark);
    }

    fn is_consistent(&self) -> bool {
        self.base.is_consistent()
    }

    fn decide(&mut self, variable: Index, take: bool, cause: Cause<'_>) {
        self.brancher.enter(variable as usize, take);
        self.base.decide(variable, take, cause);
    }

    fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        self.base.propagate(meter)
    }

    fn takes_left(&self) -> usize {
        self.base.takes_left()
    }
}

/// The length of the latest state's words, those, and then the base's.
impl Shared for DegreeDomain<'_> {
    fn node_words(&self, node: Waiting) -> usize {
        1 + self.states.latest(node.mark.0[1] as usize).len() + self.base.node_words(node)
    }

    fn write_node(&self, node: Waiting, words: &mut [u64]) {
        let state = self.states.latest(node.mark.0[1] as usize);
        words[0] = state.len() as u64;
        let (own, base) = words[1..].split_at_mut(state.len());
        own.copy_from_slice(state);
        self.base.write_node(node, base);
    }

    fn read_node(&mut self, words: &[u64]) {
        let (state, base) = words[1..].split_at(words[0] as usize);
        self.states.restart(state);
        self.base.read_node(base);
        self.brancher.disown();
    }
}

impl StrongBound for DegreeDomain<'_> {
    fn first_work(&self) -> u64 {
        0
    }

    /// The bound is mostly within a fraction of a link's price of the best tree.
    fn first_slack(&self) -> Option<f64> {
        Some(0.1 * self.ascent.scenarios.unit)
    }

    fn is_in_use(&self) -> bool {
        self.is_in_use
    }

    fn can_help(&self) -> bool {
        !self.base.is_cheapest_allowed
    }

    fn step(&mut self, node: &mut BoundRequest<'_, '_>, meter: &mut Meter<'_>) -> Pass<BoundStep> {
        if node.is_new {
            self.begin(node);
        }
        self.ascend(node, meter)
    }
}
