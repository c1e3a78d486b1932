//! The one switchboard for all that makes the search faster and that it is exact without.
//!
//! A search uses the techniques that its settings, its memory and the build all allow. Those of the
//! build are a constant, so the compiler drops the others, and their state takes no room.

use crate::target::{IS_DEVICE, IS_LEAN};

bitflags::bitflags! {
    /// A set of techniques. `docs/search.md` and `docs/limits.md` describe them.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Techniques: u32 {
        /// Answering the paper's polynomial cases at once.
        const POLYNOMIAL_CASES = 1 << 0;
        /// The cut and cycle conditions, at the root of a round.
        const DOMINANCE = 1 << 1;
        /// Rounding cutoffs and bounds to the values that trees can have.
        const SPACING = 1 << 2;
        /// Tightening the bound because totals are whole steps apart.
        const LATTICE_ROUNDING = 1 << 3;
        /// Closing a node by listing its trees.
        const LISTING = 1 << 4;
        /// Bounding path costs by how many nodes fit at each depth.
        const COUNTING = 1 << 5;
        /// The flow bound.
        const FLOW_BOUND = 1 << 6;
        /// Using it on graphs that are too large for the checker of certificates.
        const LARGE_FLOWS = 1 << 7;
        /// Fixing by it after every epoch, and not only when its gap has shrunk.
        const EAGER_FLOW_FIXING = 1 << 8;

        /// Bounding a block of ranks that is filled in part.
        const PARTIAL_BLOCKS = 1 << 9;
        /// Grouping the scenarios of WOWA by their importance.
        const SPANS = 1 << 10;
        /// Going through the orders of the scenarios several times, under a rising cutoff.
        const PASSES = 1 << 11;
        /// Scoring every tree, where trees are fewer than orders.
        const ENUMERATION = 1 << 12;
        /// Settling all later ranks of leximax by searching the ties of one.
        const TIES = 1 << 13;

        /// Gradient steps and a trust region at the root.
        const TRUST_REGION = 1 << 14;
        /// Subgradient steps where the LP has turned out slow.
        const SUBGRADIENT = 1 << 15;
        /// A few such steps in place of the LP, with many scenarios.
        const SHORT_ASCENT = 1 << 16;
        /// Starting a node that has waited from its parent's basis.
        const SAVED_BASES = 1 << 17;
        /// Branching by pseudo-costs.
        const PSEUDO_COSTS = 1 << 18;

        /// Room for more columns, multipliers, waiting nodes and open orders than the least.
        const CACHES = 1 << 19;
        /// As much of that room as pays on a PC.
        const LARGE_CACHES = 1 << 20;
        /// A copy of the LP's columns for vector instructions.
        const COLUMN_CACHE = 1 << 21;
        /// Kruskal's algorithm in vector instructions, for few links.
        const COMPACT_KRUSKAL = 1 << 22;
        /// Testing multipliers and passing over trees without a sort.
        const MARGINS = 1 << 23;
        /// Numbering the open links afresh, which keeps sets of them short.
        const RENUMBERING = 1 << 24;

        /// Choosing a reduced graph for local search. That of plain problems needs one.
        const NEIGHBOURHOODS = 1 << 25;
        /// Simulated annealing for plain problems.
        const PLAIN_ANNEALING = 1 << 26;
        /// Balancing a plain problem's totals by joining sets of exchanges.
        const BALANCING = 1 << 27;
        /// Simulated annealing for path costs and limits.
        const ROOTED_ANNEALING = 1 << 28;
        /// Rounding the flow bound's solutions to trees.
        const FLOW_ROUNDING = 1 << 29;
    }
}

impl Techniques {
    /// The primal heuristics.
    pub const HEURISTICS: Self = Self::PLAIN_ANNEALING
        .union(Self::BALANCING)
        .union(Self::ROOTED_ANNEALING)
        .union(Self::FLOW_ROUNDING);

    /// Those that a certificate can follow.
    pub const CERTIFIED: Self = Self::POLYNOMIAL_CASES
        .union(Self::DOMINANCE)
        .union(Self::LISTING)
        .union(Self::COUNTING)
        .union(Self::LARGE_FLOWS)
        .union(Self::EAGER_FLOW_FIXING)
        .union(Self::PARTIAL_BLOCKS)
        .complement();

    /// Those that fit in [`Problem::least_memory_words`](crate::Problem::least_memory_words).
    pub const LEAST_MEMORY: Self = Self::LISTING
        .union(Self::FLOW_BOUND)
        .union(Self::PARTIAL_BLOCKS)
        .union(Self::SHORT_ASCENT)
        .union(Self::SAVED_BASES)
        .union(Self::PSEUDO_COSTS)
        .union(Self::CACHES)
        .union(Self::LARGE_CACHES)
        .union(Self::COLUMN_CACHE)
        .union(Self::COMPACT_KRUSKAL)
        .union(Self::PLAIN_ANNEALING)
        .union(Self::BALANCING)
        .complement();

    /// Those of a build with `--cfg owatree_lean`.
    pub const LEAN: Self = Self::ROOTED_ANNEALING;

    /// Those of a bare-metal target, and of a build with `--cfg owatree_small`.
    pub const DEVICE: Self = Self::LEAN
        .union(Self::POLYNOMIAL_CASES)
        .union(Self::DOMINANCE)
        .union(Self::LATTICE_ROUNDING)
        .union(Self::COUNTING)
        .union(Self::TIES)
        .union(Self::PSEUDO_COSTS)
        .union(Self::CACHES);

    /// Those of this build.
    pub const BUILT: Self = match (IS_LEAN, IS_DEVICE) {
        (true, _) => Self::LEAN,
        (false, true) => Self::DEVICE,
        (false, false) => Self::all(),
    };

    /// Whether the build has any of these.
    #[inline(always)]
    pub(crate) const fn is_built(self) -> bool {
        self.0.0 & Self::BUILT.0.0 != 0
    }

    /// Whether any of `wanted` is on. For those that the build lacks, this is a constant.
    #[inline(always)]
    pub(crate) const fn has(self, wanted: Self) -> bool {
        self.0.0 & wanted.0.0 & Self::BUILT.0.0 != 0
    }

    /// The size of a [`Part`] for these.
    pub(crate) const fn room(self) -> usize {
        self.is_built() as usize
    }
}

/// The state of a technique, if that is on. `ROOM` is its [`Techniques::room`].
pub(crate) struct Part<T, const ROOM: usize>([Option<T>; ROOM]);

impl<T, const ROOM: usize> Part<T, ROOM> {
    pub(crate) const OFF: Self = Self([const { None }; ROOM]);

    #[inline(always)]
    pub(crate) fn new(is_on: bool, mut make: impl FnMut() -> T) -> Self {
        Self(core::array::from_fn(|_| is_on.then(&mut make)))
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> Option<&T> {
        self.0.first()?.as_ref()
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        self.0.first_mut()?.as_mut()
    }
}
