//! How serde_json lays a report out: long lists have one item to a line, and numbers keep every digit.

use std::fmt::Display;
use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::diagnostic::printable;

/// A number as it prints. It travels as bytes, which [`Layout`] writes as they are.
pub(crate) struct Exact<T>(pub(crate) T);

impl<T: Display> Serialize for Exact<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut buffer = io::Cursor::new([0; 64]);
        match write!(buffer, "{}", self.0) {
            Ok(()) => serializer.serialize_bytes(&buffer.get_ref()[..buffer.position() as usize]),
            Err(_) => serializer.serialize_bytes(self.0.to_string().as_bytes()),
        }
    }
}

/// Each field has a line, as has each item of the `long_fields`. With `None` there is one line.
pub(crate) fn write(
    value: &impl Serialize,
    long_fields: Option<&'static [&'static str]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    // serde_json writes in tiny pieces, and each would be a dynamic call.
    let mut out = io::BufWriter::new(out);
    value.serialize(&mut serde_json::Serializer::with_formatter(
        &mut out,
        Layout::new(long_fields),
    ))?;
    writeln!(out)?;
    out.flush()
}

struct Layout {
    /// The fields whose items get a line each.
    long_fields: &'static [&'static str],
    /// For each open list or object, whether it is long and whether it has an item yet.
    open: Vec<[bool; 2]>,
    is_in_key: bool,
    next_is_long: bool,
}

impl Layout {
    fn new(long_fields: Option<&'static [&'static str]>) -> Self {
        Self {
            long_fields: long_fields.unwrap_or_default(),
            open: Vec::new(),
            is_in_key: false,
            next_is_long: long_fields.is_some(),
        }
    }

    fn begin<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.open
            .push([std::mem::take(&mut self.next_is_long), false]);
        out.write_all(bracket)
    }

    fn item<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.next_is_long = false;
        match self.open.last_mut() {
            Some([true, has_items]) => {
                *has_items = true;
                out.write_all(if is_first { b"" } else { b"," })?;
                self.new_line(out)
            }
            _ => out.write_all(if is_first { b"" } else { b", " }),
        }
    }

    fn end<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.open.pop() == Some([true, true]) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }

    fn new_line<W: ?Sized + Write>(&self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n")?;
        (self.open.iter().filter(|[is_long, _]| *is_long)).try_for_each(|_| out.write_all(b"  "))
    }
}

impl Formatter for Layout {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        is_first: bool,
    ) -> io::Result<()> {
        self.item(out, is_first)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        is_first: bool,
    ) -> io::Result<()> {
        self.is_in_key = true;
        self.item(out, is_first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.is_in_key = false;
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"}")
    }

    fn write_byte_array<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        number: &[u8],
    ) -> io::Result<()> {
        out.write_all(number)
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        self.next_is_long = self.is_in_key && self.long_fields.contains(&text);
        printable::write_json(text, out)
    }
}
