//! Why a problem cannot be posed.

use core::fmt;

/// A problem that cannot be posed or given memory. Having no tree is a status, not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// There are no nodes.
    NoNodes,
    /// There are more nodes or links than this target can number.
    TooLarge,
    /// There are no scenarios, or more than [`MAX_SCENARIOS`](crate::MAX_SCENARIOS).
    ScenarioCount,
    /// There is not one cost for each link and scenario.
    CostCount,
    /// The criterion is for another number of scenarios than the graph has.
    WeightCount,
    /// There is not one traffic figure for each node.
    TrafficCount,
    /// A node's number is out of range.
    NoSuchNode(u32),
    /// A link's number is out of range.
    NoSuchLink(u32),
    /// A total could pass [`MAX_TOTAL`](crate::MAX_TOTAL).
    CostRange,
    /// The weights pass [`MAX_WEIGHT_MASS`](crate::MAX_WEIGHT_MASS).
    WeightRange,
    /// An importance is negative, or all are zero.
    Importance,
    /// The capacity table is not one entry for each subset of 1 to 12 scenarios, with 0 for none.
    CapacityTable,
    /// A subset, given as a bit mask, has more capacity than one that contains it.
    NotMonotone {
        /// The subset with too much capacity.
        subset: u32,
        /// The larger set.
        superset: u32,
    },
    /// Path costs, directed links, or a limit on depth, children or length, were asked for without a root.
    NeedsRoot,
    /// Path costs were asked for with a negative cost or weight, or with gains; or a limit on
    /// length with a negative cost.
    NegativePaths,
    /// The chosen method does not cover this problem.
    Unsupported,
    /// The lent memory is too short.
    Memory {
        /// The least number of words that will do.
        needed: usize,
    },
    /// A list of limits does not have one for each node.
    LimitCount,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoNodes => f.write_str("the graph has no nodes"),
            Self::TooLarge => f.write_str("the graph has too many nodes or links for this target"),
            Self::ScenarioCount => f.write_str("there must be 1 to 256 scenarios"),
            Self::CostCount => f.write_str("each link needs one cost for each scenario"),
            Self::WeightCount => f.write_str("the criterion needs one weight for each scenario"),
            Self::TrafficCount => f.write_str("each node needs one traffic figure"),
            Self::LimitCount => f.write_str("a list of limits needs one for each node"),
            Self::NoSuchNode(node) => write!(f, "there is no node {node}"),
            Self::NoSuchLink(link) => write!(f, "there is no link {link}"),
            Self::CostRange => f.write_str("the costs are too large: a total could pass 2^59"),
            Self::WeightRange => f.write_str("the weights are too large: together they pass 2^50"),
            Self::Importance => f.write_str("importances must not be negative, nor all zero"),
            Self::CapacityTable => f.write_str(
                "a capacity needs an entry for each subset of 1 to 12 scenarios, and 0 for none",
            ),
            Self::NotMonotone { subset, superset } => write!(
                f,
                "subset {subset:#b} has more capacity than its superset {superset:#b}"
            ),
            Self::NeedsRoot => f.write_str(
                "path costs, directions and limits on depth, children or length need a root",
            ),
            Self::NegativePaths => {
                f.write_str("path costs take no negative costs, negative weights or gains")
            }
            Self::Unsupported => f.write_str("the method does not cover this problem"),
            Self::Memory { needed } => write!(f, "the search needs {needed} words of memory"),
        }
    }
}

impl core::error::Error for Error {}
