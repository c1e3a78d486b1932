//! Formats that have no reader here. Each is refused by name, with a way to convert it.

use super::text::lines;
use crate::{Error, Result};

/// Formats of plain text, by their first characters without case and blanks.
#[rustfmt::skip]
const OPENINGS: [(&[&str], &str, &str); 8] = [
    (&["graph[", "creator\""], "GML", "in Python, give owatree.solve the graph of networkx.read_gml, or save it with write_graphml"),
    (&["*vertices", "*network"], "Pajek's format", "in Python, give owatree.solve the graph of networkx.read_pajek, or save it with write_graphml"),
    (&["%%matrixmarket"], "Matrix Market", "in Python, give owatree.solve the matrix of scipy.io.mmread, with layout=\"matrix\""),
    (&["?sndlib"], "SNDlib's format", "save the two ends and the cost of each line under LINKS as CSV"),
    (&["@nodes"], "LEMON's format", "save the lines under @edges or @arcs alone, with source and target at the start of their header"),
    (&["table:links", "table:topology", "table:neighbors"], "OLSR's txtinfo", "save the topology as NetJSON, with olsrd's netjson plugin or netdiff"),
    (&["<numberofzones>", "<numberofnodes>"], "TNTP", "save init_node, term_node and the costs as CSV"),
    (&["functionmpc"], "a MATPOWER case", "save fbus, tbus and the costs of mpc.branch as CSV"),
];

/// Kinds of JSON and XML, by a word that they hold.
#[rustfmt::skip]
const WORDS: [(&str, &str, &str); 6] = [
    ("<gexf", "GEXF", "export it from Gephi as GraphML"),
    ("sndlib.zib.de", "SNDlib's XML", "save the source, target and cost of each link as CSV"),
    ("\"FeatureCollection\"", "GeoJSON", "save its properties as CSV, with ogr2ogr -f CSV"),
    ("\"lastHopIP\"", "OLSR's jsoninfo", "save the topology as NetJSON, with olsrd's netjson plugin or netdiff"),
    ("\"source_version\"", "batadv-vis's JSON", "list its links with jq '[.vis[].neighbors[] | {source: .router, target: .neighbor, cost: .metric}]', and give `directions=mean`"),
    ("\"ieeeAddr\"", "a Zigbee2MQTT map", "list its links with jq '[.. | objects | select(.lqi) | {source: .source.ieeeAddr, target: .target.ieeeAddr, lqi}]'"),
];

fn refusal(name: &str, way: &'static str) -> Error {
    Error::malformed(format!("this is {name}, which owatree does not read")).advise(way)
}

pub(super) fn refuse_bytes(start: &[u8]) -> Result<()> {
    match start {
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Err(refusal("packed with Zstandard", "unpack it first")),
        [0xfd, b'7', b'z', b'X', ..] => Err(refusal("packed with xz", "unpack it first")),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            Err(refusal("packed with bzip2", "unpack it first"))
        }
        [0x1f, 0x8b, ..] => Err(refusal("gzip inside gzip", "unpack it first")),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(refusal("UTF-32", "save it as UTF-8"))
        }
        _ => Ok(()),
    }
}

/// Some of these would pass for a table, so this comes before any reader.
pub(super) fn refuse_text(text: &str) -> Result<()> {
    let is_comment = |line: &str| line.starts_with(['#', '/', '%']) && !line.starts_with("%%");
    let first = lines(text)
        .map(|(_, line)| line)
        .filter(|line| !is_comment(line))
        .take(2);
    let letters = first.flat_map(str::chars).filter(|c| !c.is_whitespace());
    let opening = letters.take(100).collect::<String>().to_lowercase();
    let opens = |starts: &[&str]| starts.iter().any(|start| opening.starts_with(start));
    let before_brace = opening
        .split_once('{')
        .filter(|(before, after)| !before.contains(',') && !after.starts_with('\''));
    if opens(&["graph", "digraph", "strict"]) && before_brace.is_some() {
        return Err(refusal(
            "Graphviz's DOT",
            "convert it with gv2gml, and then with networkx's read_gml and write_graphml",
        ));
    }
    let known = OPENINGS.iter().find(|(starts, ..)| opens(starts));
    known.map_or(Ok(()), |(_, name, way)| Err(refusal(name, way)))
}

/// A better error for JSON or XML that its reader has refused.
pub(super) fn explain(text: &str, error: Error) -> Error {
    let start = &text[..text.floor_char_boundary(1 << 14)];
    let known = WORDS.iter().find(|(word, ..)| start.contains(word));
    known.map_or(error, |(_, name, way)| refusal(name, way))
}
