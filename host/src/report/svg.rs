//! The picture: the tree over the faint network.

use std::io::{self, Write};

use foldhash::HashSet;
use unicode_width::UnicodeWidthStr;

use super::layout::{BOX_HEIGHT, NodeBox, Place, arrange};
use super::scene::{MOST_NODES, Member, Role, Scene, name};
use super::short_names::{short_names, shorten};
use super::summary::verdict;
use crate::Plan;
use crate::diagnostic::printable::printable;
use crate::diagnostic::words::{counted, listed};
use crate::names::titled;

const MARGIN: f64 = 20.0;
/// Labels are set in a monospace font, whose width is known without measuring.
const COLUMN_WIDTH: f64 = 7.3;
const HEADING_COLUMNS: usize = 72;
const LINE_HEIGHT: f64 = 20.0;
pub(super) const INK: &str = "#1c2733";
pub(super) const TREE: &str = "#1f62b4";
const PALE: &str = "#f3f7fc";
const DEAD: &str = "#c8401e";
pub(super) const CHANGE: &str = "#8a3fd1";

/// A user's text as the content of an HTML or XML element.
pub(crate) fn markup(text: &str) -> String {
    quick_xml::escape::escape(printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"))
        .into_owned()
}

/// A picture that stands alone, under the verdict and a legend.
pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let picture = Picture::new(plan, MOST_NODES);
    let (verdict, legend) = (wrap(&verdict(plan)), wrap(&picture.legend()));
    let text_width = verdict
        .iter()
        .chain(&legend)
        .map(|line| line.width())
        .max()
        .unwrap_or(0) as f64
        * 8.0;
    let top = MARGIN + (verdict.len() + legend.len()) as f64 * LINE_HEIGHT;
    picture.open(
        [
            picture.width().max(text_width + 2.0 * MARGIN),
            picture.height() + top,
        ],
        out,
    )?;
    for (number, line) in (0..).zip(verdict.iter().chain(&legend)) {
        let style = if number < verdict.len() {
            r#"font-size="14" font-weight="bold""#
        } else {
            r#"font-size="13" opacity="0.75""#
        };
        let y = MARGIN + 12.0 + number as f64 * LINE_HEIGHT;
        writeln!(
            out,
            r#"<text x="{MARGIN}" y="{y}" font-family="sans-serif" fill="{INK}" {style}>{}</text>"#,
            markup(line)
        )?;
    }
    picture.draw(top, out)
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text)
        .split(' ')
        .map(|word| shorten(word, HEADING_COLUMNS))
    {
        match lines
            .last_mut()
            .filter(|line| line.width() + word.width() < HEADING_COLUMNS)
        {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(word),
        }
    }
    lines
}

pub(super) struct Picture<'p> {
    plan: &'p Plan<'p>,
    scene: Scene,
    labels: Vec<String>,
    places: Vec<Place>,
    size: [f64; 2],
    /// The chosen links that are dead somewhere, rising.
    dead: Vec<u32>,
    critical: HashSet<u32>,
}

impl<'p> Picture<'p> {
    pub(super) fn new(plan: &'p Plan<'p>, most_nodes: usize) -> Self {
        let scene = Scene::new(plan, most_nodes);
        let label = |(name, member): (String, &Member)| match (name, member.hidden) {
            (name, 0) => name,
            // The mark keeps the count out of a right-to-left name.
            (name, hidden) => format!("{name}\u{200e} +{hidden}"),
        };
        let names = short_names(plan.network(), &scene.members).into_iter();
        let labels: Vec<_> = names.zip(&scene.members).map(label).collect();
        let boxes = scene
            .members
            .iter()
            .zip(&labels)
            .map(|(member, label)| NodeBox {
                parent: member.parent.map(|(parent, _)| parent),
                width: (label.width() as f64 * COLUMN_WIDTH + 14.0).max(BOX_HEIGHT),
            });
        let (places, size) = arrange(&boxes.collect::<Vec<_>>());
        let dead = plan
            .dead_links()
            .into_iter()
            .map(|(link, _)| link)
            .collect();
        Self {
            plan,
            scene,
            labels,
            places,
            size,
            dead,
            critical: (plan.routes().iter())
                .flat_map(|routes| routes.critical_nodes())
                .copied()
                .collect(),
        }
    }

