//! Tables as people save them: the same links, or a message that names the cause.

use owatree::read::{DecimalMark, Missing, ReadOptions};

use crate::{assert_noted, assert_refused, gzip, links, links_with, read};

const LINKS: &str = "a,b,1.5,2 b,c,3,1200";

#[test]
fn layouts_give_the_same_links() {
    for file in [
        "source,target,day,night\na,b,1.5,2\nb,c,3,1200",
        "From;To;Day;Night\r\na;b;1,5;2\r\nb;c;3;1.200\r\n;;;\r\n",
        "sep=;\nu;v;day;night\ra;b;1,5;2\rb;c;3;1\u{a0}200\r",
        "SRC\tDST\tday\tnight\na\tb\t1.5\t2\nb\tc\t3\t1,200\n",
        "\"source\", \"target\", day, night\n\"a\", \"b\" , 1.5, 2\nb,c,3,\"1,200\"",
        "a b 1.5 2 # near\nb\tc   3 1.2e3\n",
        "a b 1,5 2\nb c 3 1200\n",
        "a,b,1.5,2,\n\n  \nb,c,3,1200,\n",
        "Farm links,,,\n,,,\n# exported, today\nsource,target,day,night\na,b,1.5,2\nb,c,3,1200\nTotal,,4.5,1202",
        "Links from barn to mill\nsource,target,day,night\na,b,1.5,2\nb,c,3,1200",
        "Links from a to c\nfrom to day night\na b 1.5 2\nb c 3 1200",
        ",source,target,day,night\n0,a,b,1.5,2\n1,b,c,3,1200",
        "#,from,to,day,night\n1,a,b,1.5,2\n2,b,c,3,1200",
        ",here,there,day,night\n0,a,b,1.5,2\n1,b,c,3,1200",
        "id,day,Remark,target,night,source\n7,1.5,\"wet, \"\"very\"\"\nlow\",b,2,a\n8,3,,c,1200,b",
        "source,target,2020,2021\na,b,1.5,2\nb,c,3,1200",
        "here,there,base,2030\na,b,1.5,2\nb,c,3,1200",
        "# u v day night\na b 1.5 2\nb c 3 1200",
        "u,v,day,night\na,b,1.5,2\n\u{feff}u,v,day,night\nb,c,3,1200\n\x1a",
        "```csv\nu|v|day|night\na|b|1.5|2\nb|c|3|1200\n```",
        "3 2\na b 1.5 2\nb c 3 1200",
        "3\na b 1.5 2\nb c 3 1200",
        "3 2 2\na b 1.5 2\nb c 3 1200",
    ] {
        assert_eq!(links(file), LINKS, "{file:?}");
    }
}

#[test]
fn encodings_give_the_same_links() {
    let text = "from,to,cost\nKüche,Café,1\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    for file in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"from,to,cost\nK\xfcche,Caf\xe9,1\n".to_vec(),
        gzip(&utf16(&marked, u16::to_le_bytes)),
    ] {
        assert_eq!(links(&file), "Küche,Café,1");
    }
    let unmarked = utf16(text, u16::to_le_bytes);
    assert_refused(&ReadOptions::new(), &unmarked, "--encoding");
    let named = ReadOptions::new().encoding("utf-16le").unwrap();
    assert_eq!(links_with(&named, unmarked), "Küche,Café,1");
    let cyrillic = ReadOptions::new().encoding("windows-1251").unwrap();
    assert_eq!(links_with(&cyrillic, b"from,to,cost\n\xe0,\xe1,1"), "а,б,1");
}

#[test]
fn labels_are_text() {
    let reading = read(
        &ReadOptions::new(),
        "u,v,c\n1,01,1\nBarn,barn,1\ncafe\u{301},1,1\ncafé,01,1",
    );
    assert_eq!(reading.network.node_count(), 5);
    assert_noted(&reading, "\"Barn\" and \"barn\" are different nodes");
    assert_eq!(links("u,v,1,2\nv,w,3,4"), "u,v,1,2 v,w,3,4");
    assert_eq!(
        links("u,v,c\n#1,#2,5\n# a remark\n#2,x,6"),
        "\"#1\",\"#2\",5 \"#2\",x,6"
    );
    assert_noted(
        &read(&ReadOptions::new(), "u,v,c\na,b,1\n#b,c,2"),
        "line 3: skipped 1 row commented out",
    );
}

#[test]
fn rows_count_loops_and_dropped_links() {
    let options = ReadOptions::new().missing(Missing::Drop);
    let network = read(&options, "u,v,c\na,a,1\n\n# no row\na,b,\nb,c,2").network;
    assert_eq!(
        (network.node_count(), network.link_count(), network.row(0)),
        (3, 1, 3)
    );
    assert_eq!(
        (network.link_at_row(3), network.link_at_row(2)),
        (Some(0), None)
    );
}

