//! Checks a device's answer on the host. Trees and values are verified; bounds are taken on trust.

use owatree_core::{Checker, Problem, Stats, Status};
use owatree_wire::{Progress, State};

use crate::engine::{Found, Outcome};

/// What the device said.
pub(super) struct Answer {
    pub(super) progress: Progress,
    pub(super) trees: Vec<Vec<i64>>,
    pub(super) ideal: Option<Vec<i64>>,
}

/// The outcome, with totals and values computed here, or what is wrong with the answer.
pub(super) fn verify(problem: &Problem<'_>, answer: Answer) -> Result<Outcome, String> {
    let Answer {
        progress,
        trees,
        ideal,
    } = answer;
    let trees = trees
        .iter()
        .map(|links| score(problem, links, ideal.as_deref()))
        .collect::<Result<Vec<_>, _>>()?;
    let value = trees.first().map(|tree| tree.value);
    let status = match (progress.state, value) {
        (State::Optimal, Some(_)) => Status::Optimal,
        (State::Feasible, Some(_)) => Status::Feasible,
        (State::Infeasible, None) => Status::Infeasible,
        (State::Unknown, None) => Status::Unknown,
        _ => return Err("its status does not fit its trees".into()),
    };
    if value != progress.value {
        return Err("its tree does not have the value that it claims".into());
    }
    let bound = progress.bound.ok_or("it gives no bound")?;
    let maximized = problem.criterion().is_maximized();
    let in_order = |better: i128, worse: i128| {
        if maximized {
            better >= worse
        } else {
            better <= worse
        }
    };
    if value.is_some_and(|value| {
        !in_order(bound, value) || (status == Status::Optimal && bound != value)
    }) {
        return Err("its bound does not fit its tree".into());
    }
    let distinct: std::collections::HashSet<_> = trees.iter().map(|tree| &tree.links).collect();
    if distinct.len() < trees.len()
        || !trees.is_sorted_by(|left, right| in_order(left.value, right.value))
    {
        return Err("its trees are repeated or out of order".into());
    }

    let mut stats = Stats::default();
    stats.nodes = progress.nodes;
    stats.trees = progress.oracle_runs;
    stats.pivots = progress.pivots;
    stats.work = progress.work;
    Ok(Outcome {
        status,
        trees,
        bound,
        ideal: ideal.map(|totals| (totals, progress.ideal_proved)),
        stats,
    })
}

fn score(problem: &Problem<'_>, links: &[i64], ideal: Option<&[i64]>) -> Result<Found, String> {
    let links: Result<Vec<u32>, _> = links.iter().map(|&link| link.try_into()).collect();
    let mut links = links.map_err(|_| "its tree names a link that does not exist")?;

    let mut memory = vec![0; Checker::memory_words(problem)];
    let mut checker = Checker::new(problem, &mut memory).map_err(|error| error.to_string())?;
    let totals =
        (checker.check(&links)).map_err(|violation| format!("in its tree, {violation}"))?;
    links.sort_unstable();

    let mut judged = totals.to_vec();
    if let Some(ideal) = ideal {
        if ideal.len() != judged.len() {
            return Err("it lacks a best total for each scenario".into());
        }
        judged
            .iter_mut()
            .zip(ideal)
            .for_each(|(total, best)| *total = total.saturating_sub(*best));
    }
    let value = problem
        .criterion()
        .value(&judged)
        .map_err(|error| error.to_string())?;
    Ok(Found {
        value,
        totals: totals.to_vec(),
        links,
    })
}
