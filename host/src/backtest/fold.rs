//! One fold: the trees of a training period, and their scores on the test period.

use super::Periods;
use super::scorer::Scorer;
use crate::model::check::Breach;
use crate::read::{Log, Time};
use crate::{BaselineKind, Error, ErrorKind, Figure, Message, Network, Request, Status, Tree};

/// A training period, and the test period that follows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fold {
    /// The start of the training period.
    pub from: Time,
    /// Its end, which is the start of the test period.
    pub split: Time,
    /// The end of the test period, which is not part of it.
    pub until: Time,
    /// What is known of the plan on the training period.
    pub status: Status,
    /// The test period's scenarios, in the order of the totals.
    pub scenarios: Vec<String>,
    /// The best tree of the training period.
    pub plan: Option<Score>,
    /// The shortest paths on the training period's mean costs.
    pub shortest_paths: Option<Score>,
    /// Where the two periods share several scenarios, the shortest paths on each one's own costs.
    /// That is what a router on one channel gets. They are a tree for each, and list no parents.
    pub per_scenario: Option<Score>,
    /// The nodes that have a row in the test period and no place in the trees.
    pub unplanned: Vec<String>,
    /// Why there is no [gain](Self::gain), in words.
    pub reason: Option<Message>,
}

/// A tree from the training period, and how it did on the test period.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Score {
    /// Each node but the roots, with its parent. Parents come first.
    pub parents: Vec<(String, String)>,
    /// The criterion's value on the test period, unless it does not fit that period's scenarios.
    pub value: Option<Figure>,
    /// Each scenario's total on the test period.
    pub totals: Vec<Figure>,
    /// The value on the training period.
    pub training_value: Option<Figure>,
    /// How many of its links were dead, or never heard, all through the test period.
    pub dead_links: usize,
    /// What it delivered in the test period, if the log has delivery ratios.
    pub delivery: Option<Delivered>,
    /// A rule of the request that it breaks, in words.
    pub breaks: Option<Message>,
}

/// Shares of the packets that arrive, as [`PacketDelivery`](crate::PacketDelivery) models them.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Delivered {
    /// Of all traffic, as the mean over the scenarios.
    pub mean: f64,
    /// Of all traffic, in the worst scenario.
    pub worst_scenario: f64,
    /// Of the worst node's packets, as the mean over the scenarios.
    pub worst_node: f64,
    /// Of all traffic if the radio hops, where the scenarios are channels.
    pub hopping: Option<f64>,
    /// Of the worst node's packets if the radio hops.
    pub hopping_worst_node: Option<f64>,
}

/// What the first plan says for all of them.
#[derive(Default)]
pub(super) struct FirstPlan {
    pub(super) criterion: String,
    pub(super) notes: Vec<Message>,
    scenarios: Vec<String>,
}

/// Why a fold could not be run.
pub(super) enum Fault {
    /// The period does not fit the request, and another may.
    OfPeriod(Error),
    Fatal(Error),
}

impl Fault {
    pub(super) fn unless_fatal(self) -> Result<Error, Error> {
        match self {
            Self::OfPeriod(error) => Ok(error),
            Self::Fatal(error) => Err(error),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match (error.kind(), error.line()) {
            (ErrorKind::Input, None) => Self::OfPeriod(error),
            _ => Self::Fatal(error),
        }
    }
}

impl Fold {
    pub(super) fn blank(periods: &Periods) -> Self {
        Self {
            from: periods.training.start,
            split: periods.test.start,
            until: periods.test.end,
            status: Status::Unknown,
            scenarios: Vec::new(),
            plan: None,
            shortest_paths: None,
            per_scenario: None,
            unplanned: Vec::new(),
            reason: None,
        }
    }

    /// Plans and scores.
    pub(super) fn run(
        &mut self,
        request: &Request,
        log: &Log,
        Periods { training, test }: &Periods,
        first_plan: &mut Option<FirstPlan>,
    ) -> Result<(), Fault> {
        let past = log.during(training)?;
        if let Some(first) = first_plan {
            check_places(request, log, &first.scenarios, &past)?;
        }
        let plan = request.solve(&past)?;
        first_plan.get_or_insert_with(|| FirstPlan {
            criterion: plan.criterion().to_owned(),
            notes: plan.notes().to_vec(),
            scenarios: past.scenarios().to_vec(),
        });
        self.status = plan.status();
        let Some(tree) = plan.tree() else {
            self.reason = plan.reason.clone();
            return Ok(());
        };
        let later = log.remeasured(&past, training, test)?;
        let fits = check_places(request, log, past.scenarios(), &later);
        let scorer = Scorer::new(request, &later, fits)?;
        let score = |tree: &Tree, breaks: Option<&Breach>| Score {
            training_value: plan.value_of(tree).cloned(),
            breaks: breaks.map(|breach| breach.words.clone()),
            ..scorer.score(tree.links())
        };
        let mut baselines = plan.baselines().iter();
        let baseline = baselines.find(|baseline| baseline.kind() == BaselineKind::ShortestPaths);
        self.plan = Some(score(tree, None));
        self.shortest_paths =
            baseline.map(|baseline| score(baseline.tree(), baseline.breaks.as_ref()));
        self.per_scenario = baseline.and_then(|_| scorer.score_each(&past));
        self.reason = match baseline {
            Some(_) => scorer.offsets.err(),
            None => {
                Some("there is no shortest-path tree: a cost is negative, or time ran out".into())
            }
        };
        self.scenarios = later.scenarios().to_vec();
        let unplanned = log
            .nodes_during(test)
            .filter(|label| past.node(label).is_none());
        self.unplanned = unplanned.map(str::to_owned).collect();
        Ok(())
    }

    /// By what share the plan's value on the test period is below the shortest-path tree's.
    /// Against a value of 0, any difference counts as the whole.
    pub fn gain(&self) -> Option<f64> {
        self.gain_by(&self.shortest_paths, |score| &score.value)
    }

    /// The same beside the shortest paths of [each scenario](Self::per_scenario).
    pub fn gain_over_per_scenario(&self) -> Option<f64> {
        self.gain_by(&self.per_scenario, |score| &score.value)
    }

    /// The same on the training period. What it has over the gain is overfitting.
    pub(super) fn training_gain(&self) -> Option<f64> {
        self.gain_by(&self.shortest_paths, |score| &score.training_value)
    }

    pub(super) fn has_dead_links(&self) -> bool {
        (self.plan.iter().chain(&self.shortest_paths)).any(|tree| tree.dead_links > 0)
    }

    fn gain_by(&self, other: &Option<Score>, value: fn(&Score) -> &Option<Figure>) -> Option<f64> {
        let [plan, other] = [&self.plan, other].map(|tree| value(tree.as_ref()?).as_ref());
        let (saved, other) = (other? - plan?, other?.abs());
        Some(match (saved.is_zero(), other.is_zero()) {
            (true, _) => 0.0,
            (_, true) => saved.to_f64().signum(),
            _ => (&saved / &other).to_f64(),
        })
    }
}

/// Importances and capacities go by the scenarios' places, which must then keep their meaning.
/// Windows do, though their names change.
fn check_places(
    request: &Request,
    log: &Log,
    earlier: &[String],
    now: &Network,
) -> Result<(), Error> {
    let goes_by_places = request.goal.importance.is_some() || request.goal.capacity.is_some();
    if goes_by_places && !log.has_windows() && now.scenarios() != earlier {
        return Err(Error::options(
            "`importance` and `capacity` need the same scenarios in each period; `scenarios` fixes their order",
        ));
    }
    Ok(())
}
