//! `owatree front`.

use std::path::PathBuf;

use super::flags::Flags;
use super::{Exit, console, watch};
use crate::options::FRONT;
use crate::report::summary::status_name;
use crate::{Format, Front, Result};

const EXAMPLES: &str = "\
Examples:
  owatree front links.csv -o front.html
  owatree front links.csv --scenarios delay,energy --budget price=900 -o front.csv
  owatree front links.csv --root gateway --objective paths --lorenz --time-limit 60

Ctrl-C, SIGTERM and SIGHUP give the points so far.
Exit status: 0 some points, 2 bad input, 3 proved infeasible, 4 stopped with no point, 1 anything else.";

/// List every trade-off between the scenarios, each with a tree
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write a .csv, .json, .txt, .html or .svg file; repeatable
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags<FRONT>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let call = args.flags.call()?;
    let files = (args.output.iter()).map(|path| Front::file(path, &call.inputs));
    let files = files.collect::<Result<Vec<_>>>()?;
    let mut network = call.read()?;
    let request = call.options.request(&network)?;
    request.describe(&mut network);
    let time_limit = request.search.time_limit;
    let front = watch::during(request, time_limit, |request| request.front(&network))?;

    // The network's own notes were told as soon as it was read.
    (front.notes()[network.notes().len()..].iter()).for_each(|note| console::tell("note", note));
    if let Some(reason) = front.reason() {
        console::tell(status_name(front.status()), reason);
    }
    let saved =
        files
            .iter()
            .try_for_each(|file| match file.check_has_tree(front.reason().is_none()) {
                Ok(()) => file.write(|out| front.write(file.format, out)),
                Err(refusal) => {
                    console::tell("note", refusal);
                    Ok(())
                }
            });
    console::print(|out| match front.reason() {
        _ if args.json => front.write(Format::Json, out),
        Some(_) => Ok(()),
        None => front.write(Format::Text, out),
    })?;
    saved.map(|()| front.status().into())
}
