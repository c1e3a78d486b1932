//! Runs the engines within the request's limits.

use std::cell::Cell;
use std::time::{Duration, Instant};

use owatree_core::Problem;

use super::Posed;
use super::baselines::Start;
use crate::certificate::{self, Derivations};
use crate::engine::{self, Control, Outcome};
use crate::model::rounding::PROOF_GAP;
use crate::plan::{CountGroup, gap};
use crate::{Figure, Method, Progress, Result, Status, Stop};

pub(crate) const PROGRESS_EVERY: Duration = Duration::from_millis(200);

pub(super) struct Searched {
    pub(super) outcome: Outcome,
    pub(super) stop: Stop,
    pub(super) counts: Vec<CountGroup>,
    /// If the search is to be certified.
    pub(super) derivations: Option<Derivations>,
}

impl Searched {
    /// For a problem that plainly has no tree.
    pub(super) fn infeasible() -> Self {
        Self {
            outcome: Outcome {
                status: Status::Infeasible,
                trees: Vec::new(),
                bound: 0,
                ideal: None,
                stats: Default::default(),
            },
            stop: Stop::Proof,
            counts: Vec::new(),
            derivations: None,
        }
    }
}

pub(super) fn run(posed: &Posed<'_, '_>, start: &Start) -> Result<Searched> {
    let (search, model, problem) = (posed.search, posed.model, &posed.check.problem);
    let told = Cell::new(Duration::ZERO);
    let tell = |value: Option<i128>, bound: i128| {
        let elapsed = posed.clock.elapsed();
        let is_due = elapsed >= told.get() + PROGRESS_EVERY;
        if let Some(observer) = search.observer.as_ref().filter(|_| is_due) {
            told.set(elapsed);
            let value = value.map(|value| &Figure::whole(value) * &model.value_unit());
            let bound = start.bounds.tighter(model, bound);
            let gap = value.as_ref().map(|value| gap(value, &bound));
            (observer.0)(&Progress {
                value,
                bound,
                gap,
                elapsed,
                points: None,
            });
        }
    };
    let control = &Control {
        starts: &start.trees,
        progress: (search.observer.is_some()).then_some(&tell as &dyn Fn(_, _)),
        ..control(posed, posed.clock.first_deadline())
    };
    let mut derivations = None;
    let (outcome, counts) = match (&search.device, search.method) {
        _ if search.certify => (
            certificate::search(problem, control, &mut derivations)?,
            Vec::new(),
        ),
        (Some(path), _) => engine::device::solve(path, search.device_memory, problem, control)?,
        (None, Method::Auto) => (locally(posed, problem, None, control)?, Vec::new()),
        (None, method) => engine::paper::solve(method, problem, control)?,
    };
    Ok(Searched {
        stop: stop(posed, &outcome, control),
        outcome,
        counts,
        derivations,
    })
}

/// Searches a problem of the posed costs and criterion on this machine. Regret is measured from the
/// `ideal` totals, if they are given.
pub(super) fn locally(
    posed: &Posed<'_, '_>,
    problem: &Problem<'_>,
    ideal: Option<&[i64]>,
    control: &Control<'_>,
) -> Result<Outcome> {
    let criterion = &posed.model.criterion;
    Ok(match (criterion.sampled_weights(), ideal) {
        (Some(weights), _) => {
            engine::samples::solve((posed.model, &weights.numbers), problem, ideal, control)
        }
        (None, Some(ideal)) => {
            let problem = problem.to_builder().criterion(criterion.of_totals());
            engine::local::solve(&problem.origin(ideal).build()?, control)
        }
        (None, None) => engine::local::solve(problem, control),
    }?)
}

/// For a search that serves the main one: one tree, in a third of the time that is left.
pub(super) fn side_control<'a>(posed: &Posed<'a, '_>) -> Control<'a> {
    let now = Instant::now();
    let deadline = (posed.clock.deadline()).map(|end| now + end.saturating_duration_since(now) / 3);
    Control {
        best: 1,
        ..control(posed, deadline)
    }
}

pub(super) fn control<'a>(posed: &Posed<'a, '_>, deadline: Option<Instant>) -> Control<'a> {
    let search = posed.search;
    // Rounded numbers are not worth proving to their last unit, unless more than a value is at stake.
    let gap = match posed.model.rounded() {
        Some(_) if posed.only_value_counts() => (search.gap - PROOF_GAP).max(PROOF_GAP / 100.0),
        _ => search.gap,
    };
    Control {
        deadline,
        gap,
        node_limit: search.node_limit,
        best: search.trees_wanted(),
        threads: search.thread_count(),
        phases: search.phases,
        cancel: search.cancel.as_deref(),
        ..Control::default()
    }
}

/// Why a search, which has just ended, did so.
pub(super) fn stop(posed: &Posed<'_, '_>, outcome: &Outcome, control: &Control<'_>) -> Stop {
    let search = posed.search;
    let knows_values = (outcome.ideal.as_ref()).is_none_or(|(_, is_proved)| *is_proved);
    let is_near = knows_values
        && outcome.trees.first().is_some_and(|best| {
            let [value, bound] = [best.value, outcome.bound].map(Figure::whole);
            control.gap > 0.0 && posed.only_value_counts() && gap(&value, &bound) <= control.gap
        });
    match outcome.status {
        Status::Optimal | Status::Infeasible => Stop::Proof,
        // Rounded numbers are searched only to a tiny gap.
        _ if is_near && search.gap == 0.0 => Stop::Proof,
        _ if is_near => Stop::Gap,
        _ if control.is_cancelled() => Stop::Signal,
        _ if (search.node_limit).is_some_and(|most| outcome.stats.nodes >= most) => Stop::Nodes,
        _ if control.should_stop() => Stop::Time,
        _ if search.gap > 0.0 => Stop::Gap,
        _ => Stop::Engine,
    }
}
