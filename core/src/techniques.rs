//! The one switchboard for all that makes the search faster and that it is exact without.
//!
//! A search uses the techniques that its settings, its memory and the build all allow. Those of the
//! build are a constant, so the compiler drops the others, and their state takes no room.

use crate::target::{IS_DEVICE, IS_LEAN};

/// Declares each technique with its bit, and a 1 for each preset that has it.
macro_rules! techniques {
    ($($(#[doc = $doc:literal])* $name:ident = $bit:literal, $presets:expr;)*) => {
        bitflags::bitflags! {
            /// A set of techniques. `docs/search.md` and `docs/limits.md` describe them.
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub struct Techniques: u64 { $($(#[doc = $doc])* const $name = 1 << $bit;)* }
        }

        const fn preset(column: usize) -> Techniques {
            Techniques::from_bits_retain(0 $(| $presets[column] << $bit)*)
        }
    };
}

// The columns are CERTIFIED, LEAST_MEMORY, DEVICE and LEAN.
techniques! {
    /// Answering the paper's polynomial cases at once.
    POLYNOMIAL_CASES  =  0, [0, 1, 1, 0];
    /// The cut and cycle conditions, at the root of a round.
    DOMINANCE         =  1, [0, 1, 1, 0];
    /// Rounding cutoffs and bounds to the values that trees can have.
    SPACING           =  2, [1, 1, 0, 0];
    /// Tightening the bound because totals are whole steps apart.
    LATTICE_ROUNDING  =  3, [1, 1, 1, 0];
    /// Closing a node by listing its trees.
    LISTING           =  4, [0, 0, 0, 0];
    /// Bounding path costs by how many nodes fit at each depth.
    COUNTING          =  5, [0, 1, 1, 0];
    /// The flow bound.
    FLOW_BOUND        =  6, [1, 0, 0, 0];
    /// Using it on graphs that are too large for the checker of certificates.
    LARGE_FLOWS       =  7, [0, 1, 0, 0];
    /// Fixing by it after every epoch, and not only when its gap has shrunk.
    EAGER_FLOW_FIXING =  8, [0, 1, 0, 0];
    /// Bounding a block of ranks that is filled in part.
    PARTIAL_BLOCKS    =  9, [0, 0, 0, 0];
    /// Grouping the scenarios of WOWA by their importance.
    SPANS             = 10, [1, 1, 0, 0];
    /// Going through the orders of the scenarios several times, under a rising cutoff.
    PASSES            = 11, [1, 1, 0, 0];
    /// Scoring every tree, where trees are fewer than orders.
    ENUMERATION       = 12, [1, 1, 0, 0];
    /// Settling all later ranks of leximax by searching the ties of one.
    TIES              = 13, [1, 1, 1, 0];
    /// Gradient steps and a trust region at the root.
    TRUST_REGION      = 14, [1, 1, 0, 0];
    /// Subgradient steps where the LP has turned out slow.
    SUBGRADIENT       = 15, [1, 1, 0, 0];
    /// A few such steps in place of the LP, with many scenarios.
    SHORT_ASCENT      = 16, [1, 0, 0, 0];
    /// Starting a node that has waited from its parent's basis.
    SAVED_BASES       = 17, [1, 0, 0, 0];
    /// Branching by pseudo-costs.
    PSEUDO_COSTS      = 18, [1, 0, 1, 0];
    /// Room for more columns, multipliers, waiting nodes and open orders than the least.
    CACHES            = 19, [1, 0, 1, 0];
    /// As much of that room as pays on a PC.
    LARGE_CACHES      = 20, [1, 0, 0, 0];
    /// A copy of the LP's columns for vector instructions.
    COLUMN_CACHE      = 21, [1, 0, 0, 0];
    /// Kruskal's algorithm in vector instructions, for few links.
    COMPACT_KRUSKAL   = 22, [1, 0, 0, 0];
    /// Testing multipliers and passing over trees without a sort.
    MARGINS           = 23, [1, 1, 0, 0];
    /// Numbering the open links afresh, which keeps sets of them short.
    RENUMBERING       = 24, [1, 1, 0, 0];
    /// Choosing a reduced graph for local search. That of plain problems needs one.
    NEIGHBOURHOODS    = 25, [1, 1, 0, 0];
    /// Simulated annealing for plain problems.
    PLAIN_ANNEALING   = 26, [1, 0, 0, 0];
    /// Balancing a plain problem's totals by joining sets of exchanges.
    BALANCING         = 27, [1, 0, 0, 0];
    /// Simulated annealing for path costs and limits.
    ROOTED_ANNEALING  = 28, [1, 1, 1, 1];
    /// Rounding the flow bound's solutions to trees.
    FLOW_ROUNDING     = 29, [1, 1, 0, 0];
    /// The load bound.
    LOAD_BOUND        = 30, [0, 0, 0, 0];
    /// Listing only the open arcs at each node, once most are dropped.
    NARROWING         = 31, [1, 0, 0, 0];
    /// The degree bound.
    DEGREE_BOUND      = 32, [0, 0, 0, 0];
    /// Its blossom inequalities.
    BLOSSOMS          = 33, [0, 0, 0, 0];
    /// Layers by length in the flow bound.
    LENGTH_LAYERS     = 34, [0, 1, 0, 0];
    /// Starting the flow bound from a dual ascent.
    DUAL_ASCENT       = 35, [1, 0, 0, 0];
    /// Annealing a plain problem on a soft maximum of many totals.
    SOFT_MAXIMUM      = 36, [1, 0, 0, 0];
    /// Scoring a plain node's last few trees at once, which makes enumeration worth it under any criterion.
    FEW_TREES         = 37, [0, 0, 0, 0];
    /// A dynamic program over subsets in place of shortest paths, where every tree is one short chain.
    CHAINS            = 38, [0, 0, 0, 0];
    /// Counting the links of the present tree that the limits on children let stay.
    OLD_LINKS         = 39, [0, 1, 0, 0];
}

impl Techniques {
    /// Those that a certificate can follow.
    pub const CERTIFIED: Self = preset(0);
    /// Those that fit in [`Problem::least_memory_words`](crate::Problem::least_memory_words).
    pub const LEAST_MEMORY: Self = preset(1);
    /// Those of a bare-metal target, and of a build with `--cfg owatree_small`.
    pub const DEVICE: Self = preset(2);
    /// Those of a build with `--cfg owatree_lean`.
    pub const LEAN: Self = preset(3);
    /// The primal heuristics.
    pub const HEURISTICS: Self = Self::PLAIN_ANNEALING
        .union(Self::BALANCING)
        .union(Self::ROOTED_ANNEALING)
        .union(Self::FLOW_ROUNDING);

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
