//! A job's tables and settings, in the planner's terms.

use alloc::vec::Vec;

use owatree_core::Rule;

use super::refusal;
use crate::hysteresis::MinGain;
use crate::planner::{Capacity, Planner, Policy};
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
    let is_numbered = !options.by_address || NUMBERED.iter().any(|&table| tables.has_values(table));
    if shape.costs != CostType::U16 || is_numbered {
        return Err(Refusal::Unsupported);
    }
    let policy = policy(tables, options)?;
    let capacity = Capacity::new(
        shape.nodes as usize,
        shape.links as usize,
        shape.scenarios as usize,
    );
    let words = Planner::memory_words(capacity, &policy).map_err(refusal)?;
    Ok((capacity, policy, arena.cut(words as u64, 0)?))
}

fn policy<'a>(tables: &'a Tables, options: &Options) -> Result<Policy<'a>, Refusal> {
    let model = match tables.get(Table::Curve) {
        Some(points) => {
            (options.model.curve(points.as_chunks().0)).ok_or(Refusal::BadTable(Table::Curve))?
        }
        None => options.model,
    };
    let min_gain = options.min_gain.unwrap_or(MinGain::ANY);
    let mut policy = Policy::new(options.criterion(tables)?)
        .with_plain_search()
        .objective(options.objective)
        .model(model)
        .flow(options.flow)
        .min_gain(min_gain.millionths)
        .min_gain_amount(min_gain.amount)
        .work_limit(options.work_limit)
        .settings(options.search);
    if let Some(stretch) = options.max_stretch {
        policy = policy.max_stretch(stretch);
    }
    for rule in options.rules(tables, Some(&[])).iter() {
        policy = match rule {
            Rule::MaxChildren(most) => policy.max_children(most),
            Rule::MaxDegree(most) => policy.max_degree(most),
            Rule::MaxDepth(most) => policy.max_depth(most),
            Rule::MaxChanges { most, .. } => policy.max_changes(most),
            // A router takes `Flow`, `MaxStretch` and commands in place of the others.
            _ => return Err(Refusal::Unsupported),
        };
    }
    Ok(policy)
}
