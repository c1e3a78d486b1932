//! The last line of a log, which its writer may not have finished.

use serde_json::value::RawValue;

use super::parser::RowParser;
use crate::Message;
use crate::diagnostic::message;
use crate::read::format::Format;
use crate::read::text::cell::is_number;
use crate::read::text::records::{Body, Kind, Record};
use crate::read::text::sheet::Sheet;
use crate::read::time::Stamp;
use crate::read::{ReadOptions, source};

/// The whole lines, and a last one that has no line end.
fn split(text: &str) -> Option<(&str, &str)> {
    let (whole, last) = text.split_at(text.rfind(['\n', '\r'])? + 1);
    (!last.trim().is_empty()).then_some((whole, last))
}

pub(crate) fn note_skipped(whole: &str) -> Message {
    note_skipped_line(source::line_at(whole, whole.len()))
}

pub(crate) fn note_skipped_line(line: usize) -> Message {
    message!("skipped the last line, {line}, which is half-written")
}

/// JSON Lines without their last, if that ends inside its record.
pub(crate) fn whole_records(text: &str) -> Option<&str> {
    let (whole, last) = split(text)?;
    let ends_early =
        |line: &str| serde_json::from_str::<&RawValue>(line).is_err_and(|error| error.is_eof());
    // The parser calls the start of a number, such as `0.`, malformed.
    (ends_early(last) || ends_early(&format!("{last}0"))).then_some(whole)
}

/// The text of a table without its last line, if it is a log and that line shows a cut.
pub(crate) fn whole_rows<'t>(
    text: &'t str,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Option<&'t str> {
    let (whole, last) = split(text)?;
    let sheet = Sheet::open(Body::Text(whole), options, &mut Vec::new()).ok()?;
    let format = Some(Format::of_sheet(&sheet, options)).filter(|format| format.is_log())?;
    let parser = RowParser::new(&sheet, format, options, &mut Vec::new()).ok()?;
    let (mut cursor, mut row) = (sheet.data, Record::default());
    cursor.rest = last;
    let is_cut = match cursor.records().read(&mut row) {
        // A line break inside quotes is no line end.
        _ if !sheet.scan(|_| std::ops::ControlFlow::Continue(())) => false,
        Ok(has_row) => has_row && row.kind == Kind::Data && is_cut(&row, &sheet, &parser),
        Err(_) => last.matches('"').count() % 2 == 1,
    };
    if is_cut {
        notes.push(note_skipped(whole));
    } else if parser.time.is_some()
        && parser.value.at + 1 == row.cells.len()
        && !last.ends_with('"')
    {
        notes.push("took the last value for complete, though no line end follows it".into());
    }
    is_cut.then_some(whole)
}

/// Whether the row has fewer cells than the others, or its last one is only the start of a value.
fn is_cut(row: &Record<'_>, sheet: &Sheet<'_>, parser: &RowParser) -> bool {
    let others = sheet.sample();
    let width = others.iter().map(|row| row.cells.len()).min().unwrap_or(0);
    let column = row.cells.len() - 1;
    let cell = row.cell(column);
    let always = |holds: fn(&str) -> bool| others.iter().all(|row| holds(row.cell(column)));
    let is_start_of_number =
        cell.ends_with(['.', ',', '-', '+', 'e', 'E']) && is_number(&format!("{cell}0"));
    let is_time = parser.time.as_ref().is_some_and(|time| time.at == column);
    let is_short_time = || others.iter().all(|row| row.cell(column).len() > cell.len());
    row.cells.len() < width
        || (cell.is_empty() && (column == parser.value.at || always(|cell| !cell.is_empty())))
        || (column == parser.value.at && is_start_of_number)
        || (is_time
            && always(|cell| Stamp::parse(cell).is_ok())
            && (is_short_time() || Stamp::parse(cell).is_err()))
}
