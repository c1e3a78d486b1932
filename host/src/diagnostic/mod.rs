//! Notes and errors as values. They name options by their ids, and each front end spells those.

mod error;
mod message;
pub(crate) mod printable;
pub(crate) mod words;

pub use self::error::{Cause, Error, ErrorKind, Result};
pub(crate) use self::message::{Builder, Plain, message, option};
pub use self::message::{Message, OptionName, Spelling};
