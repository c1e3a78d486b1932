//! Why a planner refuses a call.

use core::fmt;

/// A call that a planner refuses. It is then as it was, unless a variant says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The capacity is more than this target can number, or has no nodes or scenarios.
    Capacity,
    /// The lent memory is too short.
    Memory {
        /// The words that it must have.
        needed: usize,
    },
    /// The search does not take the criterion or the traffic.
    Problem(owatree_core::Error),
    /// The stretch is under 1.
    Stretch,
    /// The sample or the scenario is out of range.
    Reading,
    /// A link joins a node to itself.
    Loop,
    /// The node or link is not known.
    Unknown,
    /// The buffer is too short for the state.
    Buffer,
    /// The bytes are no saved state, or are damaged. If their checksum is right all the same, the
    /// planner is left empty.
    Damaged,
    /// The state was saved by a later release.
    Version,
    /// The state has other scenarios, or more nodes or links, than this planner.
    Mismatch,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Capacity => "the number of nodes, links or scenarios is out of range",
            Self::Memory { needed } => {
                return write!(f, "the planner needs {needed} words of memory");
            }
            Self::Problem(error) => return error.fmt(f),
            Self::Stretch => "the stretch must be at least 1",
            Self::Reading => "the reading's sample or scenario is out of range",
            Self::Loop => "a link cannot join a node to itself",
            Self::Unknown => "there is no such node or link",
            Self::Buffer => "the buffer is too short for the state",
            Self::Damaged => "the saved state is damaged",
            Self::Version => "the state was saved by a later release",
            Self::Mismatch => "the saved state does not fit this planner's capacity",
        })
    }
}

impl core::error::Error for Error {}
