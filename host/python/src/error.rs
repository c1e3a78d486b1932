//! The library's errors as the package's exceptions, and its options as keyword arguments.

use std::fmt::Display;

use owatree::{Cause, ErrorKind, Message, OptionName};
use pyo3::prelude::*;

/// The exception of this name in `owatree._errors`.
pub(crate) fn raise(class: &str, message: impl Display) -> PyErr {
    Python::attach(|py| {
        let class = py.import("owatree._errors")?.getattr(class)?;
        Ok(PyErr::from_value(class.call1((message.to_string(),))?))
    })
    .unwrap_or_else(|error| error)
}

pub(crate) fn exception(error: owatree::Error) -> PyErr {
    let class = match error.cause() {
        Cause::Device => "DeviceError",
        _ if error.kind() == ErrorKind::Failure => "FailureError",
        Cause::Options => "OptionError",
        Cause::Criterion => "CriterionError",
        Cause::NoSuchNode => "NoSuchNodeError",
        Cause::NoSuchLink => "NoSuchLinkError",
        Cause::AmbiguousLink => "AmbiguousLinkError",
        Cause::NotATree => "NotATreeError",
        Cause::OutOfRange | Cause::TooLarge => "OutOfRangeError",
        Cause::Unreadable => "UnreadableError",
        Cause::Malformed | Cause::AmbiguousFile => "ReadError",
        Cause::Unproved => "UnprovedError",
        _ => "InputError",
    };
    raise(class, error.message().spelled(keyword))
}

pub(crate) fn keyword(option: OptionName<'_>) -> String {
    let name = match option.name {
        "from" => "from_".to_owned(),
        "no-header" => return "header=False".to_owned(),
        name => name.replace('-', "_"),
    };
    match option.value {
        None => name,
        Some(value @ ("True" | "False")) => format!("{name}={value}"),
        Some(number) if number.parse::<f64>().is_ok() => format!("{name}={number}"),
        Some(word) => format!("{name}=\"{word}\""),
    }
}

pub(crate) fn spelled<'m>(messages: impl IntoIterator<Item = &'m Message>) -> Vec<String> {
    let spell = |message: &Message| message.spelled(keyword).to_string();
    messages.into_iter().map(spell).collect()
}
