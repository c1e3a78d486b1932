//! Excel and OpenDocument workbooks. A row's line is its number in the sheet.

use std::io::Cursor;

use calamine::{Data, Range, Reader, SheetType, SheetVisible};

use super::input::check_size;
use super::text::cell::is_number;
use super::text::cells::Cells;
use crate::diagnostic::words::{quote, quote_all};
use crate::diagnostic::{message, option};
use crate::{Error, Message, Result};

/// The name and cells of each `wanted` sheet or, with none wanted, of the only one that has data.
pub(super) fn sheets(bytes: &[u8], wanted: &[String], notes: &mut Vec<Message>) -> Result<Sheets> {
    if let Ok(archive) = zip::ZipArchive::new(Cursor::new(bytes)) {
        let size = archive.decompressed_size().unwrap_or(0);
        check_size(size.try_into().unwrap_or(u64::MAX))?;
    }
    // calamine panics on some damaged files.
    let read = std::panic::catch_unwind(|| read(bytes, wanted));
    let (sheets, note) = read.map_err(|_| Error::malformed("the workbook is damaged"))??;
    notes.extend(note);
    Ok(sheets)
}

type Sheets = Vec<(String, Cells)>;

fn read(bytes: &[u8], wanted: &[String]) -> Result<(Sheets, Option<Message>)> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        Error::malformed(
            "this is no workbook that can be read: it is damaged, has a password, or is another kind of archive",
        )
    })?;
    let mut all = workbook.sheets_metadata().to_vec();
    all.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut cells = |name: &str| {
        let damaged = |error| format!("sheet {}: {error:.200}", quote(name));
        let range = (workbook.worksheet_range(name))
            .map_err(|error| Error::malformed(damaged(error.to_string())))?;
        let has_gaps = range.cells().any(|(_, _, cell)| *cell == Data::Empty);
        let formulas = has_gaps
            .then(|| workbook.worksheet_formula(name).ok())
            .flatten();
        let lacks_results = formulas.is_some_and(|formulas| lacks_results(&range, &formulas));
        Ok::<_, Error>((range, lacks_results))
    };
    let mut sheets = Vec::new();
    for name in wanted {
        let lower = name.to_lowercase();
        let Some(sheet) = all.iter().find(|sheet| sheet.name.to_lowercase() == lower) else {
            return Err(Error::options(message!(
                "{}: none is named {}; there are {}",
                option("sheet"),
                quote(name),
                quote_all(all.iter().map(|sheet| &sheet.name))
            )));
        };
        sheets.push((sheet.name.clone(), as_cells(cells(&sheet.name)?)?));
    }
    if !wanted.is_empty() {
        return Ok((sheets, None));
    }

    let mut filled = Vec::new();
    for sheet in (all.iter()).filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let (range, _) = cells(&sheet.name)?;
        if range.used_cells().next().is_some() {
            filled.push((&sheet.name, has_numbers(&range)));
        }
    }
    // A sheet of notes beside the data leaves no doubt.
    if filled.iter().any(|&(_, has_numbers)| has_numbers) {
        filled.retain(|&(_, has_numbers)| has_numbers);
    }
    match filled[..] {
        [] => Err(Error::malformed(
            "the workbook has no visible sheet with data",
        )),
        [(name, _)] => {
            let note = message!(
                "read the sheet {}, the only one with data ({})",
                quote(name),
                option("sheet")
            );
            let sheet = (name.clone(), as_cells(cells(name)?)?);
            Ok((vec![sheet], (all.len() > 1).then_some(note)))
        }
        _ => Err(Error::ambiguous(message!(
            "several sheets hold data: {}; {} picks the network's, and any other table needs a file of its own",
            quote_all(filled.iter().map(|(name, _)| name)),
            option("sheet")
        ))),
    }
}

fn has_numbers(range: &Range<Data>) -> bool {
    range.used_cells().any(|(_, _, cell)| match cell {
        Data::Int(_) | Data::Float(_) => true,
        Data::String(text) => is_number(text),
        _ => false,
    })
}

/// Programs other than spreadsheets write formulas without working them out.
fn lacks_results(values: &Range<Data>, formulas: &Range<String>) -> bool {
    let (top, left) = formulas.start().unwrap_or_default();
    let mut results = (formulas.used_cells())
        .map(|(row, column, _)| values.get_value((top + row as u32, left + column as u32)))
        .peekable();
    results.peek().is_some() && results.all(|result| result.is_none_or(|cell| *cell == Data::Empty))
}

fn as_cells((range, lacks_results): (Range<Data>, bool)) -> Result<Cells> {
    if lacks_results {
        return Err(Error::malformed(
            "the formulas have no stored results; open the workbook in a spreadsheet and save it",
        ));
    }
    let rows_above = range.start().map_or(0, |(row, _)| row);
    let mut cells = Cells::default();
    for (row, line) in range.rows().zip(rows_above as usize + 1..) {
        row.iter()
            .try_for_each(|cell| cells.push_text(&cell_text(cell)))?;
        cells.end_row(line);
    }
    Ok(cells)
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::String(text) => text.trim().replace(['\r', '\n'], " "),
        // Plain digits would pad a huge number with zeros that it does not have.
        Data::Float(number) if number.abs() >= 1e18 => format!("{number:e}"),
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
        other => other.to_string(),
    }
}
