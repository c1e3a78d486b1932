//! Excel and OpenDocument workbooks. A row's line is its number in the sheet.

use std::io::{BufReader, Cursor};

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible, Sheets};
use foldhash::HashMap;
use quick_xml::events::Event;

use super::cell::is_number;
use super::{Kind, MAX_COLUMNS, Rows, Stated, Table, Type};
use crate::diagnostic::words::{quote, quote_all};
use crate::diagnostic::{message, option};
use crate::read::source::check_size;
use crate::{Error, Message, NetworkError, Result};

/// No spreadsheet has more.
const MAX_ROWS: usize = 1 << 20;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

struct Workbook<'a> {
    sheets: Sheets<Cursor<&'a [u8]>>,
    /// For what calamine does not tell of an `.xlsx` file.
    archive: Option<Archive<'a>>,
}

/// The name and table of each `wanted` sheet or, with none wanted, of the only one that has data.
pub(crate) fn sheets(
    bytes: &[u8],
    wanted: &[String],
    notes: &mut Vec<Message>,
) -> Result<Vec<(String, Table)>> {
    // calamine panics on some damaged files.
    let read =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(bytes, wanted, notes)));
    read.map_err(|_| Error::malformed("the workbook is damaged"))?
}

fn read(bytes: &[u8], wanted: &[String], notes: &mut Vec<Message>) -> Result<Vec<(String, Table)>> {
    let archive = Archive::new(Cursor::new(bytes)).ok();
    let size = archive.as_ref().and_then(Archive::decompressed_size);
    check_size(size.unwrap_or(0).try_into().unwrap_or(u64::MAX))?;
    let sheets = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        Error::malformed("this is no workbook that can be read: it is damaged, has a password, or is another kind of archive")
    })?;
    let mut all = sheets.sheets_metadata().to_vec();
    all.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut workbook = Workbook { sheets, archive };
    let mut table = |name: &String| {
        let table = workbook
            .table(name)
            .map_err(|error| error.within(format!("sheet {}", quote(name))));
        Ok::<_, Error>((name.clone(), table?))
    };
    if !wanted.is_empty() {
        let find = |name: &String| {
            let sheet = all
                .iter()
                .find(|sheet| sheet.name.to_lowercase() == name.to_lowercase());
            let names = quote_all(all.iter().map(|sheet| &sheet.name));
            let absent =
                || Error::options(format!("none is named {}; there are {names}", quote(name)));
            table(&sheet.ok_or_else(|| absent().in_option("sheet"))?.name)
        };
        return wanted.iter().map(find).collect();
    }
    let visible = all
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible);
    let mut filled: Vec<_> = visible
        .map(|sheet| table(&sheet.name))
        .collect::<Result<_>>()?;
    // A sheet of notes beside the data leaves no doubt.
    let has_numbers =
        |(_, table): &(_, Table)| table.rows.iter().any(|row| row.cells().any(is_number));
    let has_data = filled.iter().any(has_numbers);
    filled.retain(|sheet| sheet.1.rows.len() > 0 && has_numbers(sheet) == has_data);
    let (names, choice) = (
        quote_all(filled.iter().map(|(name, _)| name)),
        option("sheet"),
    );
    match filled.len() {
        0 => {
            return Err(Error::malformed(
                "the workbook has no visible sheet with data",
            ));
        }
        1 => notes.extend((all.len() > 1).then(|| {
            message!(
                "read the sheet {names}, the only one with data ({})",
                choice
            )
        })),
        _ => {
            return Err(Error::ambiguous(message!(
                "several sheets hold data: {names}; {} picks the network's, and any other table needs a file of its own",
                choice
            )));
        }
    }
    Ok(filled)
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::malformed(format!("{:.200}", error.to_string()))
}

/// A cell's row and column, its value, and whether a formula gave that.
type Visit<'v> = &'v mut dyn FnMut((u32, u32), Data, bool) -> Result<()>;

