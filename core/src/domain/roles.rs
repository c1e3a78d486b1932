//! The things that the search asks of a set of trees.
//!
//! A *domain* holds the trees that the branching decisions so far leave. Its *variables*, links or
//! arcs, are taken or dropped. A method that returns a [`Pass`] leaves the domain sound when it is
//! interrupted, and is called again.

use bytemuck::{Pod, Zeroable};

#[cfg(feature = "trace")]
use crate::derivation::{self, Recorder, Variable};
use crate::dual::{Columns, Order, Prices};
use crate::incumbents::Incumbents;
use crate::meter::{Meter, Pass};
use crate::stage::StageObjective;
use crate::target::{Index, Real};
use crate::trace::{Cause, Pruned, Reason};

/// A place in a domain's trail, to which it can go back.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Mark(pub(crate) [Index; 2]);

/// A variable to branch on.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub(crate) variable: Index,
    /// Its value in the LP's solution, from 0 to 1.
    pub(crate) usage: f32,
}

/// What the search sizes its own buffers by.
#[derive(Clone, Copy)]
pub(crate) struct Dimensions {
    /// The most variables.
    pub(crate) variables: usize,
    /// The most that [`Domain::takes_left`] can be.
    pub(crate) takes: usize,
    /// The bits of an `i64` that must stay free above a link's narrow price.
    pub(crate) headroom: u32,
}

/// The variables' state, with its trail.
pub(crate) trait Domain {
    fn dimensions(&self) -> Dimensions;

    /// Goes back to all trees that the problem allows.
    fn reset(&mut self, meter: &mut Meter<'_>);

    fn mark(&self) -> Mark;

    /// Takes back every decision and fixing since `mark`.
    fn undo(&mut self, mark: Mark);

    /// Whether its counts, sets and trail agree. Debug builds ask at each pruning and each undo.
    fn is_consistent(&self) -> bool;

    fn decide(&mut self, variable: Index, take: bool, cause: Cause<'_>);

    /// Draws the consequences of the changes since the last call, which may leave no tree. Comes
    /// between any change and the next [`Relaxation::relax`].
    fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>>;

    /// A number for the variable that [`Self::renumber`] does not change, below the most variables.
    fn lasting_number(&self, variable: Index) -> usize {
        variable as usize
    }

    /// May number the open variables afresh to keep their sets short, and says whether it did.
    /// Must follow any [`Self::undo`] to a mark older than the last renumbering.
    fn renumber(&mut self) -> bool {
        false
    }

    /// The most variables that can still be taken, one after another.
    fn takes_left(&self) -> usize;

    /// What taking a variable says of a tree.
    #[cfg(feature = "trace")]
    fn meaning(&self, variable: Index) -> Variable {
        Variable::Link(self.lasting_number(variable))
    }
}

/// A child node that waits: its parent's mark, and its own decision.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Waiting {
    pub(crate) mark: Mark,
    pub(crate) variable: Index,
    /// 1 to take the variable, and 0 to drop it.
    pub(crate) take: Index,
}

/// A domain whose waiting nodes can move to another search of the same problem, as words.
pub(crate) trait Shared {
    fn node_words(&self, node: Waiting) -> usize;

    fn write_node(&self, node: Waiting, words: &mut [u64]);

    /// Goes to a node that has been written. The domain must have been reset before.
    fn read_node(&mut self, words: &[u64]);
}

/// The optimum of a relaxation at some prices.
#[derive(Clone, Copy)]
pub(crate) struct Relaxed {
    /// No tree of the domain has priced totals under this.
    pub(crate) cost: i128,
    /// Whether the optimum is a tree that obeys all the problem's rules.
    pub(crate) allowed: bool,
}

/// The best multipliers at a node, directly after a relaxation there. Whoever is given them may
/// overwrite the prices and the order's ranking.
pub(crate) struct DualSolution<'s, 'a> {
    pub(crate) multipliers: &'s [Real],
    pub(crate) objective: &'s StageObjective<'a>,
    pub(crate) order: &'s mut Order<'a>,
    pub(crate) prices: &'s mut Prices<'a>,
    /// Those of the relaxation's optimum.
    pub(crate) totals: &'s [i64],
}

/// How a step of a listing ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listed {
    Partly,
    Wholly,
    /// Some trees were passed over.
    GivenUp,
}

