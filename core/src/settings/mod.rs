//! How far a search goes.

#[cfg(feature = "paper")]
pub(crate) mod phases;

#[cfg(feature = "paper")]
use self::phases::{Bound, Phases};
#[cfg(feature = "paper")]
use crate::{linked::Linked, paper::Entries};

use crate::techniques::Techniques;

pub(crate) const GAP_BITS: u32 = 60;

/// When to stop, and how many trees to keep. The default proves the one best tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Settings {
    /// In units of two to the power of minus `GAP_BITS`.
    pub(crate) gap: u64,
    pub(crate) node_limit: u64,
    pub(crate) best: usize,
    pub(crate) techniques: Techniques,
    #[cfg(feature = "paper")]
    pub(crate) branch_by: Option<Bound>,
    #[cfg(feature = "paper")]
    pub(crate) phases: Phases,
    /// A device has even the polynomial cases only if it asks for them.
    #[cfg(feature = "paper")]
    pub(crate) paper: Option<Linked<Entries>>,
}

impl Settings {
    /// The default.
    pub const fn new() -> Self {
        Self {
            gap: 0,
            node_limit: u64::MAX,
            best: 1,
            techniques: Techniques::BUILT,
            #[cfg(feature = "paper")]
            branch_by: None,
            #[cfg(feature = "paper")]
            phases: Phases::new(),
            #[cfg(feature = "paper")]
            paper: if cfg!(target_os = "none") {
                None
            } else {
                Some(Linked(&Entries::ALL))
            },
        }
    }

    /// Stops once `|value - bound|` is at most this part of the larger of their magnitudes.
    pub const fn gap(mut self, gap: f32) -> Self {
        self.gap = (gap.clamp(0.0, 1.0) * (1_u64 << GAP_BITS) as f32) as u64;
        self
    }

    /// Stops after this many nodes of the search tree.
    pub const fn node_limit(mut self, nodes: u64) -> Self {
        self.node_limit = nodes;
        self
    }

    /// Finds this many distinct best trees, and at least one.
    pub const fn best(mut self, trees: usize) -> Self {
        self.best = if trees == 0 { 1 } else { trees };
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
        self.branch_by = Some(bound);
        self.paper = Some(Linked(&Entries::ALL));
        self
    }

    /// What runs before the branching. On a bare-metal target the default search has the
    /// polynomial cases only after this, which also links the paper's other methods.
    pub const fn phases(mut self, phases: Phases) -> Self {
        self.phases = phases;
        self.techniques = match phases.shortcuts {
            true => self.techniques.union(Techniques::POLYNOMIAL_CASES),
            false => self.techniques.difference(Techniques::POLYNOMIAL_CASES),
        };
        self.paper = Some(Linked(&Entries::ALL));
        self
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}
