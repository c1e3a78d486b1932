//! A bound that knows the limits: a Lagrangian relaxation of the flow model on the layered graph,
//! after Gouveia, Simonetti and Uchoa.
//!
//! Each node is a *commodity*, with its own *route* from the roots along the tree's layer arcs. The
//! rows that conserve its flow are dualised, with a *potential* for each place, and the other limits
//! with *row multipliers*. What is left is to choose each node's cheapest layer arc. A commodity
//! needs potentials only near its own node, so the work grows about as the layered graph does.
//!
//! A node of the search costs a hundred times what it does with the cheapest tree alone, and the
//! buffers are large, so this is for a PC and for searches that do not end soon.

mod ascent;
mod branch;
mod build;
mod epochs;
mod grow;
mod history;
mod lagrangian;
mod layers;
mod node;
mod potentials;
mod proof;
#[cfg(feature = "trace")]
mod record;
mod rest;
mod wong;
mod working;

use self::ascent::Ascent;
use self::build::Builder;
use self::epochs::Epochs;
use self::grow::Growth;
use self::history::History;
use self::layers::Layers;
use self::proof::Proof;
use self::wong::Wong;
use super::RootedDomain;
use super::arborescence::Arborescence;
use super::brancher::Brancher;
use super::polisher::Polisher;
use crate::Rule;
use crate::Techniques;
use crate::digraph::Sizes;
use crate::domain::roles::{
    BoundRequest, BoundStep, Dimensions, Domain, Mark, Shared, StrongBound, Waiting,
};
use crate::dual::Columns;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::rules::Rows;
use crate::target::Index;
use crate::trace::{Cause, Pruned};

/// The rooted domain with the flow bound. Its own variables are numbered after the base's.
pub(crate) struct FlowDomain<'a> {
    pub(crate) base: RootedDomain<'a>,
    layers: Layers<'a>,
    builder: Builder<'a>,
    /// It runs before a first node's ascent.
    wong: Wong<'a>,
    is_starting: bool,
    /// Finds the trees of a graph with one layer.
    edmonds: Arborescence<'a>,
    ascent: Ascent<'a>,
    is_in_use: bool,
    /// For paths, the distances that the potentials stand on.
    distances: &'a mut [f32],
    proof: Proof<'a>,
    history: History<'a>,
    brancher: Brancher<'a>,
    /// The recent trees' use of each variable.
    usage: &'a mut [f32],
    growth: Growth<'a>,
    polisher: Polisher<'a>,
    epochs: Epochs,
}

impl<'a> FlowDomain<'a> {
    /// Whether the bound is on and needed, and the graph is small enough.
    pub(crate) fn suits(base: &RootedDomain<'_>) -> bool {
        base.techniques.has(Techniques::FLOW_BOUND)
            && base.has_limits
            && base.chains.get().is_none()
            && !base.digraph.problem.is_energy()
            && Sizes::of(&base.digraph, base.techniques).are_practical()
    }

    pub(crate) fn new(arena: &mut Arena<'a>, mut base: RootedDomain<'a>) -> Self {
        let sizes = Sizes::of(&base.digraph, base.techniques);
        let scenarios = base.digraph.problem.graph.scenarios();
        // Multipliers of the size of a tree's price must have room too.
        base.headroom += sizes.nodes.ilog2() + 4;
        let (traffic_bits, traffic_shift) = share_bits(&base);
        base.headroom += traffic_bits;
        Self {
            layers: Layers::new(arena, sizes),
            builder: Builder::new(arena, sizes),
            wong: Wong::new(arena, sizes),
            is_starting: false,
            edmonds: Arborescence::new(arena, sizes.nodes, 2 * sizes.links),
            ascent: Ascent::new(arena, sizes, scenarios),
            is_in_use: false,
            distances: arena.take(sizes.places),
            proof: Proof::new(arena, sizes, traffic_shift),
            history: History::new(arena, sizes, scenarios),
            brancher: Brancher::new(arena, [2 * sizes.links, sizes.places]),
            usage: arena.take(2 * sizes.links + sizes.places),
            growth: Growth::new(arena, sizes),
            polisher: Polisher::new(arena, &base.digraph),
            epochs: Epochs::new(true, sizes.nodes),
            base,
        }
    }

    /// The proof's costs are in units of two to this power.
    fn cost_shift(&self) -> u32 {
        self.base.shift + self.proof.lagrangian.traffic_shift
    }
}

impl<'a> RootedDomain<'a> {
    fn rows(&self, sizes: Sizes) -> Rows<'_, 'a> {
        Rows {
            digraph: &self.digraph,
            choices: &self.choices,
            nodes: &self.cheapest.order[self.cheapest.roots..],
            sizes,
        }
    }
}

