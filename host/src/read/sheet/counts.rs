//! Edge lists that start with their counts, and may have other blocks before or after the links:
//! weights, positions, degree limits or results.

use std::ops::Range;

use foldhash::HashSet;

use crate::diagnostic::words::{counted, quote};
use crate::diagnostic::{message, option};
use crate::read::links::Links;
use crate::read::table::{Row, Table};
use crate::{Error, Message, Network, NetworkError, Result};

/// With more changes of width than this, the rows are spoilt links.
const MOST_BLOCKS: usize = 6;

/// The nodes, and then the links or the scenarios or both.
pub(crate) struct Counts {
    pub(super) line: usize,
    pub(super) numbers: Vec<usize>,
}

/// The row as up to three counts.
pub(crate) fn whole_numbers(row: Row<'_>) -> Option<Vec<usize>> {
    let cells = (1..=3).contains(&row.filled()).then(|| row.cells())?;
    cells.map(|cell| cell.parse().ok()).collect()
}

/// Rows of one width, next to each other.
#[derive(Clone)]
struct Block {
    width: usize,
    rows: Range<usize>,
}

/// Takes the counts off a table, if they single out its links, and leaves nothing but those.
pub(super) fn take(table: &mut Table, notes: &mut Vec<Message>) -> Result<Option<Counts>> {
    let Some((counts, top)) = opening_counts(table) else {
        return Ok(None);
    };
    let largest = counts.numbers.iter().copied().max().unwrap_or(0);
    NetworkError::check(largest, Network::MAX_LINKS, "links")
        .map_err(|error| Error::from(error).at(counts.line))?;
    while table.hold_more()? {}
    let Some((blocks, links)) = blocks(table, top, &counts.numbers) else {
        return Ok(None);
    };
    if blocks.len() == 1 {
        notes.push(message!(
            "took line {} for the counts of nodes, links and scenarios; {} makes it a link",
            counts.line,
            option("no-header")
        ));
    }
    let row = |at: usize| table.rows.data().nth(at);
    for block in blocks.iter().filter(|block| block.rows != links.rows) {
        let may_be_weights = block.rows.len() == 1 && block.width + 2 == links.width;
        let hint = if may_be_weights {
            "; if these are weights, give them with `weights`"
        } else {
            ""
        };
        let side = if block.rows.start < links.rows.start {
            "before"
        } else {
            "after"
        };
        notes.extend(row(block.rows.start).map(|first| {
            let (rows, text) = (
                counted(block.rows.len(), "row"),
                first.cells().collect::<Vec<_>>().join(" "),
            );
            message!(
                "skipped {rows} {side} the links, from line {}: {}{}",
                first.line,
                quote(&text),
                Message::from(hint)
            )
        }));
    }
    let [start, end] =
        [links.rows.start, links.rows.end].map(|at| row(at).map_or(usize::MAX, |row| row.line));
    (table.rows).revise(|row| {
        ((start..end).contains(&row.line) || row.check().is_err()).then_some(row.kind)
    });
    Ok(Some(counts))
}

/// The counts and the number of their rows, since they may have a line each.
fn opening_counts(table: &Table) -> Option<(Counts, usize)> {
    let (first, second) = (table.rows.data().next()?, table.rows.data().nth(1)?);
    let alone = table
        .rows
        .data()
        .take(3)
        .take_while(|row| first.filled() == 1 && row.filled() == 1);
    let mut rows: Vec<_> = alone.map_while(whole_numbers).collect();
    if rows.is_empty() {
        rows.push(whole_numbers(first)?);
    }
    // With one scenario, `n m 1` has the shape of a link.
    let may_count = match rows[0][..] {
        [nodes, links, scenarios] if second.width == 3 => {
            scenarios == 1
                && nodes.max(links) <= Network::MAX_LINKS
                && nodes + links >= table.rows.data().count() - 1
        }
        _ => true,
    };
    may_count.then_some((
        Counts {
            line: first.line,
            numbers: rows.concat(),
        },
        rows.len(),
    ))
}

