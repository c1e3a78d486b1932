//! The plan as JSON, streamed, with numbers in full and one link or node to a line.

use std::fmt::{self, Display, Write as _, from_fn};
use std::io::{self, Write};

use super::summary::status_name;
use crate::printable::steers_terminal;
use crate::{Baseline, BaselineKind, Changes, Figure, Network, Plan, Routes, Step, Stop, Tree};

/// Rises only when a field changes its meaning or goes; new fields may come at any time.
const FORMAT_VERSION: u32 = 1;

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (network, tree) = (plan.network(), plan.tree());
    write!(out, "{{\n  \"format_version\": {FORMAT_VERSION}")?;
    let mut fields = Fields(out);
    fields.add("status", text(status_name(plan.status())))?;
    fields.add("stop", text(stop_name(plan.stop())))?;
    fields.add_some("reason", plan.reason().map(text))?;
    fields.add_some("breaks", plan.breaks().map(text))?;
    fields.add("value", or_null(plan.value()))?;
    fields.add("bound", or_null(plan.bound()))?;
    fields.add("gap", or_null(plan.gap().map(float)))?;
    fields.add(
        "scenarios",
        list(network.scenarios().iter().map(|name| text(name))),
    )?;
    fields.add("totals", list(tree.map_or(&[][..], Tree::totals).iter()))?;
    fields.add_some(
        "best_totals",
        plan.best_totals().map(|totals| if_known(plan, totals)),
    )?;
    fields.add_some(
        "regrets",
        tree.and_then(Tree::regrets)
            .map(|regrets| if_known(plan, regrets)),
    )?;
    fields.add("edges", edges(network, tree.map_or(&[], Tree::links), 1))?;
    if let Some(routes) = plan.routes() {
        add_routes(&mut fields, network, routes)?;
    }
    if network.dead_cost().is_some() {
        let dead = plan.dead_links();
        let links = dead.iter().map(|(link, scenarios)| {
            let names = list(
                scenarios
                    .iter()
                    .map(|&scenario| text(&network.scenarios()[scenario])),
            );
            from_fn(move |f| {
                write!(
                    f,
                    "{{{}, \"scenarios\": {names}}}",
                    link_fields(network, *link)
                )
            })
        });
        fields.add("dead_edges", lines("[]", 1, links))?;
    }
    if let Some(changes) = plan.changes() {
        add_changes(&mut fields, network, changes)?;
    }
    if !plan.alternatives().is_empty() {
        let trees = plan.alternatives().iter().map(|tree| {
            from_fn(|f| {
                write!(
                    f,
                    "{{{}, \"edges\": {}}}",
                    score_fields(plan, tree),
                    edges(network, tree.links(), 2)
                )
            })
        });
        fields.add("alternatives", lines("[]", 1, trees))?;
    }
    fields.add(
        "baselines",
        lines(
            "{}",
            1,
            plan.baselines()
                .iter()
                .map(|baseline| baseline_field(plan, baseline)),
        ),
    )?;
    fields.add(
        "notes",
        lines("[]", 1, plan.notes().iter().map(|note| text(note))),
    )?;
    fields.add("dropped_nodes", list(network.dropped_nodes().map(text)))?;
    fields.add("stats", stats(plan))?;
    writeln!(out, "\n}}")
}

fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Proof => "proof",
        Stop::Gap => "gap",
        Stop::Time => "time",
        Stop::Nodes => "nodes",
        Stop::Signal => "signal",
        Stop::Engine => "engine",
    }
}

fn stats(plan: &Plan<'_>) -> impl Display {
    let stats = plan.stats();
    from_fn(move |f| {
        write!(
            f,
            "{{\"seconds\": {}, \"nodes\": {}",
            float(stats.elapsed.as_secs_f64()),
            stats.nodes
        )?;
        for (name, counts) in &stats.groups {
            let counts: Vec<_> = counts
                .iter()
                .map(|(name, count)| format!("\"{name}\": {count}"))
                .collect();
            write!(f, ", \"{name}\": {{{}}}", counts.join(", "))?;
        }
        f.write_char('}')
    })
}

fn add_routes(fields: &mut Fields<'_>, network: &Network, routes: &Routes) -> io::Result<()> {
    let label = |node: u32| text(network.label(node));
    let parents = routes.iter().filter_map(|(node, route)| {
        let parent = route.parent?;
        Some(from_fn(move |f| {
            write!(f, "{}: {}", label(node), label(parent))
        }))
    });
    fields.add("parents", lines("{}", 1, parents))?;
    fields.add("depth", routes.depth())?;
    let rows = routes.iter().map(|(node, route)| {
        from_fn(move |f| {
            write!(
                f,
                r#"{{"node": {}, "parent": {}, "backup": {}, "depth": {}, "children": {}, "path_costs": {}}}"#,
                label(node),
                or_null(route.parent.map(label)),
                or_null(route.backup.map(label)),
                route.depth,
                route.children,
                list(routes.path_costs(node).iter()),
            )
        })
    });
    fields.add("routes", lines("[]", 1, rows))?;
    fields.add(
        "critical_edges",
        lines(
            "[]",
            1,
            routes
                .critical_links()
                .iter()
                .map(|&link| link_object(network, link)),
        ),
    )?;
    fields.add(
        "critical_nodes",
        list(routes.critical_nodes().iter().copied().map(label)),
    )?;
    fields.add("without_backup", list(routes.without_backup().map(label)))
}

