//! Costs between every two nodes, from cost matrices and TSPLIB files. Each matrix is one scenario.

pub(super) mod grid;
pub(super) mod tsplib;

use indexmap::IndexMap;

use super::details::Details;
use super::links::{Links, Listing};
use super::quality::{Meaning, Values};
use super::source::Text;
use super::{Missing, ReadOptions};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::network::Labels;
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

pub(super) struct Matrix {
    labels: Labels,
    /// The cell where the labels meet, which may say what the numbers are.
    corner: Option<String>,
    details: Details,
    /// From one node to another, if there is a link.
    cost: Box<dyn Fn(usize, usize) -> Option<Decimal>>,
}

/// The matrices of one or more files, by their scenarios' names.
#[derive(Default)]
pub(super) struct Matrices(IndexMap<String, Matrix>);

impl Matrices {
    pub(super) fn add(&mut self, file: &Text, matrix: Matrix) -> Result<()> {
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
        let name =
            with_quality(&file.scenario_name(|name| self.0.contains_key(&with_quality(name))));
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
        let all: Vec<_> = self.0.keys().collect();
        let chosen = options.chosen_or_all(&all)?;
        let names: Vec<_> = chosen.iter().map(|&at| all[at].clone()).collect();
        let labels = &self.0[0].labels;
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
            let (mut values, mut numbers) = (Values::default(), Vec::new());
            for (one, other) in pairs(labels.len()) {
                costs(one, other, &mut numbers);
                numbers
                    .iter()
                    .flatten()
                    .for_each(|&number| values.add(number));
            }
            Ok(values)
        };
        let listing = Listing {
            scenarios: names.clone(),
            is_directed: true,
            values: &values,
        };
        let mut links = Links::new(listing, options, notes)?;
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
            let place = |scenario| format!("{} has no cost", link([one, other], scenario));
            if options.direction.is_some() && !links.are_measured() {
                for (ends, costs) in [([one, other], &there), ([other, one], &back)] {
                    if fills_gaps || costs.iter().any(Option::is_some) {
                        links.arc(ends, costs, |at| format!("{} has no cost", link(ends, at)))?;
                    }
                }
            } else if links.are_measured() {
                links.arc([one, other], &there, place)?;
                links.arc([other, one], &back, place)?;
            } else if let Some(scenario) = (0..names.len()).find(|&at| there[at] != back[at]) {
                return Err(Error::ambiguous(message!(
                    "{} differs from the way back; {}",
                    link([one, other], scenario),
                    Message::from(
                        "`directions=mean`, worst or best makes them one, and `directed` keeps both"
                    )
                )));
            } else {
                links.link([one, other], &there, place)?;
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

fn numbered_labels(nodes: usize) -> Result<Labels> {
    labels((1..=nodes).map(|node| node.to_string()))
}
