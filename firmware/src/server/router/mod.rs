//! A job that runs the [planner](crate::planner), and serves the link between its steps.

mod setup;

use super::Stop;
use super::link::{Leave, Link};
use super::options::Options;
use super::plan::state;
use super::tables::Tables;
use crate::planner::{self, Planner};
use crate::wire::{Dropped, List, Packer, Progress, Reading, Receiver, Refusal, Reply, Request};

#[inline(never)]
pub(super) fn run(
    link: &mut Link,
    inbox: &mut Receiver,
    tables: &Tables,
    options: &Options,
) -> Result<(), Stop> {
    let mut arena = tables.arena.limited_to(options.memory_limit);
    let (capacity, policy, mut memory) = setup::prepare(tables, options, &mut arena)?;
    link.note_arena(arena.used_bytes());
    // Borrowed where it lies, since a move would leave a second copy on the stack.
    let mut planner = Planner::new(capacity, policy, &mut memory);
    let planner = planner.as_mut().map_err(|&mut error| refusal(error))?;
    link.acknowledge();

    Ok(Router { planner }.serve(link, inbox)?)
}

struct Router<'a, 'm> {
    planner: &'a mut Planner<'m>,
}

impl Router<'_, '_> {
    /// Ends only with the job.
    fn serve(&mut self, link: &mut Link, inbox: &mut Receiver) -> Result<(), Leave> {
        loop {
            let searches = self.planner.outcome().searches;
            self.answer(link, inbox)?;
            if self.planner.is_busy() {
                link.timed(|| self.planner.step());
            }
            if self.planner.outcome().searches != searches {
                self.log_search();
            }
        }
    }

    #[inline(never)]
    fn log_search(&self) {
        let progress = self.progress();
        log!(
            info,
            "plan {=u32}: {}, new tree: {=bool}",
            progress.plans,
            progress.state,
            !progress.kept
        );
    }

    #[inline(never)]
    fn answer(&mut self, link: &mut Link, inbox: &mut Receiver) -> Result<(), Leave> {
        let (taken, more) = match link.receive(inbox, self.planner.is_busy())? {
            None => return Ok(()),
            Some(Request::Readings { more, readings }) => {
                let taken = link.timed(|| self.take_readings(readings));
                let is_whole = |count| count as usize == readings.iter().count();
                (
                    taken,
                    more || !matches!(taken, Ok(Reply::Taken { count, .. }) if is_whole(count)),
                )
            }
            Some(Request::Command { more, command }) => {
                let dropped = link.timed(|| self.planner.apply(command)).map_err(refusal);
                (
                    dropped.map(|dropped| Reply::Taken { count: 1, dropped }),
                    more,
                )
            }
            Some(request) => {
                self.inform(link, request);
                return Ok(());
            }
        };
        match taken {
            Ok(reply) => {
                if !more {
                    link.timed(|| self.planner.replan());
                }
                link.reply(&reply);
            }
            Err(refusal) => link.refuse(refusal),
        }
        Ok(())
    }

    #[inline(never)]
    fn inform(&mut self, link: &mut Link, request: Request) {
        let planner = &*self.planner;
        match request {
            Request::Status => link.send_progress(&self.progress()),
            Request::Cancel => {
                link.send_progress(&self.progress());
                link.timed(|| self.planner.finish());
            }
            Request::Routes { offset } => {
                let len = planner.route_count() as u32;
                link.reply(&Reply::Routes {
                    plan: planner.plan_number(),
                    reason: planner.reason(),
                    len,
                    routes: Packer::default()
                        .pack(planner.routes_from(offset as usize))
                        .0,
                });
            }
            Request::Read { .. } => link.refuse(Refusal::Unsupported),
            _ => link.refuse(Refusal::OutOfTurn),
        }
    }

    fn take_readings(&mut self, readings: List<Reading>) -> Result<Reply<'static>, Refusal> {
        for reading in readings.iter() {
            self.planner.check(&reading?).map_err(refusal)?;
        }
        let (mut count, mut dropped) = (0, Dropped::default());
        for reading in readings.iter().flatten() {
            (count, dropped) = (count + 1, self.planner.report(reading).map_err(refusal)?);
            if !dropped.is_nothing() {
                break;
            }
        }
        Ok(Reply::Taken { count, dropped })
    }

    fn progress(&self) -> Progress {
        let (outcome, mut progress) = (self.planner.outcome(), Progress::default());
        progress.busy = self.planner.is_busy();
        progress.state = state(outcome.status);
        (progress.value, progress.bound) = (outcome.value, outcome.bound);
        progress.trees = (self.planner.plan_number() > 0).into();
        (progress.kept, progress.ideal_proved) = (outcome.is_kept, outcome.is_ideal_proved);
        (progress.nodes, progress.oracle_runs) = (outcome.stats.nodes, outcome.stats.trees);
        (progress.pivots, progress.work) = (outcome.stats.pivots, outcome.stats.work);
        (progress.plans, progress.switches) = (outcome.searches, outcome.switches);
        progress
    }
}

fn refusal(error: planner::Error) -> Refusal {
    match error {
        planner::Error::Problem(error) => super::options::refusal(error),
        planner::Error::Capacity => Refusal::BadProblem,
        _ => Refusal::OutOfRange,
    }
}
