//! Files whose lines start with a tag, as in `a 1 2 7`: DIMACS, SteinLib and mmst.

use std::collections::HashSet;

use super::Instance;
use crate::diagnostic::words::{counted, quote};
use crate::diagnostic::{message, option};
use crate::read::table::SAMPLE_ROWS;
use crate::read::table::cell::is_number;
use crate::read::text::lines;
use crate::read::{Layout, ReadOptions};
use crate::{Error, Message, Network, NetworkError, Result};

const STEINLIB_MARK: &str = "33d32945";
const ARC_TAGS: [&str; 2] = ["a", "arc"];
const EDGE_TAGS: [&str; 3] = ["e", "edge", "link"];
/// DIMACS lines about single nodes.
const NODE_TAGS: [&str; 3] = ["n", "v", "d"];
/// Those of SteinLib and PACE that set no limit on a spanning tree.
const SECTIONS: [&str; 7] = [
    "comment",
    "comments",
    "graph",
    "terminals",
    "coordinates",
    "presolve",
    "tree",
];
/// DIMACS problems whose numbers are capacities.
const FLOW_PROBLEMS: [&str; 2] = ["min", "max"];

/// A line that is no comment.
struct Line<'t> {
    number: usize,
    /// The first word, in lower case.
    tag: String,
    rest: Vec<&'t str>,
}

impl Line<'_> {
    fn is_link(&self) -> bool {
        ARC_TAGS
            .iter()
            .chain(&EDGE_TAGS)
            .any(|tag| *tag == self.tag)
    }

    fn count(&self, at: usize) -> Option<usize> {
        self.rest.get(at)?.parse().ok()
    }

    /// The nodes and links that a DIMACS or mmst header declares.
    fn header(&self) -> Option<[usize; 2]> {
        match self.tag.as_str() {
            "p" => Some([self.count(1)?, self.count(2)?]),
            "mmst" => Some([self.count(0)?, self.count(1)?]),
            _ => None,
        }
    }

    fn has_numbered_ends(&self) -> bool {
        self.count(0).and(self.count(1)).is_some()
    }
}

fn tagged_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    lines(text).filter_map(|(number, line)| {
        let mut words = line.split_ascii_whitespace();
        let tag = words.next()?.to_ascii_lowercase();
        (tag != "c" && !tag.starts_with(['#', '%'])).then(|| Line {
            number,
            tag,
            rest: words.take(2 * Network::MAX_SCENARIOS).collect(),
        })
    })
}

pub(crate) fn is_tagged(text: &str, options: &ReadOptions) -> bool {
    if let Some(layout) = options.layout {
        return layout == Layout::Tagged;
    }
    let sample: Vec<_> = tagged_lines(text).take(SAMPLE_ROWS).collect();
    let [first, rest @ ..] = &sample[..] else {
        return false;
    };
    if first.tag == STEINLIB_MARK || (first.tag == "section" && first.rest.len() == 1) {
        return true;
    }
    if first.header().is_some() {
        return rest.first().is_some_and(|line| {
            (line.is_link() && line.has_numbered_ends())
                || (NODE_TAGS.contains(&line.tag.as_str()) && line.count(0).is_some())
        });
    }
    // With no header, the tag could be the hub of a star. But a star's third words are costs, and
    // rows that start with `c` would be links.
    let is_alike = |line: &Line<'_>| line.tag == first.tag && line.rest.len() > 2;
    let names_a_target = || {
        let sources: HashSet<_> = sample.iter().map(|line| line.rest[0]).collect();
        let targets = || sample.iter().map(|line| line.rest[1]);
        !targets().any(is_number) && targets().any(|target| sources.contains(target))
    };
    let may_be_link = |line: &str| {
        let mut words = line.split_ascii_whitespace();
        words.next() == Some("c") && words.nth(1).is_some_and(is_number) && words.all(is_number)
    };
    first.is_link()
        && sample.iter().all(is_alike)
        && !lines(text)
            .take(SAMPLE_ROWS)
            .any(|(_, line)| may_be_link(line))
        && (sample.iter().all(Line::has_numbered_ends) || names_a_target())
}

