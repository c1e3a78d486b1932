//! A job that runs the [planner](crate::planner), and serves the link between its steps.

mod ageing;
mod setup;

use self::ageing::Ageing;
use super::Stop;
use super::link::{Leave, Link};
use super::options::Options;
use super::plan::state;
use super::tables::Tables;
use crate::estimator::Estimate;
use crate::planner::{self, Planner};
use crate::wire::{
    Dropped, List, Output, Packer, Progress, Reading, Receiver, Refusal, Reply, Report, Request,
    Shape,
};

#[inline(never)]
pub(super) fn run(
    link: &mut Link,
    inbox: &mut Receiver,
    tables: &Tables,
    options: &Options,
) -> Result<(), Stop> {
    let mut arena = tables.arena.limited_to(options.memory_limit);
    let (capacity, policy, mut memory) = setup::prepare(tables, options, &mut arena)?;
    let ageing = Ageing::new(options, tables.shape, &mut arena)?;
    link.note_arena(arena.used_bytes());
    // Borrowed where it lies, since a move would leave a second copy on the stack.
    let mut planner = Planner::new(capacity, policy, &mut memory);
    let planner = planner.as_mut().map_err(|&mut error| refusal(error))?;
    link.timed(|| setup::declare(planner, tables, options))?;
    link.acknowledge();

    let mut router = Router {
        planner,
        ageing,
        shape: tables.shape,
        unknown_cost: Estimate::UNMEASURED.cost(&options.model),
    };
    Ok(router.serve(link, inbox)?)
}

struct Router<'a, 'm> {
    planner: &'a mut Planner<'m>,
    ageing: Option<Ageing>,
    shape: Shape,
    unknown_cost: u16,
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
            Some(Request::Report {
                time,
                more,
                reports,
            }) => (
                link.timed(|| self.take_reports(time, reports))
                    .map(|()| Reply::Done),
                more,
            ),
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
            Request::Read {
                output: Output::Costs,
                offset,
            } => match planner.costs() {
                Some(costs) => link.send_slice(costs, offset),
                None => {
                    let len = self.shape.links as usize * self.shape.scenarios as usize;
                    let mut rest = (offset as usize..len).map(|_| self.unknown_cost.into());
                    link.send_values(len, offset, &mut rest);
                }
            },
            Request::Read {
                output: Output::Links(0),
                offset,
            } if planner.plan_number() > 0 => {
                let mut rest = planner.links().skip(offset as usize).map(i64::from);
                link.send_values(planner.links().count(), offset, &mut rest);
            }
            Request::Read {
                output: Output::Links(_),
                ..
            } => link.refuse(Refusal::OutOfRange),
            Request::Read { .. } => link.refuse(Refusal::Unsupported),
            _ => link.refuse(Refusal::OutOfTurn),
        }
    }

    fn take_reports(&mut self, time: u32, reports: List<Report>) -> Result<(), Refusal> {
        for report in reports.iter() {
            let Report {
                link,
                scenario,
                sample,
                ..
            } = report?;
            if !self.planner.has_link(link)
                || scenario >= self.shape.scenarios
                || !sample.is_valid()
            {
                return Err(Refusal::OutOfRange);
            }
        }
        if let Some(ageing) = &mut self.ageing {
            ageing.advance(time, self.planner);
        }
        for report in reports.iter().flatten() {
            self.planner.report_by_number(time, &report);
            if let Some(ageing) = &mut self.ageing {
                ageing.hear(&report);
            }
        }
        Ok(())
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
