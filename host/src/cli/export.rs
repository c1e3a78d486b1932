//! `owatree export`.

use super::flags::Flags;
use super::{Exit, console};
use crate::options::EXPORT;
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
    /// Minimise in a unit that suits solvers, even where they could do without; a comment says how the optimum gives the value
    #[arg(long)]
    portable: bool,
    #[command(flatten)]
    flags: Flags<EXPORT>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let call = args.flags.call()?;
    let network = call.read()?;
    let mut program = call.options.request(&network)?.export(&network)?;
    (program.notes().iter()).for_each(|note| console::tell("note", note));
    if args.portable {
        program = program.portable();
    } else if let Some(factor) = program.factor(args.to) {
        let words = format!(
            "so that solvers get it right, the model's optimum times {factor} is the value"
        );
        console::tell("note", words);
    }
    for warning in program.warnings(args.to) {
        console::tell("warning", warning);
    }
    console::print(|out| program.write(args.to, out))?;
    Ok(Exit::Done)
}
