//! The plan as JSON. Lists are streamed, so a large tree takes no memory to write.

pub(crate) mod layout;
mod routes;

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use self::layout::Exact;
use super::summary::status_name;
use crate::{BaselineKind, Changes, Figure, Network, Plan, Stats, Step, Stop, Tree};

/// Rises only when a field changes its meaning or goes; new fields may come at any time.
const FORMAT_VERSION: u32 = 1;

const LONG_FIELDS: [&str; 13] = [
    "sensitivity",
    "edges",
    "parents",
    "routes",
    "critical_edges",
    "weak_points",
    "delivery",
    "gone_edges",
    "dead_edges",
    "steps",
    "alternatives",
    "baselines",
    "notes",
];

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    struct Fields<'p>(&'p Plan<'p>);
    impl Serialize for Fields<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_map(None)?;
            add_fields(&mut fields, self.0)?;
            fields.end()
        }
    }
    layout::write(&Fields(plan), Some(&LONG_FIELDS), out)
}

/// The fields of a plan, in order.
///
/// # Errors
/// Those of `fields`.
pub fn add_fields<M: SerializeMap>(fields: &mut M, plan: &Plan<'_>) -> Result<(), M::Error> {
    let (network, tree) = (plan.network(), plan.tree());
    fields.serialize_entry("format_version", &FORMAT_VERSION)?;
    fields.serialize_entry("status", status_name(plan.status()))?;
    fields.serialize_entry("stop", stop_name(plan.stop()))?;
    add_some(fields, "reason", plan.reason())?;
    add_some(fields, "breaks", plan.breaks())?;
    fields.serialize_entry("value", &plan.value().map(Exact))?;
    fields.serialize_entry("bound", &plan.bound().map(Exact))?;
    fields.serialize_entry("gap", &plan.gap().map(float))?;
    fields.serialize_entry("scenarios", network.scenarios())?;
    let whole = tree.filter(|tree| !tree.is_partial);
    fields.serialize_entry("totals", &figures(whole.map_or(&[], Tree::totals)))?;
    add_some(
        fields,
        "busiest",
        whole.and_then(|tree| Busiest::of(network, tree)),
    )?;
    add_some(
        fields,
        "budgets",
        whole.and_then(|tree| spending(plan, tree)),
    )?;
    if plan.losses.is_some() {
        add_losses(fields, plan)?;
    }
    add_some(fields, "best_totals", if_known(plan, plan.best_totals()))?;
    add_some(
        fields,
        "regrets",
        if_known(plan, tree.and_then(Tree::regrets)),
    )?;
    fields.serialize_entry("edges", &edges(network, tree.map_or(&[], Tree::links)))?;
    if let Some(routes) = plan.routes() {
        routes::add_routes(fields, network, routes)?;
    }
    routes::add_delivery(fields, plan)?;
    if network.knows_dead_links() {
        let dead = plan.dead_links();
        let links = dead.iter().map(|(link, scenarios)| Link {
            scenarios: Some(
                scenarios
                    .iter()
                    .map(|&at| network.scenarios()[at].as_str())
                    .collect(),
            ),
            ..Link::new(network, *link)
        });
        fields.serialize_entry("dead_edges", &List(links))?;
    }
    if let Some(changes) = plan.changes() {
        add_changes(fields, network, changes)?;
    }
    if !plan.alternatives().is_empty() {
        let trees = plan
            .alternatives()
            .iter()
            .map(|tree| score(plan, tree, None, true));
        fields.serialize_entry("alternatives", &List(trees))?;
    }
    if !plan.sensitivity().is_empty() {
        fields.serialize_entry("sensitivity", &sensitivity(plan))?;
    }
    let baselines = plan.baselines().iter().map(|baseline| {
        let has_edges = baseline.kind() == BaselineKind::Best;
        (
            baseline_name(baseline.kind()),
            score(plan, baseline.tree(), baseline.breaks(), has_edges),
        )
    });
    fields.serialize_entry("baselines", &Map(baselines))?;
    fields.serialize_entry("notes", plan.notes())?;
    fields.serialize_entry("dropped_nodes", &List(network.dropped_nodes()))?;
    fields.serialize_entry("stats", &StatsFields(plan.stats()))
}

