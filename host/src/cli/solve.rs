//! `owatree solve` and `owatree evaluate`.

use std::path::PathBuf;

use super::flags::{Call, Flags};
use super::{Exit, console, watch};
use crate::diagnostic::printable::printable;
use crate::diagnostic::words::listed;
use crate::options::{EVALUATE, SOLVE};
use crate::report::summary::status_name;
use crate::report::{self, Destination};
use crate::{Format, Plan, Result};

const EXAMPLES: &str = "\
Examples:
  owatree solve links.csv
  owatree solve links.csv --weights 0.6,0.3,0.1 --time-limit 10 --json
  owatree solve links.csv --weights worst --regret --forbid barn,well
  owatree solve links.csv --root gateway --objective paths --max-depth 4 -o plan.csv -o plan.html
  owatree solve today.csv --root gateway --state plan.json --min-gain 2%

Ctrl-C, SIGTERM and SIGHUP give the best tree so far, and its bound.
Exit status: 0 a tree, 2 bad input, 3 proved infeasible, 4 stopped with no tree, 1 anything else.";

/// Find the best tree, and prove it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) flags: Flags<SOLVE>,
}

const EVALUATE_EXAMPLES: &str = "\
Examples:
  owatree evaluate links.csv --tree deployed.csv
  owatree evaluate today.csv --tree plan.json --root gateway --objective paths

With --root, the shortest-path tree is scored too.";

/// Score a given tree beside the best one and the textbook ones
#[derive(clap::Args)]
#[command(after_help = EVALUATE_EXAMPLES)]
pub(super) struct EvaluateArgs {
    #[command(flatten)]
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) flags: Flags<EVALUATE>,
}

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write a .csv, .json, .txt, .html, .svg or .dot file; repeatable
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

pub(super) fn run(call: &Call, output: &OutputArgs) -> Result<Exit> {
    let files = output
        .output
        .iter()
        .map(|path| Destination::new(path, &call.inputs));
    let files = files.collect::<Result<Vec<_>>>()?;
    let outputs = call.options.outputs(&call.inputs, &files)?;
    let mut network = call.read()?;
    let request = outputs.resume(call.options.request(&network)?, &network)?;
    request.describe(&mut network);
    let time_limit = request.search.time_limit;
    let plan = watch::during(request, time_limit, |request| {
        call.options.answer(&request, &network)
    })?;
    output.report(&plan, &files)?;
    outputs.write(&plan)?;
    Ok(plan.status().into())
}

impl OutputArgs {
    fn report(&self, plan: &Plan<'_>, files: &[Destination]) -> Result<()> {
        // The network's own notes were told as soon as it was read.
        let told = plan.network().provenance.notes.len();
        plan.notes()[told..]
            .iter()
            .for_each(|note| console::tell("note", note));
        if let Some(reason) = plan.reason() {
            console::tell(status_name(plan.status()), reason);
        }
        let saved = files
            .iter()
            .try_for_each(|file| match file.check_tree(plan) {
                Ok(()) => file.save(plan),
                Err(refusal) => {
                    console::tell("note", refusal);
                    Ok(())
                }
            });
        // If a file failed, the whole result is printed, so that the search is not lost.
        console::print(|out| match plan.tree() {
            _ if self.json => plan.write(Format::Json, out),
            None => Ok(()),
            Some(_) if files.is_empty() || saved.is_err() => plan.write(Format::Text, out),
            Some(_) => {
                report::write_brief(plan, out)?;
                let names = listed(files.iter().map(|file| file.path.display()));
                writeln!(out, "\nThe tree is in {}.", printable(&names))
            }
        })?;
        saved
    }
}
