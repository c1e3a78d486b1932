//! The course of one solve: plain obstacles, baselines, the search, and the choice of a tree.

use std::cell::Cell;
use std::num::NonZero;
use std::time::{Duration, Instant};

use owatree_core::Status;

use super::answer::{CountGroup, gap};
use super::cuts::Cuts;
use super::graph::Neighbours;
use super::model::Model;
use super::names::{self, counted};
use super::{
    Baseline, BaselineKind, Figure, LinkName, Plan, Progress, Request, Routes, Stats, Tree,
};
use super::{dispatch, greedy, obstacle, ties};
use crate::engine::{self, Control, Outcome};
use crate::{Error, Network, Result};

/// Where numbers were rounded, a gap under this counts as a proof.
const PROOF_GAP: f64 = 1e-9;
const PROGRESS_EVERY: Duration = Duration::from_millis(200);

pub(super) fn plan<'n>(
    request: &Request,
    network: &'n Network,
    given: Option<&[LinkName]>,
) -> Result<Plan<'n>> {
    let started = Instant::now();
    let model = Model::new(network, request)?;
    let given = given
        .map(|tree| given_tree(&model, request, tree).map_err(|error| error.within("--tree")))
        .transpose()?;
    let mut run = Run {
        request,
        model: &model,
        started,
        rooted: None,
        plan: blank_plan(&model, request),
    };
    match run.plain_obstacle() {
        Some(reason) => (run.plan.status, run.plan.reason) = (Status::Infeasible, Some(reason)),
        None => run.solve(given)?,
    }
    run.plan.stats.elapsed = started.elapsed();
    Ok(run.plan)
}

fn given_tree(model: &Model<'_>, request: &Request, tree: &[LinkName]) -> Result<Vec<u32>> {
    if request.current.is_some() || request.best.is_some() {
        return Err(Error::input(
            "a given tree is scored alone; --current and --best go with solve",
        ));
    }
    let links = names::links(model.network, tree)?;
    let fault = match model.rules.flaw(&links) {
        Some(flaw) => format!("not a spanning tree: {flaw}"),
        None => match model.rules.broken_by(&links) {
            Some(rule) => format!("it breaks {rule}"),
            None => return Ok(links),
        },
    };
    Err(Error::input(format!(
        "{fault}; solve --current takes such a tree and repairs it"
    )))
}

fn blank_plan<'n>(model: &Model<'n>, request: &Request) -> Plan<'n> {
    let formula = match (&request.capacity, &request.importance) {
        (Some(_), _) => "Choquet integral".to_owned(),
        (None, importance) => {
            let weights = request.weights.clone().unwrap_or_default();
            format!(
                "{} with weights {weights}",
                if importance.is_some() { "WOWA" } else { "OWA" }
            )
        }
    };
    let formula = if model.criterion.is_leximax() {
        "leximax"
    } else {
        &formula
    };
    let regret = if request.regret {
        "the regrets in "
    } else {
        ""
    };
    let summed = if model.sums_paths() { "path" } else { "link" };
    let kind = if request.maximize { "gains" } else { "costs" };
    Plan {
        network: model.network,
        criterion: format!("{formula}, over {regret}summed {summed} {kind}"),
        maximize: request.maximize,
        status: Status::Unknown,
        reason: None,
        tree: None,
        bound: None,
        best_totals: None,
        alternatives: Vec::new(),
        baselines: Vec::new(),
        routes: None,
        changes: None,
        notes: opening_notes(model),
        stats: Stats::default(),
    }
}

