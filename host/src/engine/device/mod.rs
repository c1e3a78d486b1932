//! The search on a board, over a serial port or a Unix socket.

mod check;
mod client;
mod planner;
mod port;
#[cfg(feature = "serial")]
mod serial;
mod translate;

use std::path::Path;

use owatree_core::{Problem, Search};
use owatree_wire::{Clock, Output, Setting, Table, Usage};

use super::{Control, Outcome, local};
use crate::plan::CountGroup;
use crate::{Cause, Error, Result};
use check::Answer;
pub use client::Device;
pub use planner::RouterPlan;

/// What a search cost the board.
fn counts(clock: Clock, usage: Usage) -> Vec<CountGroup> {
    let ticks = match clock {
        Clock::Cycles => "cycles",
        _ => "instructions",
    };
    let counts = vec![
        (ticks, usage.ticks),
        ("stack_bytes", usage.stack_bytes.into()),
        ("server_stack_bytes", usage.server_stack_bytes.into()),
        ("arena_bytes", usage.arena_bytes.into()),
        ("longest_step", usage.longest_step.into()),
    ];
    vec![("device", counts)]
}

pub(crate) fn solve(
    path: &Path,
    memory: Option<u32>,
    problem: &Problem<'_>,
    control: &Control<'_>,
) -> Result<(Outcome, Vec<CountGroup>)> {
    Device::open(path)
        .and_then(|mut device| solve_on(&mut device, memory, problem, control))
        .map_err(|error| error.within(path.display()).because(Cause::Device))
}

fn solve_on(
    device: &mut Device,
    memory: Option<u32>,
    problem: &Problem<'_>,
    control: &Control<'_>,
) -> Result<(Outcome, Vec<CountGroup>)> {
    let clock = device.info()?.clock;
    if !device.load_unless(problem, &|| control.should_stop())? {
        device.close()?;
        let outcome = unsearched(problem, control).map_err(Error::failure)?;
        return Ok((outcome, counts(clock, Usage::default())));
    }
    if !control.starts.is_empty() {
        device.load_table(Table::Starts, &starts(control))?;
    }
    device.solve(&settings(control, memory))?;
    let progress = device.wait_unless(&|progress| {
        if let (Some(tell), Some(bound)) = (control.progress, progress.bound) {
            let knows_values = progress.ideal_proved || !problem.criterion().is_regret();
            tell(progress.value.filter(|_| knows_values), bound);
        }
        control.should_stop()
    })?;

    let ranks = (0..progress.trees).take(control.best.max(1));
    let trees = ranks
        .map(|rank| device.read(Output::Links(rank)))
        .collect::<Result<Vec<_>>>()?;
    let has_ideal = problem.criterion().is_regret() && !trees.is_empty();
    let ideal = has_ideal.then(|| device.read(Output::Ideal)).transpose()?;
    device.close()?;
    let outcome = check::verify(
        problem,
        Answer {
            progress,
            trees,
            ideal,
        },
    )
    .map_err(|fault| Error::failure(format_args!("the device's answer is wrong: {fault}")))?;
    Ok((outcome, counts(clock, progress.usage)))
}

fn settings(control: &Control<'_>, memory: Option<u32>) -> Vec<Setting> {
    // Rounded down, so that the gap reached is never wider than the one asked for.
    let gap = (control.gap > 0.0).then(|| Setting::Gap((control.gap as f32).next_down().max(0.0)));
    let best =
        (control.best > 1).then(|| Setting::Best(control.best.try_into().unwrap_or(u32::MAX)));
    [
        gap,
        best,
        control.node_limit.map(Setting::NodeLimit),
        memory.map(Setting::MemoryLimit),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn starts(control: &Control<'_>) -> Vec<i64> {
    let mut table = Vec::new();
    for tree in control.starts {
        table.push(tree.len() as i64);
        table.extend(tree.iter().copied().map(i64::from));
    }
    table
}

/// What is known when time runs out during the upload: the given trees, and the plainest bound.
fn unsearched(
    problem: &Problem<'_>,
    control: &Control<'_>,
) -> Result<Outcome, owatree_core::Error> {
    let mut memory = vec![0; problem.least_memory_words(&control.settings())];
    let mut search = Search::new(problem, control.settings(), &mut memory)?;
    for start in control.starts {
        let _ = search.offer(start);
    }
    Ok(local::outcome(&search))
}
