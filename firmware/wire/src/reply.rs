//! What the device answers.

use core::fmt;

use serde::{Deserialize, Serialize};

use super::{Dropped, List, MAX_FRAME, Reason, Route, Table};

/// The answer to one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply<'a> {
    /// The request was not carried out.
    Refused(Refusal),
    /// It was.
    Done,
    /// The answer to `Hello`.
    Info(Info),
    /// The answer to `Status` and `Cancel`.
    Progress(Progress),
    /// The answer to `Read`.
    Values {
        /// The number of values in the whole result.
        len: u32,
        /// As many as fit, from the offset on.
        #[serde(borrow)]
        values: List<'a, i64>,
    },
    /// The answer to `Readings` and `Command`.
    Taken {
        /// How many were dealt with. The rest must be sent again.
        count: u32,
        /// What the last of them cost a full router.
        dropped: Dropped,
    },
    /// The answer to `Routes`.
    Routes {
        /// The plan's number. If it changes between two frames, start again.
        plan: u32,
        /// Why the plan last changed.
        reason: Reason,
        /// The number of routes in the whole plan.
        len: u32,
        /// As many as fit, from the offset on. Each comes after its parent's.
        #[serde(borrow)]
        routes: List<'a, Route>,
    },
}

/// What a device has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Info {
    /// What its ticks count.
    pub clock: Clock,
    /// The size of the arena that jobs are cut from.
    pub arena_bytes: u32,
    /// How much of it is taken now.
    pub arena_used: u32,
    /// The size of its stack.
    pub stack_bytes: u32,
}

impl Info {
    /// A board with this clock, for the caller to give the sizes.
    pub const fn new(clock: Clock) -> Self {
        Self {
            clock,
            arena_bytes: 0,
            arena_used: 0,
            stack_bytes: 0,
        }
    }
}

/// What a device's ticks count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Clock {
    /// Processor cycles, on silicon.
    Cycles,
    /// Instructions, under an emulator.
    Instructions,
}

/// Where a search stands. A router reports on its last finished plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// A search is running or, in a router, due.
    pub busy: bool,
    /// What is known so far.
    pub state: State,
    /// The value of the tree of rank 0.
    pub value: Option<i128>,
    /// No tree is better than this.
    pub bound: Option<i128>,
    /// The number of trees that can be read.
    pub trees: u32,
    /// The present tree stays, because no other gains enough.
    pub kept: bool,
    /// Under regret, each scenario's best total is proved.
    pub ideal_proved: bool,
    /// Nodes of the search tree.
    pub nodes: u64,
    /// Runs of Kruskal's algorithm, or of its counterpart for rooted trees.
    pub oracle_runs: u64,
    /// Simplex pivots.
    pub pivots: u64,
    /// Units of the search's work budget.
    pub work: u64,
    /// The plans that a router has finished.
    pub plans: u32,
    /// How many of them changed its tree.
    pub switches: u32,
    /// What the job has cost.
    pub usage: Usage,
}

/// What is known of a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum State {
    /// No tree has been found.
    #[default]
    Unknown,
    /// There is a tree, not proved the best.
    Feasible,
    /// The tree is proved the best.
    Optimal,
    /// It is proved that there is no tree.
    Infeasible,
}

/// What a job has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Usage {
    /// Ticks spent on checking the problem and searching, without the serial link.
    pub ticks: u64,
    /// The most ticks between two chances to serve the link.
    pub longest_step: u32,
    /// The stack's high-water mark since the job was opened.
    pub stack_bytes: u32,
    /// The job's tables and workspace.
    pub arena_bytes: u32,
    /// The part of `stack_bytes` that was in use before the search was set up.
    pub server_stack_bytes: u32,
}

/// Why a request was not carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Refusal {
    /// The frame was cut, or failed its checksum.
    Damaged,
    /// The frame was longer than [`MAX_FRAME`].
    TooLong,
    /// The frame has another version. The reply's own frame shows the device's.
    Version,
    /// The frame was intact but did not hold a message.
    Malformed,
    /// The request, or a part of it, is unknown to this device or to this kind of job.
    Unsupported,
    /// The request does not fit the job's stage, or there is no job.
    OutOfTurn,
    /// The job does not fit the arena.
    Capacity {
        /// At least this many bytes would be needed.
        needed: u64,
        /// The arena has this many.
        available: u32,
    },
    /// A setting, reading or offset is out of range.
    OutOfRange,
    /// This table is missing, unfinished, of the wrong length or holds a value out of range.
    BadTable(Table),
    /// There is not exactly one of weights, a capacity and leximax, or it does not suit the problem.
    BadCriterion,
    /// The costs and weights are so large that a value could overflow.
    Overflow,
    /// The search does not take this problem, such as `paths` without a root.
    BadProblem,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged => f.write_str("the frame was damaged"),
            Self::TooLong => write!(f, "the frame was over {MAX_FRAME} bytes"),
            Self::Version => {
                f.write_str("the two ends speak different versions of the wire format")
            }
            Self::Malformed => f.write_str("the message was malformed"),
            Self::Unsupported => f.write_str("that is not supported"),
            Self::OutOfTurn => f.write_str("it has no such job; it may have been reset"),
            Self::Capacity { needed, available } => write!(
                f,
                "the problem needs at least {needed} bytes of memory and the device has {available}"
            ),
            Self::OutOfRange => f.write_str("a setting or reading is out of range"),
            Self::BadTable(table) => write!(f, "the table {table:?} is incomplete or out of range"),
            Self::BadCriterion => f.write_str("the criterion does not suit the problem"),
            Self::Overflow => f.write_str("the costs and weights are too large"),
            Self::BadProblem => f.write_str("the search does not take this problem"),
        }
    }
}

impl core::error::Error for Refusal {}