fn opening_notes(model: &Model<'_>) -> Vec<String> {
    let (rules, mut notes) = (&model.rules, Vec::new());
    if let Some(numbers) = model.rounded() {
        notes.push(format!("the {numbers} have too many digits and were rounded for the search; the value and the bound hold for the numbers as given"));
    }
    let stand_ins = &rules.roots[rules.gateways..];
    if rules.gateways > 0 && !stand_ins.is_empty() {
        let labels = names::listed(stand_ins.iter().map(|&node| rules.quoted(node)));
        notes.push(format!(
            "a part without a --root hangs from its first node: {labels}"
        ));
    }
    if let Some(present) = rules
        .present
        .as_ref()
        .filter(|present| !present.gone.is_empty())
    {
        let (count, gone) = (
            counted(present.gone.len(), "link"),
            names::listed(present.gone.iter()),
        );
        notes.push(format!(
            "the network no longer has {count} of the present tree: {gone}"
        ));
    }
    notes
}

struct Run<'a, 'n> {
    request: &'a Request,
    model: &'a Model<'n>,
    started: Instant,
    /// With a root: the links that are not forbidden, and those and the nodes that must be used.
    rooted: Option<(Neighbours, Cuts)>,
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

    /// Whether work that the plan can do without still fits: it takes about as long as all so far.
    fn has_time_for_extras(&self) -> bool {
        const UNNOTICED: Duration = Duration::from_millis(20);
        self.time_left()
            .is_none_or(|left| self.started.elapsed() < left + UNNOTICED)
    }

    fn solve(&mut self, given: Option<Vec<u32>>) -> Result<()> {
        let model = self.model;
        self.plan.baselines = self.textbook_baselines();
        if model.criterion.regret && model.has_rounded_totals() && self.has_time_for_extras() {
            self.plan.best_totals = greedy::exact_best_totals(model, self.usable());
        }
        // Scoring and writing the plan take about as long as preparing for the search did.
        let finishing = self.started.elapsed();
        let deadline = self
            .time_left()
            .and_then(|left| Instant::now().checked_add(left.saturating_sub(finishing)));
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
        self.plan.bound = Some(model.bound(outcome.bound));

        let mut found: Vec<Tree> = outcome
            .trees
            .iter()
            .map(|tree| model.score(tree.links.clone()))
            .collect();
        let mut given = given.map(|links| model.score(links));
        if found.is_empty() {
            // An engine that was stopped early may not have taken up the starts.
            found.extend(starts.into_iter().map(|links| model.score(links)));
            found.sort_unstable_by(|left, right| left.links.cmp(&right.links));
            found.dedup_by(|left, right| left.links == right.links);
        }
        if found.is_empty() {
            self.plan.reason = Some(
                "the search stopped before it found a tree or proved that there is none".to_owned(),
            );
            self.plan.baselines.clear();
            return Ok(());
        }
        if model.criterion.regret {
            let best_totals = self.best_totals(&outcome, &found);
            let baselines = self
                .plan
                .baselines
                .iter_mut()
                .map(|baseline| &mut baseline.tree);
            for tree in found.iter_mut().chain(&mut given).chain(baselines) {
                model.rescore(tree, &best_totals);
            }
            self.plan.best_totals = Some(best_totals);
        }
        found.sort_by(|left, right| model.compare(left, right));
        found.truncate(self.request.best.unwrap_or(1));
        self.conclude(found, given, &outcome);
        Ok(())
    }

    fn baseline(&self, kind: BaselineKind, links: Vec<u32>) -> Baseline {
        Baseline {
            kind,
            breaks: self.model.rules.broken_by(&links),
            tree: self.model.score(links),
        }
    }

    fn textbook_baselines(&self) -> Vec<Baseline> {
        let (model, rules) = (self.model, &self.model.rules);
        let kruskal = greedy::kruskal(rules, |link| model.mean_loss(link));
        let mut baselines = vec![self.baseline(BaselineKind::MeanKruskal, kruskal)];
        let has_lengths = !model.criterion.maximize && model.costs.range[0].mantissa() == 0;
        if let Some(usable) = self
            .usable()
            .filter(|_| has_lengths && self.has_time_for_extras())
        {
            let paths = greedy::dijkstra(rules, usable, |path: &i128, link| {
                path + model.mean_loss(link)
            });
            baselines.push(self.baseline(BaselineKind::ShortestPaths, paths));
        }
        baselines
    }

