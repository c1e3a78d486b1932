//! Chooses the engine.

use owatree_core::Problem;
use owatree_wire::Clock;

use crate::engine::{self, Control, Outcome};
use crate::plan::CountGroup;
use crate::{Error, Method, Request, Result};

pub(super) fn solve(
    request: &Request,
    problem: &Problem<'_>,
    control: &Control<'_>,
) -> Result<(Outcome, Vec<CountGroup>)> {
    if let Some(path) = &request.device {
        let (outcome, cost) = engine::device::solve(path, request.device_memory, problem, control)?;
        return Ok((outcome, vec![device_counts(cost)]));
    }
    let outcome = match request.method {
        Method::Auto => engine::local::solve(problem, control).map_err(Error::input)?,
        method => return engine::paper::solve(method, problem, control),
    };
    Ok((outcome, Vec::new()))
}

fn device_counts(cost: engine::device::Cost) -> CountGroup {
    let ticks = if cost.clock == Clock::Cycles {
        "cycles"
    } else {
        "instructions"
    };
    let counts = vec![
        (ticks, cost.usage.ticks),
        ("stack_bytes", cost.usage.stack_bytes.into()),
        ("server_stack_bytes", cost.usage.server_stack_bytes.into()),
        ("arena_bytes", cost.usage.arena_bytes.into()),
        ("longest_step", cost.usage.longest_step.into()),
    ];
    ("device", counts)
}
