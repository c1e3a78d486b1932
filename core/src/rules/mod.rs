//! A constraint handler for each kind of rule, one to a file.
//!
//! A handler's check is all that exactness needs, since every candidate tree passes it and the
//! search branches until one does. Its other methods only make the search faster, and so
//! do its [`Penalty`] for local search and its [`LinearRows`](rows::LinearRows) for the flow bound.

pub(crate) mod changes;
pub(crate) mod children;
mod degree;
pub(crate) mod depth;
mod directed;
mod forbidden;
mod leaves;
pub(crate) mod length;
pub(crate) mod load;
mod penalty;
pub(crate) mod required;
mod rows;

pub(crate) use self::penalty::Penalty;
pub(crate) use self::rows::Rows;
use crate::digraph::{Choices, Digraph, Heap, RootedTree};
use crate::meter::{Meter, Pass};
use crate::target::{IS_LEAN, Index};
use crate::union_find::UnionFind;
use crate::{Instance, Rule, Violation};

trait Handler {
    /// Checks which links a spanning tree has.
    fn check_links(&self, _has: &dyn Fn(usize) -> bool) -> Result<(), Violation> {
        Ok(())
    }

    /// Checks how a spanning tree hangs from the roots. Its `order` may be out of date.
    fn check_tree(&self, _: &Instance<'_>, _: &RootedTree<'_>) -> Result<(), Violation> {
        Ok(())
    }

    /// Whether the relaxation's tree can break the rule. If not, it is never propagated.
    fn can_bind(&self, _: &Instance<'_>) -> bool {
        true
    }

    /// Drops arcs that no allowed tree of the domain has. False if it has no allowed tree.
    fn propagate(&self, _: Propagation<'_, '_>, _: &Meter<'_>) -> Pass<bool> {
        Ok(true)
    }

    /// Sets a bit for each node whose arc in `tree` has a part in breaking the rule.
    fn blame(&self, _: &Digraph<'_>, _tree: &RootedTree<'_>, _faults: &mut [Index]) {}
}

/// Calls `visit` with each rule's handler, until it says false. Says whether it never did.
#[inline(never)]
fn all(problem: &Instance<'_>, visit: &mut dyn FnMut(&dyn Handler) -> bool) -> bool {
    problem.rules.iter().all(|rule| match rule {
        Rule::Forbidden(links) => visit(&forbidden::Forbidden(links)),
        Rule::Required(links) => visit(&required::Required(links)),
        Rule::Leaves(nodes) => visit(&leaves::Leaves(nodes)),
        Rule::MaxChildren(most) => visit(&children::MaxChildren(Limit::General(most))),
        Rule::MaxChildrenByNode(most) => visit(&children::MaxChildren(Limit::ByNode(most))),
        Rule::MaxDegree(most) => visit(&degree::MaxDegree(Limit::General(most))),
        Rule::MaxDegreeByNode(most) => visit(&degree::MaxDegree(Limit::ByNode(most))),
        Rule::MaxChanges { most, .. } => visit(&changes::MaxChanges(most)),
        Rule::MaxDepth(most) => visit(&depth::MaxDepth(Limit::General(most))),
        Rule::MaxDepthByNode(most) => visit(&depth::MaxDepth(Limit::ByNode(most))),
        Rule::MaxLengthByNode(_) if IS_LEAN => unreachable!(),
        Rule::MaxLengthByNode(most) => visit(&length::MaxLength(most)),
        Rule::MaxLoadByNode(most) => visit(&load::MaxLoad(most)),
        Rule::Directed => visit(&directed::Directed),
    })
}

/// Joins with `$operator` the values of `$body` for each handler that has a [`Penalty`] or [`Rows`].
/// They are asked in the innermost loops, so these are their types and not objects.
/// `each_limit!(+, |L| L::count(sizes))` is `MaxChildren::count(sizes) + Required::count(sizes) + ...`.
macro_rules! each_limit {
    ($operator:tt, |$limit:ident| $body:expr) => {{
        ({ use $crate::rules::children::MaxChildren as $limit; $body })
            $operator { use $crate::rules::required::Required as $limit; $body }
            $operator { use $crate::rules::changes::MaxChanges as $limit; $body }
            $operator { use $crate::rules::depth::MaxDepth as $limit; $body }
            $operator { use $crate::rules::length::MaxLength as $limit; $body }
            $operator { use $crate::rules::load::MaxLoad as $limit; $body }
    }};
}
pub(crate) use each_limit;

