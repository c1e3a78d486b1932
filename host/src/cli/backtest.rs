//! `owatree backtest`.

use std::path::PathBuf;

use super::flags::Flags;
use super::{Exit, console, watch};
use crate::backtest::Verdict;
use crate::options::{BACKTEST, backtest_file};
use crate::{Format, Result, Status};

const EXAMPLES: &str = "\
Examples:
  owatree backtest trace.k7.gz --train 24h --test 24h --root 47
  owatree backtest log.csv --train 24h --test 6h --window 3h --root gateway -o test.html

Limits on the search hold for each fold.
Exit status: 0 a verdict, be it no gain; 2 bad input; 3 every fold is infeasible; 4 no fold was compared.";

/// Plan on one period of a log and score on the next, beside the shortest-path tree
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write a .json, .txt or .html file; repeatable
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags<BACKTEST>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let call = args.flags.call()?;
    let files = args
        .output
        .iter()
        .map(|path| backtest_file(path, &call.inputs));
    let files = files.collect::<Result<Vec<_>>>()?;
    let (request, log, train, test) = call.options.backtest(&call.source)?;
    let backtest = watch::during(request, None, |request| request.backtest(&log, train, test))?;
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
