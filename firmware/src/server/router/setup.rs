//! A job's tables and settings, in the planner's terms.

use alloc::vec::Vec;

use super::refusal;
use crate::planner::{Capacity, Planner, Policy};
use crate::server::arena::Arena;
use crate::server::options::Options;
use crate::server::tables::Tables;
use crate::wire::{CostType, Refusal, Table};

/// The tables that name nodes or links by number, besides those of the rules.
const NUMBERED: [Table; 6] = [
    Table::Ends,
    Table::Roots,
    Table::Traffic,
    Table::Current,
    Table::Starts,
    Table::Mains,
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
    let is_numbered = NUMBERED.iter().any(|&table| tables.has_values(table))
        || options.rules(tables, None).iter().next().is_some();
    let policy = options
        .policy
        .filter(|_| shape.costs == CostType::U16 && !is_numbered);
    let curve = tables.get(Table::Curve).map(|points| points.as_chunks().0);
    let policy = (policy.ok_or(Refusal::Unsupported)?)
        .with_tables(options.criterion(tables)?, curve)
        .ok_or(Refusal::BadTable(Table::Curve))?;
    let capacity = Capacity::new(
        shape.nodes as usize,
        shape.links as usize,
        shape.scenarios as usize,
    );
    let words = Planner::memory_words(capacity, &policy).map_err(refusal)?;
    Ok((capacity, policy, arena.cut(words as u64, 0)?))
}
