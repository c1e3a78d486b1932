//! The core's search on this machine.

use owatree_core::{Error, Problem, Progress, Search};

use super::{Control, Found, Outcome, threads};

/// Work between two looks at the clock: well under a millisecond.
pub(crate) const SLICE: u64 = 1 << 20;

pub(crate) fn solve(problem: &Problem<'_>, control: &Control<'_>) -> Result<Outcome, Error> {
    let settings = control.settings();
    let mut memory = vec![0; problem.memory_words(&settings)];
    let mut search = Search::new(problem, settings, &mut memory)?;
    offer_starts(&mut search, control);
    // A node limit is there to make runs repeat, which threads would spoil.
    if control.threads > 1 && control.node_limit.is_none() {
        let nodes = threads::run(&mut search, problem, control);
        let mut outcome = outcome(&search);
        outcome.stats.nodes += nodes;
        return Ok(outcome);
    }
    let should_stop = || control.should_stop();
    while search.run_until(SLICE, &should_stop) == Progress::Running
        && !should_stop()
        && search.stats().work < control.work_limit
    {
        report_progress(&search, control);
    }
    Ok(outcome(&search))
}

pub(crate) fn offer_starts(search: &mut Search<'_>, control: &Control<'_>) {
    for start in control.starts {
        // A start that breaks a rule is only a hint that did not help.
        let _ = search.offer(start);
    }
}

pub(crate) fn report_progress(search: &Search<'_>, control: &Control<'_>) {
    if let Some(progress) = control.progress {
        let knows_values = search.ideal().is_none_or(|(_, is_proved)| is_proved);
        let best = search.best().filter(|_| knows_values);
        progress(best.map(|tree| tree.value()), search.bound());
    }
}

/// All that a search knows now.
pub(crate) fn outcome(search: &Search<'_>) -> Outcome {
    Outcome {
        status: search.status(),
        trees: (0..)
            .map_while(|rank| search.tree(rank))
            .map(Found::from)
            .collect(),
        bound: search.bound(),
        ideal: search
            .ideal()
            .map(|(totals, proved)| (totals.to_vec(), proved)),
        stats: search.stats(),
    }
}
