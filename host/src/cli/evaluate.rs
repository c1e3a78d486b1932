//! `owatree evaluate`.

use std::path::PathBuf;

use super::Exit;
use super::job::JobArgs;
use crate::Result;
use crate::names::read_tree;

const EXAMPLES: &str = "\
Examples:
  owatree evaluate links.csv --tree deployed.csv
  owatree evaluate today.csv --tree plan.json --root gateway --objective paths

With --root, the shortest-path tree is scored too.";

/// Score a given tree beside the best one and the textbook ones
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args = hide_if_for_solve)]
pub(super) struct Args {
    /// The tree to score: a CSV of links, an earlier JSON result, or a meshviewer file with its routes
    #[arg(long)]
    tree: PathBuf,
    #[command(flatten)]
    job: JobArgs,
}

fn hide_if_for_solve(option: clap::Arg) -> clap::Arg {
    let is_for_solve = matches!(
        option.get_id().as_str(),
        "current" | "min_gain" | "max_changes"
    );
    if is_for_solve {
        option.hide(true)
    } else {
        option
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    args.job
        .run(Some(&args.tree), None, None, |request, network| {
            request.evaluate(network, &read_tree(&args.tree, network)?)
        })
}
