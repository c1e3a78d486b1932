//! What a search reports.

/// What is known about the best tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// There is a tree, and it is proved best.
    Optimal,
    /// There is a tree, not proved best.
    Feasible,
    /// It is proved that no tree is allowed.
    Infeasible,
    /// There is neither a tree nor a proof.
    Unknown,
}

/// Whether running on can change anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Progress {
    /// There is more to do.
    Running,
    /// The proof is complete, or a limit of the settings is reached.
    Finished,
}

/// Counts of the work done. They repeat exactly from run to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Stats {
    /// Nodes of the search tree.
    pub nodes: u64,
    /// Runs of Kruskal's algorithm, or of its counterpart for rooted trees.
    pub trees: u64,
    /// Simplex pivots.
    pub pivots: u64,
    /// Units of the work budget.
    pub work: u64,
}

/// A tree that the search keeps.
#[derive(Clone, Copy, Debug)]
pub struct Tree<'a> {
    pub(crate) value: i128,
    pub(crate) totals: &'a [i64],
    pub(crate) links: &'a [u64],
}

impl<'a> Tree<'a> {
    /// The criterion's value, times [`Criterion::denominator`](crate::Criterion::denominator).
    pub fn value(&self) -> i128 {
        self.value
    }

    /// Each scenario's total, and then each budget's.
    pub fn totals(&self) -> &'a [i64] {
        self.totals
    }

    /// The links' numbers, rising.
    pub fn links(&self) -> impl Iterator<Item = u32> + use<'a> {
        crate::bits::ones(self.links).map(|link| link as u32)
    }
}