/// The domain with one cost a link and no limits: a minimum spanning tree, or shortest paths.
pub(crate) trait Relaxation: Columns {
    /// Finds the optimum and its totals, or that there is none.
    fn relax(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<Relaxed>>;

    /// Directly after [`Self::relax`] has found an optimum, tells of its bound.
    #[cfg(feature = "trace")]
    fn record(&self, prices: &Prices<'_>, record: Recorder<'_>) {
        record(prices.step(derivation::Relaxation::Spanning));
    }

    /// Whether its bound is nearly smooth in the multipliers, so that a trust region suits it.
    fn is_smooth(&self) -> bool {
        false
    }

    /// Adds the last optimum's links to a set.
    fn write_links(&self, links: &mut [u64]);

    /// Directly after [`Self::relax`], fixes the variables whose reduced cost is over `slack`.
    fn fix_by_reduced_cost(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass;

    /// After that, the variable to branch on, given the search's own choice if it has one. `None`
    /// says that no tree is left but, at most, the last optimum.
    fn choose_branch(&mut self, suggested: Option<Branch>) -> Option<Branch>;

    /// In place of that, begins to list the trees within the slack, if they are few enough. The
    /// domain must then stay as it is until the end.
    fn begin_listing(&mut self, _: DualSolution<'_, '_>, _: &mut Meter<'_>) -> bool {
        false
    }

    /// One step. At the end, the incumbents have seen each tree that is within both the slack and
    /// every step's `cutoff`.
    fn list(&mut self, _cutoff: i128, _: &mut Incumbents<'_>, _: &mut Meter<'_>) -> Listed {
        Listed::GivenUp
    }

    /// Shows the incumbents every tree that they may keep; false if that is too much for one step.
    fn score_all(&mut self, _: &mut Incumbents<'_>, _: &mut Meter<'_>) -> bool {
        false
    }

    /// One step of dropping trees for which another is as good; `done` counts the steps so far.
    /// False when there is no more to do, or it would cost over `budget`.
    fn fix_by_dominance(
        &mut self,
        _objective: &StageObjective<'_>,
        _done: usize,
        _budget: u64,
        _meter: &mut Meter<'_>,
    ) -> Pass<bool> {
        Ok(false)
    }
}

/// What a search needs local search for, which decides its share of the work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It is switched off.
    None,
    /// To even out the totals, within a neighbourhood that [`PrimalHeuristic::focus`] gives it.
    Balance,
    /// To improve on the relaxation's trees, which are allowed ones.
    Improve,
    /// To find allowed trees, since the relaxation's optimum can break a rule.
    Repair,
    /// The same, where branching on the relaxation seldom comes near an allowed tree.
    Lead,
    /// To spread the traffic over the relays, which shortest paths heap on a few.
    Spread,
}

/// Local search for good trees. It changes nothing that a proof rests on.
pub(crate) trait PrimalHeuristic {
    fn purpose(&self) -> Purpose;

    /// How many variables are open, if that tells how hard local search is; otherwise 0.
    fn open_variables(&self) -> usize {
        0
    }

    /// Makes the present domain its neighbourhood.
    fn focus(&mut self, _: DualSolution<'_, '_>, _: &mut Meter<'_>) -> Pass {
        Ok(())
    }

    /// One small step. It may come at any time, and leaves the domain as it is.
    fn improve(&mut self, incumbents: &mut Incumbents<'_>, meter: &mut Meter<'_>);
}

/// A lower bound that knows the limits, and costs far more than the relaxation.
pub(crate) trait StrongBound {
    /// The work after which a search turns to it.
    fn first_work(&self) -> u64;

    /// Once it has bounded the root, the most slack that a first round should have, in the unit of
    /// values and for a criterion of mass 1.
    fn first_slack(&self) -> Option<Real> {
        None
    }

    /// Whether a node costs so much that the search should do without it where it gains little.
    fn is_dear(&self) -> bool {
        false
    }

    /// Whether it has had a node since the domain was reset.
    fn is_in_use(&self) -> bool;

    /// After [`Relaxation::fix_by_reduced_cost`], whether it can help at this node.
    fn can_help(&self) -> bool;

    /// One step at a node, which also fixes variables and at last chooses one to branch on.
    fn step(&mut self, node: &mut BoundRequest<'_, '_>, meter: &mut Meter<'_>) -> Pass<BoundStep>;
}

/// What a [`StrongBound`] works with at a node.
pub(crate) struct BoundRequest<'s, 'a> {
    /// Whether this is the node's first step.
    pub(crate) is_new: bool,
    pub(crate) cutoff: i128,
    /// The scenarios' best multipliers for the relaxation.
    pub(crate) multipliers: &'s [Real],
    pub(crate) incumbents: &'s mut Incumbents<'a>,
    pub(crate) order: &'s mut Order<'a>,
    pub(crate) prices: &'s mut Prices<'a>,
    /// Scratch.
    pub(crate) totals: &'s mut [i64],
    /// Set by a step that has proved a least cost at `prices`.
    pub(crate) cost: Option<i128>,
}

/// How a step of a [`StrongBound`] ends.
pub(crate) enum BoundStep {
    Running,
    /// The node is too large for it.
    Declined,
    Pruned(Reason),
    Branch(Branch),
}
