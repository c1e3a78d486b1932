//! A bar chart of the two trees, side by side.

use std::io::{self, Write};

use crate::report::svg::{markup, round_step};

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 250.0;
/// The corners of the plot, inside the room for labels.
const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = HEIGHT - 28.0;
const WIDEST_BAR: f64 = 60.0;
const LETTER_WIDTH: f64 = 7.5;
const LONGEST_LABEL: usize = 20;
/// Each tree's class and name.
const TREES: [(&str, &str); 2] = [("plan", "Plan"), ("other", "Shortest paths")];

pub(super) const STYLE: &str = "\
.chart { display: block; width: 100%; min-width: 640px; max-width: 1100px; font-size: 12px; fill: var(--muted); }
.chart line { stroke: var(--line); }
.chart .plan { fill: var(--tree); }
.chart .other { fill: var(--rule); }
@media print { .chart { min-width: 0; } }
";

/// A label, and the figures of the plan and the shortest-path tree.
pub(super) type Pair = (String, [f64; 2]);

/// What the bars measure.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Cost,
    /// In percent.
    Delivery,
}

/// Bars start at zero, so that a small difference looks small. Writes nothing without pairs.
pub(super) fn write(
    title: &str,
    scale: Scale,
    pairs: &[Pair],
    out: &mut dyn Write,
) -> io::Result<()> {
    if pairs.is_empty() {
        return Ok(());
    }
    let (unit, better) = match scale {
        Scale::Cost => ("", "lower"),
        Scale::Delivery => ("%", "higher"),
    };
    let title = format!("{title}; {better} is better");
    let figures = || pairs.iter().flat_map(|(_, figures)| *figures);
    let (least, most) = (figures().fold(0.0, f64::min), figures().fold(0.0, f64::max));
    let step = round_step((most - least) / 5.0);
    let (lowest, highest) = ((least / step).floor(), (most / step).ceil().max(1.0));
    let y = |figure: f64| BOTTOM - (figure / step - lowest) / (highest - lowest) * (BOTTOM - TOP);
    let places = (-step.log10().floor()).max(0.0) as usize;
    writeln!(out, "<h2>{title}</h2>\n<div class=\"scroll\">")?;
    writeln!(
        out,
        r#"<svg class="chart" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}">"#
    )?;
    for ((class, name), x) in TREES.into_iter().zip([LEFT, LEFT + 70.0]) {
        let after = x + 17.0;
        writeln!(
            out,
            r#"<rect class="{class}" x="{x}" y="6" width="12" height="12"/><text x="{after}" y="16">{name}</text>"#
        )?;
    }
    for tick in (lowest as i32..=highest as i32).map(|steps| f64::from(steps) * step) {
        let (y, end) = (y(tick), LEFT - 8.0);
        write!(
            out,
            r#"<line x1="{LEFT}" x2="{RIGHT}" y1="{y:.1}" y2="{y:.1}"/>"#
        )?;
        writeln!(
            out,
            r#"<text x="{end}" y="{y:.1}" dy="4" text-anchor="end">{tick:.places$}{unit}</text>"#
        )?;
    }
    let room = (RIGHT - LEFT) / pairs.len() as f64;
    let bar = (0.4 * room).min(WIDEST_BAR);
    let cut = |label: &str| label.chars().take(LONGEST_LABEL).collect::<String>();
    let letters = pairs
        .iter()
        .map(|(label, _)| cut(label).chars().count())
        .max()
        .unwrap_or(0);
    let label_width = (letters + 2) as f64 * LETTER_WIDTH;
    let every = (label_width / room).ceil() as usize;
    for (at, (label, figures)) in pairs.iter().enumerate() {
        let middle = LEFT + (at as f64 + 0.5) * room;
        for (((class, name), figure), x) in
            TREES.into_iter().zip(figures).zip([middle - bar, middle])
        {
            let (top, height) = (y(figure.max(0.0)), (y(*figure) - y(0.0)).abs());
            let tip = format!(
                "{}, {name}: {figure:.digits$}{unit}",
                markup(label),
                digits = places + 2
            );
            writeln!(
                out,
                r#"<rect class="{class}" x="{x:.2}" y="{top:.1}" width="{bar:.2}" height="{height:.1}"><title>{tip}</title></rect>"#
            )?;
        }
        if at % every == 0 && middle + label_width / 2.0 < WIDTH + LETTER_WIDTH {
            let (label, y) = (markup(&cut(label)), BOTTOM + 18.0);
            writeln!(
                out,
                r#"<text x="{middle:.1}" y="{y}" text-anchor="middle">{label}</text>"#
            )?;
        }
    }
    writeln!(out, "</svg></div>")
}
