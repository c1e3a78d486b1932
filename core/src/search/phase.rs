//! The states of the search. `docs/architecture.md` has a diagram of them.

use crate::trace::Pruned;

/// What the next step does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    BeginStage,
    /// Bounds one scenario's total alone.
    BoundScenario(usize),
    NextOrder,
    /// Scores every tree, in place of the orders.
    Enumerate,
    BeginRound,
    /// Chooses the primal heuristic's neighbourhood.
    Focus,
    /// Reduced-cost fixing at the root, with an order's best multipliers.
    FixAtRoot(Scope),
    /// Applies the cut and cycle conditions; counts its steps.
    Dominance(usize),
    EnterNode,
    /// Solves the master LP.
    Pivot,
    /// Solves the relaxation, which gives a lower bound and the LP's next column.
    Relax,
    /// Improves the multipliers without the LP; counts its steps.
    Subgradient(usize),
    /// A few such steps, for a node that has no LP at all.
    Ascend,
    /// The node has its best multipliers.
    Branch,
    /// Lists the node's trees outright.
    List,
    StrongBound {
        is_new: bool,
    },
    Backtrack(Pruned),
    /// Nodes that were given to other searches may be unfinished.
    Wait,
    /// Every order has been searched. This takes no step of its own.
    EndStage,
    Finished,
}

/// For how long a fixing at the root holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// For the rest of the stage, by the best tree so far.
    Stage,
    /// For one order in one round, by the round's cutoff.
    Round,
}

/// A search's part in one that threads share.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Alone,
    /// It leads, and jobs of the present round may be unfinished.
    Leader,
    Helper,
}
