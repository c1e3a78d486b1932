//! `owatree completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Exit, console};
use crate::Result;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(owatree completions bash)")]
pub(super) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    // The generator panics on a failed write, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "owatree", &mut script);
    console::print(|out| out.write_all(&script))?;
    Ok(Exit::Done)
}