    pub(super) fn width(&self) -> f64 {
        self.size[0] + 2.0 * MARGIN
    }

    fn height(&self) -> f64 {
        self.size[1] + 2.0 * MARGIN
    }

    /// What the lines mean, and what was left out.
    pub(super) fn legend(&self) -> String {
        let (nodes, scene) = (self.plan.network().node_count(), &self.scene);
        let shown = if scene.faint.len() < scene.other_links {
            format!("{} of the ", scene.faint.len())
        } else {
            String::new()
        };
        let mut legend = match self.plan.tree() {
            Some(_) if scene.other_links == 0 => "Blue: the tree.".to_owned(),
            Some(_) => format!(
                "Blue: the tree. Grey: {shown}{}.",
                counted(scene.other_links, "other link")
            ),
            None => format!(
                "There is no tree. Grey: {shown}{}.",
                counted(scene.other_links, "link")
            ),
        };
        if !self.dead.is_empty() {
            legend.push_str(" Dashed red: chosen, but dead in some scenario.");
        }
        if self.plan.changes().is_some_and(|it| !it.steps.is_empty()) {
            legend.push_str(" Thick purple: a new link. Dashed purple: a dropped link.");
        }
        if !self.plan.cut_off().is_empty() {
            legend.push_str(" Red box: a node that is cut off.");
        }
        for (role, words) in [
            (Role::Gateway, " Filled: a root."),
            (
                Role::StandIn,
                " Dotted box: a stand-in root, in a part with no gateway.",
            ),
        ] {
            if (scene.members.iter()).any(|member| Role::of(self.plan, member.node) == Some(role)) {
                legend.push_str(words);
            }
        }
        if !self.critical.is_empty() {
            legend.push_str(" Thick outline: a critical relay.");
        }
        if scene.members.len() < nodes {
            legend.push_str(&format!(
                " Only the top {} of the {nodes} nodes are drawn; +N counts the others below a node.",
                scene.members.len()
            ));
        }
        legend
    }

    /// The picture alone, for a page that has its own heading.
    pub(super) fn write_bare(&self, out: &mut dyn Write) -> io::Result<()> {
        self.open([self.width(), self.height()], out)?;
        self.draw(0.0, out)
    }

