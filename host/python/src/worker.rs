//! Runs long work on a thread of its own. The caller's thread waits without the GIL, and wakes to
//! run signal handlers and the progress callback, as Python expects of it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use owatree::{Progress, Request};
use pyo3::exceptions::PyStopIteration;
use pyo3::prelude::*;

use crate::error::{exception, raise};

const POLL: Duration = Duration::from_millis(50);
/// How long interrupted work has to end. Reading cannot be cancelled, and is then left behind.
const GRACE: Duration = Duration::from_secs(1);
/// That of a main thread, on which the command runs.
const STACK_BYTES: usize = 8 << 20;

enum Message<T> {
    Progress(Progress),
    Done(owatree::Result<T>),
}

/// The work's side of [`run`].
pub(crate) struct Watch<T> {
    cancel: Arc<AtomicBool>,
    progress: Option<Sender<Message<T>>>,
}

impl<T: Send + 'static> Watch<T> {
    pub(crate) fn over(self, request: Request) -> Request {
        let request = request.cancel_on(self.cancel);
        match self.progress {
            Some(sender) => {
                request.on_progress(move |now| drop(sender.send(Message::Progress(now.clone()))))
            }
            None => request,
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

/// An exception that ended the work, and the work's result if it had one in time.
pub(crate) struct Stopped<T>(pub(crate) PyErr, pub(crate) Option<T>);

impl<T> From<PyErr> for Stopped<T> {
    fn from(error: PyErr) -> Self {
        Self(error, None)
    }
}

impl<T> From<Stopped<T>> for PyErr {
    fn from(stopped: Stopped<T>) -> Self {
        stopped.0
    }
}

/// A flag for [`Request::cancel_on`].
#[derive(Default)]
pub(crate) struct CancelOnDrop(pub(crate) Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    let thread = thread::Builder::new().name("owatree".into());
    (thread.stack_size(STACK_BYTES)).spawn(work)?;
    Ok(())
}

fn receive_within<T: Send>(
    py: Python<'_>,
    receiver: &Mutex<Receiver<T>>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(|| (receiver.lock().unwrap_or_else(PoisonError::into_inner)).recv_timeout(time))
}

/// The next message, or `None` if the sender has gone.
pub(crate) fn receive<T: Send>(
    py: Python<'_>,
    receiver: &Mutex<Receiver<T>>,
) -> PyResult<Option<T>> {
    loop {
        py.check_signals()?;
        match receive_within(py, receiver, POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            message => return Ok(message.ok()),
        }
    }
}

/// An exception from a signal handler or from `callback` cancels the work. `StopIteration` from
/// `callback` does only that, and any other is raised.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    mut callback: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(Watch<T>) -> owatree::Result<T> + Send + 'static,
) -> Result<T, Stopped<T>> {
    let ((sender, receiver), cancel) = (mpsc::channel(), Arc::<AtomicBool>::default());
    let watch = Watch {
        cancel: cancel.clone(),
        progress: callback.map(|_| sender.clone()),
    };
    spawn(move || drop(sender.send(Message::Done(work(watch)))))?;
    let receiver = Mutex::new(receiver);
    let error = loop {
        let mut message = match receive(py, &receiver) {
            Ok(Some(message)) => message,
            Ok(None) => return Err(raise("FailureError", "the solver crashed").into()),
            Err(error) => break error,
        };
        // A slow callback sees only the latest.
        while let Message::Progress(_) = message
            && let Ok(later) = receive_within(py, &receiver, Duration::ZERO)
        {
            message = later;
        }
        let now = match message {
            Message::Done(result) => return Ok(result.map_err(exception)?),
            Message::Progress(now) => now,
        };
        let value = now.value.map(|value| value.to_f64());
        let figures = (
            value,
            now.bound.to_f64(),
            now.gap,
            now.elapsed.as_secs_f64(),
            now.points,
        );
        match callback.map(|callback| callback.call1(figures)) {
            Some(Err(error)) if error.is_instance_of::<PyStopIteration>(py) => {
                cancel.store(true, Ordering::Relaxed);
                callback = None;
            }
            Some(Err(error)) => break error,
            _ => {}
        }
    };
    cancel.store(true, Ordering::Relaxed);
    loop {
        match receive_within(py, &receiver, GRACE) {
            Ok(Message::Progress(_)) => {}
            Ok(Message::Done(result)) => return Err(Stopped(error, result.ok())),
            Err(_) => return Err(error.into()),
        }
    }
}
