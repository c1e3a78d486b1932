//! Costs between every two nodes, from matrices, points and TSPLIB files. Each matrix is one scenario.

pub(super) mod grid;
pub(super) mod points;
mod square;
pub(super) mod tsplib;

use indexmap::IndexMap;

use super::assemble::differs_from_way_back;
use super::details::Details;
use super::links::Links;
use super::quality::Meaning;
use super::reader::scenario_name;
use super::{Missing, ReadOptions};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::network::Labels;
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

pub(super) struct Matrix {
    labels: Labels,
    /// The cell where the labels meet, which may say what the numbers are.
    corner: Option<String>,
    /// What its scenario is called, unless the files' names must tell several apart.
    name: Option<String>,
    details: Details,
    /// From one node to another, if there is a link.
    cost: Box<dyn Fn(usize, usize) -> Option<Decimal>>,
}

impl Matrix {
    fn new(labels: Labels, cost: impl Fn(usize, usize) -> Option<Decimal> + 'static) -> Self {
        Self {
            labels,
            corner: None,
            name: None,
            details: Details::default(),
            cost: Box::new(cost),
        }
    }
}

/// The matrices of one or more files, by their scenarios' names.
#[derive(Default)]
pub(super) struct Matrices(IndexMap<String, Matrix>);

impl Matrices {
    pub(super) fn add(&mut self, names: [&str; 2], matrix: Matrix) -> Result<()> {
        if let Some((_, first)) = self.0.first() {
            let only_in = |one: &'_ Matrix, other: &Matrix| {
                let mut labels = one.labels.iter();
                (labels.find(|label| other.labels.find(label).is_none())).map(quote)
            };
            if let Some(label) = only_in(first, &matrix).or_else(|| only_in(&matrix, first)) {
                return Err(Error::malformed(message!(
                    "each matrix is a scenario of one network, but only some have the node {label}"
                )));
            }
        }
        let quality = matrix
            .corner
            .as_ref()
            .filter(|corner| Meaning::quality_of(corner).is_some());
        let with_quality = |name: &str| match quality {
            Some(quality) if Meaning::of(quality) != Meaning::of(name) => {
                format!("{name} {quality}")
            }
            _ => name.to_owned(),
        };
        let name = with_quality(&scenario_name(names, |name| {
            self.0.contains_key(&with_quality(name))
        }));
        self.0.insert(name, matrix);
        let scenarios = self.0.len();
        Ok(NetworkError::check(
            scenarios,
            Network::MAX_SCENARIOS,
            "scenarios",
        )?)
    }

    pub(super) fn into_network(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        let mut all: Vec<_> = self
            .0
            .values()
            .filter_map(|matrix| matrix.name.as_ref())
            .collect();
        all.dedup();
        if all.len() < self.0.len() {
            all = self.0.keys().collect();
        }
        let chosen = options.chosen_or_all(&all)?;
        let names: Vec<_> = chosen.iter().map(|&at| all[at].to_owned()).collect();
        let (all, labels) = (&self.0, &self.0[0].labels);
        // Each matrix may list the nodes in an order of its own.
        let placed = |&at: &usize| {
            let places = labels
                .iter()
                .filter_map(|label| self.0[at].labels.find(label));
            (&self.0[at], places.collect::<Vec<_>>())
        };
        let matrices: Vec<_> = chosen.iter().map(placed).collect();
        let costs =
            |from: usize, to: usize, costs: &mut Vec<_>| {
                costs.clear();
                costs.extend(matrices.iter().map(|(matrix, places)| {
                    (matrix.cost)(places[from] as usize, places[to] as usize)
                }));
            };
        let values = || {
            let of = |&at: &usize| {
                pairs(labels.len()).filter_map(move |(one, other)| (all[at].cost)(one, other))
            };
            chosen.iter().flat_map(of).collect()
        };
        let mut links = Links::new(names.clone(), &values, options, notes)?;
        labels.iter().try_for_each(|label| links.node(label))?;
        let fills_gaps = matches!(options.missing, Some(Missing::Cost(_) | Missing::Dead));
        let (mut there, mut back) = (Vec::new(), Vec::new());
        for (one, other) in pairs(labels.len()) {
            costs(one, other, &mut there);
            costs(other, one, &mut back);
            if !fills_gaps && there.iter().chain(&back).all(Option::is_none) {
                continue;
            }
            let [one, other] = [one, other].map(|node| labels.get(node as u32));
            let link = |[one, other]: [&str; 2], scenario: usize| {
                let [one, other, scenario] = [one, other, &names[scenario]].map(quote);
                format!("the link from {one} to {other} in {scenario}")
            };
            let place = |ends, scenario| format!("{} has no cost", link(ends, scenario));
            if options.direction.is_some() || links.are_measured() {
                for (ends, costs) in [([one, other], &there), ([other, one], &back)] {
                    if fills_gaps || links.are_measured() || costs.iter().any(Option::is_some) {
                        links.arc(ends, costs, |at| place(ends, at))?;
                    }
                }
            } else if let Some(scenario) = (0..names.len()).find(|&at| there[at] != back[at]) {
                return Err(differs_from_way_back(&link([one, other], scenario)));
            } else {
                links.link([one, other], &there, |at| place([one, other], at))?;
            }
        }
        let mut network = links.finish(options, notes)?;
        self.0[0].details.apply(&mut network);
        Ok(network)
    }
}

/// Every two of `nodes` nodes, row by row above the diagonal.
fn pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..nodes).flat_map(move |one| (one + 1..nodes).map(move |other| (one, other)))
}

/// Labels for the nodes of a matrix, which must all differ.
fn labels(names: impl Iterator<Item = impl AsRef<str>>) -> Result<Labels> {
    let mut labels = Labels::default();
    for (place, name) in names.enumerate() {
        if labels.add(name.as_ref())? as usize != place {
            let label = quote(name.as_ref());
            return Err(Error::malformed(message!(
                "the node {label} is listed twice"
            )));
        }
    }
    Ok(labels)
}

/// From 1, unless the source has `given` them.
fn numbered_labels(nodes: usize, given: &[String]) -> Result<Labels> {
    match given.len() == nodes {
        true => labels(given.iter()),
        false => labels((1..=nodes).map(|node| node.to_string())),
    }
}

/// Refuses so many nodes that their pairs are too many links.
fn check_nodes(nodes: usize) -> Result<()> {
    let links = nodes.saturating_mul(nodes.saturating_sub(1)) / 2;
    Ok(NetworkError::check(links, Network::MAX_LINKS, "links")?)
}