/// A limit on a count that each node has.
#[derive(Clone, Copy)]
pub(crate) enum Limit<'a> {
    General(u32),
    ByNode(&'a [u32]),
}

impl Limit<'_> {
    #[cfg_attr(target_os = "none", inline(never))]
    fn of(self, node: usize) -> usize {
        match self {
            Self::General(most) => most as usize,
            Self::ByNode(most) => most[node] as usize,
        }
    }

    /// The nodes whose `counts` are over it. Mostly there are none, which a pass without branches
    /// tells many times faster.
    #[inline]
    fn exceeded(self, counts: impl Iterator<Item = u32> + Clone) -> impl Iterator<Item = usize> {
        let is_exceeded = match self {
            Self::General(most) => counts.clone().fold(0, u32::max) > most,
            Self::ByNode(most) => {
                (counts.clone().zip(most)).fold(false, |any, (count, &most)| any | (count > most))
            }
        };
        let nodes = counts.enumerate().take_while(move |_| is_exceeded);
        nodes.filter_map(move |(node, count)| (count as usize > self.of(node)).then_some(node))
    }

    #[inline(never)]
    fn can_bind(self, problem: &Instance<'_>) -> bool {
        match self {
            Self::General(most) => problem.can_exceed(most as usize),
            Self::ByNode(most) => most.iter().any(|&most| problem.can_exceed(most as usize)),
        }
    }
}

/// The domain at a node of the search, and buffers that a handler may overwrite.
pub(crate) struct Propagation<'s, 'a> {
    pub(crate) digraph: &'s Digraph<'a>,
    pub(crate) choices: &'s mut Choices<'a>,
    /// The links that all trees of the domain have.
    pub(crate) implied: &'s [u64],
    pub(crate) scratch: &'s mut RootedTree<'a>,
    pub(crate) parts: &'s mut UnionFind<'a>,
    pub(crate) heap: &'s mut Heap<'a>,
}

/// Checks a spanning tree against the rules of a plain problem. Naming them keeps the other
/// handlers out of a program that has no use for them.
pub(crate) fn check_links(
    problem: &Instance<'_>,
    has: &dyn Fn(usize) -> bool,
) -> Result<(), Violation> {
    forbidden::Forbidden(problem.rules.forbidden).check_links(has)?;
    required::Required(problem.rules.required).check_links(has)
}

/// Checks a spanning tree against every rule.
pub(crate) fn check(
    problem: &Instance<'_>,
    has: &dyn Fn(usize) -> bool,
    tree: &RootedTree<'_>,
) -> Result<(), Violation> {
    let mut verdict = Ok(());
    all(problem, &mut |handler| {
        verdict = (handler.check_links(has)).and_then(|()| handler.check_tree(problem, tree));
        verdict.is_ok()
    });
    verdict
}

pub(crate) fn allow(digraph: &Digraph<'_>, tree: &RootedTree<'_>) -> bool {
    debug_assert!(tree.is_spanning());
    check(&digraph.problem, &|link| tree.has_link(digraph, link), tree).is_ok()
}

pub(crate) fn can_bind(problem: &Instance<'_>) -> bool {
    !all(problem, &mut |handler| !handler.can_bind(problem))
}

/// False if the domain has no allowed tree.
pub(crate) fn propagate(node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
    let mut has_trees = Ok(true);
    all(&node.digraph.problem, &mut |handler| {
        if handler.can_bind(&node.digraph.problem) {
            let node = Propagation {
                choices: node.choices,
                scratch: node.scratch,
                parts: node.parts,
                heap: node.heap,
                ..node
            };
            has_trees = handler.propagate(node, meter);
        }
        matches!(has_trees, Ok(true))
    });
    has_trees
}

/// Sets a bit in `faults` for the nodes whose arcs have a part in a broken rule.
pub(crate) fn blame(digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
    all(&digraph.problem, &mut |handler| {
        handler.blame(digraph, tree, faults);
        true
    });
}
