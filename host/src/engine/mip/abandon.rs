//! Runs minilp where it can do no harm: it has no time limit, may cycle, and panics on a singular basis.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

const THREAD_NAME: &str = "owatree-minilp";
const POLL: Duration = Duration::from_millis(5);

/// Why a job gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lost {
    /// It panicked, or no thread could be started.
    Crashed,
    /// It was left running, and its result will be dropped.
    Abandoned,
}

/// Runs `job` on a thread of its own, and waits until it ends or `give_up` says so.
pub(super) fn run<T: Send + 'static>(
    job: impl FnOnce() -> T + Send + 'static,
    give_up: impl Fn() -> bool,
) -> Result<T, Lost> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .name(THREAD_NAME.into())
        .spawn(move || drop(sender.send(job())))
        .map_err(|_| Lost::Crashed)?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => return Err(Lost::Crashed),
            Err(RecvTimeoutError::Timeout) if give_up() => return Err(Lost::Abandoned),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

/// A panic that is recovered from should not look like a crash. The hook is the whole process's,
/// so only the command sets it.
pub(crate) fn keep_panics_quiet() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if thread::current().name() != Some(THREAD_NAME) {
            report(info);
        }
    }));
}

#[cfg(test)]
mod tests {
    use minilp::{ComparisonOp, OptimizationDirection, Problem};

    use super::*;

    #[test]
    fn a_panic_in_minilp_is_an_error_value() {
        let names_a_variable_twice = || {
            let mut problem = Problem::new(OptimizationDirection::Minimize);
            let x = problem.add_var(1.0, (0.0, 1.0));
            problem.add_constraint([(x, 1.0), (x, 1.0)], ComparisonOp::Le, 1.0);
        };
        assert_eq!(run(names_a_variable_twice, || false), Err(Lost::Crashed));
        assert_eq!(run(|| 7, || false), Ok(7));
    }

    #[test]
    fn a_job_that_never_ends_is_left_behind() {
        let (_held_open, never) = mpsc::channel::<()>();
        assert_eq!(run(move || never.recv(), || true), Err(Lost::Abandoned));
    }
}
