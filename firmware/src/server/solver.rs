//! A job that solves one problem, and then holds its answer for reading.

use owatree_core::Search;

use super::Stop;
use super::link::{Leave, Link};
use super::options::Options;
use super::plan::{Plan, with_search};
use super::tables::Tables;
use crate::wire::{Output, Receiver, Refusal, Request, Table};

#[inline(never)]
pub(super) fn run(
    link: &mut Link,
    inbox: &mut Receiver,
    tables: &Tables,
    options: &Options,
) -> Result<(), Stop> {
    let current = tables.get(Table::Current);
    if current.is_none() && (options.max_changes.is_some() || options.min_gain.is_some()) {
        return Err(Refusal::BadTable(Table::Current).into());
    }
    // Borrowed where it lies, since a move would leave a second copy on the stack.
    link.start_step();
    let problem = options.problem(tables, tables.costs(), current);
    link.end_step();
    let problem = problem.as_ref().map_err(|&refusal| refusal)?;
    with_search(
        link,
        tables.arena.limited_to(options.memory_limit),
        problem,
        options,
        &mut |link, search| {
            link.acknowledge();
            drive(
                link,
                inbox,
                Plan::new(options, current, tables.numbers(Table::Starts)),
                search,
            )
        },
    )
}

/// Ends only with the job.
fn drive(
    link: &mut Link,
    inbox: &mut Receiver,
    mut plan: Plan,
    search: &mut Search,
) -> Result<(), Leave> {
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