fn add_changes(fields: &mut Fields<'_>, network: &Network, changes: &Changes) -> io::Result<()> {
    let link = |link: Option<u32>| or_null(link.map(|link| link_object(network, link)));
    let steps = changes.steps.iter().map(|step| {
        from_fn(move |f| match step {
            Step::Parent { node, from, to } => write!(
                f,
                r#"{{"node": {}, "from": {}, "to": {}, "row": {}}}"#,
                text(network.label(*node)),
                or_null(from.as_deref().map(text)),
                or_null(to.map(|(parent, _)| text(network.label(parent)))),
                or_null(to.map(|(_, link)| network.row(link))),
            ),
            Step::Exchange { remove, add } => write!(
                f,
                r#"{{"remove": {}, "add": {}}}"#,
                link(*remove),
                link(*add)
            ),
        })
    });
    fields.add("changes", changes.new_links)?;
    fields.add("kept", changes.kept)?;
    fields.add("steps", lines("[]", 1, steps))
}

fn baseline_field(plan: &Plan<'_>, baseline: &Baseline) -> impl Display {
    from_fn(move |f| {
        let key = match baseline.kind() {
            BaselineKind::Best => "best",
            BaselineKind::Current => "current",
            BaselineKind::MeanKruskal => "mean_kruskal",
            BaselineKind::ShortestPaths => "shortest_paths",
        };
        write!(f, "\"{key}\": {{{}", score_fields(plan, baseline.tree()))?;
        if let Some(rule) = baseline.breaks() {
            write!(f, ", \"breaks\": {}", text(rule))?;
        }
        if baseline.kind() == BaselineKind::Best {
            write!(
                f,
                ", \"edges\": {}",
                edges(plan.network(), baseline.tree().links(), 2)
            )?;
        }
        f.write_char('}')
    })
}

/// Figures that are only as sure as the plan's value.
fn if_known(plan: &Plan<'_>, figures: &[Figure]) -> impl Display {
    or_null(plan.value().map(|_| list(figures.iter())))
}

fn score_fields(plan: &Plan<'_>, tree: &Tree) -> impl Display {
    from_fn(move |f| {
        write!(
            f,
            "\"value\": {}, \"totals\": {}",
            or_null(plan.value_of(tree)),
            list(tree.totals().iter())
        )?;
        tree.regrets().map_or(Ok(()), |regrets| {
            write!(f, ", \"regrets\": {}", if_known(plan, regrets))
        })
    })
}

fn edges(network: &Network, links: &[u32], indent: usize) -> impl Display {
    let edge = move |&link: &u32| {
        from_fn(move |f| {
            write!(
                f,
                "{{{}, \"costs\": {}}}",
                link_fields(network, link),
                list(network.costs(link))
            )
        })
    };
    lines("[]", indent, links.iter().map(edge))
}

fn link_object(network: &Network, link: u32) -> impl Display {
    from_fn(move |f| write!(f, "{{{}}}", link_fields(network, link)))
}

fn link_fields(network: &Network, link: u32) -> impl Display {
    let [source, target] = network.ends()[link as usize].map(|node| text(network.label(node)));
    from_fn(move |f| {
        write!(
            f,
            "\"source\": {source}, \"target\": {target}, \"row\": {}",
            network.row(link)
        )
    })
}

/// The outermost object, after its first field.
struct Fields<'a>(&'a mut dyn Write);

impl Fields<'_> {
    fn add(&mut self, key: &str, value: impl Display) -> io::Result<()> {
        write!(self.0, ",\n  \"{key}\": {value}")
    }

    fn add_some(&mut self, key: &str, value: Option<impl Display>) -> io::Result<()> {
        value.map_or(Ok(()), |value| self.add(key, value))
    }
}

/// A string. It escapes more than JSON demands, since it may well be printed on a terminal.
fn text(text: &str) -> impl Display {
    from_fn(move |f| {
        f.write_char('"')?;
        let mut written = 0;
        for (at, special) in text
            .char_indices()
            .filter(|&(_, c)| c == '"' || c == '\\' || steers_terminal(c))
        {
            f.write_str(&text[written..at])?;
            match special {
                '"' | '\\' => write!(f, "\\{special}")?,
                _ => write!(f, "\\u{:04x}", u32::from(special))?,
            }
            written = at + special.len_utf8();
        }
        f.write_str(&text[written..])?;
        f.write_char('"')
    })
}

fn float(number: f64) -> impl Display {
    from_fn(move |f| {
        if number > 0.0 && number < 1e-6 {
            write!(f, "{number:e}")
        } else {
            number.fmt(f)
        }
    })
}

fn or_null(value: Option<impl Display>) -> impl Display {
    from_fn(move |f| match &value {
        Some(value) => value.fmt(f),
        None => f.write_str("null"),
    })
}

/// An array on one line.
fn list(items: impl Iterator<Item = impl Display> + Clone) -> impl Display {
    from_fn(move |f| {
        f.write_char('[')?;
        for (index, item) in items.clone().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            item.fmt(f)?;
        }
        f.write_char(']')
    })
}

/// Items between `brackets`, one to a line.
fn lines(
    brackets: &str,
    indent: usize,
    items: impl Iterator<Item = impl Display> + Clone,
) -> impl Display {
    from_fn(move |f| -> fmt::Result {
        let (margin, mut is_empty) = ("  ".repeat(indent), true);
        f.write_str(&brackets[..1])?;
        for item in items.clone() {
            write!(f, "{}\n  {margin}{item}", if is_empty { "" } else { "," })?;
            is_empty = false;
        }
        if !is_empty {
            write!(f, "\n{margin}")?;
        }
        f.write_str(&brackets[1..])
    })
}
