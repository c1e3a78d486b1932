//! The table of options as a verb's flags.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::console;
use crate::options::{BACKTEST, Declaration, Kind, Options, ROUTE, Source, TABLE, Value, Verbs};
use crate::{Error, Network, Result};

/// A verb's input files, and the flags that it was given.
pub(super) struct Flags<const VERB: Verbs> {
    files: Vec<PathBuf>,
    given: Vec<(&'static Declaration, Value)>,
}

/// The same, checked.
pub(super) struct Call {
    pub(super) source: Source,
    pub(super) options: Options,
    /// Every file that is read.
    pub(super) inputs: Vec<PathBuf>,
}

impl<const VERB: Verbs> Flags<VERB> {
    pub(super) fn call(self) -> Result<Call> {
        let (source, mut options) = (Source::Files(self.files), Options::default());
        (self.given.into_iter()).try_for_each(|(option, value)| options.set(option, value))?;
        let inputs = options.inputs(Some(&source));
        if inputs.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Error::input("only one file can come from standard input"));
        }
        Ok(Call {
            source,
            options,
            inputs,
        })
    }
}

impl Call {
    /// Reads the network, and tells what was assumed or dropped.
    pub(super) fn read(&self) -> Result<Network> {
        let network = self.options.read(&self.source)?;
        network
            .notes()
            .iter()
            .for_each(|note| console::tell("note", note));
        Ok(network)
    }
}

fn known(verb: Verbs) -> impl Iterator<Item = &'static Declaration> {
    TABLE.iter().filter(move |option| option.verbs & verb != 0)
}

fn flag(option: &'static Declaration, verb: Verbs) -> Arg {
    let flag = (Arg::new(option.name).long(option.name).help(option.help))
        .help_heading(Some(option.heading).filter(|&heading| heading != "Options"))
        .aliases((option.name == "maximize").then_some("maximise"))
        .required(matches!(option.name, "tree" | "train" | "test"))
        .conflicts_with_all(option.excludes)
        .hide(option.unused_by & verb != 0);
    let choices = option
        .choices
        .iter()
        .map(|&(word, help)| PossibleValue::new(word).help(help));
    let parser: ValueParser = match option.kind {
        Kind::Switch => return flag.action(ArgAction::SetTrue),
        kind if kind.is_path() => value_parser!(PathBuf),
        _ if !option.choices.is_empty() => PossibleValuesParser::new(choices).into(),
        // A value that may start with a hyphen would otherwise swallow the next flag.
        _ => (|text: &str| match text.strip_prefix("--") {
            Some(flag) if flag == "json" || crate::options::find(flag).is_some() => {
                Err(Error::options("its value is missing"))
            }
            _ => option
                .check(Value::Text(text.into()))
                .map(|()| text.to_owned()),
        })
        .into(),
    };
    let may_be_negative = matches!(
        option.kind,
        Kind::ByRank | Kind::ByScenario | Kind::Links | Kind::Number | Kind::Texts
    );
    (flag.value_name(option.value_name).value_parser(parser))
        .action(if option.kind.is_list() {
            ArgAction::Append
        } else {
            ArgAction::Set
        })
        .value_delimiter(option.has_commas.then_some(','))
        .allow_negative_numbers(true)
        .allow_hyphen_values(may_be_negative)
}

fn value(option: &Declaration, matches: &mut ArgMatches) -> Option<Value> {
    Some(match option.kind {
        Kind::Switch => matches
            .get_flag(option.name)
            .then_some(Value::Switch(true))?,
        kind if kind.is_path() => Value::Path(matches.remove_one(option.name)?),
        kind if kind.is_list() => Value::Texts(matches.remove_many(option.name)?.collect()),
        _ => Value::Text(matches.remove_one(option.name)?),
    })
}

impl<const VERB: Verbs> clap::Args for Flags<VERB> {
    fn augment_args(command: Command) -> Command {
        let (name, help) = match VERB {
            BACKTEST => (
                "LOG",
                "A timestamped log or K7 trace, plain or gzipped; `-` is standard input",
            ),
            ROUTE => (
                "LOG",
                "A timestamped log or K7 trace, plain or gzipped; `-` or a named pipe is followed as it grows",
            ),
            _ => (
                "FILE",
                "A table, workbook, matrix, graph, log, trace or snapshot, plain or gzipped; `-` is standard input",
            ),
        };
        let files = (Arg::new("files").value_name(name).help(help).required(true))
            .action(ArgAction::Append)
            .num_args(1..)
            .value_parser(value_parser!(PathBuf));
        command
            .arg(files)
            .args(known(VERB).map(|option| flag(option, VERB)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const VERB: Verbs> clap::FromArgMatches for Flags<VERB> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let matches = &mut matches.clone();
        Ok(Self {
            files: matches.remove_many("files").into_iter().flatten().collect(),
            given: known(VERB)
                .filter_map(|option| Some((option, value(option, matches)?)))
                .collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
