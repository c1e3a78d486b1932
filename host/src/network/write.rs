//! Writes text into CSV cells so that it stays text, and a network as the plain CSV.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use super::Network;

/// Whether a spreadsheet would run the text as a formula, once any guards are taken off.
///
/// Text that already looks guarded gets one more guard, so that [`unguard`] undoes exactly one.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let is_negative_whole = text.strip_prefix('-').is_some_and(|digits| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    });
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_whole;
    is_formula || text.starts_with(['\t', '\r', '\n'])
}

fn guard(text: &str) -> Cow<'_, str> {
    match needs_guard(text) {
        true => format!("'{text}").into(),
        false => text.into(),
    }
}

/// A label or name as one CSV cell: guarded against spreadsheets, and quoted if need be.
pub(crate) fn csv_text(text: &str) -> Cow<'_, str> {
    let guarded = guard(text);
    if guarded.is_empty()
        || guarded.starts_with(['#', '%', '/', '`', '\u{feff}'])
        || guarded.ends_with('\u{feff}')
        || guarded.trim() != guarded
        || guarded.contains([',', ';', '|', '"', '\t', '\r', '\n'])
    {
        return format!("\"{}\"", guarded.replace('"', "\"\"")).into();
    }
    guarded
}

/// The text that [`csv_text`] was given, from the unquoted cell.
pub(crate) fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|text| needs_guard(text))
        .unwrap_or(cell)
}

impl Network {
    /// Writes the plain CSV, which reads back as the same links and costs. A link
    /// runs from `source` to `target`, so arcs stay arcs for a reader that is told of them.
    ///
    /// A node without links is written as a loop, so that it is not lost.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        self.write_links(&mut out)?;
        let mut linked = vec![false; self.node_count()];
        for &node in self.ends.as_flattened() {
            linked[node as usize] = true;
        }
        let zeros = ",0".repeat(self.scenarios.len());
        for (label, _) in self
            .labels
            .iter()
            .zip(linked)
            .filter(|&(_, linked)| !linked)
        {
            writeln!(out, "{0},{0}{zeros}", csv_text(label))?;
        }
        out.flush()
    }

    /// Writes the header and the links of the plain CSV.
    pub(crate) fn write_links(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        out.write_all(b"source,target")?;
        for name in self.provenance.headings.as_ref().unwrap_or(&self.scenarios) {
            write!(out, ",{}", csv_text(name))?;
        }
        out.write_all(b"\n")?;
        let cells: Vec<_> = self.labels.iter().map(csv_text).collect();
        for (link, &[source, target]) in (0..).zip(&self.ends) {
            write!(out, "{},{}", cells[source as usize], cells[target as usize])?;
            for cost in self.costs(link) {
                write!(out, ",{cost}")?;
            }
            out.write_all(b"\n")?;
        }
        out.flush()
    }
}
