//! The loop: readings into batches, batches to the planner, and its plans to the listener.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::time::Instant;

use foldhash::HashSet;
use indexmap::IndexMap;
use owatree_wire::{Address, Command, Dropped, NodeRules, Reason, Sample};

use super::batch::Batcher;
use super::engine::{Engine, room};
use super::setup::Setup;
use super::{Change, Event};
use crate::diagnostic::words::{counted, listed};
use crate::diagnostic::{message, option};
use crate::model::criterion::Criterion;
use crate::read::feed::Reading;
use crate::read::{Feed, Time};
use crate::{Cause, Error, Message, Request, Result};

type Listener<'a> = dyn FnMut(Event<'_>) -> ControlFlow<()> + 'a;

struct Follower<'a> {
    request: &'a Request,
    listener: &'a mut Listener<'a>,
    is_stopped: bool,
    feed: Feed,
    setup: Setup,
    batcher: Batcher,
    /// The rows of the feed's batch that are in no batch yet.
    waiting: VecDeque<Reading>,
    /// A stream's last reading of each link and scenario, for a planner that has to start again.
    latest: IndexMap<([u32; 2], Option<u8>), Reading>,
    last: Option<Change>,
    /// What has been told of dropped nodes and links, so that it is told once.
    told: HashSet<String>,
    /// A stream's roots, until its first plan.
    unheard_roots: &'a [String],
}

pub(super) fn run<'a>(
    request: &'a Request,
    mut feed: Feed,
    listener: &'a mut Listener<'a>,
) -> Result<()> {
    let mut follower = Follower {
        request,
        listener,
        is_stopped: false,
        setup: Setup::new(request, &mut feed)?,
        batcher: Batcher::new(feed.translation.has_bursts),
        waiting: std::mem::take(&mut feed.readings).into(),
        unheard_roots: if feed.is_live() {
            &request.goal.roots
        } else {
            &[]
        },
        feed,
        latest: IndexMap::new(),
        last: None,
        told: HashSet::default(),
    };
    // A planner has a fixed number of scenarios, so each new one of a stream takes a new planner.
    let mut batch = follower.next_batch()?;
    while let Some(first) = batch {
        batch = follower.follow(first)?;
    }
    Ok(())
}

type Batch = (Time, Vec<Reading>);

