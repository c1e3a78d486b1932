//! The course of one solve: plain obstacles, baselines, the search, and the choice of a tree.

mod clock;
mod conclude;
mod dispatch;
mod dominance;
mod given;
mod greedy;
mod obstacle;
mod opening;
mod regret;
mod rounded;
mod search;
mod stop;
mod ties;

use std::cell::Cell;

use self::clock::Clock;
use self::given::Given;
use self::obstacle::Reason;
use self::regret::BestTotals;
use crate::certificate::{self, Certificate, Derivations};
use crate::graph::{Digraph, Neighbours};
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::model::present::Present;
use crate::model::rounding::PROOF_GAP;
use crate::spelling::{set_to, spelled};
use crate::{
    Baseline, BaselineKind, Error, Figure, LinkName, Network, Plan, Request, Result, Status, Stop,
    Tree,
};

impl Request {
    /// Finds the best tree. Having none is a status of the plan, not an error.
    ///
    /// # Errors
    /// If the request does not fit the network, its parts have no meaning together, a number is out
    /// of range, or an engine fails.
    pub fn solve<'n>(&self, network: &'n Network) -> Result<Plan<'n>> {
        plan(self, network, None)
    }

    /// Scores `tree`. It is the plan's tree, even if it [breaks](Plan::breaks) a rule, and the best
    /// allowed one is among the plan's baselines.
    ///
    /// An old plan may have [lost links](Plan::gone_links) and [miss nodes](Plan::cut_off): one
    /// whose links are named by both ends and row, or any under [`ignore_absent`](Self::ignore_absent).
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and if the links of any other are not a spanning tree.
    pub fn evaluate<'n>(&self, network: &'n Network, tree: &[LinkName]) -> Result<Plan<'n>> {
        if self.current.is_some() || self.best.is_some() {
            return Err(Error::options(
                "--current and --best go with solve, not with evaluate",
            ));
        }
        if self.certify {
            return Err(Error::options(
                "a --certificate goes with solve, not with evaluate",
            ));
        }
        plan(self, network, Some(tree))
    }
}

fn plan<'n>(
    request: &Request,
    network: &'n Network,
    given: Option<&[LinkName]>,
) -> Result<Plan<'n>> {
    let clock = Clock::start(request, network);
    let mut plan = opening::blank_plan(network, request);
    if request.certify {
        certificate::check_engine(request)?;
    } else if let Some(least) = clock.shortfall() {
        Model::check(network, request)?;
        let seconds = (least.as_secs_f64() * 100.0).ceil() / 100.0;
        plan.reason = Some(format!(
            "the time limit is too short for one tree of this network; give {option} or more",
            option = set_to("--time-limit", seconds)
        ));
        (plan.stop, plan.stats.elapsed) = (Stop::Time, clock.elapsed());
        return Ok(plan);
    }
    let model = Model::new(network, request)?;
    let statement = (request.certify)
        .then(|| certificate::statement(request, &model))
        .transpose()?;
    plan.notes.extend(opening::notes(&model));
    let given = given
        .map(|tree| Given::new(&model.rules, tree, request.ignore_absent))
        .transpose()
        .map_err(|error| error.in_option("--tree"))?;
    if let Some(given) = &given {
        plan.notes.extend(given.notes(&model.rules));
        plan.losses = Some(given.losses.clone());
    }
    let mut run = Run {
        request,
        model: &model,
        check: TreeCheck::new(&model)?,
        clock,
        rooted: None,
        first_bound: None,
        early_best_totals: None,
        best_totals_excess: Figure::ZERO,
        side_stop: Cell::new(None),
        derivations: Cell::new(None),
        plan,
    };
    match (run.plain_obstacle(), given) {
        (Some(reason), _) if request.certify => run.certify_obstacle(reason)?,
        (Some(reason), _) => run.conclude_infeasible(reason),
        (None, Some(given)) if !given.losses.cut_off.is_empty() => {
            run.solve(Some(&given.remains), None)?;
            run.conclude_partial(given.links);
        }
        (None, given) => run.solve(model.rules.present.as_ref(), given.map(|given| given.links))?,
    }
    if let Some((statement, derivations)) = statement.zip(run.derivations.take()) {
        run.plan.certificate =
            Some(Certificate::new(statement, derivations, &run.plan, &model).into());
    }
    run.plan.stats.elapsed = run.clock.elapsed();
    Ok(run.plan)
}

struct Run<'a, 'n> {
    request: &'a Request,
    model: &'a Model<'n>,
    check: TreeCheck<'a>,
    clock: Clock<'a>,
    /// With a root: the links that are not forbidden.
    rooted: Option<Digraph>,
    /// A bound that needs no search, in the integer problem's terms.
    first_bound: Option<i128>,
    /// Under regret with rounded totals, the exact ones, which are sought before time runs out.
    early_best_totals: Option<BestTotals>,
    /// By how much the engine's best totals may lie below the true ones, because rounding let it
    /// take a path that is too long.
    best_totals_excess: Figure,
    /// What ended a search that was to settle the rounding, if one was not complete.
    side_stop: Cell<Option<Stop>>,
    /// What the search has derived, if it is to be certified.
    derivations: Cell<Option<Derivations>>,
    plan: Plan<'n>,
}

