//! `owatree solve`.

use std::path::PathBuf;

use super::Exit;
use super::job::JobArgs;
use super::model::with;
use crate::{Request, Result};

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
    /// List the K best distinct trees
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    best: Option<usize>,
    /// Write a proof of the result, which `owatree check` verifies
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    job: JobArgs,
    /// As --current if the file exists; the new plan then replaces it, whole or not at all
    #[arg(long, value_name = "FILE", help_heading = "Changing a tree in use")]
    state: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    args.job.run(
        None,
        args.state.as_deref(),
        args.certificate.as_deref(),
        |request, network| with(request, args.best, Request::best).solve(network),
    )
}
