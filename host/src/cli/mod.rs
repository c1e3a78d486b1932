//! The `owatree` command line. Each subcommand has a file with its `Args` and its `run`.

mod backtest;
mod check;
mod completions;
mod console;
mod convert;
mod export;
mod flags;
mod front;
mod generate;
mod route;
mod solve;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{ErrorKind, Result, Status};

const EXAMPLES: &str = "\
A network is a table with one link a row and one cost column for each scenario:
  source,target,day,night,storm
  gateway,barn,3,2,3

Examples:
  owatree solve links.csv
  owatree solve links.csv --root gateway --objective paths --output plan.html
  owatree generate clique 100 3 1 | owatree solve - --weights 0.6,0.3,0.1
  owatree front links.csv --output front.html
  owatree solve --help";

/// Finds the spanning tree with the best ordered weighted average of its scenario totals, and proves it
#[derive(Parser)]
#[command(name = "owatree", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Evaluate(solve::EvaluateArgs),
    Front(front::Args),
    Check(check::Args),
    Backtest(backtest::Args),
    Route(route::Args),
    Convert(convert::Args),
    Export(export::Args),
    Generate(generate::Args),
    Completions(completions::Args),
}

/// The process's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Failure = 1,
    BadInput = 2,
    Infeasible = 3,
    Unknown = 4,
    Unproved = 5,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal | Status::Feasible => Self::Done,
            Status::Infeasible => Self::Infeasible,
            Status::Unknown => Self::Unknown,
        }
    }
}

/// Runs the command line on this process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(std::env::args_os()))
}

/// The same on other arguments, for a process that then exits with this status.
#[doc(hidden)]
pub fn main_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    crate::engine::mip::abandon::keep_panics_quiet();
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(usage) if usage.use_stderr() => {
            console::refuse_usage(usage);
            return Exit::BadInput as u8;
        }
        Err(help) => help.exit(),
    };
    let exit = run(command).unwrap_or_else(|error| {
        console::tell("error", &error);
        match error.kind() {
            ErrorKind::Input => Exit::BadInput,
            ErrorKind::Failure => Exit::Failure,
        }
    });
    exit as u8
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Solve(args) => solve::run(&args.flags.call()?, &args.output),
        Command::Evaluate(args) => solve::run(&args.flags.call()?, &args.output),
        Command::Front(args) => front::run(args),
        Command::Check(args) => check::run(args),
        Command::Backtest(args) => backtest::run(args),
        Command::Route(args) => route::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Export(args) => export::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Completions(args) => completions::run(args),
    }
}
