//! `owatree convert`.

use super::flags::Flags;
use super::{Exit, console};
use crate::Result;
use crate::options::READ;

/// Print any input as the plain CSV, to see the costs that `solve` would use
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  owatree convert trace.k7.gz --hours 4 --exclude 7 > links.csv\n  owatree convert monday.json tuesday.json --link-types wifi"
)]
pub(super) struct Args {
    #[command(flatten)]
    flags: Flags<READ>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let network = args.flags.call()?.read()?;
    console::print(|out| network.write_csv(out))?;
    Ok(Exit::Done)
}
