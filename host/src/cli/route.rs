//! `owatree route`.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use super::flags::Flags;
use super::{Exit, console};
use crate::Result;
use crate::options::ROUTE;
use crate::route::{Change, Event};

const EXAMPLES: &str = "\
Examples:
  owatree route trace.k7.gz --root 47 --min-gain 1%
  collector | owatree route - --root gateway --json --device /dev/ttyUSB0

It plans again whenever a link is measured a second time, or a stream pauses.
Limits on the search hold for each plan.";

/// Run the router's loop over a log or a live stream, and print each change of plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Print each plan as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<ROUTE>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let call = args.flags.call()?;
    let (request, feed) = call.options.feed(&call.source)?;
    let (mut last, mut written): (Option<Change>, _) = (None, Ok(()));
    request.route(feed, |event| {
        match event {
            Event::Note(note) => console::tell("note", note),
            Event::Change(change) => {
                let mut out = BufWriter::new(io::stdout().lock());
                written = match args.json {
                    true => change.write_json(&mut out),
                    false => change.write_text(last.as_ref(), &mut out),
                }
                .and_then(|()| out.flush());
                last = Some(change.clone());
            }
        }
        if written.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    console::print(|_| written).map(|()| Exit::Done)
}