impl Run<'_, '_> {
    fn plain_obstacle(&mut self) -> Option<Reason> {
        let rules = &self.model.rules;
        let obstacle = obstacle::in_links(rules);
        if obstacle.is_some() || rules.gateways == 0 {
            return obstacle;
        }
        obstacle::in_limits(rules, &self.rooted.insert(rules.digraph()).down)
    }

    fn conclude_infeasible(&mut self, (obstacle, words): Reason) {
        let plan = &mut self.plan;
        (plan.status, plan.obstacle, plan.reason) =
            (Status::Infeasible, Some(obstacle), Some(words));
        plan.baselines.clear();
    }

    /// A certificate has only the search's own rules, so the search must find the obstacle too.
    fn certify_obstacle(&mut self, reason: Reason) -> Result<()> {
        let (outcome, _) = self.search(&[])?;
        self.plan.stop = self.stop_of_search(&outcome, &self.control(self.clock.deadline()));
        self.plan.stats.nodes = outcome.stats.nodes;
        if outcome.status == Status::Infeasible {
            self.conclude_infeasible(reason);
        } else {
            self.plan.bound = Some(self.bound(outcome.bound));
            self.plan.reason = Some(format!(
                "{}, but the search stopped before it could certify that",
                reason.1
            ));
        }
        Ok(())
    }

    fn usable(&self) -> Option<&Neighbours> {
        self.rooted.as_ref().map(|usable| &usable.down)
    }

    fn solve(&mut self, present: Option<&Present>, given: Option<Vec<u32>>) -> Result<()> {
        let model = self.model;
        let kruskal = greedy::kruskal(&model.rules, |link| model.mean_loss(link));
        self.first_bound = model
            .mean_bound(&kruskal)
            .or_else(|| model.cheapest_link_bound(self.clock.has_time_for_extras()))
            // The plan claims only what its certificate proves.
            .filter(|_| !self.request.certify);
        self.plan
            .baselines
            .push(self.baseline(BaselineKind::MeanKruskal, kruskal));
        self.plan.baselines.extend(self.shortest_paths());

        if model.criterion.regret && model.has_rounded_totals() {
            self.early_best_totals = self.prove_best_totals(true);
            if model
                .rules
                .stretch
                .as_ref()
                .is_some_and(|stretch| stretch.is_loose)
            {
                self.best_totals_excess = match &self.early_best_totals {
                    Some(best) => best.excess.clone(),
                    None => &Figure::from(model.total_spread()) * &model.total_unit(),
                };
            }
        }
        if let Some(present) = present {
            let links = self.repaired(present)?;
            let present = Baseline {
                is_repaired: present.count_new(&links) > 0,
                ..self.baseline(BaselineKind::Current, links)
            };
            if let Some(rule) = present.breaks().filter(|_| self.request.min_gain.is_some()) {
                self.plan.notes.push(format!(
                    "{} does not apply, since the present tree breaks {rule}; {} limits the new links", spelled("--min-gain"), spelled("--max-changes")));
            }
            self.plan.baselines.insert(0, present);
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
            .filter(|links| self.check.allows(links))
            .chain(allowed().map(|tree| &tree.links))
            .cloned()
            .collect();
        let (mut outcome, groups) = self.search(&starts)?;
        self.plan.stop = self.stop_of_search(&outcome, &self.control(self.clock.deadline()));
        (self.plan.stats.nodes, self.plan.stats.groups) = (outcome.stats.nodes, groups);
        self.drop_overlong(&mut outcome);
        if outcome.status == Status::Infeasible {
            self.conclude_infeasible(obstacle::after_search(&model.rules));
            return Ok(());
        }
        self.conclude(&outcome, starts, given);
        Ok(())
    }

    /// A spanning tree's score: under regret, by its regrets once there are best totals.
    fn score(&self, links: Vec<u32>) -> Tree {
        let mut tree = self.model.score(links);
        if let Some(best_totals) = &self.plan.best_totals {
            self.model.rescore(&mut tree, best_totals);
        }
        tree
    }

    fn baseline(&self, kind: BaselineKind, links: Vec<u32>) -> Baseline {
        Baseline {
            kind,
            is_repaired: false,
            breaks: self.check.breach(&links),
            tree: self.score(links),
        }
    }

    fn shortest_paths(&self) -> Option<Baseline> {
        let model = self.model;
        if let Some(stretch) = &model.rules.stretch {
            return Some(self.baseline(BaselineKind::ShortestPaths, stretch.tree.clone()));
        }
        let has_lengths = !model.criterion.maximize && model.costs.range[0].mantissa() == 0;
        let usable = self
            .usable()
            .filter(|_| has_lengths && self.clock.has_time_for_extras())?;
        let tree = greedy::dijkstra(&model.rules, usable, |path: &i128, link| {
            path + model.mean_loss(link)
        });
        Some(self.baseline(BaselineKind::ShortestPaths, tree))
    }

    /// The tighter of an engine's bound and the first, for the numbers as given.
    fn bound(&self, engines: i128) -> Figure {
        let tighter = if self.model.criterion.maximize {
            i128::min
        } else {
            i128::max
        };
        self.exact_bound(
            self.first_bound
                .map_or(engines, |first| tighter(engines, first)),
        )
    }
}
