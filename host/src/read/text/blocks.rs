//! Edge lists that start with their counts, and have other blocks before or after the links:
//! weights, positions or degree limits.

use super::header::{score_delimiter, whole_numbers};
use super::records::{Body, Cursor, Kind, Record};
use super::sheet::Sheet;
use crate::Message;
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote};
use crate::read::ReadOptions;

/// With more changes of width than this, the rows are spoilt links.
const MOST_BLOCKS: usize = 6;

/// Rows of one width, next to each other.
#[derive(Clone, Copy)]
struct Block<'t> {
    start: Cursor<'t>,
    width: usize,
    rows: usize,
}

/// The links, if the counts single them out among several blocks.
pub(crate) fn counted_links<'t>(
    body: Body<'t>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Option<Sheet<'t>> {
    if options.header.is_some() {
        return None;
    }
    let mut cursor = Cursor::detect(body, score_delimiter);
    let first = next_row(&mut cursor)?;
    let mut counts = whole_numbers(&first)?;
    // The counts may have a line each.
    let mut ahead = cursor;
    while first.filled() == 1
        && counts.len() < 3
        && let Some([count]) = next_row(&mut ahead)
            .and_then(|row| whole_numbers(&row))
            .as_deref()
    {
        counts.push(*count);
        cursor = ahead;
    }
    let (&nodes, others) = counts.split_first()?;
    let mut blocks = blocks(cursor)?;
    if let ([only], [links]) = (&blocks[..], others) {
        blocks = only.split_off_nodes(nodes, *links)?.into();
    }

    let fits = |&at: &usize| {
        let Block { width, rows, .. } = blocks[at];
        // Without a count of links, a block must show by its own size that it is no spoilt link.
        let is_aside = |(other, block): (usize, &Block<'_>)| {
            let is_weights = other < at && block.rows == 1 && block.width + 2 == width;
            other == at || is_weights || (block.rows == nodes && nodes > 2)
        };
        let fits_scenarios = others
            .iter()
            .all(|&scenarios| width == scenarios.saturating_add(2));
        width > 2
            && (others.contains(&rows) || fits_scenarios && blocks.iter().enumerate().all(is_aside))
    };
    let mut fitting: Vec<_> = (0..blocks.len()).filter(fits).collect();
    if fitting.len() > 1 {
        fitting.retain(|&at| !blocks[at].lists_nodes(nodes));
    }
    let ([at], [_, _, ..]) = (&fitting[..], &blocks[..]) else {
        return None;
    };
    for (other, block) in blocks.iter().enumerate().filter(|(other, _)| other != at) {
        notes.push(block.skipped(other < *at, blocks[*at].width - 2)?);
    }
    let start = blocks[*at].start;
    let data = blocks
        .get(at + 1)
        .map_or(start, |next| start.until(next.start));
    Some(Sheet {
        names: vec![String::new(); blocks[*at].width],
        has_header: false,
        ends: [0, 1],
        counts: Some((first.line, counts)),
        data,
    })
}

fn next_row<'t>(cursor: &mut Cursor<'t>) -> Option<Record<'t>> {
    let (mut records, mut row) = (cursor.records(), Record::default());
    while records.read(&mut row).ok()? {
        if row.kind == Kind::Data {
            *cursor = records.cursor;
            return Some(row);
        }
    }
    None
}

fn blocks(mut start: Cursor<'_>) -> Option<Vec<Block<'_>>> {
    let (mut records, mut row) = (start.records(), Record::default());
    let mut blocks: Vec<Block<'_>> = Vec::new();
    while records.read(&mut row).ok()? && blocks.len() <= MOST_BLOCKS {
        let width = row.cells.len();
        match blocks.last_mut() {
            _ if row.kind != Kind::Data => {}
            Some(block) if block.width == width => block.rows += 1,
            _ => blocks.push(Block {
                start,
                width,
                rows: 1,
            }),
        }
        start = records.cursor;
    }
    (blocks.len() <= MOST_BLOCKS).then_some(blocks)
}

impl Block<'_> {
    /// Whether it has one row for each node, numbered from 0 or 1.
    fn lists_nodes(&self, nodes: usize) -> bool {
        let mut cursor = self.start;
        let mut number = || next_row(&mut cursor)?.cell(0).parse::<usize>().ok();
        self.rows == nodes
            && number()
                .is_some_and(|first| first < 2 && (1..nodes).all(|at| number() == Some(first + at)))
    }

    /// Parts the links from a list of nodes of the same width, if that is at one end only.
    fn split_off_nodes(&self, nodes: usize, links: usize) -> Option<[Self; 2]> {
        (nodes.checked_add(links)? == self.rows).then_some(())?;
        let split = |rows: usize| {
            let mut start = self.start;
            (0..rows).for_each(|_| drop(next_row(&mut start)));
            [
                Self { rows, ..*self },
                Self {
                    start,
                    rows: self.rows - rows,
                    ..*self
                },
            ]
        };
        let (leading, trailing) = (split(nodes), split(links));
        match (
            leading[0].lists_nodes(nodes),
            trailing[1].lists_nodes(nodes),
        ) {
            (true, false) => Some(leading),
            (false, true) => Some(trailing),
            _ => None,
        }
    }

    fn skipped(&self, is_before: bool, scenarios: usize) -> Option<Message> {
        let first = next_row(&mut { self.start })?;
        let hint = match (self.rows, self.width == scenarios) {
            (1, true) => Message::from("; if these are weights, give them with `weights`"),
            _ => Message::default(),
        };
        Some(message!(
            "skipped {} {} the links, from line {}: {}{}",
            counted(self.rows, "row"),
            if is_before { "before" } else { "after" },
            first.line,
            quote(&first.cells.join(" ")),
            hint
        ))
    }
}
