//! Ctrl-C and the progress line, for as long as a search runs.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::console;
use crate::report::summary::{duration, percent};
use crate::{Error, Progress, Request, Result};

const CLEAR_LINE: &str = "\r\x1b[K";

/// Runs `search` with a request that stops at Ctrl-C and shows its progress on a terminal.
pub(super) fn during<T>(request: Request, search: impl FnOnce(Request) -> Result<T>) -> Result<T> {
    let (interrupted, over, shown) =
        <(Arc<AtomicBool>, Arc<AtomicBool>, Arc<AtomicBool>)>::default();
    // `timeout` sends its signal twice, so a second one must not end the search.
    flag::register(SIGINT, interrupted.clone()).map_err(Error::failure)?;
    flag::register_conditional_default(SIGINT, over.clone()).map_err(Error::failure)?;
    let mut request = request.cancel_on(interrupted.clone());
    if io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb") {
        let shown = shown.clone();
        request = request.on_progress(move |progress| {
            shown.store(true, Ordering::Relaxed);
            draw(&line(progress));
        });
    }
    let result = search(request);
    if shown.load(Ordering::Relaxed) {
        draw("");
    }
    if interrupted.load(Ordering::Relaxed) {
        console::tell("note", "interrupted; this is the best that was found");
    }
    over.store(true, Ordering::Relaxed);
    result
}

fn line(progress: &Progress) -> String {
    let (bound, time) = (&progress.bound, duration(progress.elapsed));
    match progress.value.as_ref().zip(progress.gap) {
        Some((value, gap)) => format!(
            "best {value:.8}  bound {bound:.8}  gap {}  {time}",
            percent(gap)
        ),
        None => format!("no tree yet  bound {bound:.8}  {time}"),
    }
}

fn draw(line: &str) {
    // A terminal that has gone away should not stop the search.
    let _ = io::stderr().write_all(format!("{CLEAR_LINE}{line}").as_bytes());
}
