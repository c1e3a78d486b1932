//! The one place that every pruning and every fixing passes, with its reason.
//!
//! A domain changes only for a [`Cause`], and the search leaves a node only with a [`Pruned`] that
//! a cause has given it. Without the `trace` feature both are empty, and cost nothing.

use core::marker::PhantomData;

/// Why a node is pruned or a variable is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "trace"), allow(unreachable_pub, dead_code))]
#[non_exhaustive]
pub enum Reason {
    /// The search goes into one child node, and the other follows.
    Branching,
    /// A tree has no cycle, and reaches every node.
    Connectivity,
    /// A rule of the problem allows nothing else.
    Rule,
    /// The limits on children let too few links of the present tree stay.
    OldLinks,
    /// The minimum spanning tree or the shortest paths give a lower bound over the cutoff.
    LowerBound,
    /// The variable's reduced cost takes that bound over the cutoff.
    ReducedCost,
    /// The flow model gives a lower bound over the cutoff.
    FlowBound,
    /// It does so for an arc that its layers have no room for.
    FlowPricing,
    /// Multipliers on the degrees give a lower bound over the cutoff.
    DegreeBound,
    /// The traffic cannot reach the roots within the cutoff, even if it may be split.
    LoadBound,
    /// Another tree is as good, by the cut or the cycle condition.
    Dominance,
    /// The other value has been tried and bounded, as the paper's shaving does.
    Probing,
    /// At most one tree is left, and it has been scored.
    Exhausted,
    /// Every tree that the bound leaves has been listed.
    Listing,
}

/// What the search concludes. Link `k` is the arcs `2k` and `2k + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "trace"), allow(unreachable_pub, dead_code))]
#[non_exhaustive]
pub enum Deduction {
    /// The present node holds nothing more of use.
    Prune,
    /// Its trees have this link.
    TakeLink(usize),
    /// They lack this link.
    DropLink(usize),
    /// They lack this arc.
    DropArc(usize),
    /// This node is at most this deep.
    DepthAtMost(usize, u16),
    /// This node is deeper than this.
    DepthOver(usize, u16),
}

/// Who listens, if anyone does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tracer<'t> {
    #[cfg(feature = "trace")]
    pub(crate) listener: Option<&'t dyn Fn(Deduction, Reason)>,
    #[cfg(feature = "trace")]
    pub(crate) recorder: Option<crate::derivation::Recorder<'t>>,
    lifetime: PhantomData<&'t ()>,
}

/// Runs `$body` with the meter's recorder as `$record`, if it has one. Without the feature it is no
/// code at all.
macro_rules! recording {
    ($meter:expr, |$record:ident| $body:expr) => {
        #[cfg(feature = "trace")]
        if let Some($record) = $meter.tracer.recorder {
            #[allow(unused_imports)]
            use $crate::derivation::Step;
            $body;
        }
    };
}
pub(crate) use recording;

/// A reason, on its way to the place where it takes effect.
#[derive(Clone, Copy)]
pub(crate) struct Cause<'t> {
    #[cfg(feature = "trace")]
    reason: Reason,
    #[cfg(feature = "trace")]
    listener: Option<&'t dyn Fn(Deduction, Reason)>,
    lifetime: PhantomData<&'t ()>,
}

/// Shows that a pruning has been traced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pruned(());

#[cfg_attr(not(feature = "trace"), expect(unused_variables))]
impl<'t> Cause<'t> {
    #[inline(always)]
    pub(crate) fn new(tracer: Tracer<'t>, reason: Reason) -> Self {
        Self {
            #[cfg(feature = "trace")]
            reason,
            #[cfg(feature = "trace")]
            listener: tracer.listener,
            lifetime: PhantomData,
        }
    }

    #[inline(always)]
    pub(crate) fn gives(self, deduction: Deduction) {
        #[cfg(feature = "trace")]
        if let Some(listener) = self.listener {
            listener(deduction, self.reason);
        }
    }

    #[inline(always)]
    pub(crate) fn prunes(self) -> Pruned {
        self.gives(Deduction::Prune);
        Pruned(())
    }
}
