//! The course of one solve: plain obstacles, baselines, the search, and the choice of a tree.

mod conclude;
mod opening;
mod search;

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::cuts::Cuts;
use super::graph::Neighbours;
use super::model::Model;
use super::{greedy, names, obstacle};
use crate::{
    Baseline, BaselineKind, Error, Figure, LinkName, Network, Plan, Request, Result, Status,
};

/// Where numbers were rounded, a gap under this counts as a proof.
const PROOF_GAP: f64 = 1e-9;

pub(super) fn plan<'n>(
    request: &Request,
    network: &'n Network,
    given: Option<&[LinkName]>,
) -> Result<Plan<'n>> {
    let started = Instant::now();
    let model = Model::new(network, request)?;
    let given = given
        .map(|tree| given_tree(&model, tree).map_err(|error| error.within("--tree")))
        .transpose()?;
    let mut run = Run {
        request,
        model: &model,
        started,
        rooted: None,
        mean_bound: None,
        plan: opening::blank_plan(&model, request),
    };
    match run.plain_obstacle() {
        Some(reason) => (run.plan.status, run.plan.reason) = (Status::Infeasible, Some(reason)),
        None => run.solve(given)?,
    }
    run.plan.stats.elapsed = started.elapsed();
    Ok(run.plan)
}

fn given_tree(model: &Model<'_>, tree: &[LinkName]) -> Result<Vec<u32>> {
    let links = names::links(model.network, tree)?;
    let rules = &model.rules;
    match (rules.cycle(&links), rules.unjoined(&links)) {
        (None, None) => Ok(links),
        (Some(cycle), _) => Err(Error::input(format!("not a tree: {cycle}"))),
        (None, Some(apart)) => Err(Error::input(format!(
            "{apart}; solve --current takes such a tree and repairs it"
        ))),
    }
}

struct Run<'a, 'n> {
    request: &'a Request,
    model: &'a Model<'n>,
    started: Instant,
    /// With a root: the links that are not forbidden, and those and the nodes that must be used.
    rooted: Option<(Neighbours, Cuts)>,
    /// In the integer problem's terms.
    mean_bound: Option<i128>,
    plan: Plan<'n>,
}

impl Run<'_, '_> {
    fn plain_obstacle(&mut self) -> Option<String> {
        let (network, rules) = (self.model.network, &self.model.rules);
        let obstacle = obstacle::in_links(rules);
        if obstacle.is_some() || rules.gateways == 0 {
            return obstacle;
        }
        let usable = Neighbours::new(network.node_count(), network.ends(), rules.usable());
        let cuts = Cuts::new(&usable, &rules.roots);
        let (usable, cuts) = self.rooted.insert((usable, cuts));
        obstacle::in_limits(rules, usable, cuts)
    }

    fn usable(&self) -> Option<&Neighbours> {
        self.rooted.as_ref().map(|(usable, _)| usable)
    }

    fn time_left(&self) -> Option<Duration> {
        Some(
            self.request
                .time_limit?
                .saturating_sub(self.started.elapsed()),
        )
    }

    /// Whether there is ample time for work that the plan can do without.
    fn has_time_for_extras(&self) -> bool {
        const UNNOTICED: Duration = Duration::from_millis(60);
        let is_cancelled = self
            .request
            .cancel
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed));
        !is_cancelled
            && self
                .time_left()
                .is_none_or(|left| 3 * self.started.elapsed() < left.saturating_add(UNNOTICED))
    }

    fn solve(&mut self, given: Option<Vec<u32>>) -> Result<()> {
        let model = self.model;
        let kruskal = greedy::kruskal(&model.rules, |link| model.mean_loss(link));
        self.mean_bound = model.mean_bound(&kruskal);
        self.plan
            .baselines
            .push(self.baseline(BaselineKind::MeanKruskal, kruskal));
        // Scoring and writing a tree take about as long as these first steps did, and routes as long again.
        let finishing = self.started.elapsed() * if self.rooted.is_some() { 2 } else { 1 };
        self.plan.baselines.extend(self.shortest_paths());

        let deadline = self
            .time_left()
            .and_then(|left| Instant::now().checked_add(left.saturating_sub(finishing)));
        if model.criterion.regret && model.has_rounded_totals() {
            self.plan.best_totals = self.unrounded_best_totals(deadline);
        }
        if let Some(links) = self.repaired_present(deadline)? {
            self.plan
                .baselines
                .insert(0, self.baseline(BaselineKind::Current, links));
        }

        let allowed = || {
            self.plan
                .baselines
                .iter()
                .filter(|baseline| baseline.breaks.is_none())
                .map(Baseline::tree)
        };
        let starts: Vec<_> = given
            .iter()
            .filter(|links| model.rules.broken_by(links).is_none())
            .chain(allowed().map(|tree| &tree.links))
            .cloned()
            .collect();
        let (outcome, groups) = self.search(&starts, deadline)?;
        (self.plan.stats.nodes, self.plan.stats.groups) = (outcome.stats.nodes, groups);
        if outcome.status == Status::Infeasible {
            (self.plan.status, self.plan.reason) = (
                Status::Infeasible,
                Some(obstacle::after_search(&model.rules)),
            );
            self.plan.baselines.clear();
            return Ok(());
        }
        self.conclude(&outcome, starts, given);
        Ok(())
    }

    fn baseline(&self, kind: BaselineKind, links: Vec<u32>) -> Baseline {
        let rules = &self.model.rules;
        Baseline {
            kind,
            is_repaired: kind == BaselineKind::Current
                && rules
                    .present
                    .as_ref()
                    .is_some_and(|present| present.count_new(&links) > 0),
            breaks: rules.broken_by(&links),
            tree: self.model.score(links),
        }
    }

    fn shortest_paths(&self) -> Option<Baseline> {
        let model = self.model;
        let has_lengths = !model.criterion.maximize && model.costs.range[0].mantissa() == 0;
        let usable = self
            .usable()
            .filter(|_| has_lengths && self.has_time_for_extras())?;
        let tree = greedy::dijkstra(&model.rules, usable, |path: &i128, link| {
            path + model.mean_loss(link)
        });
        Some(self.baseline(BaselineKind::ShortestPaths, tree))
    }

    /// The tighter of an engine's bound and the mean's, for the numbers as given.
    fn bound(&self, engines: i128) -> Figure {
        let tighter = if self.model.criterion.maximize {
            i128::min
        } else {
            i128::max
        };
        self.model.bound(
            self.mean_bound
                .map_or(engines, |means| tighter(engines, means)),
        )
    }
}
