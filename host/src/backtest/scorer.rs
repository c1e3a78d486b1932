//! Scores the trees of a training period on its test period.

use super::summary::mean;
use super::{Delivered, Score};
use crate::diagnostic::message;
use crate::model::Model;
use crate::solve::greedy;
use crate::{Error, Figure, Message, Network, PacketDelivery, Request};

/// The request, put to the test period.
pub(super) struct Scorer<'n> {
    model: Model<'n>,
    /// What the criterion takes from each total, which is 0 but for regret; or why it has no value.
    pub(super) offsets: Result<Vec<Figure>, Message>,
}

impl<'n> Scorer<'n> {
    /// Where the criterion does not fit the scenarios, only the totals are scored.
    pub(super) fn new(
        request: &Request,
        network: &'n Network,
        fits: Result<(), Error>,
    ) -> Result<Self, Error> {
        let fitting = fits.and_then(|()| Model::new(network, &request.goal));
        let (model, offsets) = match fitting {
            Ok(model) if request.goal.regret => {
                let best = request.solve(network)?;
                let totals = best.value().and(best.best_totals()).map(<[_]>::to_vec);
                (
                    model,
                    totals.ok_or("the test period's best totals are not proved".into()),
                )
            }
            Ok(model) => (model, Ok(vec![Figure::ZERO; network.scenarios().len()])),
            Err(cause) => {
                let mut totals_only = request.goal.clone();
                (
                    totals_only.weights,
                    totals_only.importance,
                    totals_only.capacity,
                ) = (None, None, None);
                let model = Model::new(network, &totals_only)?;
                (
                    model,
                    Err(message!(
                        "the test period has other scenarios: {}",
                        cause.message()
                    )),
                )
            }
        };
        Ok(Self { model, offsets })
    }

    pub(super) fn score(&self, links: &[u32]) -> Score {
        let (model, network) = (&self.model, self.model.network);
        let (shape, totals) = (model.rules.rooted(links), model.totals(links));
        let label = |node: u32| network.label(node).to_owned();
        let is_dead =
            |&&link: &&u32| (0..totals.len()).all(|scenario| network.is_dead(link, scenario));
        let (each, hopping) = PacketDelivery::of_tree(&model.rules, links);
        Score {
            parents: shape
                .top_down()
                .map(|(node, hop)| (label(node as u32), label(hop.to)))
                .collect(),
            value: self.value(&totals, || model.energies(&shape)),
            training_value: None,
            dead_links: links.iter().filter(is_dead).count(),
            delivery: Delivered::new(&each.by_scenario, hopping.as_ref()),
            breaks: None,
            totals,
        }
    }

    /// Each scenario with the shortest paths on its own costs in the `past`. None unless there are
    /// several scenarios, each of which the past has too. No cost may be negative.
    pub(super) fn score_each(&self, past: &Network) -> Option<Score> {
        let (model, network, rules) = (&self.model, self.model.network, &self.model.rules);
        let scenarios = Some(network.scenarios()).filter(|names| names.len() > 1)?;
        let (usable, share) = (rules.digraph().down, Figure::fraction(1, scenarios.len()));
        let (mut totals, mut each) = (Vec::new(), Vec::new());
        let mut energies = vec![Figure::ZERO; network.node_count()];
        for (now, name) in scenarios.iter().enumerate() {
            let then = past
                .scenarios()
                .iter()
                .position(|earlier| earlier == name)?;
            let extend = |path: &Figure, link| path + &past.cost(link, then).into();
            let links = greedy::dijkstra(rules, &usable, extend);
            totals.push(model.totals(&links).swap_remove(now));
            each.extend(
                PacketDelivery::of_tree(rules, &links)
                    .0
                    .by_scenario
                    .into_iter()
                    .nth(now),
            );
            if model.is_energy() {
                let own =
                    model.energies_at(&rules.rooted(&links), |link| network.cost(link, now).into());
                (energies.iter_mut().zip(own)).for_each(|(mean, own)| *mean += &(&own * &share));
            }
        }
        Some(Score {
            parents: Vec::new(),
            value: self.value(&totals, || energies),
            training_value: None,
            dead_links: 0,
            delivery: Delivered::new(&each, None),
            breaks: None,
            totals,
        })
    }

    fn value(&self, totals: &[Figure], energies: impl FnOnce() -> Vec<Figure>) -> Option<Figure> {
        let judged =
            (totals.iter().zip(self.offsets.as_ref().ok()?)).map(|(total, offset)| total - offset);
        Some(match self.model.is_energy() {
            true => self.model.value_of_energies(&energies()),
            false => self.model.criterion.value(&judged.collect::<Vec<_>>()),
        })
    }
}

impl Delivered {
    fn new(each: &[PacketDelivery], hopping: Option<&PacketDelivery>) -> Option<Self> {
        let means = || each.iter().map(|scenario| scenario.mean);
        let of_node = |node: usize| mean(each.iter().map(|scenario| scenario.by_node[node]));
        Some(Self {
            mean: mean(means())?,
            worst_scenario: means().fold(1.0, f64::min),
            worst_node: (0..each[0].by_node.len())
                .filter_map(of_node)
                .fold(1.0, f64::min),
            hopping: hopping.map(|all| all.mean),
            hopping_worst_node: hopping.map(PacketDelivery::worst),
        })
    }
}
