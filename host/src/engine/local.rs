//! The core's search on this thread.

use owatree_core::{Error, Problem, Progress, Search};

use super::{Control, Found, Outcome};

/// Work between two looks at the clock: well under a millisecond.
pub(super) const SLICE: u64 = 1 << 20;

pub(crate) fn solve(problem: &Problem<'_>, control: &Control<'_>) -> Result<Outcome, Error> {
    let settings = control.settings();
    let mut memory = vec![0; problem.memory_words(&settings)];
    let mut search = Search::new(problem, settings, &mut memory)?;
    for start in control.starts {
        // A start that breaks a rule is only a hint that did not help.
        let _ = search.offer(start);
    }
    while search.run(SLICE) == Progress::Running && !control.should_stop() {
        if let Some(progress) = control.progress {
            progress(search.best().map(|tree| tree.value()), search.bound());
        }
    }
    Ok(outcome(&search))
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
