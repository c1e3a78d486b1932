//! A job that solves one problem, and then holds its answer for reading.

use owatree_core::Search;

use super::link::{Leave, Link};
use super::options::{Options, refusal};
use super::plan::{Plan, cut_workspace};
use super::tables::Tables;
use crate::wire::{Output, Receiver, Refusal, Request, Table};

/// Comes back with a refusal if the search cannot start, and otherwise only to leave the job.
#[inline(never)]
pub(super) fn run(
    link: &mut Link,
    inbox: &mut Receiver,
    tables: &Tables,
    options: &Options,
) -> Result<Refusal, Leave> {
    let current = tables.get(Table::Current);
    if current.is_none() && (options.max_changes.is_some() || options.min_gain.is_some()) {
        return Ok(Refusal::BadTable(Table::Current));
    }
    let (mut arena, mut workspace) = (tables.arena, Default::default());
    let started = link.timed(|| {
        let problem = options.problem(tables, tables.costs(), current)?;
        workspace = cut_workspace(&mut arena, &problem, options)?;
        Search::new(&problem, options.search, &mut workspace).map_err(refusal)
    });
    let search = &mut match started {
        Ok(search) => search,
        Err(refusal) => return Ok(refusal),
    };
    link.note_arena(arena.used_bytes());
    link.acknowledge(Ok(()));

    let mut plan = Plan::new(options, current, tables.numbers(Table::Starts));
    loop {
        if plan.is_running() {
            link.timed(|| plan.step(search));
            if !plan.is_running() {
                let progress = plan.progress(search);
                log!(
                    info,
                    "solved: {} after {=u64} nodes",
                    progress.state,
                    progress.nodes
                );
            }
        }
        match link.receive(inbox, plan.is_running())? {
            None => {}
            Some(Request::Status) => link.send_progress(&plan.progress(search)),
            Some(Request::Cancel) => {
                log!(info, "cancelled");
                link.timed(|| plan.finish(search));
                link.send_progress(&plan.progress(search));
            }
            // A running search could change its tree between two pages.
            Some(Request::Read { output, offset }) if !plan.is_running() => {
                read(link, &plan, search, output, offset)
            }
            Some(_) => link.refuse(Refusal::OutOfTurn),
        }
    }
}

fn read(link: &mut Link, plan: &Plan, search: &Search, output: Output, offset: u32) {
    match (output, plan.kept(), search.ideal()) {
        (Output::Links(0), Some(current), _) => link.send_slice(current, offset),
        (Output::Links(rank), ..) => match search.tree(rank as usize) {
            Some(tree) => {
                let mut rest = tree.links().skip(offset as usize).map(i64::from);
                link.send_values(tree.links().count(), offset, &mut rest);
            }
            None => link.refuse(Refusal::OutOfRange),
        },
        (Output::Ideal, _, Some((totals, _))) => link.send_slice(totals, offset),
        _ => link.refuse(Refusal::Unsupported),
    }
}
