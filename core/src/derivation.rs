//! What a search tells of its lower bounds, for a certificate.
//!
//! A *derivation* runs from a [`Step::Root`] to a [`Step::Proved`]. It has only the multipliers and
//! the branchings: a checker repeats propagation and reduced-cost fixing itself. A search that is
//! recorded keeps to the techniques that a checker has too.

/// One thing that a search has done. Bounds are on scores, so gains are negated.
#[derive(Clone, Copy)]
pub enum Step<'s> {
    /// A stage begins: for this scenario's best total, or else for the criterion.
    Stage(Option<usize>),
    /// A derivation begins, from the base, for the trees whose scores fall from group to group.
    Root {
        /// The scenarios, group after group.
        ranking: &'s [u8],
        /// Whether a group ends after each rank.
        ends_group: &'s [u8],
    },
    /// At the next bound's multipliers, whole scores within the cutoff have at most this price.
    Rounded(i128),
    /// A lower bound is applied to the present node.
    Bound {
        /// The multipliers are scaled by two to this power.
        scale: u32,
        /// One for each scenario.
        multipliers: &'s [i64],
        /// What they are put to.
        relaxation: Relaxation,
    },
    /// A multiplier of a flow bound for the children of a node at a depth.
    Children(usize, u16, i128),
    /// The same for a link that the tree must have.
    Taken(usize, i128),
    /// The flow multipliers that follow are this node's, whose route is at least so long.
    Route(usize, i128),
    /// A flow multiplier for an arc, with its head's depth.
    Flow(usize, u16, i128),
    /// The next set of Edmonds's dual solution: its payment, and the set that holds it.
    Set(i128, Option<usize>),
    /// The layered graph has no route to some node.
    NoRoute,
    /// The search goes into the child node that takes a variable, or that does not.
    Branch(Variable, bool),
    /// The present node is closed, and the search goes to the latest that waits.
    Backtrack,
    /// The derivation so far shows that none of its trees is under this.
    Proved(i128),
    /// The last bound shows that no tree's score in this scenario is under this.
    Least(usize, i128),
    /// The derivation so far becomes part of the base, for the rest of the stage.
    Base,
}

/// The kind of a [`Step::Bound`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relaxation {
    /// The minimum spanning tree.
    Spanning,
    /// The shortest paths.
    Paths,
    /// The cheapest arborescence. Its sets follow.
    Arborescence,
    /// The flow bound. Its row multipliers, routes and sets follow, in that order.
    Flow,
}

/// What a search branches on. Link `k` is the arcs `2k` and `2k + 1`.
#[derive(Clone, Copy)]
pub enum Variable {
    /// The tree has this link.
    Link(usize),
    /// It has this arc.
    Arc(usize),
    /// This node is at most this deep.
    Depth(usize, u16),
}

pub(crate) type Recorder<'t> = &'t dyn Fn(Step<'_>);
