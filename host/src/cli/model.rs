//! The options that pose the problem.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::tables::{read_capacity, read_traffic};
use crate::names::{listed, read_tree};
use crate::read::{NodeTable, Table};
use crate::spelling::spelled;
use crate::{Error, Figure, LinkName, MinGain, Network, Objective, Request, Result, Weights};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Summed {
    /// The tree's links
    Links,
    /// Every node's path to its root
    Paths,
}

#[derive(clap::Args)]
pub(super) struct ModelArgs {
    #[command(flatten)]
    criterion: CriterionArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    present: PresentArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Criterion")]
struct CriterionArgs {
    /// From the worst total to the best: numbers such as 0.6,0.3,0.1, or decreasing (the default),
    /// worst, worst:K, mean, median, best, trimmed:K, hurwicz:A or leximax
    #[arg(long, allow_hyphen_values = true)]
    weights: Option<Weights>,
    /// How likely or important each scenario is, in column order (WOWA)
    #[arg(
        long,
        value_name = "NUMBERS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    importance: Vec<Figure>,
    /// A Choquet integral in place of weights: a CSV of subset,capacity or subset,mass
    #[arg(long, value_name = "FILE")]
    capacity: Option<PathBuf>,
    /// Judge each total less the best that its scenario allows
    #[arg(long)]
    regret: bool,
    /// Costs are gains; the worst total is the smallest
    #[arg(long, alias = "maximise")]
    maximize: bool,
    /// What is summed in each scenario [default: links, but paths for route and backtest]
    #[arg(long, value_enum)]
    objective: Option<Summed>,
    /// How many times each node's path counts, if not once: a CSV of node,traffic
    #[arg(long, value_name = "FILE")]
    traffic: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rules for the tree")]
struct RuleArgs {
    /// A link that the tree must have, as A,B or as its row number; repeatable
    #[arg(long, value_name = "LINK", allow_hyphen_values = true)]
    require: Vec<String>,
    /// A link that the tree must not have; repeatable
    #[arg(long, value_name = "LINK", allow_hyphen_values = true)]
    forbid: Vec<String>,
    /// A gateway, which turns the result into a parent table; repeatable
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    root: Vec<String>,
    /// Make a root of every node that the input marks as a gateway
    #[arg(long)]
    gateways: bool,
    /// The most hops from a root
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_depth: Option<u32>,
    /// The most children of any node, roots included
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    max_children: Option<u32>,
    /// The most links at any node; needs no root
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_degree: Option<u32>,
    /// Each node's path, summed over the scenarios, costs at most S times the least that it could
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    max_stretch: Option<Figure>,
    /// A table with node and any of root, leaf, traffic, max_children, max_degree, max_depth, name, x, y, lat, lon
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// Standard input can be read only once.
    #[arg(skip)]
    node_table: OnceCell<Result<NodeTable>>,
    /// A node that may have no children; repeatable
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    leaf: Vec<String>,
    /// Accept a network in several parts, and find a tree in each
    #[arg(long)]
    forest: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Changing a tree in use")]
struct PresentArgs {
    /// The present tree: a CSV of links, or an earlier JSON result
    #[arg(long, value_name = "TREE")]
    current: Option<PathBuf>,
    /// Keep the present tree unless the best gains this much, as 2% or in the value's units
    #[arg(long, value_name = "GAIN", allow_hyphen_values = true)]
    min_gain: Option<MinGain>,
    /// The most new links, repairs included
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_changes: Option<u32>,
}

impl ModelArgs {
    /// The files that these options read.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        let files = [
            &self.criterion.capacity,
            &self.criterion.traffic,
            &self.rules.nodes,
            &self.present.current,
        ];
        files.into_iter().filter_map(Option::as_deref)
    }

    pub(super) fn is_maximized(&self) -> bool {
        self.criterion.maximize
    }

    /// Takes the place of the file of `--nodes`.
    pub(super) fn set_nodes(&mut self, table: NodeTable) {
        self.rules.node_table = Ok(table).into();
    }

    /// Gives the network the names and positions of `--nodes`.
    pub(super) fn describe(&self, network: &mut Network) -> Result<()> {
        for row in self
            .rules
            .node_table()?
            .iter()
            .flat_map(|table| &table.rows)
        {
            if let Some(node) = network.node(&row.node) {
                row.name
                    .iter()
                    .for_each(|name| network.set_name(node, name));
                row.position
                    .iter()
                    .for_each(|&position| network.set_position(node, position));
            }
        }
        Ok(())
    }

