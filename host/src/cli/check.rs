//! `owatree check`, and the file that `--certificate` names.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;
use std::time::Instant;

use super::flags::Flags;
use super::{Exit, console};
use crate::options::CHECK;
use crate::report::json::layout;
use crate::{Cause, Error, Proved, Result, Status};

const EXAMPLES: &str = "\
Examples:
  owatree solve links.csv --weights 0.6,0.3,0.1 --certificate proof.txt
  owatree check links.csv --weights 0.6,0.3,0.1 --certificate proof.txt

Give the input and the options of the problem that solve had. Those of the search, such as --time-limit, have no effect.
Exit status: 0 proved, 5 not proved or damaged, 2 bad input, 1 anything else.";

/// Verify a certificate against the input and the options, without searching
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The proof that solve wrote
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    /// Print what is proved as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<CHECK>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let path = args.certificate.display();
    let file = File::open(&args.certificate)
        .map_err(|error| Error::from(error).within(format!("cannot read {path}")))?;
    let call = args.flags.call()?;
    let network = call.read()?;
    let request = call.options.request(&network)?;
    if request.goal.current.is_some() {
        let words =
            "the certificate speaks of its own tree, whose rows --json gives, and not of --current";
        console::tell("note", words);
    }
    let started = Instant::now();
    match request.check(&network, BufReader::with_capacity(1 << 16, file)) {
        Ok(proved) => {
            let stats = [("seconds", started.elapsed().as_secs_f64())].into();
            let report = Report {
                proved: proved.fields(&network),
                stats,
            };
            console::print(|out| match args.json {
                true => layout::write(&report, None, out),
                false => writeln!(out, "Proved: {}.", in_words(&proved)),
            })?;
            Ok(Exit::Done)
        }
        Err(error) if error.cause() == Cause::Unproved => {
            console::tell("not proved", error.within(path));
            Ok(Exit::Unproved)
        }
        Err(error) => Err(error),
    }
}

fn in_words(proved: &Proved) -> String {
    match (&proved.value, &proved.bound) {
        (_, None) => "no tree is allowed".to_owned(),
        (Some(value), _) if proved.status == Status::Optimal => {
            format!("the certificate's tree is optimal, with value {value}")
        }
        (Some(value), Some(bound)) => {
            format!("the certificate's tree has value {value}, and no tree beats {bound}")
        }
        (None, Some(bound)) => format!("no tree beats {bound}"),
    }
}

#[derive(serde::Serialize)]
struct Report<P> {
    #[serde(flatten)]
    proved: P,
    stats: BTreeMap<&'static str, f64>,
}
