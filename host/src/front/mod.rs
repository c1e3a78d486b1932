//! Every trade-off between the scenarios: the totals that no tree dominates, each with a tree.

mod boxed;
mod direction;
mod explore;
mod facets;
mod listing;
mod optima;
mod region;

use std::cell::Cell;
use std::time::{Duration, Instant};

use self::explore::Explorer;
use crate::diagnostic::{message, option};
use crate::engine::Control;
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::model::rounding::PROOF_GAP;
use crate::options::FRONT;
use crate::solve::search::PROGRESS_EVERY;
use crate::solve::{obstacle, opening};
use crate::{
    Error, Figure, Message, Network, Progress, Request, Result, Spelling, Status, Stop, Weights,
};

/// One trade-off of a [`Front`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// Each scenario's total.
    pub totals: Vec<Figure>,
    /// The numbers of the links of one tree that has them, rising.
    pub links: Vec<u32>,
    /// The named weights under which it is the best point of the front.
    pub best_for: Vec<Weights>,
}

/// The answer of [`Request::front`].
#[derive(Clone, Debug)]
pub struct Front<'n> {
    pub(crate) network: &'n Network,
    pub(crate) status: Status,
    pub(crate) stop: Stop,
    pub(crate) reason: Option<Message>,
    pub(crate) points: Vec<Point>,
    pub(crate) notes: Vec<Message>,
    pub(crate) roots: Vec<u32>,
    pub(crate) is_lorenz: bool,
    pub(crate) maximize: bool,
    pub(crate) sums_paths: bool,
    pub(crate) elapsed: Duration,
}

impl Request {
    /// Finds all totals that no allowed tree dominates, by being as good in every scenario and better
    /// in one. The request has rules and an objective, but no criterion.
    ///
    /// ```
    /// use owatree::{Network, Request};
    ///
    /// let mut builder = Network::builder(["day", "night"])?;
    /// builder.link("a", "b", [1, 9])?.link("a", "b", [4, 4])?.link("a", "b", [5, 4])?;
    /// let network = builder.build();
    ///
    /// let front = Request::new().front(&network)?;
    /// let trees: Vec<_> = front.points().iter().map(|point| &point.links[..]).collect();
    /// assert_eq!(trees, [[0], [1]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn front<'n>(&self, network: &'n Network) -> Result<Front<'n>> {
        self.check_for(FRONT)?;
        Error::first_of(&[(
            self.goal.is_energy(),
            "a front is of the scenarios' totals, and `objective=energy` ranks nodes; give `objective=paths`",
        )])?;
        let (search, started) = (&self.search, Instant::now());
        let goal = self.clone().weights(Weights::Mean).goal;
        let model = &Model::with_room(network, &goal, 2 * network.scenarios().len())?;
        let (rules, check) = (&model.rules, &TreeCheck::new(model)?);
        let mut front = Front {
            network,
            status: Status::Infeasible,
            stop: Stop::Proof,
            reason: None,
            points: Vec::new(),
            notes: [network.notes(), &self.notes, &opening::notes(model, false)].concat(),
            roots: rules.roots.clone(),
            is_lorenz: search.lorenz,
            maximize: goal.maximize,
            sums_paths: goal.sums_paths(),
            elapsed: Duration::ZERO,
        };
        let usable = (rules.gateways > 0).then(|| rules.digraph().down);
        if let Some((_, words)) = obstacle::plain(model, usable.as_ref()) {
            front.reason = Some(words);
            return Ok(front);
        }

        let (told, count) = (Cell::new(Duration::ZERO), Cell::new(0));
        let tell = |_, _| {
            let is_due = |_: &_| started.elapsed() >= told.get() + PROGRESS_EVERY;
            if let Some(observer) = search.observer.as_ref().filter(is_due) {
                told.set(started.elapsed());
                (observer.0)(&Progress {
                    value: None,
                    bound: Figure::ZERO,
                    gap: None,
                    elapsed: told.get(),
                    points: Some(count.get()),
                });
            }
        };
        let control = Control {
            deadline: search
                .time_limit
                .and_then(|limit| started.checked_add(limit)),
            threads: search.thread_count(),
            cancel: search.cancel.as_deref(),
            progress: Some(&tell),
            ..Control::default()
        };
        let mut explorer = Explorer::new(check, control, search.lorenz, &count);
        front.stop = explorer.run()?;
        front.points = optima::points(model, explorer.region.into_trees(), search.lorenz);
        front.conclude(model);
        front.elapsed = started.elapsed();
        Ok(front)
    }
}

impl<'n> Front<'n> {
    /// Says what is proved, once the points and the stop are known.
    fn conclude(&mut self, model: &Model<'_>) {
        let error = model.rounding_error_of_total().to_f64();
        let totals = self.points.iter().flat_map(|point| &point.totals);
        let least = totals
            .map(|total| total.to_f64().abs())
            .filter(|&size| size > 0.0);
        let is_coarse =
            model.has_rounded_totals() && error > PROOF_GAP * least.fold(f64::MAX, f64::min);
        self.status = match (self.stop == Stop::Proof, self.points.is_empty()) {
            (true, true) => Status::Infeasible,
            (false, true) => Status::Unknown,
            (true, false) if !is_coarse => Status::Optimal,
            _ => Status::Feasible,
        };
        self.reason = match self.status {
            Status::Infeasible => Some(obstacle::after_search(&model.rules).1),
            Status::Unknown => Some(
                "the search stopped before it found a tree or proved that there is none".into(),
            ),
            _ => None,
        };
        self.notes.extend((model.has_rounded_totals().then_some(error)).filter(|&error| error > 0.0).map(|error| {
            message!("the numbers have too many digits and were rounded for the search, so totals within {error:.0e} of each other may count as equal")
        }));
        self.notes.extend(match self.stop {
            Stop::Memory => Some(message!(
                "the whole front would not fit in memory; fewer {}, a {} or {} makes it smaller",
                option("scenarios"),
                option("budget"),
                option("lorenz")
            )),
            Stop::Engine => Some("a part of the front could not be settled; give fewer scenarios, or fewer digits".into()),
            Stop::Proof if is_coarse => Some("the list is whole for the rounded numbers, but those are too coarse to call that a proof".into()),
            _ => None,
        });
    }

    /// The network whose links the points name by number.
    pub fn network(&self) -> &'n Network {
        self.network
    }

    /// `Optimal` says that the list is proved whole. `Feasible` has the points so far, of which a
    /// tree that was not found may dominate some.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Why there is no point, in words.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Each once, from the best in the first scenario on.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// What was assumed, dropped, rounded or left unproved, a sentence each.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// Has its notes and reports name options as another front end does.
    pub fn spell(&mut self, spelling: Spelling) {
        (self.notes.iter_mut().chain(&mut self.reason)).for_each(|it| *it = it.spelled(spelling));
    }
}
