//! `owatree check`, and the file that `--certificate` names.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use same_file::Handle;

use super::input::InputArgs;
use super::job::EngineArgs;
use super::model::ModelArgs;
use super::{Exit, console};
use crate::report::Destination;
use crate::report::summary::status_name;
use crate::{Cause, Error, Figure, Network, Proved, Result, Status, certificate};

const EXAMPLES: &str = "\
Examples:
  owatree solve links.csv --weights 0.6,0.3,0.1 --certificate proof.txt
  owatree check links.csv --weights 0.6,0.3,0.1 --certificate proof.txt

Give the input and the options of the problem that solve had. Those of the search, such as --time-limit, have no effect.
Exit status: 0 proved, 5 not proved or damaged, 2 bad input, 1 anything else.";

/// Verify a certificate against the input and the options, without searching
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args = hide_if_for_search)]
pub(super) struct Args {
    /// The proof that solve wrote
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    /// Print what is proved as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
}

/// Where `solve` may write its certificate.
pub(super) fn destination(path: &Path, inputs: &[&Path]) -> Result<Destination> {
    let file = certificate::destination(path, inputs)?;
    let old = Handle::from_path(path).ok();
    if path == Path::new("-") || (old.is_some() && old == Handle::stdout().ok()) {
        return Err(Error::options("--certificate needs a file of its own"));
    }
    // With the name forgotten, the first of several inputs would be taken for it.
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|old| old.take(8).read_to_end(&mut start));
    let is_like =
        |input: &&Path| path.extension().is_some() && input.extension() == path.extension();
    if !b"owatree ".starts_with(&start) && inputs.iter().any(is_like) {
        let words = "it is no certificate, and looks like an input that would be lost";
        return Err(Error::input(words).within(format!("cannot write {}", path.display())));
    }
    Ok(file)
}

fn hide_if_for_search(option: clap::Arg) -> clap::Arg {
    let is_hidden = option.is_hide_set() || option.get_help_heading() == Some("Search");
    option.hide(is_hidden)
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let path = args.certificate.display();
    let file = File::open(&args.certificate)
        .map_err(|error| Error::input(error).within(format!("cannot read {path}")))?;
    let mut network = args.input.read(args.model.is_maximized())?;
    args.model.describe(&mut network)?;
    let request = args.model.request(&network, args.input.ignore_absent)?;
    if request.current.is_some() {
        let words =
            "the certificate speaks of its own tree, whose rows --json gives, and not of --current";
        console::tell("note", words);
    }
    let started = Instant::now();
    match request.check(&network, BufReader::with_capacity(1 << 16, file)) {
        Ok(proved) => {
            let said = match args.json {
                true => in_json(&proved, &network, started.elapsed()),
                false => format!("Proved: {}.", in_words(&proved)),
            };
            console::print(|out| writeln!(out, "{said}"))?;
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

fn in_json(proved: &Proved, network: &Network, elapsed: Duration) -> String {
    let rows: Vec<_> = (proved.tree.iter().flatten())
        .map(|&link| network.row(link))
        .collect();
    let number =
        |figure: &Option<Figure>| figure.as_ref().map_or("null".to_owned(), Figure::to_string);
    format!(
        r#"{{"status": "{}", "value": {}, "bound": {}, "rows": {rows:?}, "stats": {{"seconds": {:.6}}}}}"#,
        status_name(proved.status),
        number(&proved.value),
        number(&proved.bound),
        elapsed.as_secs_f64()
    )
}