/// Whether lines without a header make more sense as a star around the tag: each has a first end
/// of its own, and as tagged links they have a loop or are too few to join their ends.
fn may_be_star(text: &str) -> bool {
    let sample = tagged_lines(text).take(SAMPLE_ROWS);
    let links: Vec<_> = sample
        .filter_map(|line| line.rest.first_chunk::<2>().copied())
        .collect();
    let sources: HashSet<_> = links.iter().map(|ends| ends[0]).collect();
    let nodes: HashSet<_> = links.iter().flatten().collect();
    sources.len() == links.len()
        && links.iter().all(|ends| is_number(ends[1]))
        && (links.iter().any(|ends| ends[0] == ends[1]) || nodes.len() > links.len() + 1)
}

/// What the lines other than links have said.
#[derive(Default)]
struct Declared {
    nodes: Option<usize>,
    links: Option<usize>,
    /// In a SteinLib section that is not the graph.
    is_aside: bool,
    skipped: usize,
}

impl Declared {
    fn add(&mut self, line: &Line<'_>) -> Result<()> {
        let first = line.rest.first().map(|word| word.to_ascii_lowercase());
        let needed = |count: Option<usize>| {
            count.ok_or_else(|| Error::malformed(message!("{} needs its counts", quote(&line.tag))))
        };
        match (line.tag.as_str(), first.as_deref().unwrap_or_default()) {
            ("section", name) if !SECTIONS.contains(&name) => {
                let cause = format!(
                    "the section {} may state limits, which are not read",
                    quote(name)
                );
                return Err(Error::malformed(cause)
                    .advise("delete it, and give them with `max-degree` or `nodes`"));
            }
            ("section", name) => self.is_aside = name != "graph",
            ("end", "") => self.is_aside = false,
            ("t" | "tp", _) if self.is_aside => self.skipped += 1,
            _ if self.is_aside => {}
            ("p", problem) if FLOW_PROBLEMS.contains(&problem) => {
                return Err(Error::malformed(
                    "this is a DIMACS flow problem, whose arcs hold capacities",
                ));
            }
            ("p" | "mmst", _) => {
                self.nodes = Some(needed(line.header().map(|[nodes, _]| nodes))?);
                self.links = line.header().map(|[_, links]| links);
            }
            ("nodes", _) => self.nodes = Some(needed(line.count(0))?),
            ("edges" | "arcs", _) => {
                let before = self.links.unwrap_or(0);
                self.links = Some(needed(line.count(0))?.saturating_add(before));
            }
            (STEINLIB_MARK | "eof", _) => {}
            (tag, _) if NODE_TAGS.contains(&tag) => self.skipped += 1,
            (tag, _) => {
                return Err(Error::malformed(message!(
                    "{} is not a known tag; if it is a node, give {}",
                    quote(tag),
                    Message::from("`layout=links`")
                )));
            }
        }
        // Both directions of a link may be listed.
        let links = self.links.unwrap_or(0) / 2;
        Ok(NetworkError::check(links, Network::MAX_LINKS, "links")?)
    }
}

pub(crate) fn read(text: &str, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
    let has_header = tagged_lines(text)
        .next()
        .is_some_and(|line| !line.is_link());
    if options.layout.is_none() && !has_header && may_be_star(text) {
        return Err(Error::ambiguous(
            "the first word of each line may be a tag or a node; give `layout=tagged` or `layout=links`",
        ));
    }
    let (mut declared, mut instance) = (Declared::default(), None);
    for line in tagged_lines(text) {
        let mut add = || {
            if declared.is_aside || !line.is_link() {
                return declared.add(&line);
            }
            let instance = match &mut instance {
                Some(instance) => instance,
                none => {
                    notes.push(message!(
                        "took the first word of each line, such as {}, for a tag and not a node ({})",
                        quote(&line.tag),
                        option("layout")
                    ));
                    let width = line.rest.len().saturating_sub(2);
                    none.insert(Instance::new(width, options, notes)?)
                }
            };
            instance.add(&line.rest, ARC_TAGS.contains(&line.tag.as_str()))
        };
        add().map_err(|error| error.at(line.number))?;
    }
    let instance =
        instance.ok_or_else(|| Error::malformed("no line is a link, as \"e 1 2 7\" would be"))?;
    if declared.skipped > 0 {
        notes.push(message!(
            "skipped {} about terminals or other single nodes; the tree spans every node",
            counted(declared.skipped, "line")
        ));
    }
    instance.finish([declared.nodes, declared.links], options, notes)
}
