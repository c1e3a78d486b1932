//! Excel and OpenDocument workbooks. A sheet becomes CSV, with each row on the line of its number.

use std::io::Cursor;

use calamine::{Data, Range, Reader, SheetType, SheetVisible};

use super::ReadError;
use super::error::{list, quote};
use super::input::check_size;
use super::text::cell::is_number;
use super::text::records::push_cell;
use crate::spelling::spelled;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLD_EXCEL_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(OLD_EXCEL_MARK)
}

/// The name and text of each `wanted` sheet or, with none wanted, of the only one that has data.
pub(super) fn sheets(
    bytes: &[u8],
    wanted: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<(String, String)>, ReadError> {
    if let Ok(archive) = zip::ZipArchive::new(Cursor::new(bytes)) {
        let size = archive.decompressed_size().unwrap_or(0);
        check_size(size.try_into().unwrap_or(u64::MAX))?;
    }
    // calamine panics on some damaged files.
    let read = std::panic::catch_unwind(|| read(bytes, wanted));
    let (sheets, note) = read.map_err(|_| ReadError::new("the workbook is damaged"))??;
    notes.extend(note);
    Ok(sheets)
}

type Sheets = Vec<(String, String)>;

fn read(bytes: &[u8], wanted: &[String]) -> Result<(Sheets, Option<String>), ReadError> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        ReadError::new(
            "this is no workbook that can be read: it is damaged, has a password, or is another kind of archive",
        )
    })?;
    let mut all = workbook.sheets_metadata().to_vec();
    all.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut cells = |name: &str| {
        let damaged = |error| format!("sheet {}: {error:.200}", quote(name));
        let range = (workbook.worksheet_range(name))
            .map_err(|error| ReadError::new(damaged(error.to_string())))?;
        let has_gaps = range.cells().any(|(_, _, cell)| *cell == Data::Empty);
        let formulas = has_gaps
            .then(|| workbook.worksheet_formula(name).ok())
            .flatten();
        let lacks_results = formulas.is_some_and(|formulas| lacks_results(&range, &formulas));
        Ok::<_, ReadError>((range, lacks_results))
    };
    let mut sheets = Vec::new();
    for name in wanted {
        let lower = name.to_lowercase();
        let Some(sheet) = all.iter().find(|sheet| sheet.name.to_lowercase() == lower) else {
            return Err(ReadError::misfit(format!(
                "{}: none is named {}; there are {}",
                spelled("--sheet"),
                quote(name),
                list(all.iter().map(|sheet| &sheet.name))
            )));
        };
        sheets.push((sheet.name.clone(), as_csv(cells(&sheet.name)?)?));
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
        [] => Err(ReadError::new(
            "the workbook has no visible sheet with data",
        )),
        [(name, _)] => {
            let note = format!(
                "read the sheet {}, the only one with data ({})",
                quote(name),
                spelled("--sheet")
            );
            let sheet = (name.clone(), as_csv(cells(name)?)?);
            Ok((vec![sheet], (all.len() > 1).then_some(note)))
        }
        _ => Err(ReadError::ambiguous(format!(
            "several sheets hold data: {}; {} picks the network's, and any other table needs a file of its own",
            list(filled.iter().map(|(name, _)| name)),
            spelled("--sheet")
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

fn as_csv((range, lacks_results): (Range<Data>, bool)) -> Result<String, ReadError> {
    if lacks_results {
        return Err(ReadError::new(
            "the formulas have no stored results; open the workbook in a spreadsheet and save it",
        ));
    }
    let rows_above = range.start().map_or(0, |(row, _)| row);
    check_size(rows_above.into())?;
    let mut csv = "\n".repeat(rows_above as usize);
    for row in range.rows() {
        for (column, cell) in row.iter().enumerate() {
            csv.extend((column > 0).then_some(','));
            push_cell(&mut csv, &cell_text(cell));
            check_size(csv.len() as u64)?;
        }
        csv.push('\n');
    }
    Ok(csv)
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
