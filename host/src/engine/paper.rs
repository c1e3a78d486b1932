//! The methods of Galand and Spanjaard, on this thread.

use owatree_core::paper::Bound;
use owatree_core::{Aggregation, Problem, Progress, Search};

use super::mip::BranchAndCut;
use super::{Control, Outcome, local};
use crate::{Error, Method, Result};

/// Counts for the result's statistics, under the name of their group.
type Counts = Vec<(&'static str, Vec<(&'static str, u64)>)>;

pub(crate) fn solve(
    method: Method,
    problem: &Problem<'_>,
    control: &Control<'_>,
) -> Result<(Outcome, Counts)> {
    let weights = covered_weights(method, problem, control)?;
    let bound = if method == Method::BbImage {
        Bound::Image
    } else {
        Bound::Linear
    };
    let settings = control.settings().branch_by(bound);
    let mut memory = vec![0; problem.memory_words(&settings)];
    let mut search = Search::new(problem, settings, &mut memory).map_err(|error| match error {
        owatree_core::Error::Unsupported => {
            refusal("the image-set bound takes no negative weights")
        }
        other => other.into(),
    })?;
    local::offer_starts(&mut search, control);

    let mut mip = (method == Method::Mip).then(|| BranchAndCut::new(problem, weights));
    // The MIP must see every node, so it goes one step at a time.
    let work = if mip.is_some() { 0 } else { local::SLICE };
    while search.run_until(work, &|| control.should_stop()) == Progress::Running
        && !control.should_stop()
    {
        if let Some(mip) = &mut mip {
            mip.visit(&mut search, control);
        }
        local::report_progress(&search, control);
    }

    let phases = [
        ("preprocessing", search.after_preprocessing()),
        ("shaving", search.after_shaving()),
    ];
    let mut counts = Counts::from(phases.map(|(phase, colours)| {
        let colours = colours.unwrap_or_default();
        (
            phase,
            vec![("blue", colours.blue as u64), ("red", colours.red as u64)],
        )
    }));
    counts.extend(mip.map(|BranchAndCut { counts, .. }| {
        (
            "mip",
            vec![
                ("relaxations", counts.relaxations),
                ("cuts", counts.cuts),
                ("faults", counts.faults),
            ],
        )
    }));
    Ok((local::outcome(&search), counts))
}

fn covered_weights<'a>(
    method: Method,
    problem: &Problem<'a>,
    control: &Control<'_>,
) -> Result<&'a [i64]> {
    let Aggregation::Owa(weights) = problem.criterion().aggregation() else {
        return Err(refusal(
            "the paper's methods need OWA weights, not leximax, `importance` or `capacity`",
        ));
    };
    if !problem.is_plain() {
        Err(refusal(
            "the paper's methods take neither `objective=paths` nor `objective=energy`, nor limits on depth, children, degree, load, stretch or changes, nor `directed`",
        ))
    } else if control.best > 1 {
        Err(refusal(
            "the paper's methods find one tree, and cannot go with `best`",
        ))
    } else if method == Method::Mip && !weights.is_sorted_by(|earlier, later| earlier >= later) {
        Err(refusal(
            "`method=mip` needs weights that never rise from the worst total to the best",
        ))
    } else {
        Ok(weights)
    }
}

fn refusal(cause: &'static str) -> Error {
    Error::options(cause).advise("use `method=auto`")
}