fn add_some<M: SerializeMap>(
    fields: &mut M,
    key: &str,
    value: Option<impl Serialize>,
) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| fields.serialize_entry(key, &value))
}

pub(crate) fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Proof => "proof",
        Stop::Gap => "gap",
        Stop::Time => "time",
        Stop::Nodes => "nodes",
        Stop::Signal => "signal",
        Stop::Memory => "memory",
        Stop::Engine => "engine",
    }
}

fn baseline_name(kind: BaselineKind) -> &'static str {
    match kind {
        BaselineKind::Best => "best",
        BaselineKind::Current => "current",
        BaselineKind::MeanKruskal => "mean_kruskal",
        BaselineKind::ShortestPaths => "shortest_paths",
    }
}

fn add_losses<M: SerializeMap>(fields: &mut M, plan: &Plan<'_>) -> Result<(), M::Error> {
    #[derive(Serialize)]
    struct Gone<'p> {
        source: Option<&'p String>,
        target: Option<&'p String>,
        row: Option<u32>,
    }
    #[derive(Serialize)]
    struct Partial<'p, T> {
        nodes: usize,
        value: Option<Exact<&'p Figure>>,
        totals: T,
    }
    let network = plan.network();
    let gone = plan.gone_links().iter().map(|name| {
        let [source, target] = [0, 1].map(|end| name.ends.as_ref().map(|ends| &ends[end]));
        Gone {
            source,
            target,
            row: name.row,
        }
    });
    let partial = plan
        .tree()
        .filter(|tree| tree.is_partial)
        .map(|tree| Partial {
            nodes: network.node_count() - plan.cut_off().len(),
            value: plan.partial_value().map(Exact),
            totals: figures(tree.totals()),
        });
    add_some(fields, "partial", partial)?;
    fields.serialize_entry("gone_edges", &List(gone))?;
    fields.serialize_entry("gone_nodes", plan.gone_nodes())?;
    fields.serialize_entry(
        "cut_off",
        &List(plan.cut_off().iter().map(|&node| network.label(node))),
    )
}

fn add_changes<M: SerializeMap>(
    fields: &mut M,
    network: &Network,
    changes: &Changes,
) -> Result<(), M::Error> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Row<'n> {
        Parent {
            node: &'n str,
            from: Option<&'n str>,
            to: Option<&'n str>,
            row: Option<u32>,
        },
        Exchange {
            remove: Option<Link<'n>>,
            add: Option<Link<'n>>,
        },
    }
    let steps = changes.steps.iter().map(|step| match step {
        Step::Parent { node, from, to } => Row::Parent {
            node: network.label(*node),
            from: from.as_deref(),
            to: to.map(|(parent, _)| network.label(parent)),
            row: to.map(|(_, link)| network.row(link)),
        },
        Step::Exchange { remove, add } => Row::Exchange {
            remove: remove.map(|link| Link::new(network, link)),
            add: add.map(|link| Link::new(network, link)),
        },
    });
    fields.serialize_entry("changes", &changes.new_links)?;
    fields.serialize_entry("kept", &changes.kept)?;
    fields.serialize_entry("steps", &List(steps))
}

fn score<'p>(
    plan: &'p Plan<'_>,
    tree: &'p Tree,
    breaks: Option<&'p str>,
    has_edges: bool,
) -> impl Serialize {
    #[derive(Serialize)]
    struct Score<'p, T, B, R, E> {
        value: Option<Exact<&'p Figure>>,
        totals: T,
        #[serde(skip_serializing_if = "Option::is_none")]
        budgets: Option<B>,
        #[serde(skip_serializing_if = "Option::is_none")]
        busiest: Option<Busiest<'p>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        regrets: Option<R>,
        #[serde(skip_serializing_if = "Option::is_none")]
        breaks: Option<&'p str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        edges: Option<E>,
    }
    Score {
        value: plan.value_of(tree).map(Exact),
        totals: figures(tree.totals()),
        budgets: spending(plan, tree),
        busiest: Busiest::of(plan.network(), tree),
        regrets: if_known(plan, tree.regrets()),
        breaks,
        edges: has_edges.then(|| edges(plan.network(), tree.links())),
    }
}

