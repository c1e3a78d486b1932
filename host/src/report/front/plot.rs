//! A front's points in the plane: one panel for each pair of two or three scenarios, and otherwise
//! the worst total against the mean.

use std::io::{self, Write};

use super::best_for;
use crate::diagnostic::words::listed;
use crate::report::short_names::shorten;
use crate::report::summary::short;
use crate::report::svg::{CHANGE, INK, TREE, markup, round_step};
use crate::{Figure, Front, Status};

/// More would only slow a browser.
const MOST_DRAWN: usize = 5000;
/// The room for an axis's numbers and title, on the left and below.
const AXIS: [f64; 2] = [76.0, 48.0];
const MARGIN: f64 = 18.0;
const LINE: f64 = 17.0;

/// A title, and a figure for each point that is shown.
struct Axis {
    title: String,
    figures: Vec<f64>,
}

impl Axis {
    /// The distance between its ticks, and how many of those lie before its two ends.
    fn ticks(&self) -> (f64, [f64; 2]) {
        let figures = || self.figures.iter().copied();
        let [least, most] = [f64::min, f64::max].map(|end| figures().reduce(end).unwrap_or(0.0));
        let step = round_step(if most > least {
            (most - least).max(most.abs() * 1e-9) / 7.0
        } else {
            most.abs() / 10.0
        });
        let first = (least / step).floor();
        (step, [first, (most / step).ceil().max(first + 1.0)])
    }
}

pub(super) struct Plot<'f> {
    front: &'f Front<'f>,
    /// The places of the points that are drawn.
    pub(super) shown: Vec<usize>,
    axes: Vec<Axis>,
    /// Each has two axes.
    panels: &'static [[usize; 2]],
}

/// A picture that stands alone, under the verdict.
pub(super) fn write(front: &Front<'_>, out: &mut dyn Write) -> io::Result<()> {
    let plot = Plot::new(front);
    let headings = [
        Some(front.verdict()),
        Some(plot.legend()),
        front.omission(&plot.shown),
    ];
    plot.draw(&headings.into_iter().flatten().collect::<Vec<_>>(), out)
}

impl<'f> Plot<'f> {
    pub(super) fn new(front: &'f Front<'f>) -> Self {
        let (shown, names) = (front.sample(MOST_DRAWN), front.network.scenarios());
        let axis = |title: &str, figure: &dyn Fn(&[Figure]) -> f64| Axis {
            title: shorten(title, 40),
            figures: shown
                .iter()
                .map(|&at| figure(&front.points[at].totals))
                .collect(),
        };
        let worst = if front.maximize { f64::min } else { f64::max };
        let axes = match names.len() {
            2 | 3 => (names.iter().enumerate())
                .map(|(at, name)| axis(name, &|all| all[at].to_f64()))
                .collect(),
            count => vec![
                axis("mean total", &|all| {
                    all.iter().map(Figure::to_f64).sum::<f64>() / count as f64
                }),
                axis("worst total", &|all| {
                    all.iter().map(Figure::to_f64).reduce(worst).unwrap_or(0.0)
                }),
            ],
        };
        let panels: &[_] = if axes.len() == 3 {
            &[[0, 1], [0, 2], [1, 2]]
        } else {
            &[[0, 1]]
        };
        Self {
            front,
            shown,
            axes,
            panels,
        }
    }

    pub(super) fn legend(&self) -> String {
        let better = if self.front.maximize {
            "Higher"
        } else {
            "Lower"
        };
        let found = if self.front.status == Status::Optimal {
            ""
        } else {
            " so far"
        };
        format!(
            "Each dot is a tree. {better} is better. A letter marks the best{found} under named weights."
        )
    }

    /// The places among those shown of the named optima, each with its letter.
    fn marked(&self) -> impl Iterator<Item = (usize, char)> {
        let is_named = |&at: &usize| !self.front.points[self.shown[at]].best_for.is_empty();
        (0..self.shown.len()).filter(is_named).zip('A'..)
    }

    fn panel_size(&self) -> [f64; 2] {
        if self.panels.len() == 1 {
            [560.0, 400.0]
        } else {
            [290.0, 290.0]
        }
    }

