//! Pseudo-cost branching, and the stack of child nodes that are still to be searched.
//!
//! With many scenarios the nodes are many because the LP balances totals with fractions of trees.
//! Strong branching and other scores do not make them fewer.

use bytemuck::{Pod, Zeroable};

use crate::domain::roles::{Branch, Dimensions, Domain, Waiting};
use crate::dual::Master;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::pseudo_cost::PseudoCost;
use crate::target::{Index, Real};
use crate::trace::{Reason, recording};
use crate::{Techniques, bits};

/// The weight of the latest observation in a variable's pseudo-cost.
const LEARNING_RATE: f32 = 0.1;

/// The dual value of a child node's parent, and how far the child node is from its mix.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Origin {
    dual_value: f32,
    distance: f32,
}

/// The child node being searched, until its bound is learnt.
struct Observation {
    origin: Origin,
    lasting_number: usize,
    side: usize,
}

pub(super) struct Branching<'a> {
    waiting: &'a mut [Waiting],
    /// Where each waiting child node comes from, for the pseudo-costs.
    origins: &'a mut [Origin],
    depth: usize,
    /// The child nodes below this depth have been given to other searches.
    given: usize,
    /// The parent's multipliers for the first few waiting child nodes.
    centres: &'a mut [Real],
    /// For dropping and for taking each variable.  
    pseudo_costs: &'a mut [[PseudoCost; 2]],
    mean_pseudo_cost: [PseudoCost; 2],
    present: Option<Observation>,
}

impl<'a> Branching<'a> {
    #[inline(never)]
    pub(super) fn new(arena: &mut Arena<'a>, dimensions: Dimensions, scenarios: usize) -> Self {
        let centres = arena.cache_size([0, 32, 128]);
        let child_nodes = dimensions.takes + arena.cache_size([1, 256, 256]);
        Self {
            waiting: arena.take(child_nodes),
            origins: arena.take_for(Techniques::PSEUDO_COSTS, child_nodes),
            depth: 0,
            given: 0,
            centres: arena.take(centres * Master::width(scenarios)),
            pseudo_costs: arena.take_for(Techniques::PSEUDO_COSTS, dimensions.variables),
            mean_pseudo_cost: [PseudoCost::UNTRIED; 2],
            present: None,
        }
    }

    pub(super) fn forget(&mut self) {
        self.pseudo_costs.fill([PseudoCost::UNTRIED; 2]);
        self.mean_pseudo_cost = [PseudoCost::UNTRIED; 2];
        self.clear();
    }

    /// The number of waiting child nodes.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// Drops the waiting child nodes.
    pub(super) fn clear(&mut self) {
        (self.depth, self.given, self.present) = (0, 0, None);
    }

    /// The shallowest waiting child node.
    pub(super) fn spare(&self) -> Option<Waiting> {
        self.waiting[self.given..self.depth].first().copied()
    }

    /// Gives that up, with its parent's multipliers.
    pub(super) fn give(&mut self, centre: &mut [Real]) -> Waiting {
        let spare = self.spare().expect("only a node that waits is given");
        self.load_centre(self.given, centre);
        self.given += 1;
        spare
    }

    fn load_centre(&self, depth: usize, centre: &mut [Real]) {
        if let Some(saved) = self.centres.chunks_exact(centre.len()).nth(depth) {
            centre.copy_from_slice(saved);
        }
    }

    /// Notes the dual value that the present child node has reached.
    pub(super) fn learn(&mut self, dual_value: Real) {
        let Some(Observation {
            origin,
            lasting_number,
            side,
        }) = self.present.take()
        else {
            return;
        };
        let observed = ((dual_value as f32 - origin.dual_value) / origin.distance).max(1e-6);
        self.pseudo_costs[lasting_number][side].learn(observed, LEARNING_RATE);
        self.mean_pseudo_cost[side].learn(observed, LEARNING_RATE / 8.0);
    }