fn spending<'p>(plan: &'p Plan<'_>, tree: &'p Tree) -> Option<impl Serialize> {
    let names = plan.budgets().iter().map(|(name, _)| name.as_str());
    (plan.budgets().first()).map(|_| Map(names.zip(tree.spending().iter().map(Exact))))
}

fn sensitivity(plan: &Plan<'_>) -> impl Serialize {
    #[derive(Serialize)]
    struct Row<'p> {
        #[serde(flatten)]
        link: Link<'p>,
        used: bool,
        value: Option<Exact<&'p Figure>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        bound: Option<Exact<&'p Figure>>,
    }
    List(plan.sensitivity().iter().map(|reversal| Row {
        link: Link::new(plan.network(), reversal.link),
        used: reversal.is_used,
        value: reversal.value.as_ref().map(Exact),
        bound: reversal.bound.as_ref().map(Exact),
    }))
}

#[derive(Serialize)]
struct Busiest<'p> {
    node: &'p str,
    energy: Exact<&'p Figure>,
}

impl<'p> Busiest<'p> {
    fn of(network: &'p Network, tree: &'p Tree) -> Option<Self> {
        let (node, energy) = tree.busiest()?;
        Some(Self {
            node: network.label(node),
            energy: Exact(energy),
        })
    }
}

#[derive(Serialize)]
struct Link<'n> {
    source: &'n str,
    target: &'n str,
    row: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    scenarios: Option<Vec<&'n str>>,
}

impl<'n> Link<'n> {
    fn new(network: &'n Network, link: u32) -> Self {
        let [source, target] = network.ends()[link as usize].map(|node| network.label(node));
        Self {
            source,
            target,
            row: network.row(link),
            scenarios: None,
        }
    }
}

fn edges(network: &Network, links: &[u32]) -> impl Serialize {
    List(links.iter().map(|&link| edge(network, link)))
}

pub(crate) fn edge(network: &Network, link: u32) -> impl Serialize {
    #[derive(Serialize)]
    struct Edge<'n, C> {
        #[serde(flatten)]
        link: Link<'n>,
        costs: C,
    }
    Edge {
        link: Link::new(network, link),
        costs: List(network.costs(link).map(Exact)),
    }
}

struct StatsFields<'p>(&'p Stats);

impl Serialize for StatsFields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("seconds", &float(self.0.elapsed.as_secs_f64()))?;
        fields.serialize_entry("nodes", &self.0.nodes)?;
        for (name, counts) in &self.0.groups {
            fields.serialize_entry(name, &Map(counts.iter().copied()))?;
        }
        fields.end()
    }
}

pub(crate) fn figures(figures: &[Figure]) -> impl Serialize {
    List(figures.iter().map(Exact))
}

/// Figures that are null unless the plan has a value.
fn if_known<'p>(plan: &'p Plan<'_>, all: Option<&'p [Figure]>) -> Option<impl Serialize> {
    all.map(|all| plan.value().map(|_| figures(all)))
}

/// serde_json would write 0 as `0.0`.
pub(crate) fn float(number: f64) -> Exact<String> {
    Exact(if number > 0.0 && number < 1e-6 {
        format!("{number:e}")
    } else {
        number.to_string()
    })
}

pub(crate) struct List<I>(pub(crate) I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

struct Map<I>(I);

impl<'k, V: Serialize, I: Iterator<Item = (&'k str, V)> + Clone> Serialize for Map<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}
