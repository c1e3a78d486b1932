//! A job's tables and settings, in the planner's terms.

use alloc::vec::Vec;

use bytemuck::{cast_slice, cast_slice_mut};
use owatree_core::{Costs, Node, Objective, Rule};

use super::refusal;
use crate::hysteresis::MinGain;
use crate::planner::{Capacity, Command, Flow, LinkRule, NodeRules, Planner, Policy};
use crate::server::arena::Arena;
use crate::server::options::Options;
use crate::server::tables::Tables;
use crate::wire::{CostType, Refusal, Table};

/// The tables that name nodes or links by number, besides those of the rules.
const NUMBERED: [Table; 5] = [
    Table::Ends,
    Table::Roots,
    Table::Traffic,
    Table::Current,
    Table::Starts,
];

/// Checks the job, so that no plan is refused later, and cuts the planner's memory.
#[inline(never)]
pub(super) fn prepare<'a>(
    tables: &'a Tables,
    options: &Options,
    arena: &mut Arena,
) -> Result<(Capacity, Policy<'a>, Vec<u64>), Refusal> {
    tables.check_finished()?;
    let shape = tables.shape;
    let is_numbered = NUMBERED.iter().any(|&table| tables.has_values(table));
    let suits_job = match options.by_address {
        true => !is_numbered && !options.ages_by_clock,
        false => options.flow == Flow::Both,
    };
    if shape.costs != CostType::U16 || !suits_job {
        return Err(Refusal::Unsupported);
    }
    let policy = policy(tables, options)?;
    let capacity = Capacity::new(
        shape.nodes as usize,
        shape.links as usize,
        shape.scenarios as usize,
    );
    let words = Planner::memory_words(capacity, &policy).map_err(refusal)?;
    let mut memory = arena.cut(words as u64, 0)?;

    if !options.by_address {
        let current = tables.numbers(Table::Current);
        if current.iter().any(|&link| link >= shape.links) {
            return Err(Refusal::BadTable(Table::Current));
        }
        // The dearest costs that can occur, in memory that is not yet in use.
        let cells = tables.cost_count() as usize;
        cast_slice_mut(&mut memory)[..cells].fill(options.model.highest_cost());
        options.problem(tables, Costs::U16(&cast_slice(&memory)[..cells]), None)?;
    }
    Ok((capacity, policy, memory))
}

fn policy<'a>(tables: &'a Tables, options: &Options) -> Result<Policy<'a>, Refusal> {
    let model = match tables.get(Table::Curve) {
        Some(points) => {
            (options.model.curve(points.as_chunks().0)).ok_or(Refusal::BadTable(Table::Curve))?
        }
        None => options.model,
    };
    let min_gain = options.min_gain.unwrap_or(MinGain::ANY);
    let has_roots = options.by_address || !tables.numbers(Table::Roots).is_empty();
    let mut policy = Policy::new(options.criterion(tables)?)
        .with_plain_search()
        .objective(options.objective)
        .model(model)
        .flow(options.flow)
        .min_gain(min_gain.millionths)
        .min_gain_amount(min_gain.amount)
        .work_limit(options.work_limit)
        .settings(options.search)
        .numbered(has_roots, tables.numbers(Table::Starts));
    if let Some(stretch) = options.max_stretch {
        policy = policy.max_stretch(stretch);
    }
    for rule in options.rules(tables, Some(&[])).iter() {
        policy = match rule {
            Rule::MaxChildren(most) => policy.max_children(most),
            Rule::MaxDegree(most) => policy.max_degree(most),
            Rule::MaxDepth(most) => policy.max_depth(most),
            Rule::MaxChanges { most, .. } => policy.max_changes(most),
            // A router's costs change, so it takes `Flow` and `MaxStretch` in their place.
            Rule::Directed | Rule::MaxLengthByNode(_) => return Err(Refusal::Unsupported),
            _ if options.by_address => return Err(Refusal::Unsupported),
            // These are for `declare`.
            Rule::Required(_)
            | Rule::Forbidden(_)
            | Rule::Leaves(_)
            | Rule::MaxChildrenByNode(_)
            | Rule::MaxDegreeByNode(_)
            | Rule::MaxDepthByNode(_) => policy,
        };
    }
    Ok(policy)
}

/// Gives the planner the nodes and links of a job that numbers them.
#[inline(never)]
pub(super) fn declare(
    planner: &mut Planner<'_>,
    tables: &Tables,
    options: &Options,
) -> Result<(), Refusal> {
    if options.by_address {
        return Ok(());
    }
    for node in 0..tables.shape.nodes {
        let of = |table| tables.numbers(table).get(node as usize).copied();
        // On the wire a node's limit holds beside the general one.
        let limit = |table, general: Option<u32>| {
            u16::try_from(of(table)?.min(general.unwrap_or(u32::MAX))).ok()
        };
        let mut rules = NodeRules::RELAY;
        rules.root = tables.numbers(Table::Roots).contains(&node);
        rules.traffic = of(Table::Traffic)
            .filter(|_| options.objective == Objective::Paths)
            .unwrap_or(1);
        rules.max_children = limit(Table::MaxChildren, options.limits.max_children);
        rules.max_degree = limit(Table::MaxDegree, options.limits.max_degree);
        rules.max_depth = limit(Table::MaxDepth, options.limits.max_depth);
        if tables.numbers(Table::Leaves).contains(&node) {
            rules.max_children = Some(0);
        }
        planner
            .apply(Command::SetNode(node.into(), rules))
            .map_err(refusal)?;
    }
    let ends: &[Node] = tables.get(Table::Ends).unwrap_or_default();
    for ends in ends.as_chunks().0 {
        planner.push_link(ends.map(|node| node as usize));
    }
    for (table, rule) in [
        (Table::Required, LinkRule::Required),
        (Table::Forbidden, LinkRule::Forbidden),
    ] {
        for &link in tables.numbers(table) {
            planner.set_link_rule(link, rule);
        }
    }
    if let Some(current) = tables.get(Table::Current) {
        planner.start_from(current);
    }
    Ok(())
}