    /// The present tree, or the best one that has only the new links that it cannot do without.
    fn repaired_present(&self, deadline: Option<Instant>) -> Result<Option<Vec<u32>>> {
        let rules = &self.model.rules;
        let Some(present) = &rules.present else {
            return Ok(None);
        };
        let (remains, repairs) = (present.remains(rules), present.repairs(rules));
        let usable = present
            .links
            .iter()
            .filter(|&&link| rules.is_usable(link))
            .count();
        // Otherwise there is a choice of which present links give way.
        let all_can_stay = remains.len() - present.count_new(&remains) == usable;
        if all_can_stay && remains.len() == rules.tree_size() {
            return Ok(Some(remains));
        }
        let problem = self.model.problem()?.to_builder();
        let problem = if all_can_stay {
            problem.required(&remains)
        } else {
            problem.max_changes(&present.links, repairs as u32)
        };
        let now = Instant::now();
        let control = Control {
            best: 1,
            ..self.control(deadline.map(|end| now + end.saturating_duration_since(now) / 3))
        };
        let outcome = engine::local::solve(&problem.build().map_err(Error::input)?, &control)
            .map_err(Error::input)?;
        Ok(outcome.trees.into_iter().next().map(|tree| tree.links))
    }

    fn control(&self, deadline: Option<Instant>) -> Control<'_> {
        let request = self.request;
        // Rounded numbers are not worth proving to their last unit, unless more than a value is at stake.
        let gap = match self.model.rounded() {
            Some(_) if self.only_value_counts() => (request.gap - PROOF_GAP).max(PROOF_GAP / 100.0),
            _ => request.gap,
        };
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        Control {
            deadline,
            gap,
            node_limit: request.node_limit,
            best: request.best.unwrap_or(1),
            threads: request
                .threads
                .map_or(1, |threads| if threads == 0 { cores() } else { threads }),
            cancel: request.cancel.as_deref(),
            ..Control::default()
        }
    }

    fn only_value_counts(&self) -> bool {
        !self.model.criterion.is_leximax() && self.request.best.unwrap_or(1) == 1
    }

    fn search(
        &self,
        starts: &[Vec<u32>],
        deadline: Option<Instant>,
    ) -> Result<(Outcome, Vec<CountGroup>)> {
        let told = Cell::new(Duration::ZERO);
        let tell = |value: Option<i128>, bound: i128| {
            let elapsed = self.started.elapsed();
            if let Some(observer) = self
                .request
                .observer
                .as_ref()
                .filter(|_| elapsed >= told.get() + PROGRESS_EVERY)
            {
                told.set(elapsed);
                let value = value.map(|value| &Figure::whole(value) * &self.model.value_unit());
                let bound = self.model.bound(bound);
                let gap = value.as_ref().map(|value| gap(value, &bound));
                (observer.0)(&Progress {
                    value,
                    bound,
                    gap,
                    elapsed,
                });
            }
        };
        let progress = self
            .request
            .observer
            .is_some()
            .then_some(&tell as &dyn Fn(_, _));
        dispatch::solve(
            self.request,
            &self.model.problem()?,
            &Control {
                starts,
                progress,
                ..self.control(deadline)
            },
        )
    }

    /// Each scenario's best total, for regret.
    fn best_totals(&mut self, outcome: &Outcome, found: &[Tree]) -> Vec<Figure> {
        let model = self.model;
        if let Some(exact) = self.plan.best_totals.take() {
            return exact;
        }
        let unit = model.total_unit();
        let engines = outcome.ideal.iter().map(|(totals, _)| {
            totals
                .iter()
                .map(|&total| &Figure::from(total) * &unit)
                .collect()
        });
        if !outcome.ideal.as_ref().is_some_and(|&(_, proved)| proved) {
            let note = "the search stopped before it proved each scenario's best total, so the regrets are from the best found";
            self.plan.notes.push(note.to_owned());
        }
        let better = |best: Vec<Figure>, other: Vec<Figure>| {
            let pairs = best.into_iter().zip(other);
            pairs
                .map(|(best, other)| {
                    std::cmp::min_by(best, other, |l, r| model.criterion.order(l, r))
                })
                .collect()
        };
        engines
            .chain(found.iter().map(|tree| tree.totals.clone()))
            .reduce(better)
            .unwrap_or_default()
    }

    /// Picks the plan's tree, given those `found` from the best down, and describes it.
    fn conclude(&mut self, mut found: Vec<Tree>, given: Option<Tree>, outcome: &Outcome) {
        let (model, rules) = (self.model, &self.model.rules);
        let best = self.settle_ties(found[0].clone());
        let present =
            self.plan.baselines.iter().find(|baseline| {
                baseline.kind == BaselineKind::Current && baseline.breaks.is_none()
            });
        let kept = present.map(Baseline::tree).filter(|present| {
            self.request.best.unwrap_or(1) == 1
                && !model.is_worth_it(present, &best, self.request.min_gain.as_ref())
        });
        let is_given = given.is_some();
        let tree = given
            .or_else(|| kept.cloned())
            .unwrap_or_else(|| best.clone());
        self.plan.status = self.status(&tree, &best, outcome);
        if is_given || model.compare(&best, &tree).is_lt() {
            self.plan.baselines.insert(
                0,
                Baseline {
                    kind: BaselineKind::Best,
                    tree: best,
                    breaks: None,
                },
            );
        }
        self.plan.routes = self
            .rooted
            .as_ref()
            .map(|(usable, cuts)| Routes::new(model, usable, cuts, &tree.links));
        self.plan.changes = rules
            .present
            .as_ref()
            .map(|present| present.changes(rules, &tree.links));
        if let Some(wanted) = self.request.best {
            if found.len() < wanted && outcome.status == Status::Optimal {
                self.plan.notes.push(format!(
                    "--best {wanted}: there is no more than {}",
                    counted(found.len(), "tree")
                ));
            }
            found[0] = tree.clone();
            self.plan.alternatives = found;
        }
        self.plan.tree = Some(tree);
    }

    fn settle_ties(&self, best: Tree) -> Tree {
        let is_late =
            self.time_left().is_some_and(|left| left.is_zero()) && !self.has_time_for_extras();
        if self.request.best.unwrap_or(1) > 1 || is_late {
            return best;
        }
        let mut links = match (&self.model.rules.present, self.usable()) {
            (Some(present), _) => ties::nearest(self.model, present, best.links),
            (None, Some(usable)) => ties::shallowest(self.model, usable, best.links),
            (None, None) => return best,
        };
        links.sort_unstable();
        Tree { links, ..best }
    }

    fn status(&mut self, tree: &Tree, best: &Tree, outcome: &Outcome) -> Status {
        let is_proved = outcome.status == Status::Optimal;
        let is_as_good = self.model.compare(tree, best).is_le();
        let is_optimal = match (self.model.rounded(), &self.plan.bound) {
            (Some(_), Some(bound)) => {
                let knows_best_totals = !self.model.criterion.regret
                    || outcome.ideal.as_ref().is_some_and(|&(_, proved)| proved);
                let is_close = gap(&tree.value, bound) < PROOF_GAP;
                if is_proved && is_as_good && !is_close {
                    let note = "the search is complete, but the rounding is too coarse beside the value to call that a proof";
                    self.plan.notes.push(note.to_owned());
                }
                is_close
                    && knows_best_totals
                    && (is_proved || self.only_value_counts())
                    && is_as_good
            }
            _ => is_proved && is_as_good,
        };
        if is_optimal {
            Status::Optimal
        } else {
            Status::Feasible
        }
    }
}
