//! A front's reports. The tables are here, and the pictures have their own files.

mod page;
mod plot;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::json::{self, List, layout};
use super::summary::{duration, status_name};
use super::table::Align::{Left, Right};
use super::table::Table;
use super::text::{scenario_cells, scenario_columns};
use super::{Destination, Format};
use crate::diagnostic::printable::printable;
use crate::diagnostic::words::{counted, listed};
use crate::network::write::csv_text;
use crate::{Error, Front, Point, Result, Status};

/// A terminal shows about so many points.
const MOST_PRINTED: usize = 30;

impl Front<'_> {
    /// Writes a report. It makes many small writes, so `out` should be buffered.
    ///
    /// # Errors
    /// Those of `out`, and for [`Format::Dot`], which shows one tree.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Text => self.write_text(&mut out),
            Format::Json => layout::write(
                &self.fields(),
                Some(&["points", "edges", "notes"]),
                &mut out,
            ),
            Format::Csv => self.write_csv(&mut out),
            Format::Svg => plot::write(self, &mut out),
            Format::Html => page::write(self, &mut out),
            Format::Dot => Err(io::Error::other("a front has no report for Graphviz")),
        }
    }

    /// Writes a report in the format of the file's extension, whole or not at all.
    ///
    /// # Errors
    /// If the extension is unknown or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let file = Self::file(path.as_ref(), &[])?;
        file.write(|out| self.write(file.format, out))
    }

    /// Refuses a file that is one of `inputs`, or has no format of a front.
    #[doc(hidden)]
    pub fn file(path: &Path, inputs: &[PathBuf]) -> Result<Destination> {
        let format = Format::of(path)
            .ok()
            .filter(|&format| format != Format::Dot);
        let refusal = Error::input("the name must end in one of .txt, .json, .csv, .svg, .html");
        Destination::in_format(path, format.ok_or(refusal), inputs)
    }

    /// The fields of its JSON.
    #[doc(hidden)]
    pub fn fields(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Row<T, R> {
            totals: T,
            rows: R,
            best_for: Vec<String>,
        }
        #[derive(Serialize)]
        struct Fields<'f, P, E> {
            format_version: u32,
            status: &'static str,
            stop: &'static str,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<&'f str>,
            scenarios: &'f [String],
            points: P,
            edges: E,
            notes: &'f [crate::Message],
            seconds: layout::Exact<String>,
        }
        let network = self.network;
        Fields {
            format_version: 1,
            status: status_name(self.status),
            stop: json::stop_name(self.stop),
            reason: self.reason(),
            scenarios: network.scenarios(),
            points: List(self.points.iter().map(move |point| Row {
                totals: json::figures(&point.totals),
                rows: List(point.links.iter().map(move |&link| network.row(link))),
                best_for: point.best_for.iter().map(ToString::to_string).collect(),
            })),
            edges: List(
                used_links(&self.points)
                    .into_iter()
                    .map(move |link| json::edge(network, link)),
            ),
            notes: &self.notes,
            seconds: json::float(self.elapsed.as_secs_f64()),
        }
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "point")?;
        (self.network.scenarios().iter())
            .try_for_each(|name| write!(out, ",{}", csv_text(name)))?;
        writeln!(out, ",best_for,rows")?;
        for (number, point) in (1..).zip(&self.points) {
            write!(out, "{number}")?;
            (point.totals.iter()).try_for_each(|total| write!(out, ",{total}"))?;
            let rows: Vec<_> = point
                .links
                .iter()
                .map(|&link| self.network.row(link).to_string())
                .collect();
            writeln!(
                out,
                ",{},{}",
                best_for(point).replace(',', ""),
                rows.join(" ")
            )?;
        }
        Ok(())
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(read) = &self.network.provenance.read {
            writeln!(out, "{}", printable(read))?;
        }
        writeln!(out, "{}", printable(&self.verdict()))?;
        if self.points.is_empty() {
            return Ok(());
        }
        writeln!(out, "{}", self.facts())?;
        let (shown, mut table) = (self.sample(MOST_PRINTED), Table::default());
        table.columns(Right, ["Point"]);
        scenario_columns(&mut table, self.network, "");
        table.columns(
            Left,
            [if self.status == Status::Optimal {
                "Best for"
            } else {
                "Best so far for"
            }],
        );
        for &at in &shown {
            let point = &self.points[at];
            scenario_cells(table.number(at + 1), &point.totals);
            table.text(&best_for(point));
        }
        table.write(out)?;
        self.omission(&shown)
            .map_or(Ok(()), |words| writeln!(out, "\n{words}"))
    }

    fn verdict(&self) -> String {
        let points = counted(self.points.len(), "point");
        let kind = if self.is_lorenz {
            " for weights that fall"
        } else {
            ""
        };
        match (self.status, self.reason()) {
            (Status::Optimal, _) => format!("Whole front{kind}: {points}, proved."),
            (Status::Feasible, _) => {
                format!("Part of the front{kind}: {points}. There may be more, and better ones.")
            }
            (Status::Infeasible, reason) => format!("Infeasible: {}.", reason.unwrap_or_default()),
            (Status::Unknown, reason) => format!("Unknown: {}.", reason.unwrap_or_default()),
        }
    }

    fn facts(&self) -> String {
        format!(
            "Totals are summed {} {}, for {} and {}, in {}.",
            if self.sums_paths { "path" } else { "link" },
            if self.maximize { "gains" } else { "costs" },
            counted(self.network.node_count(), "node"),
            counted(self.network.link_count(), "link"),
            duration(self.elapsed)
        )
    }

    /// The places of the named optima and the last point, and of at most `most` at even steps.
    fn sample(&self, most: usize) -> Vec<usize> {
        let (count, step) = (self.points.len(), self.points.len().div_ceil(most));
        let is_shown =
            |&at: &usize| at % step == 0 || at + 1 == count || !self.points[at].best_for.is_empty();
        (0..count).filter(is_shown).collect()
    }

    fn omission(&self, shown: &[usize]) -> Option<String> {
        let (shown, count) = (shown.len(), self.points.len());
        (shown < count).then(|| {
            format!("These are {shown} of the {count} points. The CSV and the JSON have them all.")
        })
    }
}

fn best_for(point: &Point) -> String {
    listed(point.best_for.iter())
}

fn used_links<'p>(points: impl IntoIterator<Item = &'p Point>) -> Vec<u32> {
    let links: BTreeSet<u32> = points
        .into_iter()
        .flat_map(|point| &point.links)
        .copied()
        .collect();
    links.into_iter().collect()
}
