//! The domain of a problem with path costs or limits: trees that hang from the roots.
//!
//! Its relaxation leaves the limits out. They come back by propagation, and by branching where the
//! cheapest tree breaks them. The variables are arcs for path costs, and otherwise links.

mod anneal;
mod arborescence;
mod branch;
#[cfg(not(any(target_os = "none", owatree_small)))]
mod brancher;
mod chain;
mod cheapest;
mod counting;
#[cfg(not(any(target_os = "none", owatree_small)))]
mod degrees;
mod energy;
#[cfg(not(any(target_os = "none", owatree_small)))]
mod flows;
#[cfg(not(any(target_os = "none", owatree_small)))]
mod loads;
mod narrowing;
mod old_links;
#[cfg(not(any(target_os = "none", owatree_small)))]
mod polisher;
mod propagate;
#[cfg(not(any(target_os = "none", owatree_small)))]
mod scenarios;
mod shared;

use self::anneal::{Annealer, Guide};

use self::arborescence::Arborescence;
use self::chain::Chains;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) use self::degrees::DegreeDomain;
use self::energy::LeastEnergy;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) use self::flows::FlowDomain;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) use self::loads::LoadDomain;
use self::narrowing::Narrowing;
use crate::check::Offered;
#[cfg(feature = "trace")]
use crate::derivation::{self, Recorder, Variable};
use crate::digraph::{Choices, Digraph, Heap, RootedTree};
use crate::domain::Base;
use crate::domain::roles::{
    Branch, Dimensions, Domain, Mark, PrimalHeuristic, Purpose, Relaxation, Relaxed,
};
use crate::dual::{Columns, Prices};
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::rules::{Penalty, each_limit};
use crate::target::Index;
use crate::techniques::Part;
use crate::trace::{Cause, Pruned};
use crate::union_find::UnionFind;
use crate::wide::{lowered, raised};
use crate::{Instance, Techniques, Violation, bits, rules};

pub(crate) struct RootedDomain<'a> {
    techniques: Techniques,
    digraph: Digraph<'a>,
    choices: Choices<'a>,
    /// The links that all trees had at the last `propagate`.
    implied: &'a mut [u64],
    /// Each open link's price, in units of two to the power of `shift`.
    prices: &'a mut [i64],
    shift: u32,
    headroom: u32,
    cheapest: RootedTree<'a>,
    is_cheapest_allowed: bool,
    least_energy: LeastEnergy,
    /// Whether the cheapest tree can break a rule.
    has_limits: bool,
    heap: Heap<'a>,
    /// For the sum of directed links.
    edmonds: Option<Arborescence<'a>>,
    /// For whichever pass is running.
    scratch: RootedTree<'a>,
    parts: UnionFind<'a>,
    annealer: Annealer<'a>,
    chains: Part<Chains<'a>, { Techniques::CHAINS.room() }>,
    narrowing: Part<Narrowing<'a>, { Techniques::NARROWING.room() }>,
}

impl<'a> RootedDomain<'a> {
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>) -> Self {
        let digraph = Digraph::new(arena, problem);
        let (nodes, links) = (digraph.nodes, digraph.links);
        let is_chain = arena.techniques.has(Techniques::CHAINS) && Chains::suits(&digraph);
        Self {
            techniques: arena.techniques,
            choices: Choices::new(arena, &digraph),
            implied: arena.take(bits::words_for(links)),
            prices: arena.take(links),
            shift: 0,
            headroom: digraph.headroom()
                + if is_chain {
                    Chains::headroom(&digraph)
                } else {
                    0
                },
            cheapest: RootedTree::new(arena, problem),
            is_cheapest_allowed: false,
            least_energy: LeastEnergy::default(),
            has_limits: rules::can_bind(problem),
            heap: Heap::new(arena, nodes),
            edmonds: (problem.rules.directed && !digraph.sums_paths())
                .then(|| Arborescence::new(arena, nodes, 2 * links)),
            scratch: RootedTree::new(arena, problem),
            parts: UnionFind::new(arena, nodes),
            annealer: Annealer::new(arena, problem),
            chains: Part::new(is_chain, || Chains::new(arena, &digraph)),
            narrowing: Part::new(
                arena.techniques.has(Techniques::NARROWING) && Narrowing::suits(&digraph),
                || Narrowing::new(arena, &digraph),
            ),
            digraph,
        }
    }
}

impl Domain for RootedDomain<'_> {
    fn dimensions(&self) -> Dimensions {
        Dimensions {
            variables: self.variables(),
            takes: self.takes_left(),
            headroom: self.headroom,
        }
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        self.digraph.build();
        self.choices.reset(&self.digraph);
        self.widen(None);
        self.annealer.has_tree = false;
        meter.charge(100 * self.digraph.links);
    }

    fn mark(&self) -> Mark {
        Mark([self.choices.count as Index, 0])
    }

    fn undo(&mut self, Mark([count, _]): Mark) {
        debug_assert!(count as usize <= self.choices.count);
        self.choices.undo(count as usize);
        self.widen(Some(count as usize));
        debug_assert!(self.is_consistent());
    }

    fn is_consistent(&self) -> bool {
        self.choices.is_consistent(&self.digraph)
    }

    fn decide(&mut self, variable: Index, take: bool, cause: Cause<'_>) {
        match (self.digraph.sums_paths(), take) {
            (true, true) => self
                .choices
                .take_arc(&self.digraph, variable as usize, cause),
            (true, false) => self.choices.drop_arc(variable as usize, cause),
            (false, true) => self.choices.take_link(variable as usize, cause),
            (false, false) => self.choices.drop_link(variable as usize, cause),
        }
    }

    fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        self.propagate_rules(meter)
    }

    fn takes_left(&self) -> usize {
        self.digraph.nodes
    }

    #[cfg(feature = "trace")]
    fn meaning(&self, variable: Index) -> Variable {
        match self.digraph.sums_paths() {
            true => Variable::Arc(variable as usize),
            false => Variable::Link(variable as usize),
        }
    }
}