impl Workbook<'_> {
    /// Goes through the cells row by row.
    fn walk(&mut self, name: &str, visit: Visit<'_>) -> Result<()> {
        if let Sheets::Xlsx(xlsx) = &mut self.sheets {
            let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                visit(cell.pos, cell.value.into(), cell.formula.is_some())?;
            }
            return Ok(());
        }
        let range = self.sheets.worksheet_range(name).map_err(damaged)?;
        let formulas = self.sheets.worksheet_formula(name).unwrap_or_default();
        let (top, left) = range.start().unwrap_or_default();
        range.cells().try_for_each(|(row, column, value)| {
            let place = (top + row as u32, left + column as u32);
            visit(
                place,
                value.clone(),
                formulas.get_value(place).is_some_and(|it| !it.is_empty()),
            )
        })
    }

    fn table(&mut self, name: &str) -> Result<Table> {
        // Programs other than spreadsheets store nothing or 0 for each formula, and ask for a new calculation.
        let is_stale = self
            .elements("xl/workbook.xml", "calcPr")
            .iter()
            .any(|it| is_set(it, "fullCalcOnLoad"));
        let (mut left, mut has_results) = (u32::MAX, false);
        self.walk(name, &mut |(row, column), value, is_formula| {
            if value != Data::Empty || is_formula {
                NetworkError::check(row as usize + 1, MAX_ROWS, "rows in a sheet")?;
                left = left.min(column);
            }
            has_results |=
                is_formula && value != Data::Empty && !(is_stale && value == Data::Float(0.0));
            Ok(())
        })?;
        let merged = match &mut self.sheets {
            Sheets::Xlsx(xlsx) => xlsx.merge_cells_by_sheet_name(name).ok(),
            Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(name).ok(),
            _ => None,
        };
        let in_one_column = merged
            .into_iter()
            .flatten()
            .filter(|area| area.start.1 == area.end.1);
        let mut grid = Grid {
            merged: in_one_column
                .map(|Dimensions { start, end }| (start, end.0))
                .collect(),
            ..Grid::default()
        };
        self.walk(name, &mut |place, value, is_formula| match value {
            _ if is_formula && !has_results => grid.put(place, left, ("=".into(), Type::Formula)),
            Data::Empty => Ok(()),
            value => grid.put(place, left, cell(value)),
        })?;
        grid.end_row()?;
        let hidden = self.hidden_columns(name).unwrap_or_default().into_iter();
        let apart =
            hidden.filter_map(|column| Some((column.checked_sub(left as usize)?, "is hidden")));
        Ok(Table::new(
            grid.rows,
            Stated {
                apart: apart.collect(),
                ..Stated::default()
            },
        ))
    }

    /// From 0.
    fn hidden_columns(&mut self, name: &str) -> Option<Vec<usize>> {
        let mut find = |part, tag, (key, value): (&str, &str), wanted: &str| {
            let mut elements = self.elements(part, tag).into_iter();
            elements
                .find(|it| it.get(key).is_some_and(|own| own == value))?
                .remove(wanted)
        };
        let id = find("xl/workbook.xml", "sheet", ("name", name), "id")?;
        let part = find(
            "xl/_rels/workbook.xml.rels",
            "Relationship",
            ("Id", &id),
            "Target",
        )?;
        let part = part
            .strip_prefix('/')
            .map_or(format!("xl/{part}"), str::to_owned);
        let columns = self.elements(&part, "col").into_iter().filter(|it| {
            is_set(it, "hidden")
                || it
                    .get("width")
                    .is_some_and(|width| width.parse() == Ok(0.0))
        });
        let range = |it: Attributes| {
            let [first, last] = ["min", "max"].map(|key| it.get(key)?.parse::<usize>().ok());
            Some(first?.saturating_sub(1)..last?.min(MAX_COLUMNS))
        };
        Some(
            columns
                .filter_map(range)
                .flatten()
                .take(MAX_COLUMNS)
                .collect(),
        )
    }

    /// The elements of one name in a part of the archive, ahead of any cells.
    fn elements(&mut self, part: &str, tag: &str) -> Vec<Attributes> {
        let Some(Ok(part)) = self.archive.as_mut().map(|archive| archive.by_name(part)) else {
            return Vec::new();
        };
        let (mut xml, mut buffer, mut found) = (
            quick_xml::Reader::from_reader(BufReader::new(part)),
            Vec::new(),
            Vec::new(),
        );
        while found.len() < MAX_COLUMNS {
            buffer.clear();
            match xml.read_event_into(&mut buffer) {
                Ok(Event::Start(it)) if it.local_name().into_inner() == "sheetData" => break,
                Ok(Event::Start(it) | Event::Empty(it)) if it.local_name().into_inner() == tag => {
                    let attributes = it.attributes().flatten().filter_map(|it| {
                        let value = it
                            .normalized_value(quick_xml::XmlVersion::Explicit1_0)
                            .ok()?;
                        Some((
                            it.key.local_name().into_inner().to_owned(),
                            value.into_owned(),
                        ))
                    });
                    found.push(attributes.collect());
                }
                Ok(Event::Eof) | Err(_) => break,
                Ok(_) => {}
            }
        }
        found
    }
}

type Attributes = HashMap<String, String>;

fn is_set(element: &Attributes, key: &str) -> bool {
    element
        .get(key)
        .is_some_and(|value| value == "1" || value == "true")
}

/// Makes rows of cells that come one by one.
#[derive(Default)]
struct Grid {
    rows: Rows,
    /// The last row of each area that is merged within a column, by its first cell.
    merged: HashMap<(u32, u32), u32>,
    row: u32,
    /// Each column's latest cell, and the last row in which that holds.
    cells: Vec<Option<((String, Type), u32)>>,
}

impl Grid {
    fn put(
        &mut self,
        place @ (row, column): (u32, u32),
        left: u32,
        cell: (String, Type),
    ) -> Result<()> {
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        let at = column.saturating_sub(left) as usize;
        NetworkError::check(at + 1, MAX_COLUMNS, "columns")?;
        self.cells.resize(self.cells.len().max(at + 1), None);
        self.cells[at] = Some((cell, self.merged.get(&place).copied().unwrap_or(row)));
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        for cell in &self.cells {
            let cell = cell.as_ref().filter(|(_, last)| self.row <= *last);
            let (text, kind) = cell.map_or(("", Type::Text), |((text, kind), _)| (text, *kind));
            self.rows.push(text, kind);
        }
        self.rows.end_row(self.row as usize + 1, Kind::Data)
    }
}

fn cell(value: Data) -> (String, Type) {
    match value {
        Data::String(text) => (text.trim().replace(['\r', '\n'], " "), Type::Text),
        // Plain digits would pad a huge number with zeros that it does not have.
        Data::Float(number) if number.abs() >= 1e18 => (format!("{number:e}"), Type::Number),
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            (
                format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"),
                Type::Text,
            )
        }
        Data::Int(_) | Data::Float(_) => (value.to_string(), Type::Number),
        Data::Error(_) => (value.to_string(), Type::Error),
        _ => (value.to_string(), Type::Text),
    }
}