    pub(super) fn request(&self, network: &Network, ignore_absent: bool) -> Result<Request> {
        let request = self
            .criterion
            .add_to(Request::new().ignore_absent(ignore_absent), network)?;
        self.present
            .add_to(self.rules.add_to(request, network)?, network)
    }
}

/// Applies `set` once for each value of an optional or repeatable option.
pub(super) fn with<T>(
    request: Request,
    values: impl IntoIterator<Item = T>,
    set: impl FnMut(Request, T) -> Request,
) -> Request {
    values.into_iter().fold(request, set)
}

impl CriterionArgs {
    fn add_to(&self, request: Request, network: &Network) -> Result<Request> {
        let mut request = request.regret(self.regret).maximize(self.maximize);
        request.objective = self.objective.map(|summed| match summed {
            Summed::Links => Objective::Links,
            Summed::Paths => Objective::Paths,
        });
        request = with(request, self.weights.clone(), Request::weights);
        if !self.importance.is_empty() {
            request = request.importance(self.importance.clone());
        }
        if let Some(path) = &self.capacity {
            let capacity = read_capacity(path, network, &mut request.notes)?;
            request = request.capacity(capacity);
        }
        if let Some(path) = &self.traffic {
            let traffic = read_traffic(path, network, request.ignore_absent, &mut request.notes)?;
            request = with(request, traffic, |request, (label, traffic)| {
                request.traffic(label, traffic)
            });
        }
        Ok(request)
    }
}

impl RuleArgs {
    fn node_table(&self) -> Result<Option<&NodeTable>> {
        let read = |path| Table::open(path).and_then(|table| NodeTable::from_table(&table));
        if let Some(path) = &self.nodes {
            (self.node_table).get_or_init(|| read(path).map_err(Error::reading));
        }
        (self.node_table.get())
            .map(|table| table.as_ref().map_err(Error::clone))
            .transpose()
    }

    fn add_to(&self, mut request: Request, network: &Network) -> Result<Request> {
        for text in &self.require {
            request = request
                .require(link_name(text, network).map_err(|error| error.within("--require"))?);
        }
        for text in &self.forbid {
            request =
                request.forbid(link_name(text, network).map_err(|error| error.within("--forbid"))?);
        }
        let table = self.node_table()?;
        if self.gateways {
            if network.gateways().is_empty() {
                return Err(no_gateway(network).in_option("--gateways"));
            }
            let rows = table.iter().flat_map(|table| &table.rows);
            let demoted: HashSet<_> = (rows.filter(|row| row.root == Some(false)))
                .filter_map(|row| network.node(&row.node))
                .collect();
            let gateways = network
                .gateways()
                .iter()
                .filter(|node| !demoted.contains(node));
            request = with(
                request,
                gateways.map(|&node| network.label(node)),
                Request::root,
            );
        }
        request = with(request, table, Request::nodes);
        request = with(request, self.max_degree, Request::max_degree);
        request = with(request, self.max_stretch.clone(), Request::max_stretch);
        request = with(request, &self.root, Request::root);
        request = with(request, &self.leaf, Request::leaf);
        request = with(request, self.max_depth, Request::max_depth);
        Ok(with(request, self.max_children, Request::max_children).forest(self.forest))
    }
}

fn no_gateway(network: &Network) -> Error {
    let provenance = &network.provenance;
    let dropped = provenance.dropped_gateways.iter().filter_map(|label| {
        Some(format!(
            "\"{label}\" since {}",
            provenance.drop_cause(label)?
        ))
    });
    Error::input(match listed(dropped) {
        none if none.is_empty() => {
            spelled("the input marks no node as a gateway; name one with --root")
        }
        dropped => format!(
            "every gateway was left out: {dropped}; keep one, or name a {}",
            spelled("--root")
        ),
    })
}

impl PresentArgs {
    fn add_to(&self, mut request: Request, network: &Network) -> Result<Request> {
        if let Some(path) = &self.current {
            request = request.current(read_tree(path, network)?);
        }
        request = with(request, self.min_gain.clone(), Request::min_gain);
        Ok(with(request, self.max_changes, Request::max_changes))
    }
}

/// Reads `A,B` or a row number. Labels may hold commas, so every comma is tried.
fn link_name(text: &str, network: &Network) -> Result<LinkName> {
    let row = ["row:", "row="]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))
        .unwrap_or(text);
    if let Ok(row) = row.parse() {
        return Ok(LinkName::row(row));
    }
    let label = |typed: &str| {
        let unquoted = typed
            .trim()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let readings = [
            Some(typed.to_owned()),
            Some(typed.trim().to_owned()),
            unquoted.map(|inner| inner.replace("\"\"", "\"")),
        ];
        readings
            .into_iter()
            .flatten()
            .find(|label| network.knows(label))
    };
    let splits = || {
        text.match_indices(',')
            .map(|(comma, _)| (&text[..comma], &text[comma + 1..]))
    };
    let mut fitting =
        splits().filter_map(|(one, other)| Some(LinkName::ends(label(one)?, label(other)?)));
    match (fitting.next(), fitting.next(), splits().next()) {
        (Some(name), None, _) => Ok(name),
        (Some(_), Some(_), _) => Err(Error::input(format!(
            "{text} fits several pairs of nodes; put each label in double quotes, or give the row"
        ))),
        // The solver says which of the two labels is unknown.
        (None, _, Some((one, other))) => Ok(LinkName::ends(one.trim(), other.trim())),
        (None, _, None) => Err(Error::input(format!(
            "\"{text}\" is neither two nodes, as in A,B, nor a row number"
        ))),
    }
}