#[test]
fn counts_are_checked_and_may_add_nodes() {
    assert_eq!(links("3 1\n1 2 5"), "1,2,5 3,3,0");
    assert_eq!(links("3 3 1\n1 2 5\n2 3 6\n1 3 7"), "1,2,5 2,3,6 1,3,7");
    assert_eq!(links("1 2 1\n2 3 6\n1 3 7"), "1,2,1 2,3,6 1,3,7");
    assert_refused(
        &ReadOptions::new(),
        "3 3\n1 2 5\n2 3 6",
        "line 1: the counts 3 3 do not fit",
    );
}

#[test]
fn row_numbers_from_r_are_no_end() {
    assert_eq!(
        links("from to c\n\"1\" a b 5\n\"2\" b c 6\n\"3\" a c 7"),
        "a,b,5 b,c,6 a,c,7"
    );
}

#[test]
fn faults_name_their_place() {
    for (file, expected) in [
        (
            "u,v,day\na,b,1\nb,c,NaN",
            "in, line 3: column 3 (\"day\"): \"NaN\" is not a finite number",
        ),
        (
            "u,v,day,night\r\na,b,1,1\r\nb,c,2",
            "line 3: column 4 (\"night\") is empty",
        ),
        (
            "u,v,day\n\"a\r\nb\",b,1\rb,c,x",
            "line 4: column 3 (\"day\"): \"x\" is not a number",
        ),
        ("u,v,day,night\na,b,1,inf", "line 2: column 4"),
        ("a,b,oops\nb,c,2\na,c,3", "line 1: column 3: \"oops\""),
        ("u,v,day,lag\na,b,1,12 ms", "\"12 ms\" is not a number"),
        ("u,v,day\na,b,1,5", "line 2: 4 cells, but the header has 3"),
        ("a b 1 2\nb c 3\na c 1 1", "line 2: 3 cells"),
        (
            "u,v,day,\na,b,1,5",
            "column 4 holds numbers but has no name",
        ),
        ("u,v,day\n,b,1", "line 2: column 1 (\"u\") is empty"),
        ("u,v,day\n\"a,b,1\nb,c,2", "line 2: a quote is not closed"),
        (
            "u;v;day\na;b;1,234",
            "line 2: column 3 (\"day\"): \"1,234\" may hold a decimal mark",
        ),
        ("u;v;day\na;b;1.234", "--decimal-mark"),
        (
            "u;v;day\na;b;1,5\nb;c;2.5",
            "line 3: column 3 (\"day\"): \"2.5\" does not use",
        ),
        ("u,v,day\na,b,12345678901234567890123", "never rounded"),
        ("u,v,day,day\na,b,1,2", "two scenarios are named \"day\""),
        ("u,v,day\na,b,\x1b[2J1\nb,c,1", "\\u{1b}[2J1"),
        ("a,b,1\nu,v,day\nb,c,2", "line 1: this looks like a link"),
        ("u,v,day\n", "no links follow the header"),
        ("u,v\na,b", "the links have no costs"),
        ("", "no rows"),
        ("PK\x03\x04", "no workbook that can be read"),
    ] {
        assert_refused(&ReadOptions::new(), file, expected);
    }
    assert_refused(
        &ReadOptions::new(),
        &gzip(b"u,v,day\na,b,1\n")[..24],
        "cut short",
    );
}

#[test]
fn options_settle_what_is_open() {
    let new = ReadOptions::new;
    let file = "u,v,day,night\na,b,1,\nb,c,2,7";
    for (options, expected) in [
        (new().missing(Missing::Drop), "b,c,2,7 a,a,0,0"),
        (new().missing(Missing::Worst), "a,b,1,1 b,c,2,7"),
        (new().missing("9.5".parse().unwrap()), "a,b,1,9.5 b,c,2,7"),
        (
            new().missing(Missing::Dead).dead_cost(99),
            "a,b,1,99 b,c,2,7",
        ),
        (new().scenarios(["DAY"]), "a,b,1 b,c,2"),
        (new().scenarios(["night", "day"]).exclude(["a"]), "b,c,7,2"),
        (new().scenarios(["day"]).max_cost(1), "a,b,1 c,c,0"),
    ] {
        assert_eq!(links_with(&options, file), expected);
    }
    assert_eq!(
        links_with(&new().decimal_mark(DecimalMark::Comma), "a;b;1,234"),
        "a,b,1.234"
    );
    assert_eq!(
        links_with(&new().decimal_mark(DecimalMark::Point), "a;b;1,234"),
        "a,b,1234"
    );
    assert_eq!(links_with(&new().header(true), "x,y,2020\na,b,1"), "a,b,1");
    assert_refused(
        &new().scenarios(["noon"]),
        file,
        "there are \"day\", \"night\"",
    );
    assert_refused(&new().exclude(["z"]), "a,b,1", "no node is called \"z\"");
    assert_refused(&new().hours(4), "a,b,1", "--hours does not apply");
}