    /// With `headings` it stands alone, and has a key to its letters.
    pub(super) fn draw(&self, headings: &[String], out: &mut dyn Write) -> io::Result<()> {
        let [across, down] = self.panel_size();
        let top = MARGIN + headings.len() as f64 * LINE + 8.0;
        let keys = self
            .marked()
            .filter(|_| !headings.is_empty())
            .map(|(at, letter)| {
                let point = &self.front.points[self.shown[at]];
                format!(
                    "{letter}: {} ({})",
                    best_for(point),
                    listed(point.totals.iter().map(short))
                )
            });
        let keys: Vec<_> = keys.collect();
        let width = self.panels.len() as f64 * (AXIS[0] + across + MARGIN) + MARGIN;
        let height = top + down + AXIS[1] + keys.len() as f64 * LINE + MARGIN / 2.0;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="12" fill="{INK}">
<desc>{}</desc><rect width="100%" height="100%" fill="white"/>"#,
            self.legend()
        )?;
        for (lines, top) in [(headings, MARGIN / 2.0), (&keys, top + down + AXIS[1])] {
            for (number, line) in (1..).zip(lines) {
                let y = top + f64::from(number) * LINE;
                writeln!(
                    out,
                    r#"<text x="{MARGIN}" y="{y}" font-size="13">{}</text>"#,
                    markup(line)
                )?;
            }
        }
        for (number, &panel) in (0..).zip(self.panels) {
            let left = AXIS[0] + f64::from(number) * (AXIS[0] + across + MARGIN);
            writeln!(
                out,
                r#"<g class="panel" transform="translate({left} {top})">"#
            )?;
            self.draw_panel(panel.map(|at| &self.axes[at]), out)?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }

    fn draw_panel(&self, axes: [&Axis; 2], out: &mut dyn Write) -> io::Result<()> {
        let ([across, down], ticks) = (self.panel_size(), axes.map(Axis::ticks));
        let place = |way: usize, figure: f64| {
            let (step, [first, last]) = ticks[way];
            let share = (figure / step - first) / (last - first);
            [share * across, (1.0 - share) * down][way]
        };
        for (way, (step, [first, last])) in ticks.into_iter().enumerate() {
            let places = (-step.log10().floor()).max(0.0) as usize;
            for tick in (0..=(last - first) as u8).map(|steps| (first + f64::from(steps)) * step) {
                let label = Some(format!("{tick:.places$}")).filter(|label| label.len() <= 8);
                let (at, label) = (
                    place(way, tick),
                    label.unwrap_or_else(|| format!("{tick:.2e}")),
                );
                let (line, text) = match way {
                    0 => (
                        format!("M{at:.1} 0V{down}"),
                        format!(r#"x="{at:.1}" y="{}" text-anchor="middle""#, down + 16.0),
                    ),
                    _ => (
                        format!("M0 {at:.1}H{across}"),
                        format!(r#"x="-7" y="{:.1}" text-anchor="end""#, at + 4.0),
                    ),
                };
                writeln!(
                    out,
                    r##"<path d="{line}" stroke="#dbe2ea"/><text {text}>{label}</text>"##
                )?;
            }
        }
        let moves = [
            format!("translate({} {})", across / 2.0, down + 36.0),
            format!("translate({} {}) rotate(-90)", 14.0 - AXIS[0], down / 2.0),
        ];
        for (axis, to) in axes.iter().zip(moves) {
            let title = markup(&axis.title);
            writeln!(
                out,
                r#"<text transform="{to}" text-anchor="middle" font-weight="bold">{title}</text>"#
            )?;
        }
        let centre = |at: usize| [0, 1].map(|way| place(way, axes[way].figures[at]));
        let radius = (30.0 / (self.shown.len() as f64).sqrt()).clamp(1.2, 4.0);
        writeln!(
            out,
            r#"<g class="points" fill="{TREE}" fill-opacity="0.7">"#
        )?;
        for [x, y] in (0..self.shown.len()).map(centre) {
            writeln!(out, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.1}"/>"#)?;
        }
        writeln!(
            out,
            r#"</g><g class="named" stroke="{CHANGE}" fill="{CHANGE}" font-weight="bold">"#
        )?;
        // Optima often lie together, so a letter moves up until it has room.
        let mut taken: Vec<[f64; 2]> = Vec::new();
        for ([x, y], letter) in self.marked().map(|(at, letter)| (centre(at), letter)) {
            let mut spot = [x + 12.0, y - 10.0];
            while taken
                .iter()
                .any(|other| (other[0] - spot[0]).hypot(other[1] - spot[1]) < 15.0)
            {
                spot = [spot[0] + 7.0, spot[1] - 5.0];
            }
            taken.push(spot);
            let [left, base] = spot;
            writeln!(
                out,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5"/><path d="M{x:.1} {y:.1}L{left:.1} {base:.1}" stroke-opacity="0.5"/><text x="{left:.1}" y="{base:.1}" stroke="white" stroke-width="3" paint-order="stroke">{letter}</text>"#
            )?;
        }
        writeln!(out, "</g>")
    }
}
