//! What the search needs to know about a set of trees.
//!
//! A space holds the trees that the decisions so far leave. It is made of *items*, such as links
//! or arcs, which a decision takes or drops.

use bytemuck::{Pod, Zeroable};

use crate::bound::{Order, Prices};
use crate::goal::Goal;
use crate::judge::Judge;
use crate::meter::{Meter, Pass};
use crate::target::{Index, Real};
use crate::{Violation, bits};

/// A state of a space to which it can go back.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Mark(pub(crate) [Index; 2]);

/// A space's cheapest member at some prices, or that of a larger set.
#[derive(Clone, Copy)]
pub(crate) struct Relaxed {
    /// No tree of the space has priced totals under this.
    pub(crate) cost: i128,
    /// Whether the member is a tree that obeys all the problem's rules.
    pub(crate) allowed: bool,
}

/// A way to split a space in two.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub(crate) item: Index,
    /// The part of the LP's mix that takes the item.
    pub(crate) usage: f32,
}

/// What a space needs to bound a node by its own means.
#[cfg_attr(any(target_os = "none", owatree_small), expect(dead_code))]
pub(crate) struct Tightening<'s, 'a> {
    /// Whether this is the node's first step.
    pub(crate) is_new: bool,
    pub(crate) cutoff: i128,
    /// The best multipliers of the linear bound.
    pub(crate) multipliers: &'s [Real],
    pub(crate) judge: &'s mut Judge<'a>,
    pub(crate) order: &'s mut Order<'a>,
    pub(crate) prices: &'s mut Prices<'a>,
    /// Scratch.
    pub(crate) totals: &'s mut [i64],
    /// Set by a step that has proved a least cost at `prices`.
    pub(crate) cost: Option<i128>,
}

/// How a step of [`Space::tighten`] ends.
#[cfg_attr(any(target_os = "none", owatree_small), expect(dead_code))]
pub(crate) enum Tightened {
    Running,
    /// No tree within the cutoff is left that the judge has not seen.
    Empty,
    Split(Split),
}

/// The sizes by which the search cuts its own buffers.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The most items.
    pub(crate) items: usize,
    /// The most that [`Space::takes_left`] can be.
    pub(crate) takes: usize,
    /// The bits of an `i64` that must stay free above a link's narrow price.
    pub(crate) headroom: u32,
}

/// Methods that return a [`Pass`] leave the space sound when interrupted, and are called again.
pub(crate) trait Space {
    fn shape(&self) -> Shape;

    /// Goes back to all trees that the problem allows.
    fn reset(&mut self, meter: &mut Meter<'_>);

    fn mark(&self) -> Mark;

    /// Takes back every decision and reduction since `mark`.
    fn undo(&mut self, mark: Mark);

    fn decide(&mut self, item: Index, take: bool);

    /// Draws the consequences of the changes since the last call; false if no tree is left.
    /// Comes between any change and the next [`Self::relax`].
    fn enter(&mut self, meter: &mut Meter<'_>) -> Pass<bool>;

    /// Finds the cheapest member and its totals, or that there is none.
    fn relax(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<Relaxed>>;

    /// Adds the last cheapest member's links to a set.
    fn write_links(&self, links: &mut [u64]);

    /// Overwrites a set with the last cheapest member's items.
    fn write_items(&self, items: &mut [u64]);

    /// Whether a member with these items is still in the space.
    fn admits(&self, items: &[u64]) -> bool;

    /// Of as many sets of items as `admitted` has room for, lists those that the space admits,
    /// and counts them.
    fn sift(&self, sets: &[u64], admitted: &mut [Index]) -> usize {
        let words = bits::words_for(self.items());
        let mut count = 0;
        for number in 0..admitted.len() {
            admitted[count] = number as Index;
            count += usize::from(self.admits(&sets[number * words..][..words]));
        }
        count
    }

    /// Directly after [`Self::relax`], drops trees that cost over `slack` more than its result.
    fn reduce(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass;

    /// The items are numbered below this.
    fn items(&self) -> usize;

    /// A number for the item that [`Self::renumber`] does not change, below the most items.
    fn lasting_number(&self, item: Index) -> usize {
        item as usize
    }

    /// May number the open items afresh to keep their sets short, and says whether it did.
    /// Must follow any [`Self::undo`] to a mark older than the last renumbering.
    fn renumber(&mut self) -> bool {
        false
    }

    /// After [`Self::reduce`], how to split the space, given the search's own choice if it has
    /// one. `None` says that no tree is left but, at most, the last cheapest member.
    fn split(&mut self, suggested: Option<Split>) -> Option<Split>;

    /// If the space has a stronger bound than [`Self::relax`], about what its first use costs.
    fn tightening_work(&self) -> Option<u64> {
        None
    }

    /// After [`Self::reduce`], whether the stronger bound can help here.
    fn should_tighten(&self) -> bool {
        false
    }

    /// One step of the stronger bound, which also reduces the space and at last splits it.
    fn tighten(
        &mut self,
        _node: &mut Tightening<'_, '_>,
        _meter: &mut Meter<'_>,
    ) -> Pass<Tightened> {
        unreachable!()
    }

    /// The most items that can still be taken, one after another.
    fn takes_left(&self) -> usize;

    /// One step of dropping trees for which another is as good; `done` counts the steps so far.
    /// False when there is no more to do, or it would cost over `budget`.
    fn drop_dominated(
        &mut self,
        _goal: &Goal<'_>,
        _done: usize,
        _budget: u64,
        _meter: &mut Meter<'_>,
    ) -> Pass<bool> {
        Ok(false)
    }

    /// Whether there is a local search for [`Self::focus`] and [`Self::improve`] to drive.
    fn can_improve(&self) -> bool;

    /// Whether the cheapest members can break a rule, so that trees must come from local search.
    /// That then needs no [`Self::focus`].
    fn needs_repair(&self) -> bool {
        false
    }

    /// How many items are undecided, if that tells how hard local search is; otherwise 0.
    fn open_items(&self) -> usize {
        0
    }

    /// Tells the local search that good trees lie in the present space.
    fn focus(&mut self, prices: &Prices<'_>, meter: &mut Meter<'_>) -> Pass;

    /// One small step of local search. It may come at any time, and leaves the space as it is.
    fn improve(&mut self, judge: &mut Judge<'_>, meter: &mut Meter<'_>);

    /// Checks any set of links against the problem's rules and works out its totals. It may come
    /// between any two steps of the search.
    fn check(&mut self, links: &[u32], totals: &mut [i64]) -> Result<(), Violation>;
}
