//! A bound that knows the limits: the Lagrangian relaxation of a flow model on the layered graph.
//!
//! Each node is a commodity with its own *route* from the roots, within the depth limit. The rows
//! that tie routes to the tree are dualised with *flow multipliers*: a route pays one for each
//! layer arc that it uses, and the tree earns those of the layer arcs that it has. The other limits
//! are dualised with *row multipliers*. The best tree and the best routes are then found apart, and
//! together they bound every allowed tree.
//!
//! A node of the search costs a hundred times what it does with the cheapest tree alone, and the
//! buffers are large, so this is for a PC and for searches that do not end soon.

mod ascent;
mod branch;
mod history;
mod layers;
mod node;
mod proof;
#[cfg(feature = "trace")]
mod record;
mod rows;
mod scenarios;

use self::ascent::Ascent;
use self::branch::Brancher;
use self::history::History;
use self::layers::{Layers, Sizes};
use self::node::Pace;
use self::proof::Proof;
use super::RootedDomain;
use super::arborescence::Arborescence;
use crate::domain::roles::{BoundRequest, BoundStep, Dimensions, Domain, Mark, StrongBound};
use crate::dual::Columns;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::{Cause, Pruned};

/// The first node takes about a pass over all flow arcs for each node of the graph, up to this
/// many.
const MOST_FIRST_PASSES: usize = 100;

/// The rooted domain with the flow bound. Its own variables are numbered after the base's.
pub(crate) struct FlowDomain<'a> {
    pub(crate) base: RootedDomain<'a>,
    layers: Layers<'a>,
    tree: Arborescence<'a>,
    ascent: Ascent<'a>,
    proof: Proof<'a>,
    history: History<'a>,
    brancher: Brancher<'a>,
    pace: Pace,
    /// The dual value at the node's first iteration and when the last epoch ended.
    first_dual_value: f64,
    epoch_dual_value: f64,
    /// The gap to the ceiling at the last proof.
    proved_at: f64,
}

impl<'a> FlowDomain<'a> {
    /// Whether there is a need and room for the bound, and the graph is small enough.
    pub(crate) fn suits(arena: &Arena<'_>, base: &RootedDomain<'_>) -> bool {
        arena.choose(0, 1) == 1 && base.has_limits && Sizes::of(&base.digraph).are_practical()
    }

    pub(crate) fn new(arena: &mut Arena<'a>, mut base: RootedDomain<'a>) -> Self {
        let sizes = Sizes::of(&base.digraph);
        let scenarios = base.digraph.problem.graph().scenarios();
        // Flow multipliers of the size of the prices must have room too.
        base.headroom += sizes.nodes.ilog2() + 4;
        Self {
            layers: Layers::new(arena, sizes, base.digraph.has_layers()),
            tree: Arborescence::new(arena, sizes.nodes, 2 * sizes.links),
            ascent: Ascent::new(arena, sizes, scenarios),
            proof: Proof::new(arena, sizes),
            history: History::new(arena, sizes, scenarios),
            brancher: Brancher::new(arena, sizes),
            pace: Pace::default(),
            first_dual_value: 0.0,
            epoch_dual_value: 0.0,
            proved_at: 0.0,
            base,
        }
    }
}

impl Domain for FlowDomain<'_> {
    fn dimensions(&self) -> Dimensions {
        Dimensions {
            takes: self.takes_left(),
            ..self.base.dimensions()
        }
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        self.base.reset(meter);
        self.history.reset(self.layers.sizes.depths);
        self.brancher.forget();
    }

    fn mark(&self) -> Mark {
        Mark([self.base.choices.count, self.history.count].map(|count| count as Index))
    }

    fn undo(&mut self, mark: Mark) {
        // A child node that is left before its ascent ends has been ruled out.
        self.brancher.learn(f64::INFINITY);
        self.history.undo(mark.0[1] as usize);
        self.base.undo(mark);
    }

    fn decide(&mut self, variable: Index, take: bool, cause: Cause<'_>) {
        match (variable as usize).checked_sub(self.base.variables()) {
            Some(own) => self.decide_own(own, take, cause),
            None => self.base.decide(variable, take, cause),
        }
    }

    fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        self.base.propagate(meter)
    }

    /// The search learns nothing from this domain's own variables, so any number will do for them.
    fn lasting_number(&self, variable: Index) -> usize {
        variable as usize % self.base.variables()
    }

    fn takes_left(&self) -> usize {
        self.base.takes_left() + self.layers.sizes.layer_nodes
    }

    #[cfg(feature = "trace")]
    fn meaning(&self, variable: Index) -> crate::derivation::Variable {
        use crate::derivation::Variable;
        let Some(own) = (variable as usize).checked_sub(self.base.variables()) else {
            return self.base.meaning(variable);
        };
        own.checked_sub(2 * self.layers.sizes.links)
            .map_or(Variable::Arc(own), |layer_node| {
                let (node, depth) = self.layers.sizes.node_and_depth(layer_node);
                Variable::Depth(node, depth)
            })
    }
}

impl StrongBound for FlowDomain<'_> {
    fn first_work(&self) -> u64 {
        let Sizes {
            nodes,
            links,
            flow_arcs,
            ..
        } = self.layers.sizes;
        nodes.min(MOST_FIRST_PASSES) as u64 * (8 * flow_arcs + 200 * links) as u64
    }

    fn can_help(&self) -> bool {
        !self.base.is_cheapest_allowed
    }

    fn step(&mut self, node: &mut BoundRequest<'_, '_>, meter: &mut Meter<'_>) -> Pass<BoundStep> {
        if node.is_new {
            self.begin_ascent(node);
        }
        self.ascend(node, meter)
    }
}