/// The bits of all traffic that the proof keeps, and those that it drops. Its terms are traffic times
/// prices in 64 bits, and it errs least if a node's traffic and a price are about as fine.
fn share_bits(base: &RootedDomain<'_>) -> (u32, u32) {
    let digraph = &base.digraph;
    if !digraph.sums_paths() {
        return (0, 0);
    }
    let traffic: i64 = (0..digraph.nodes).map(|node| digraph.traffic(node)).sum();
    let bits = traffic.max(1).ilog2() + 1;
    let kept = bits.min((61 - base.headroom + digraph.headroom()) / 2);
    (kept, bits - kept)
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
        self.polisher.stop();
        self.is_in_use = false;
    }

    fn mark(&self) -> Mark {
        Mark([self.base.choices.count, self.history.count].map(|count| count as Index))
    }

    fn undo(&mut self, mark: Mark) {
        // A child node that is left before its ascent ends has been ruled out.
        self.brancher.learn(f64::INFINITY);
        self.history.undo(mark.0[1] as usize);
        self.base.undo(mark);
        debug_assert!(self.is_consistent());
    }

    fn is_consistent(&self) -> bool {
        self.base.is_consistent() && self.history.depths.iter().all(|range| range.is_sorted())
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
        self.base.takes_left() + self.layers.sizes.places
    }

    #[cfg(feature = "trace")]
    fn meaning(&self, variable: Index) -> crate::derivation::Variable {
        use crate::derivation::Variable;
        let Some(own) = (variable as usize).checked_sub(self.base.variables()) else {
            return self.base.meaning(variable);
        };
        own.checked_sub(2 * self.layers.sizes.links)
            .map_or(Variable::Arc(own), |place| {
                let (node, depth) = self.layers.sizes.node_and_layer(place);
                Variable::Depth(node, depth)
            })
    }
}

/// The length of the history's words, those, and then the base's.
impl Shared for FlowDomain<'_> {
    fn node_words(&self, node: Waiting) -> usize {
        self.base.node_words(node) + 1 + self.history.length_at(node.mark.0[1] as usize).div_ceil(2)
    }

    fn write_node(&self, node: Waiting, words: &mut [u64]) {
        let count = node.mark.0[1] as usize;
        let (own, base) = words.split_at_mut(words.len() - self.base.node_words(node));
        let length = self.history.length_at(count);
        own[0] = length as u64;
        (self.history).write_as_at(
            count,
            &mut bytemuck::cast_slice_mut(&mut own[1..])[..length],
        );
        self.base.write_node(node, base);
    }

    fn read_node(&mut self, words: &[u64]) {
        let length = words[0] as usize;
        let (own, base) = words[1..].split_at(length.div_ceil(2));
        self.history.read(&bytemuck::cast_slice(own)[..length]);
        let (variable, take, cause) = self.base.read_parent(base);
        self.decide(variable, take, cause);
        self.brancher.disown();
    }
}

impl StrongBound for FlowDomain<'_> {
    fn first_work(&self) -> u64 {
        let sizes = self.layers.sizes;
        if !self.base.techniques.has(Techniques::LARGE_FLOWS) && !sizes.fit_a_certificate() {
            return u64::MAX;
        }
        // About a tenth of the first node. For links, potentials spread over the layers, and a limit
        // with many layers is loose enough for branching alone to have a chance.
        if sizes.is_by_length {
            return 1000 * sizes.links as u64;
        }
        let layers = if self.base.digraph.sums_paths() {
            1
        } else {
            sizes.depths as u64
        };
        // Without limits, branching on the direction of a few required links is soon done.
        let rules = &self.base.digraph.problem.rules;
        let names_links = |rule| matches!(rule, Rule::Required(_) | Rule::Forbidden(_));
        let patience = match rules.iter().all(names_links) {
            true => 128 >> rules.required.len().min(7),
            false => 1,
        };
        patience * 300 * (sizes.layer_arcs + 10 * sizes.places) as u64
            + 1000 * sizes.nodes as u64 * layers.pow(3)
    }

    /// For paths the gain is spread over few layers, and branching alone does badly.
    fn is_dear(&self) -> bool {
        self.layers.sizes.is_layered && !self.base.digraph.sums_paths()
    }

    fn is_in_use(&self) -> bool {
        self.is_in_use
    }

    fn can_help(&self) -> bool {
        !self.base.is_cheapest_allowed
    }

    fn step(&mut self, node: &mut BoundRequest<'_, '_>, meter: &mut Meter<'_>) -> Pass<BoundStep> {
        if node.is_new && !self.begin_ascent(node, meter) {
            return Ok(BoundStep::Declined);
        }
        self.ascend(node, meter)
    }
}
