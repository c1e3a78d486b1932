//! `owatree backtest`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::input::InputArgs;
use super::job::EngineArgs;
use super::model::ModelArgs;
use super::{Exit, console, watch};
use crate::backtest::{Backtest, Verdict, first_network};
use crate::read::time::parse_duration;
use crate::report::Destination;
use crate::{Error, Format, Result, Status};

const EXAMPLES: &str = "\
Examples:
  owatree backtest trace.k7.gz --train 24h --test 24h --root 47
  owatree backtest log.csv --train 24h --test 6h --window 3h --root gateway -o test.html

Limits on the search hold for each fold.
Exit status: 0 a verdict, be it no gain; 2 bad input; 3 every fold is infeasible; 4 no fold was compared.";

/// Plan on one period of a log and score on the next, beside the shortest-path tree
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args = adapt)]
pub(super) struct Args {
    /// How much of the log each plan is made from, as 90s, 15m, 24h or 7d
    #[arg(long, value_name = "D", value_parser = parse_duration)]
    train: Duration,
    /// How much of what follows it is scored on; each fold starts this much later
    #[arg(long, value_name = "D", value_parser = parse_duration)]
    test: Duration,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write a .json, .txt or .html file; repeatable
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
}

/// Hides the shared options that have no use here.
fn adapt(option: clap::Arg) -> clap::Arg {
    match option.get_id().as_str() {
        "current" | "min_gain" | "max_changes" | "maximize" | "gateways" | "zeros"
        | "link_types" => option.hide(true),
        "files" => option
            .value_name("LOG")
            .help("A timestamped log or K7 trace, plain or gzipped; `-` is standard input"),
        _ => option,
    }
}

pub(super) fn destination(path: &Path, inputs: &[&Path]) -> Result<Destination> {
    let format = Format::of(path)
        .ok()
        .filter(|format| Backtest::FORMATS.contains(format));
    let format = format.ok_or(Error::input(
        "the name must end in one of .txt, .json, .html",
    ));
    Destination::in_format(path, format, inputs)
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let logs = args.input.files();
    let inputs: Vec<_> = logs
        .iter()
        .map(PathBuf::as_path)
        .chain(args.model.files())
        .collect();
    console::check_one_stdin(inputs.iter().copied())?;
    let files = args
        .output
        .iter()
        .map(|path| destination(path, &inputs))
        .collect::<Result<Vec<_>>>()?;
    let log = args.input.read_log()?;
    let network = first_network(&log, args.train, args.test)?;
    let request = args
        .engine
        .add_to(args.model.request(&network, args.input.ignore_absent)?);
    let backtest = watch::during(request, None, |request| {
        request.backtest(&log, args.train, args.test)
    })?;
    backtest
        .notes
        .iter()
        .for_each(|note| console::tell("note", note));
    let saved =
        (files.iter()).try_for_each(|file| file.write(|out| backtest.write(file.format, out)));
    console::print(|out| {
        backtest.write(
            if args.json {
                Format::Json
            } else {
                Format::Text
            },
            out,
        )
    })?;
    saved?;
    let statuses: Vec<_> = backtest.folds.iter().map(|fold| fold.status).collect();
    Ok(match backtest.summary.verdict {
        Verdict::Unknown
            if !statuses.is_empty()
                && statuses.iter().all(|&status| status == Status::Infeasible) =>
        {
            Exit::Infeasible
        }
        Verdict::Unknown => Exit::Unknown,
        _ => Exit::Done,
    })
}
