//! `owatree convert`.

use super::input::InputArgs;
use super::{Exit, console};
use crate::Result;

/// Print any input as the plain CSV, to see the costs that `solve` would use
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  owatree convert trace.k7.gz --hours 4 --exclude 7 > links.csv\n  owatree convert monday.json tuesday.json --link-types wifi"
)]
pub(super) struct Args {
    /// Keep link qualities as gains, as `solve --maximize` does
    #[arg(long, alias = "maximise")]
    maximize: bool,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let network = args.input.read(args.maximize)?;
    console::print(|out| network.write_csv(out))?;
    Ok(Exit::Done)
}
