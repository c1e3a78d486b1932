//! Scoring every tree, where the trees are fewer than the orders of the scenarios.
//!
//! This is the branch and bound without the bound. It is sound under any criterion, since a node is
//! left only when it has no tree, or one that has been scored.

use super::context::Context;
use super::node::NodeSolver;
use super::phase::Phase;
use crate::Instance;
use crate::meter::Pass;
use crate::target::{Math, Real};
use crate::trace::{Reason, recording};

/// About the work of enumerating all trees of a problem, or more.
pub(super) fn work(problem: &Instance<'_>) -> u64 {
    let graph = &problem.graph;
    let closed = problem.rules.required.len() + problem.rules.forbidden.len();
    let links = graph.links().saturating_sub(closed) as Real;
    let joined = problem.rules.required.len() + problem.roots.len().max(1);
    let size = graph.nodes().saturating_sub(joined).max(1) as Real;
    // Grimmett's bound on the trees suits dense graphs, and the count of sets of links sparse ones.
    let by_degree = size * Math::log(2.0 * links / size) - Math::log(size + 1.0);
    let factorial = |number: Real| Math::lgamma(number.max(0.0) + 1.0);
    let by_sets = factorial(links) - factorial(size) - factorial(links - size);
    let scenarios = graph.scenarios() as Real;
    let per_tree = 10_000.0 + 6.0 * scenarios * scenarios;
    (Math::exp(by_degree.min(by_sets)) * per_tree) as u64
}

/// Scores one tree of the present node, and goes to the next node. Any prices will do.
pub(super) fn step(
    node: &mut NodeSolver<'_>,
    node_limit: u64,
    cx: &mut Context<'_, '_, '_>,
) -> Pass<Phase> {
    if cx.meter.stats.nodes >= node_limit {
        return Ok(Phase::Finished);
    }
    let mut branch = None;
    if cx.propagate()?.is_ok() && cx.relax()?.is_ok() {
        cx.record_bound();
        // With no limit on the slack, this takes only the links that every tree has.
        let relaxation = cx.formulation.relaxation();
        relaxation.fix_by_reduced_cost(i128::MAX, cx.meter)?;
        branch = relaxation.choose_branch(None);
        if branch.is_none() {
            cx.prune(Reason::Exhausted);
        }
    }
    cx.meter.stats.nodes += 1;
    let domain = cx.formulation.domain();
    if let Some(branch) = branch {
        (node.branching).descend(branch, 0.0, node.centre, domain, cx.meter);
    } else if !(node.branching).next_child_node(node.centre, domain, cx.meter) {
        recording!(cx.meter, |record| record(Step::Proved(cx.cutoff() + 1)));
        return Ok(Phase::EndStage);
    }
    Ok(Phase::Enumerate)
}
