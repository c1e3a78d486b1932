//! Refuses requests whose parts have no meaning together.

use owatree_core::Rule;

use crate::names::option_of;
use crate::spelling::spelled;
use crate::{Error, Figure, Method, MinGain, Network, Request, Result, Weights};

/// The most trees that may be asked for.
const MAX_BEST: usize = 10_000;

/// The option, if any, whose meaning depends on where the roots are.
fn rooted_option(request: &Request, network: &Network) -> Option<&'static str> {
    let limit = request.limits.iter().find(|limit| limit.needs_root());
    let rows = || request.nodes.iter();
    let others = [
        (request.sums_paths(), "--objective=paths"),
        (network.direction().is_some(), "--directed"),
        (request.max_stretch.is_some(), "--max-stretch"),
        (rows().any(|row| row.leaf == Some(true)), "leaf in --nodes"),
        (!request.leaves.is_empty(), "--leaf"),
        (
            rows().any(|row| row.max_depth.is_some()),
            option_of(Rule::MaxDepthByNode(&[])).0,
        ),
        (
            rows().any(|row| row.max_children.is_some()),
            option_of(Rule::MaxChildrenByNode(&[])).0,
        ),
    ];
    first_that_holds(others).or(limit.map(|limit| option_of(limit).0))
}

pub(crate) fn check(request: &Request, network: &Network) -> Result<()> {
    if let Some(option) = rooted_option(request, network).filter(|_| request.roots.is_empty()) {
        return Err(Error::input(format!(
            "{} needs a {}",
            spelled(option),
            spelled("--root")
        )));
    }
    if request
        .best
        .is_some_and(|trees| !(1..=MAX_BEST).contains(&trees))
    {
        return Err(Error::input(format!(
            "{} must be from 1 to {MAX_BEST}",
            spelled("--best")
        )));
    }
    let paths = request.sums_paths();
    let (capacity, importance) = (request.capacity.is_some(), request.importance.is_some());
    let (min_gain, no_current) = (request.min_gain.is_some(), request.current.is_none());
    let negative_gain = matches!(&request.min_gain, Some(MinGain::Percent(gain) | MinGain::Amount(gain)) if gain.is_negative());
    let device = request.device.is_some();
    let refusal = first_that_holds([
        (
            capacity && request.weights.is_some(),
            "--capacity takes the place of --weights; give one of them",
        ),
        (
            capacity && importance,
            "a --capacity already says how much each scenario counts; leave out --importance",
        ),
        (
            importance && request.weights == Some(Weights::Leximax),
            "leximax has no weights for --importance to share out",
        ),
        (
            paths && request.maximize,
            "--objective=paths cannot go with --maximize, which would reward long detours",
        ),
        (
            request.max_stretch.is_some() && request.maximize,
            "--max-stretch limits the cost of a path, and cannot go with --maximize",
        ),
        (
            request
                .max_stretch
                .as_ref()
                .is_some_and(|factor| *factor < Figure::ONE),
            "--max-stretch must be at least 1: 1.1 allows a path 10% more than the least",
        ),
        (
            !paths && !request.traffic.is_empty(),
            "--traffic weighs paths, so it needs --objective=paths",
        ),
        (min_gain && no_current, "--min-gain needs a --current tree"),
        (
            request.max_changes.is_some() && no_current,
            "--max-changes needs a --current tree",
        ),
        (
            min_gain && request.best.is_some(),
            "--min-gain chooses one tree and --best lists several; give one of them",
        ),
        (negative_gain, "--min-gain must not be negative"),
        (
            !(request.gap >= 0.0 && request.gap.is_finite()),
            "--gap must be a number from 0 up",
        ),
        (
            request.method == Method::Auto
                && request.phases.shortcuts(true) != crate::Phases::new(),
            "preprocessing, start trees and shaving are phases of --method=mip, bb-image and bb-linear",
        ),
        (
            !device && request.device_memory.is_some(),
            "--device-memory needs a --device",
        ),
        (
            device && request.method != Method::Auto,
            "a --device has only --method=auto",
        ),
        (
            device && request.threads.is_some_and(|threads| threads != 1),
            "a --device has one thread; leave out --threads",
        ),
    ]);
    refusal.map_or(Ok(()), |cause| Err(Error::options(cause)))
}

fn first_that_holds<const N: usize>(cases: [(bool, &'static str); N]) -> Option<&'static str> {
    cases
        .into_iter()
        .find_map(|(holds, text)| holds.then_some(text))
}
