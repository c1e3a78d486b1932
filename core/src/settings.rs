//! How far a search goes.

use crate::Techniques;
#[cfg(feature = "paper")]
use crate::paper::{Bound, Choice, Phases};
use crate::search::cutoff::GAP_BITS;
use crate::search::driver::Limits;

/// When to stop, and how many trees to keep. The default proves the one best tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Settings {
    pub(crate) limits: Limits,
    pub(crate) techniques: Techniques,
    #[cfg(feature = "paper")]
    pub(crate) paper: Choice,
}

impl Settings {
    /// The default.
    pub const fn new() -> Self {
        Self {
            limits: Limits {
                gap: 0,
                node_limit: u64::MAX,
                best: 1,
            },
            techniques: Techniques::BUILT,
            #[cfg(feature = "paper")]
            paper: Choice::DEFAULT,
        }
    }

    /// Stops once `|value - bound|` is at most this part of the larger of their magnitudes.
    pub const fn gap(mut self, gap: f32) -> Self {
        self.limits.gap = (gap.clamp(0.0, 1.0) * (1_u64 << GAP_BITS) as f32) as u64;
        self
    }

    /// Stops after this many nodes of the search tree.
    pub const fn node_limit(mut self, nodes: u64) -> Self {
        self.limits.node_limit = nodes;
        self
    }

    /// Finds this many distinct best trees, and at least one.
    pub const fn best(mut self, trees: usize) -> Self {
        self.limits.best = if trees == 0 { 1 } else { trees };
        self
    }

    /// Switches off every technique but these.
    #[doc(hidden)]
    pub const fn within(mut self, techniques: Techniques) -> Self {
        self.techniques = self.techniques.intersection(techniques);
        self
    }
}

#[cfg(feature = "paper")]
impl Settings {
    /// Uses the [paper's](crate::paper) branch and bound, with this bound, in place of the default
    /// search. It covers OWA on a [plain](crate::Problem::is_plain) problem, for one tree.
    pub const fn branch_by(mut self, bound: Bound) -> Self {
        self.paper = Choice::of(Some(bound), self.paper.phases);
        self
    }

    /// What runs before the branching. On a bare-metal target the default search has the
    /// polynomial cases only after this, which also links the paper's other methods.
    pub const fn phases(mut self, phases: Phases) -> Self {
        self.paper = Choice::of(self.paper.branch_by, phases);
        self.techniques = match phases.shortcuts {
            true => self.techniques.union(Techniques::POLYNOMIAL_CASES),
            false => self.techniques.difference(Techniques::POLYNOMIAL_CASES),
        };
        self
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}
