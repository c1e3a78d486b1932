//! A bound that knows what each node can relay: the cheapest flow that may be split.
//!
//! A limit on load gives each arc a capacity. So does a limit on the busiest node's energy, which
//! follows from the cutoff and from branching on that energy. Capacities are rounded down to whole
//! units of traffic, which is what makes the bound strong. It is for a PC.

mod node;
mod split;
mod transport;

use self::node::Probe;
use self::split::SplitFlow;
use self::transport::LONGEST_BITS;
use super::RootedDomain;
use crate::Techniques;
use crate::domain::roles::{
    BoundRequest, BoundStep, Dimensions, Domain, Mark, Shared, StrongBound, Waiting,
};
use crate::dual::Columns;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::{Cause, Pruned};

/// Each branching on the busiest node's energy halves its range.
const MOST_HALVINGS: usize = 64;

/// The rooted domain with the load bound. Its own variable, numbered after the base's, holds the
/// busiest node's energy to the lower half of its range.
pub(crate) struct LoadDomain<'a> {
    pub(crate) base: RootedDomain<'a>,
    flow: SplitFlow<'a>,
    /// The least and the greatest energy of the busiest node, as they have been. The last holds.
    ranges: &'a mut [[i64; 2]],
    last: usize,
    probe: Option<Probe>,
    is_in_use: bool,
    /// For each node, how often a branching on its arcs has led to a pruning.
    conflicts: &'a mut [f32],
    branched_on: Option<usize>,
}

impl<'a> LoadDomain<'a> {
    pub(crate) fn suits(base: &RootedDomain<'_>) -> bool {
        base.techniques.has(Techniques::LOAD_BOUND)
            && base.digraph.sums_paths()
            && base.digraph.problem.weighs_loads()
            // Each arc has four residual edges, which need numbers.
            && base.digraph.links < Index::MAX as usize / 16
    }

    pub(crate) fn new(arena: &mut Arena<'a>, mut base: RootedDomain<'a>) -> Self {
        base.headroom += 62 - LONGEST_BITS;
        Self {
            flow: SplitFlow::new(arena, &base.digraph),
            ranges: arena.take(4 * MOST_HALVINGS),
            last: 0,
            probe: None,
            is_in_use: false,
            conflicts: arena.take(base.digraph.nodes),
            branched_on: None,
            base,
        }
    }

    fn range(&self) -> [i64; 2] {
        self.ranges[self.last]
    }

    fn push(&mut self, range: [i64; 2]) {
        self.last += 1;
        self.ranges[self.last] = range;
    }
}

impl Domain for LoadDomain<'_> {
    fn dimensions(&self) -> Dimensions {
        Dimensions {
            takes: self.takes_left(),
            ..self.base.dimensions()
        }
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        self.base.reset(meter);
        self.flow.transport.clear();
        self.conflicts.fill(1.0);
        (self.ranges[0], self.last) = ([0, self.base.digraph.problem.total_range.1], 0);
        (self.probe, self.is_in_use, self.branched_on) = (None, false, None);
    }

    fn mark(&self) -> Mark {
        Mark([self.base.choices.count, self.last].map(|count| count as Index))
    }

    fn undo(&mut self, mark: Mark) {
        self.last = mark.0[1] as usize;
        self.base.undo(mark);
    }

    fn is_consistent(&self) -> bool {
        self.base.is_consistent() && self.range().is_sorted()
    }

    fn decide(&mut self, variable: Index, take: bool, cause: Cause<'_>) {
        if (variable as usize) < self.base.variables() {
            self.branched_on = Some(self.base.digraph.head(variable as usize));
            return self.base.decide(variable, take, cause);
        }
        let [least, greatest] = self.range();
        let middle = least.midpoint(greatest);
        self.push(if take {
            [least, middle]
        } else {
            [middle + 1, greatest]
        });
    }

    fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        self.base.propagate(meter)
    }

    /// The search learns nothing from this domain's own variable, so any number will do for it.
    fn lasting_number(&self, variable: Index) -> usize {
        variable as usize % self.base.variables()
    }

    fn takes_left(&self) -> usize {
        self.base.takes_left() + MOST_HALVINGS
    }
}

/// The range, and then the base's words.
impl Shared for LoadDomain<'_> {
    fn node_words(&self, node: Waiting) -> usize {
        2 + self.base.node_words(node)
    }

    fn write_node(&self, node: Waiting, words: &mut [u64]) {
        words[..2].copy_from_slice(&self.ranges[node.mark.0[1] as usize].map(i64::cast_unsigned));
        self.base.write_node(node, &mut words[2..]);
    }

    fn read_node(&mut self, words: &[u64]) {
        (self.ranges[0], self.last) = ([words[0], words[1]].map(u64::cast_signed), 0);
        let (variable, take, cause) = self.base.read_parent(&words[2..]);
        self.decide(variable, take, cause);
    }
}

impl StrongBound for LoadDomain<'_> {
    fn first_work(&self) -> u64 {
        0
    }

    fn is_in_use(&self) -> bool {
        self.is_in_use
    }

    fn can_help(&self) -> bool {
        self.base.digraph.problem.is_energy() || !self.base.is_cheapest_allowed
    }

    fn step(&mut self, node: &mut BoundRequest<'_, '_>, meter: &mut Meter<'_>) -> Pass<BoundStep> {
        if node.is_new {
            self.probe = None;
        }
        let step = self.bound(node, meter)?;
        if let (BoundStep::Pruned(_), Some(node)) = (&step, self.branched_on) {
            self.conflicts[node] += 1.0;
        }
        Ok(step)
    }
}
