//! Scoring every tree, where that costs less than the bounds have.
//!
//! This is the branch and bound without the bound. It is sound under any criterion, since a node is
//! left only when it has no tree, or all that it has are scored.

use super::context::Context;
use super::node::NodeSolver;
use super::phase::Phase;
use crate::domain::links::few_trees::{log_trees, work_a_tree};
use crate::meter::Pass;
use crate::target::{Math, Real};
use crate::trace::{Reason, recording};
use crate::{Instance, Techniques};

/// About the work of enumerating all trees of a problem, or more.
pub(super) fn work(problem: &Instance<'_>, techniques: Techniques) -> u64 {
    let (graph, rules) = (&problem.graph, &problem.rules);
    let links = (graph.links()).saturating_sub(rules.required.len() + rules.forbidden.len());
    let size = (graph.nodes()).saturating_sub(rules.required.len() + problem.roots.len().max(1));
    let a_tree = match problem.is_plain && techniques.has(Techniques::FEW_TREES) {
        true => work_a_tree(problem.criterion.aggregation(), graph.scenarios()),
        false => 10_000 + 6 * graph.scenarios().pow(2),
    };
    (Math::exp(log_trees(links, size)) * a_tree as Real) as u64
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
        } else if relaxation.score_all(cx.incumbents, cx.meter) {
            branch = None;
            cx.prune(Reason::Listing);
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