    /// The variable of the LP's mix whose two child nodes promise to raise the bound most.
    pub(super) fn suggest<'t>(
        &self,
        mix: impl Iterator<Item = (&'t [u64], Real)> + Clone,
        variables: usize,
        domain: &dyn Domain,
        meter: &mut Meter<'_>,
    ) -> Option<Branch> {
        let (mut best, mut best_score) = (None, 0.0);
        let work_per_look = 12 * mix.clone().count();
        for word in 0..bits::words_for(variables) {
            let (any, all) = (mix.clone()).fold((0, !0), |(any, all), (variables, _)| {
                (any | variables[word], all & variables[word])
            });
            meter.charge(work_per_look * (1 + (any & !all).count_ones() as usize));
            for variable in bits::ones_of(any & !all, word * 64) {
                let parts = mix.clone().map(|(variables, part)| {
                    if bits::contains(variables, variable) {
                        part
                    } else {
                        0.0
                    }
                });
                let usage = parts.sum::<Real>() as f32;
                let [dropped, taken] = self.rises(domain.lasting_number(variable as Index), usage);
                if dropped * taken > best_score {
                    (best, best_score) = (
                        Some(Branch {
                            variable: variable as Index,
                            usage,
                        }),
                        dropped * taken,
                    );
                }
            }
        }
        best
    }

    /// The expected rise of the bound on dropping and on taking a variable.
    fn rises(&self, number: usize, usage: f32) -> [f32; 2] {
        let own = self
            .pseudo_costs
            .get(number)
            .unwrap_or(&[PseudoCost::UNTRIED; 2]);
        let rate = |side: usize| PseudoCost::first_known([own[side], self.mean_pseudo_cost[side]]);
        [rate(0) * usage, rate(1) * (1.0 - usage)]
    }

    /// Goes into the more promising child node, and notes the other.
    pub(super) fn descend(
        &mut self,
        branch: Branch,
        dual_value: Real,
        centre: &[Real],
        domain: &mut dyn Domain,
        meter: &Meter<'_>,
    ) {
        let [dropped, taken] = self.rises(domain.lasting_number(branch.variable), branch.usage);
        // Takes run out, so taking first whenever room is short keeps the stack from overflowing.
        let take = taken <= dropped || self.waiting.len() - self.depth <= domain.takes_left();
        debug_assert!(
            self.depth < self.waiting.len(),
            "the stack is sized by the takes"
        );
        let child_node = |take: bool| Waiting {
            mark: domain.mark(),
            variable: branch.variable,
            take: Index::from(take),
        };
        let origin = |take: bool| Origin {
            dual_value: dual_value as f32,
            distance: if take {
                1.0 - branch.usage
            } else {
                branch.usage
            },
        };
        let first = child_node(take);
        self.waiting[self.depth] = child_node(!take);
        let first_origin = self.origins.get_mut(self.depth).map(|saved| {
            *saved = origin(!take);
            origin(take)
        });
        if let Some(saved) = self.centres.chunks_exact_mut(centre.len()).nth(self.depth) {
            saved.copy_from_slice(centre);
        }
        self.depth += 1;
        recording!(meter, |record| {
            record(Step::Branch(domain.meaning(branch.variable), take))
        });
        self.go_into(first, first_origin, domain, meter);
    }

    /// Goes into the latest waiting child node; false if there is none.
    pub(super) fn next_child_node(
        &mut self,
        centre: &mut [Real],
        domain: &mut dyn Domain,
        meter: &Meter<'_>,
    ) -> bool {
        if self.spare().is_none() {
            return false;
        }
        recording!(meter, |record| record(Step::Backtrack));
        self.depth -= 1;
        let depth = self.depth;
        self.load_centre(depth, centre);
        domain.undo(self.waiting[depth].mark);
        self.go_into(
            self.waiting[depth],
            self.origins.get(depth).copied(),
            domain,
            meter,
        );
        true
    }

    fn go_into(
        &mut self,
        child_node: Waiting,
        origin: Option<Origin>,
        domain: &mut dyn Domain,
        meter: &Meter<'_>,
    ) {
        self.present = origin
            .filter(|origin| origin.distance > 0.01)
            .map(|origin| Observation {
                origin,
                lasting_number: domain.lasting_number(child_node.variable),
                side: child_node.take as usize,
            });
        domain.decide(
            child_node.variable,
            child_node.take != 0,
            meter.because(Reason::Branching),
        );
    }
}