    fn open(&self, size: [f64; 2], out: &mut dyn Write) -> io::Result<()> {
        let [width, height] = size.map(f64::ceil);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">"#
        )?;
        writeln!(out, "<desc>{}</desc>", markup(&self.legend()))?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)
    }

    fn draw(&self, top: f64, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            r#"<g transform="translate({MARGIN} {})">"#,
            MARGIN + top
        )?;
        self.draw_faint_links(out)?;
        self.draw_changes(out)?;
        if self.plan.tree().is_some() {
            self.draw_tree_links(out)?;
        }
        self.draw_nodes(out)?;
        writeln!(out, "</g>\n</svg>")
    }

    fn draw_faint_links(&self, out: &mut dyn Write) -> io::Result<()> {
        // The more there are, the fainter each, so that together they stay a background.
        let opacity = (2.8 / (self.scene.faint.len() as f64).sqrt()).clamp(0.05, 0.45);
        writeln!(
            out,
            r##"<g class="network" fill="none" stroke="#66788a" stroke-opacity="{opacity:.2}">"##
        )?;
        for &ends in &self.scene.faint {
            writeln!(out, r#"<path d="{}"/>"#, self.bow(ends))?;
        }
        writeln!(out, "</g>")
    }

    /// A straight link within one layer would hide behind the boxes between its ends.
    fn bow(&self, ends: [usize; 2]) -> String {
        let [[x1, y1], [x2, y2]] = ends.map(|end| self.places[end].centre);
        let bow = (2.0 * MARGIN / (x2 - x1).hypot(y2 - y1)).min(0.4);
        let (x, y) = (
            x1.midpoint(x2) + bow * (y2 - y1),
            y1.midpoint(y2) - bow * (x2 - x1),
        );
        format!("M{x1:.0} {y1:.0}Q{x:.0} {y:.0} {x2:.0} {y2:.0}")
    }

    fn draw_changes(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(changes) = self.plan.changes() else {
            return Ok(());
        };
        writeln!(out, r#"<g fill="none" stroke="{CHANGE}">"#)?;
        for &ends in &self.scene.dropped {
            let path = self.bow(ends);
            writeln!(
                out,
                r#"<path class="dropped" d="{path}" stroke-width="1.5" stroke-dasharray="7 4"/>"#
            )?;
        }
        for (member, place) in self.scene.members.iter().zip(&self.places) {
            if let Some((parent, _)) = member.parent.filter(|&(_, link)| changes.is_new(link)) {
                let path = curve(&self.places[parent], place);
                writeln!(
                    out,
                    r#"<path class="new" d="{path}" stroke-width="9" stroke-opacity="0.5"/>"#
                )?;
            }
        }
        writeln!(out, "</g>")
    }

    fn draw_tree_links(&self, out: &mut dyn Write) -> io::Result<()> {
        let network = self.plan.network();
        writeln!(
            out,
            r#"<g class="tree" fill="none" stroke="{TREE}" stroke-width="2">"#
        )?;
        for (member, place) in self.scene.members.iter().zip(&self.places) {
            let Some((parent, link)) = member.parent else {
                continue;
            };
            let style = if self.dead.binary_search(&link).is_ok() {
                format!(r#" stroke="{DEAD}" stroke-dasharray="5 3""#)
            } else {
                String::new()
            };
            let [source, target] = network.ends()[link as usize].map(|end| name(network, end));
            let tip = format!(
                "{source} - {target} (row {}): {}",
                network.row(link),
                listed(network.costs(link))
            );
            writeln!(
                out,
                r#"<path d="{}"{style}><title>{}</title></path>"#,
                curve(&self.places[parent], place),
                markup(&tip)
            )?;
        }
        writeln!(out, "</g>")
    }

    fn draw_nodes(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            r#"<g class="nodes" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12" text-anchor="middle">"#
        )?;
        for (
            (member, label),
            &Place {
                centre: [x, y],
                width,
                ..
            },
        ) in self
            .scene
            .members
            .iter()
            .zip(&self.labels)
            .zip(&self.places)
        {
            let (fill, ink, stroke, outline) = match Role::of(self.plan, member.node) {
                Some(Role::Gateway) => (TREE, "white", TREE, ""),
                Some(Role::StandIn) => ("white", INK, INK, r#" stroke-dasharray="2 2""#),
                None if self.plan.cut_off().binary_search(&member.node).is_ok() => {
                    (DEAD, "white", DEAD, "")
                }
                None if self.critical.contains(&member.node) => {
                    (PALE, INK, INK, r#" stroke-width="2.5""#)
                }
                None => (PALE, INK, TREE, ""),
            };
            let (left, top, radius) = (x - width / 2.0, y - BOX_HEIGHT / 2.0, BOX_HEIGHT / 2.0);
            write!(
                out,
                "<g><title>{}</title>",
                markup(&titled(self.plan.network(), member.node))
            )?;
            write!(
                out,
                r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{BOX_HEIGHT}" rx="{radius}" fill="{fill}" stroke="{stroke}"{outline}/>"#
            )?;
            writeln!(
                out,
                r#"<text x="{x:.1}" y="{:.1}" fill="{ink}">{}</text></g>"#,
                y + 4.0,
                markup(label)
            )?;
        }
        writeln!(out, "</g>")
    }
}

/// From the parent's box to the child's, through the gap between their layers.
fn curve(parent: &Place, child: &Place) -> String {
    let ([x1, y1], [x2, y2]) = (parent.centre, child.centre);
    if child.is_sideways {
        let (x1, x2) = (x1 + parent.width / 2.0, x2 - child.width / 2.0);
        let x = x1.midpoint(x2);
        format!("M{x1:.1} {y1:.1}C{x:.1} {y1:.1} {x:.1} {y2:.1} {x2:.1} {y2:.1}")
    } else {
        let (y1, y2) = (y1 + BOX_HEIGHT / 2.0, y2 - BOX_HEIGHT / 2.0);
        let y = y1.midpoint(y2);
        format!("M{x1:.1} {y1:.1}C{x1:.1} {y:.1} {x2:.1} {y:.1} {x2:.1} {y2:.1}")
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let power = 10_f64.powf(rough.log10().floor());
    let mut steps = [1.0, 2.0, 5.0, 10.0].map(|times| times * power).into_iter();
    steps
        .find(|step| *step >= rough && step.is_normal())
        .unwrap_or(1.0)
}