impl Follower<'_> {
    fn tell(&mut self, event: Event<'_>) {
        self.is_stopped = self.is_stopped || (self.listener)(event).is_break();
    }

    fn next_batch(&mut self) -> Result<Option<Batch>> {
        loop {
            for note in self.feed.take_notes() {
                self.tell(Event::Note(&note));
            }
            if self.is_stopped || self.request.search.is_cancelled() {
                return Ok(None);
            }
            let mut batch = std::iter::from_fn(|| self.waiting.pop_front())
                .find_map(|next| self.batcher.push(next));
            if batch.is_none() && self.feed.is_quiet() {
                batch = self.batcher.end_sweep(None);
            }
            if let Some(batch) = batch {
                return Ok(Some((batch[batch.len() - 1].time, batch)));
            }
            if !self.feed.advance()? {
                return Ok(None);
            }
            self.waiting = std::mem::take(&mut self.feed.readings).into();
        }
    }

    /// Adds a batch to the latest readings, and says whether it has a new one.
    fn remember(&mut self, batch: &[Reading]) -> bool {
        let known = self.latest.len();
        if self.feed.is_live() || known > 0 {
            self.latest.extend(
                batch
                    .iter()
                    .map(|&reading| ((reading.ends, reading.scenario), reading)),
            );
        }
        self.latest.len() > known
    }

    /// What a new planner must know. It takes these for fresh, so the links of unreachable nodes
    /// count as dead until they are heard again.
    fn earlier_readings(&self) -> Vec<Reading> {
        let labels = &self.feed.translation.labels;
        let unreachable: HashSet<_> = (self.last.iter().flat_map(|last| &last.unreachable))
            .filter_map(|label| labels.find(label))
            .collect();
        let mut readings: Vec<_> = self.latest.values().copied().collect();
        for reading in &mut readings {
            if reading.ends.iter().any(|end| unreachable.contains(end)) {
                reading.sample = Sample::Ratio(0);
            }
        }
        readings
    }

    /// Runs one planner from this batch on, and gives the batch that needs another.
    fn follow(&mut self, (mut time, mut batch): Batch) -> Result<Option<Batch>> {
        let (request, scenarios) = (self.request, self.feed.translation.scenarios());
        let (earlier, estimates) = (self.earlier_readings(), self.feed.translation.estimates());
        let has_news = self.remember(&batch);
        let criterion = match Criterion::new(&request.goal, &scenarios) {
            // The weights may be for scenarios that the stream has yet to show.
            Err(_) if has_news && self.feed.is_live() => {
                let next = self.next_batch()?;
                return Ok(
                    next.or((!self.is_stopped && !self.request.search.is_cancelled())
                        .then_some((time, Vec::new()))),
                );
            }
            criterion => criterion.map_err(|error| error.because(Cause::Criterion))?,
        };
        batch.splice(..0, earlier);

        let mut memory = Vec::new();
        let mut engine = self.open(&criterion, estimates, &mut memory)?;
        let mut named: HashSet<Address> = (self.setup.commands.iter())
            .filter_map(|command| {
                if let Command::SetNode(node, _) = command {
                    Some(*node)
                } else {
                    None
                }
            })
            .collect();
        loop {
            if self.setup.usual != NodeRules::RELAY {
                let nodes = batch
                    .iter()
                    .flat_map(|reading| reading.ends)
                    .map(Address::from);
                for node in nodes.filter(|&node| named.insert(node)) {
                    engine
                        .apply(Command::SetNode(node, self.setup.usual))
                        .map_err(|error| self.blame(error))?;
                }
            }
            self.plan(&mut engine, time, &batch)?;
            let Some(next) = self.next_batch()? else {
                return Ok(None);
            };
            if self.feed.translation.estimates() > estimates {
                return Ok(Some(next));
            }
            (time, batch) = next;
            self.remember(&batch);
        }
    }

    fn open<'m>(
        &mut self,
        criterion: &'m Criterion,
        scenarios: usize,
        memory: &'m mut Vec<u64>,
    ) -> Result<Engine<'m>> {
        let request = self.request;
        let [nodes, links] = room(
            &request.search,
            self.setup.size,
            self.feed.is_live() || !self.latest.is_empty(),
        );
        let mut size = [nodes, links, scenarios as u32];
        let settings = self.setup.settings(request, &self.feed, criterion)?;
        let engine = Engine::open(
            &request.search,
            &mut size,
            (criterion.for_core(), &settings),
            memory,
        );
        let mut engine = engine.map_err(|error| self.blame(error))?;
        if size[1] < links {
            self.tell(Event::Note(&message!(
                "the device has room for {}",
                counted(size[1], "link")
            )));
        }
        for &command in self.setup.commands.iter().chain(&self.setup.parents) {
            if engine
                .apply(command)
                .map_err(|error| self.blame(error))?
                .itself
            {
                return Err(Error::options(
                    "there is no room for all that the options name; raise `max-nodes` or `max-links`",
                ));
            }
        }
        Ok(engine)
    }

    /// Names the device in an error of its own.
    fn blame(&self, error: Error) -> Error {
        match &self.request.search.device {
            Some(path) if !matches!(error.cause(), Cause::Options | Cause::OutOfRange) => {
                error.within(path.display()).because(Cause::Device)
            }
            _ => error,
        }
    }

    fn label(&self, node: Address) -> Option<String> {
        let labels = &self.feed.translation.labels;
        (node < labels.len() as Address).then(|| labels.get(node as u32).to_owned())
    }

    fn plan(&mut self, engine: &mut Engine<'_>, time: Time, batch: &[Reading]) -> Result<()> {
        let on_wire = |&Reading {
                           time,
                           ends: [from, to],
                           scenario,
                           sample,
                       }: &Reading| {
            let reading =
                owatree_wire::Reading::new(time.wrapped_seconds(), from.into(), to.into(), sample);
            scenario.map_or(reading, |scenario| reading.in_scenario(scenario))
        };
        let readings: Vec<_> = batch.iter().map(on_wire).collect();
        let start = OnceCell::new();
        let stop = || {
            let is_late = |limit| start.get_or_init(Instant::now).elapsed() >= limit;
            self.request.search.is_cancelled()
                || self.request.search.time_limit.is_some_and(is_late)
        };
        let (plan, dropped, is_allowed) = engine
            .plan(&readings, &stop)
            .map_err(|error| self.blame(error))?;
        self.tell_dropped(&dropped);
        self.tell_unheard_roots(batch);

        let change = Change::new(time, &plan, |node| self.label(node));
        let mut change = change.ok_or_else(|| {
            self.blame(Error::failure(
                "its plan names a node that it was not given",
            ))
        })?;
        if self
            .last
            .as_ref()
            .is_some_and(|last| last.has_plan_of(&change))
        {
            return Ok(());
        }
        if change.reason == Reason::Start
            && self
                .last
                .as_ref()
                .is_some_and(|last| !last.parents.is_empty())
        {
            change.reason = Reason::Gain;
        }
        if !is_allowed && !change.parents.is_empty() {
            self.tell_broken_limits();
        }
        self.tell(Event::Change(&change));
        let links = || (plan.routes.iter()).filter_map(|route| Some([route.node, route.parent?]));
        (self.batcher).set_plan(links().map(|ends| ends.map(|node| node as u32)));
        self.setup.parents = links()
            .map(|[node, parent]| Command::SetParent { node, parent })
            .collect();
        self.last = Some(change);
        Ok(())
    }

    /// A repair gives every node a route, whatever these limits say.
    fn tell_broken_limits(&mut self) {
        let goal = &self.request.goal;
        let limits = [
            (goal.limits_load(), "max-load"),
            (goal.max_stretch.is_some(), "max-stretch"),
        ];
        let limits: Vec<_> = (limits.into_iter())
            .filter(|&(is_set, _)| is_set)
            .map(|(_, name)| option(name))
            .collect();
        if !limits.is_empty() {
            let limits = Message::join(limits, " and ");
            self.tell(Event::Note(&message!(
                "the search found no tree within {}, so this plan goes beyond that",
                limits
            )));
        }
    }

    /// A stream may yet bring a root, but its name may also be misspelt.
    fn tell_unheard_roots(&mut self, first_batch: &[Reading]) {
        for root in std::mem::take(&mut self.unheard_roots) {
            let node = self.feed.translation.labels.find(root);
            let rows = first_batch.iter().chain(&self.waiting);
            if !rows.flat_map(|row| row.ends).any(|end| Some(end) == node) {
                self.tell(Event::Note(&message!(
                    "no row so far names the root \"{root}\", so no route can lead to it"
                )));
            }
        }
    }

    fn tell_dropped(&mut self, dropped: &[Dropped]) {
        let label = |node| format!("\"{}\"", self.label(node).unwrap_or_default());
        let mut losses = Vec::new();
        for dropped in dropped {
            losses.extend(
                dropped
                    .nodes
                    .into_iter()
                    .flatten()
                    .map(|node| format!("the node {}", label(node))),
            );
            losses.extend(
                dropped
                    .link
                    .map(|[a, b]| format!("the link {},{}", label(a.min(b)), label(a.max(b)))),
            );
            losses.extend(
                dropped
                    .itself
                    .then(|| "readings of new nodes or links".to_owned()),
            );
        }
        losses.retain(|loss| self.told.insert(loss.clone()));
        if !losses.is_empty() {
            let options = Message::from("`max-nodes` and `max-links` give it more room");
            self.tell(Event::Note(&message!(
                "the planner is full, and dropped {}; {}",
                listed(losses.iter()),
                options
            )));
        }
    }
}