impl Columns for RootedDomain<'_> {
    fn variables(&self) -> usize {
        self.digraph.variable_of(2 * self.digraph.links)
    }

    fn write_variables(&self, variables: &mut [u64]) {
        variables.fill(0);
        (self.cheapest.arcs())
            .for_each(|(_, arc)| bits::insert(variables, self.digraph.variable_of(arc)));
    }

    fn admits(&self, variables: &[u64]) -> bool {
        if self.digraph.sums_paths() {
            bits::is_within(variables, self.choices.open)
        } else {
            bits::is_within(self.implied, variables)
                && bits::ones(variables).all(|link| self.choices.has_link(link))
        }
    }
}

impl Relaxation for RootedDomain<'_> {
    fn relax(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<Relaxed>> {
        let counts = self.techniques.has(Techniques::COUNTING) && self.digraph.limits_children;
        let cost = if self.digraph.problem.is_energy() {
            // The one scenario's price is a power of two.
            self.shift = prices.scale();
            self.bound_energy(meter)?
        } else if self.chains.get().is_some() {
            self.price_links(prices, meter)?;
            self.find_chain(meter)?
        } else {
            self.price_links(prices, meter)?;
            match self.grow_cheapest(meter)? {
                Some(cost) if counts && self.digraph.sums_paths() => {
                    self.count_hops(cost, meter)?
                }
                cost => cost,
            }
        };
        let Some(cost) = cost else {
            return Ok(None);
        };
        meter.charge(self.digraph.nodes * (80 + 10 * totals.len()));
        self.cheapest.add_up(&self.digraph.problem, totals);
        self.is_cheapest_allowed = rules::allow(&self.digraph, &self.cheapest);
        Ok(Some(Relaxed {
            cost: raised(cost, self.shift),
            allowed: self.is_cheapest_allowed,
        }))
    }

    #[cfg(feature = "trace")]
    fn record(&self, prices: &Prices<'_>, record: Recorder<'_>) {
        record(prices.step(match self.edmonds {
            Some(_) => derivation::Relaxation::Arborescence,
            None if self.digraph.sums_paths() => derivation::Relaxation::Paths,
            None => derivation::Relaxation::Spanning,
        }));
        if let Some(edmonds) = &self.edmonds {
            edmonds.record(&self.digraph, self.shift, record);
        }
    }

    fn write_links(&self, links: &mut [u64]) {
        self.cheapest.write_links(links);
    }

    fn fix_by_reduced_cost(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass {
        meter.charge(100 * self.digraph.listed_links() + 100 * self.digraph.nodes);
        let slack = lowered(slack, self.shift);
        if self.digraph.problem.is_energy() {
            self.drop_draining_arcs(slack, meter)
        } else if self.chains.get().is_some() {
            Ok(())
        } else if self.digraph.sums_paths() {
            self.drop_detours(slack, meter)
        } else {
            self.drop_dear_arcs(slack.try_into().unwrap_or(i64::MAX), meter)
        }
    }

    fn choose_branch(&mut self, suggested: Option<Branch>) -> Option<Branch> {
        self.branch_on_fault(suggested)
    }
}

impl PrimalHeuristic for RootedDomain<'_> {
    fn purpose(&self) -> Purpose {
        let digraph = &self.digraph;
        if !self.techniques.has(Techniques::ROOTED_ANNEALING) {
            Purpose::None
        } else if digraph.problem.weighs_loads() {
            Purpose::Spread
        } else if !self.has_limits {
            Purpose::Improve
        } else if !digraph.sums_paths() && each_limit!(||, |L| L::limits_paths(digraph)) {
            // A minimum spanning tree is about as deep as it can be.
            Purpose::Lead
        } else {
            Purpose::Repair
        }
    }

    fn improve(&mut self, incumbents: &mut Incumbents<'_>, meter: &mut Meter<'_>) {
        let (annealer, scratch) = (&mut self.annealer, &mut self.scratch);
        let guide = Guide {
            choices: &self.choices,
            implied: self.implied,
            prices: self.prices,
        };
        let whole = self.narrowing.get_mut().and_then(Narrowing::whole);
        self.digraph.with(whole, |digraph| {
            if annealer.has_tree {
                annealer.step(digraph, scratch, incumbents, meter);
            } else {
                meter.charge(400 * digraph.links + 500 * digraph.nodes);
                annealer.start(digraph, guide, scratch, incumbents, meter);
            }
        });
    }
}

impl Base for RootedDomain<'_> {
    fn check(&mut self, links: &[u32], offered: &mut Offered<'_>) -> Result<(), Violation> {
        offered.take_rooted(
            &self.digraph.problem,
            links,
            &mut self.parts,
            &mut self.scratch,
        )
    }
}
