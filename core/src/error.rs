//! Why a problem cannot be posed.

/// A problem that cannot be posed or given memory. Having no tree is a status, not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// There are no nodes.
    #[error("the graph has no nodes")]
    NoNodes,
    /// There are more nodes or links than this target can number.
    #[error("the graph has too many nodes or links for this target")]
    TooLarge,
    /// There are no scenarios, or more than [`MAX_SCENARIOS`](crate::MAX_SCENARIOS).
    #[error("there must be 1 to 256 scenarios")]
    ScenarioCount,
    /// There is not one cost for each link and scenario.
    #[error("each link needs one cost for each scenario")]
    CostCount,
    /// The criterion is for another number of scenarios than the graph has.
    #[error("the criterion needs one weight for each scenario")]
    WeightCount,
    /// There is not one traffic figure for each node.
    #[error("each node needs one traffic figure")]
    TrafficCount,
    /// A node's number is out of range.
    #[error("there is no node {0}")]
    NoSuchNode(u32),
    /// A link's number is out of range.
    #[error("there is no link {0}")]
    NoSuchLink(u32),
    /// A total could pass [`MAX_TOTAL`](crate::MAX_TOTAL).
    #[error("the costs are too large: a total could pass 2^59")]
    CostRange,
    /// The weights pass [`MAX_WEIGHT_MASS`](crate::MAX_WEIGHT_MASS).
    #[error("the weights are too large: together they pass 2^50")]
    WeightRange,
    /// An importance is negative, or all are zero.
    #[error("importances must not be negative, nor all zero")]
    Importance,
    /// The capacity table is not one entry for each subset of 1 to 12 scenarios, with 0 for none.
    #[error("a capacity needs an entry for each subset of 1 to 12 scenarios, and 0 for none")]
    CapacityTable,
    /// A subset, given as a bit mask, has more capacity than one that contains it.
    #[error("subset {subset:#b} has more capacity than its superset {superset:#b}")]
    NotMonotone {
        /// The subset with too much capacity.
        subset: u32,
        /// The larger set.
        superset: u32,
    },
    /// Path costs, directed links, or a limit on depth, children or length, were asked for without a root.
    #[error("path costs, directions and limits on depth, children or length need a root")]
    NeedsRoot,
    /// Path costs were asked for with a negative cost or weight, or with gains; or a limit on
    /// length with a negative cost.
    #[error("path costs take no negative costs, negative weights or gains")]
    NegativePaths,
    /// The chosen method does not cover this problem.
    #[error("the method does not cover this problem")]
    Unsupported,
    /// The lent memory is too short.
    #[error("the search needs {needed} words of memory")]
    Memory {
        /// The least number of words that will do.
        needed: usize,
    },
    /// A list of limits does not have one for each node.
    #[error("a list of limits needs one for each node")]
    LimitCount,
    /// Energy was asked for with another criterion than one weight of 1, or for the worst 0 nodes.
    #[error("energy takes one scenario with the weight 1, and ranks at least one node")]
    EnergyCriterion,
}
