//! Signals and progress, for as long as a search runs.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::console;
use crate::diagnostic::words::counted;
use crate::report::summary::{duration, percent};
use crate::{Error, Progress, Request, Result};

const CLEAR_LINE: &str = "\r\x1b[K";
/// Without a terminal, the wait for the first note. Each later wait is twice as long, up to the next.
const FIRST_NOTE_AFTER: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(600);
/// `timeout`, shells and service managers send two signals, and the second must not kill the
/// process while it writes. Later ones do, so that a blocked write can be ended.
const WRITING_GRACE: Duration = Duration::from_secs(2);

/// Runs `search` with a request that stops at a signal and tells its progress on standard error.
pub(super) fn during<T>(
    request: Request,
    time_limit: Option<Duration>,
    search: impl FnOnce(Request) -> Result<T>,
) -> Result<T> {
    let (interrupted, may_kill) = <(Arc<AtomicBool>, Arc<AtomicBool>)>::default();
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        flag::register(signal, interrupted.clone()).map_err(Error::failure)?;
        flag::register_conditional_default(signal, may_kill.clone()).map_err(Error::failure)?;
    }
    let request = request.cancel_on(interrupted.clone());
    let has_terminal =
        io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let result = if has_terminal {
        with_progress_line(request, search)
    } else {
        with_progress_notes(request, time_limit, search)
    };
    if interrupted.load(Ordering::Relaxed) {
        console::tell("note", "interrupted; this is the best that was found");
    }
    thread::spawn(move || {
        thread::sleep(WRITING_GRACE);
        may_kill.store(true, Ordering::Relaxed);
    });
    result
}

/// SIGHUP, unless it is ignored: a search under `nohup` must outlive its terminal.
#[cfg(unix)]
fn hangup() -> Option<i32> {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    let present = unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut present);
        present
    };
    (present.sa_sigaction != libc::SIG_IGN).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn hangup() -> Option<i32> {
    None
}

fn with_progress_line<T>(request: Request, search: impl FnOnce(Request) -> T) -> T {
    let is_shown = Arc::new(AtomicBool::new(false));
    let shown = is_shown.clone();
    let result = search(request.on_progress(move |progress| {
        shown.store(true, Ordering::Relaxed);
        let time = duration(progress.elapsed);
        draw(&format!("{}  {time}", standing(progress, "  ")));
    }));
    if is_shown.load(Ordering::Relaxed) {
        draw("");
    }
    result
}

/// The notes come from a thread of their own, since some phases report no progress for long.
fn with_progress_notes<T>(
    request: Request,
    time_limit: Option<Duration>,
    search: impl FnOnce(Request) -> T,
) -> T {
    let latest = Arc::new(Mutex::new(None));
    let observed = latest.clone();
    let request = request.on_progress(move |progress| {
        if let Ok(mut observed) = observed.lock() {
            *observed = Some(progress.clone());
        }
    });
    thread::scope(|scope| {
        let (running, ended) = mpsc::channel();
        scope.spawn(move || tell_until(&ended, &latest, time_limit));
        let result = search(request);
        drop(running);
        result
    })
}

fn tell_until(ended: &Receiver<()>, latest: &Mutex<Option<Progress>>, limit: Option<Duration>) {
    let hint = match limit {
        Some(limit) => format!("--time-limit stops it at {}", duration(limit)),
        None => "--time-limit or a signal stops it with the best so far".to_owned(),
    };
    let (started, mut wait) = (Instant::now(), FIRST_NOTE_AFTER);
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let progress = latest.lock().ok().and_then(|latest| latest.clone());
        let standing = progress.map_or("no gap yet".to_owned(), |at| standing(&at, ", "));
        let time = duration(started.elapsed());
        console::tell(
            "note",
            format!("still searching after {time}: {standing}; {hint}"),
        );
        wait = LONGEST_SILENCE.min(2 * wait);
    }
}

fn standing(progress: &Progress, between: &str) -> String {
    if let Some(points) = progress.points {
        return counted(points, "point");
    }
    let bound = format!("bound {:.8}", progress.bound);
    match progress.value.as_ref().zip(progress.gap) {
        Some((value, gap)) => {
            format!(
                "best {value:.8}{between}{bound}{between}gap {}",
                percent(gap)
            )
        }
        None => format!("no gap yet{between}{bound}"),
    }
}

fn draw(line: &str) {
    // A terminal that has gone away should not stop the search.
    let _ = io::stderr().write_all(format!("{CLEAR_LINE}{line}").as_bytes());
}
