//! The `owatree` command line. Each subcommand has a file with its `Args` and its `run`.

mod completions;
mod console;
mod convert;
mod generate;
mod input;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{ErrorKind, Result};

/// Finds the spanning tree with the best ordered weighted average of its scenario totals, and proves it
#[derive(Parser)]
#[command(name = "owatree", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Convert(convert::Args),
    Generate(generate::Args),
    Completions(completions::Args),
}

/// The process's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Failure = 1,
    BadInput = 2,
}

/// Runs the command line on this process's arguments.
pub fn main() -> ExitCode {
    let exit = run(Cli::parse().command).unwrap_or_else(|error| {
        console::tell("error", &error);
        match error.kind() {
            ErrorKind::Input => Exit::BadInput,
            ErrorKind::Failure => Exit::Failure,
        }
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Convert(args) => convert::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Completions(args) => completions::run(args),
    }
}
