//! Excel and OpenDocument workbooks, as openpyxl, xlwt, odfpy and pandas wrote them.

use owatree::read::{NodeTable, ReadOptions};

use crate::{assert_noted, assert_refused, gzip, links, read, to_csv};

const XLSX: &[u8] = include_bytes!("workbooks/farm.xlsx");
const MATRICES: &[u8] = include_bytes!("workbooks/matrices.xlsx");

#[test]
fn every_kind_of_workbook_gives_the_same_links() {
    let (xls, ods) = (
        include_bytes!("workbooks/farm.xls"),
        include_bytes!("workbooks/farm.ods"),
    );
    for file in [XLSX, xls, ods, &gzip(XLSX)] {
        assert_eq!(links(file), "\"gate, north\",7,1.5,-2 7,'=x,0.1,3");
        assert_refused(&ReadOptions::new(), &file[..file.len() / 2], "damaged");
    }
    assert_noted(&read(&ReadOptions::new(), XLSX), "the sheet \"Links\"");
    assert_eq!(
        NodeTable::from_bytes("farm", XLSX).unwrap_err().line(),
        Some(4)
    );
}

#[test]
fn several_sheets_need_a_choice_and_may_each_be_a_scenario() {
    let sheets = |names: &[&str]| ReadOptions::new().sheets(names.iter().copied());
    assert_refused(&sheets(&[]), MATRICES, "\"Night\", \"Spoilt\"; --sheet");
    assert_eq!(
        to_csv(&read(&sheets(&["day", "Night"]), MATRICES).network),
        "source,target,Day,Night\na,b,1,4\na,c,2,5\nb,c,3,6\n"
    );
    assert_refused(
        &sheets(&["Spoilt"]),
        MATRICES,
        "sheet \"Spoilt\", line 5: column 3",
    );
    assert_refused(&sheets(&["Dusk"]), MATRICES, "none is named \"Dusk\"");
    assert_refused(&sheets(&["Day"]), "a,b,1", "only to a workbook");
}

#[test]
fn text_that_was_pasted_into_one_column_is_split() {
    assert_eq!(
        links(include_bytes!("workbooks/pasted.xlsx")),
        "a,b,1 b,c,2"
    );
}

#[test]
fn a_cell_says_more_than_its_text() {
    let book = include_bytes!("workbooks/types.xlsx");
    let sheet = |name| ReadOptions::new().sheets([name]);
    let links = |options| to_csv(&read(&options, book).network);
    assert_eq!(
        links(sheet("Merged")),
        "source,target,day\na,b,1.234\na,c,2\n"
    );
    assert_refused(&sheet("Hidden"), book, "\"helper\" is hidden");
    assert_refused(&sheet("Formula"), book, "no stored results");
    for name in ["Hidden", "Formula"] {
        assert_eq!(
            links(sheet(name).scenarios(["day"])),
            "source,target,day\na,b,3\n"
        );
    }
    assert_refused(
        &sheet("Error"),
        book,
        "line 2: column 2 (\"target\") is the error #N/A",
    );
}
