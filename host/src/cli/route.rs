//! `owatree route`.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::Path;

use super::input::InputArgs;
use super::job::EngineArgs;
use super::model::{ModelArgs, with};
use super::{Exit, console};
use crate::route::{Change, Event};
use crate::{Error, Request, Result};

const EXAMPLES: &str = "\
Examples:
  owatree route trace.k7.gz --root 47 --min-gain 1%
  collector | owatree route - --root gateway --json --device /dev/ttyUSB0

It plans again whenever a link is measured a second time, or a stream pauses.
Limits on the search hold for each plan.";

/// Run the router's loop over a log or a live stream, and print each change of plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args = adapt)]
pub(super) struct Args {
    /// Print each plan as one line of JSON
    #[arg(long)]
    json: bool,
    /// The most nodes that the planner holds [default: all of a file's; 1024 for a stream, or 64 on a device]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_nodes: Option<u32>,
    /// The most links that it holds [default: all of a file's; 16384 for a stream; on a device, what fits]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_links: Option<u32>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
}

/// Hides the shared options that have no use here.
fn adapt(option: clap::Arg) -> clap::Arg {
    const UNUSED: &str = "maximize gateways forest threads method zeros link_types window cost tries scale max_cost directions one_way layout";
    match option.get_id().as_str() {
        "files" => (option.value_name("LOG")).help("A timestamped log or K7 trace, plain or gzipped; `-` or a named pipe is followed as it grows"),
        "device" => option.help("Plan on a board, through a serial port or a Unix socket"),
        "missing" => option.help("What a row without a value is: drop or dead [default: an error]"),
        id if UNUSED.split(' ').any(|unused| unused == id) => option.hide(true),
        _ if option.get_help_heading() == Some(super::phases::HEADING) => option.hide(true),
        _ => option,
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let logs = args.input.files();
    console::check_one_stdin(
        logs.iter()
            .map(AsRef::<Path>::as_ref)
            .chain(args.model.files()),
    )?;
    let feed = args.input.open_feed()?;
    let outline = feed.outline().map_err(Error::reading)?;
    let mut request = args
        .model
        .request(&outline, args.input.ignore_absent || feed.is_live())?;
    request = with(request, args.max_nodes, Request::max_nodes);
    request = with(request, args.max_links, Request::max_links);

    let (mut last, mut written): (Option<Change>, _) = (None, Ok(()));
    args.engine.add_to(request).route(feed, |event| {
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
