//! `owatree export`.

use super::input::InputArgs;
use super::model::ModelArgs;
use super::{Exit, console};
use crate::{MipFormat, Result};

const EXAMPLES: &str = "\
Examples:
  owatree export links.csv --to lp --weights 0.6,0.3,0.1 > model.lp
  owatree export links.csv --to mps --weights hurwicz:0.5 --forbid barn,well > model.mps";

/// Print the problem as a mixed integer program, for another solver
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The file format
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: MipFormat,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let network = args.input.read()?;
    let program = args.model.request(&network)?.export(&network)?;
    console::print(|out| program.write(args.to, out))?;
    Ok(Exit::Done)
}
