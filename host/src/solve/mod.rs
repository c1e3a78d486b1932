//! The course of one solve: pose the problem, search, settle the rounding, and make the plan.

mod baselines;
mod choice;
mod clock;
mod dominance;
mod given;
pub(crate) mod greedy;
pub(crate) mod obstacle;
pub(crate) mod opening;
mod ranking;
mod regret;
pub(crate) mod search;
mod sensitivity;
mod settle;
mod ties;
mod verdict;

use self::baselines::Start;
use self::clock::Clock;
use self::given::Given;
use self::search::Searched;
use crate::certificate::{self, Certificate};
use crate::diagnostic::{message, option};
use crate::graph::{Digraph, Neighbours};
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::options::{EVALUATE, SOLVE};
use crate::request::Search;
use crate::{LinkName, Method, Network, Plan, Request, Result, Status, Stop};

impl Request {
    /// Finds the best tree. Having none is a status of the plan, not an error.
    ///
    /// # Errors
    /// If the request does not fit the network, its parts have no meaning together, a number is out
    /// of range, or an engine fails.
    pub fn solve<'n>(&self, network: &'n Network) -> Result<Plan<'n>> {
        self.check_for(SOLVE)?;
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
        self.check_for(EVALUATE)?;
        plan(self, network, Some(tree))
    }
}

/// A problem with the limits on its search. No step of a solve changes it.
struct Posed<'a, 'n> {
    search: &'a Search,
    model: &'a Model<'n>,
    check: TreeCheck<'a>,
    clock: Clock<'a>,
    /// With a root: the links that are not forbidden.
    rooted: Option<Digraph>,
}

impl Posed<'_, '_> {
    fn usable(&self) -> Option<&Neighbours> {
        self.rooted.as_ref().map(|usable| &usable.down)
    }

    /// Whether a tree with the best value is all that is wanted.
    fn only_value_counts(&self) -> bool {
        !self.model.criterion.is_leximax() && self.search.trees_wanted() == 1
    }
}

fn plan<'n>(
    request: &Request,
    network: &'n Network,
    given: Option<&[LinkName]>,
) -> Result<Plan<'n>> {
    let (goal, search) = (&request.goal, &request.search);
    let clock = Clock::start(goal, search, network);
    let mut plan = opening::blank_plan(network, request);
    if search.certify {
        certificate::check_engine(search)?;
    } else if let Some(least) = clock.shortfall() {
        Model::check(network, goal)?;
        let limit = option("time-limit").set_to((least.as_secs_f64() * 100.0).ceil() / 100.0);
        let words = message!(
            "the time limit is too short for one tree of this network; give {} or more",
            limit
        );
        (plan.reason, plan.stop, plan.stats.elapsed) = (Some(words), Stop::Time, clock.elapsed());
        return Ok(plan);
    }
    let model = &Model::new(network, goal)?;
    if search.device.is_some() || search.method != Method::Auto {
        model.refuse_extras(if search.device.is_some() {
            "`device`"
        } else {
            "the paper's methods"
        })?;
    }
    plan.budgets = (model.rules.budgets.iter())
        .map(|budget| (budget.name.to_owned(), budget.limit.clone()))
        .collect();
    let statement = (search.certify.then(|| certificate::statement(goal, model))).transpose()?;
    plan.notes.extend(opening::notes(model, true));
    let given = given.map(|tree| Given::new(&model.rules, tree, goal.ignore_absent));
    let given = given.transpose().map_err(|error| error.in_option("tree"))?;
    if let Some(given) = &given {
        plan.notes.extend(given.notes(&model.rules));
        plan.losses = Some(given.losses.clone());
    }
    let posed = &Posed {
        search,
        model,
        check: TreeCheck::new(model)?,
        clock,
        rooted: (model.rules.gateways > 0).then(|| model.rules.digraph()),
    };

    let obstacle = obstacle::plain(model, posed.usable());
    let start = match obstacle {
        None => baselines::start(posed, goal, given.as_ref())?,
        Some(_) => Start::default(),
    };
    // A certificate has only the search's own rules, so the search must find an obstacle too.
    let searched = match obstacle.is_some() && !search.certify {
        true => Searched::infeasible(),
        false => search::run(posed, &start)?,
    };
    let mut evidence = settle::weigh(posed, start, searched);
    let choice = choice::choose(posed, goal, &mut evidence, given.as_ref());
    let verdict = verdict::decide(posed, &evidence, choice.as_ref());

    if let Some(choice) = choice.as_ref().filter(|_| search.sensitivity) {
        plan.sensitivity = sensitivity::of(posed, &mut evidence, &choice.tree)?;
    }

    (plan.status, plan.stop, plan.bound) = (verdict.status, verdict.stop, verdict.bound);
    plan.notes.append(&mut evidence.notes);
    plan.notes.extend(verdict.note.map(Into::into));
    plan.stats.nodes = evidence.outcome.stats.nodes;
    if !evidence.counts.is_empty() {
        plan.stats.groups = evidence.counts;
    }
    (plan.best_totals, plan.knows_values) = (evidence.best_totals, evidence.knows_values);
    match (choice, obstacle) {
        (Some(choice), _) => choice.describe(posed, &mut plan),
        (None, obstacle) if plan.status == Status::Infeasible => {
            let (obstacle, words) =
                obstacle.unwrap_or_else(|| obstacle::after_search(&model.rules));
            (plan.obstacle, plan.reason) = (Some(obstacle), Some(words));
        }
        (None, Some((_, words))) => {
            plan.reason = Some(message!(
                "{}, but the search stopped before it could certify that",
                words
            ));
        }
        (None, None) => {
            plan.reason = Some(
                "the search stopped before it found a tree or proved that there is none".into(),
            );
        }
    }
    if let Some((statement, derivations)) = statement.zip(evidence.side.derivations) {
        plan.certificate = Some(Certificate::new(statement, derivations, &plan, model).into());
    }
    plan.stats.elapsed = posed.clock.elapsed();
    Ok(plan)
}