impl Block {
    fn rows<'t>(&self, table: &'t Table) -> impl Iterator<Item = Row<'t>> {
        (table.rows.data().skip(self.rows.start)).take(self.rows.len())
    }

    /// Whether it has a row for each node, numbered from 0 or 1.
    fn lists_nodes(&self, nodes: usize, table: &Table) -> bool {
        let numbers = || self.rows(table).map(|row| row.cell(0).parse().ok());
        let counts_from = |first: usize| numbers().eq((first..first + nodes).map(Some));
        counts_from(0) || counts_from(1)
    }

    /// Parts the links from a list of nodes of the same width, if that is at one end only.
    fn split(&self, nodes: usize, links: usize, table: &Table) -> Option<[Self; 2]> {
        let Range { start, end } = self.rows;
        let cut = |at| [start..start + at, start + at..end].map(|rows| Self { rows, ..*self });
        let [leading, trailing] =
            (end - start == nodes + links).then(|| [nodes, links].map(cut))?;
        match [&leading[0], &trailing[1]].map(|part| part.lists_nodes(nodes, table)) {
            [true, false] => Some(leading),
            [false, true] => Some(trailing),
            _ => None,
        }
    }
}

/// The blocks below the `top` rows, and the one that the counts single out.
fn blocks(table: &Table, top: usize, counts: &[usize]) -> Option<(Vec<Block>, Block)> {
    let (&nodes, others) = counts.split_first()?;
    let mut blocks: Vec<Block> = Vec::new();
    for (at, Row { width, .. }) in table.rows.data().enumerate().skip(top) {
        (blocks.len() <= MOST_BLOCKS).then_some(())?;
        let rows = at..at + 1;
        match blocks.last_mut() {
            Some(block) if block.width == width => block.rows.end += 1,
            _ => blocks.push(Block { width, rows }),
        }
    }
    match (&blocks[..], others) {
        // These counts have the shape of a link, and are counts only if they are right.
        ([only @ Block { width: 3, .. }], &[links, 1]) if top == 1 => {
            let ends = only.rows(table).flat_map(|row| [row.cell(0), row.cell(1)]);
            let fits = links == only.rows.len() && ends.collect::<HashSet<_>>().len() == nodes;
            return fits.then(|| (blocks.clone(), only.clone()));
        }
        ([only], &[links]) => blocks = only.split(nodes, links, table)?.into(),
        // Any others are told from the links by their width, and checked later.
        ([_], _) => return None,
        _ => {}
    }
    let fits = |&own: &&Block| {
        // Without a count of links, a block must show by its own size that it is no spoilt link.
        let is_aside = |block: &Block| {
            let is_weights = block.rows.start < own.rows.start
                && block.rows.len() == 1
                && block.width + 2 == own.width;
            block.rows == own.rows || is_weights || (block.rows.len() == nodes && nodes > 2)
        };
        let is_whole = nodes > 2 && own.rows.len() == nodes * (nodes - 1) / 2;
        let fits_scenarios = others.iter().all(|&scenarios| own.width == scenarios + 2);
        own.width > 2
            && (others.contains(&own.rows.len())
                || fits_scenarios && (is_whole || blocks.iter().all(is_aside)))
    };
    let mut fitting: Vec<_> = blocks.iter().filter(fits).cloned().collect();
    if fitting.len() > 1 {
        fitting.retain(|block| !block.lists_nodes(nodes, table));
    }
    let [links] = fitting.try_into().ok()?;
    Some((blocks, links))
}

impl Counts {
    /// Holds the file to its counts, and adds the numbered nodes that no link names. A wrong count
    /// shows a file that was cut.
    pub(crate) fn apply(&self, links: usize, scenarios: usize, read: &mut Links<'_>) -> Result<()> {
        let (named, nodes) = (read.node_count(), self.numbers[0]);
        let fit = self.numbers[1..]
            .iter()
            .all(|&count| count == links || count == scenarios);
        let has_nodes = nodes == named || (self.numbers == [links] && links > named);
        if fit
            && (has_nodes
                || read
                    .add_numbered_nodes(nodes)
                    .map_err(|error| error.at(self.line))?)
        {
            return Ok(());
        }
        let found = [(named, "node"), (links, "link"), (scenarios, "scenario")]
            .map(|(count, noun)| counted(count, noun));
        let counts: Vec<_> = self.numbers.iter().take(8).map(usize::to_string).collect();
        let cause = format!(
            "the counts {} do not fit what follows: {}",
            counts.join(" "),
            found.join(", ")
        );
        Err(Error::malformed(cause).at(self.line))
    }
}
