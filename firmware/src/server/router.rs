//! The router's loop: take reports, plan again, and change the tree only for the set gain.
//!
//! A plan works on a snapshot of the costs. Reports that arrive meanwhile go into the estimates,
//! and lead to one further plan.

use alloc::vec::Vec;

use bytemuck::{cast_slice, cast_slice_mut};
use owatree_core::{Costs, Search, Tree};

use super::Stop;
use super::arena::Arena;
use super::link::{Leave, Link};
use super::options::Options;
use super::plan::{Plan, with_search};
use super::tables::Tables;
use crate::estimator::{Estimate, Model};
use crate::wire::{
    CostType, List, Output, Progress, Receiver, Refusal, Report, Request, Shape, Table,
};

#[inline(never)]
pub(super) fn run(
    link: &mut Link,
    inbox: &mut Receiver,
    tables: &Tables,
    options: &Options,
) -> Result<(), Stop> {
    let mut router = Router::new(tables, options)?;
    link.acknowledge();
    loop {
        let request = link.receive(inbox, router.desk.due)?;
        router.desk.answer(link, request, &router.planned, false);
        if core::mem::take(&mut router.desk.due) {
            router.plan(link, inbox)?;
        }
    }
}

struct Router<'a> {
    tables: &'a Tables,
    options: &'a Options,
    desk: Desk<'a>,
    planned: Planned,
    /// Where the next tree is written while the search still reads the present one.
    spare_tree: Vec<u64>,
    /// What is left for each plan's workspace.
    arena: Arena,
}

/// What a running search reads, and so must stand still.
struct Planned {
    costs: Vec<u64>,
    cost_count: usize,
    tree: Vec<u64>,
    tree_len: Option<usize>,
}

impl Planned {
    fn costs(&self) -> &[u16] {
        &cast_slice(&self.costs)[..self.cost_count]
    }

    fn tree(&self) -> Option<&[u32]> {
        cast_slice(&self.tree).get(..self.tree_len?)
    }

    fn set_costs(&mut self, cost: &dyn Fn(usize) -> u16) {
        for (cell, slot) in cast_slice_mut(&mut self.costs)[..self.cost_count]
            .iter_mut()
            .enumerate()
        {
            *slot = cost(cell);
        }
    }
}

impl<'a> Router<'a> {
    /// Checks the dearest costs that can occur, and the memory, so that no plan is refused later.
    fn new(tables: &'a Tables, options: &'a Options) -> Result<Self, Refusal> {
        if tables.shape.costs != CostType::U16 {
            return Err(Refusal::Unsupported);
        }
        let model = match tables.get(Table::Curve) {
            Some(points) => options
                .model
                .curve(points.as_chunks().0)
                .ok_or(Refusal::BadTable(Table::Curve))?,
            None => options.model,
        };
        let current = tables.get::<u32>(Table::Current);
        let present = current.unwrap_or_default();
        if present.iter().any(|&link| link >= tables.shape.links) {
            return Err(Refusal::BadTable(Table::Current));
        }

        let mut arena = tables.arena.limited_to(options.memory_limit);
        let cells = tables.cost_count();
        let tree_words = u64::from(tables.shape.nodes)
            .max(present.len() as u64)
            .div_ceil(2);
        arena.check_room(cells + cells.div_ceil(4) + 2 * tree_words)?;
        let estimates = arena.cut(cells, Estimate::UNMEASURED)?;
        let spare_tree = arena.cut(tree_words, 0)?;
        let mut planned = Planned {
            costs: arena.cut(cells.div_ceil(4), 0)?,
            cost_count: cells as usize,
            tree: arena.cut(tree_words, 0)?,
            tree_len: current.map(<[u32]>::len),
        };
        cast_slice_mut(&mut planned.tree)[..present.len()].copy_from_slice(present);

        planned.set_costs(&|_| model.highest_cost());
        for tree in [planned.tree(), Some(present)] {
            let dearest = options.problem(tables, Costs::U16(planned.costs()), tree)?;
            arena.check_room(dearest.least_memory_words(&options.search) as u64)?;
        }
        let unknown = Estimate::UNMEASURED.cost(&model);
        planned.set_costs(&|_| unknown);

        let mut last = Progress::default();
        last.trees = current.is_some().into();
        let desk = Desk {
            shape: tables.shape,
            model,
            estimates,
            time: None,
            due: false,
            last,
        };
        Ok(Self {
            tables,
            options,
            desk,
            planned,
            spare_tree,
            arena,
        })
    }

    fn plan(&mut self, link: &mut Link, inbox: &mut Receiver) -> Result<(), Leave> {
        let Self {
            tables,
            options,
            desk,
            planned,
            spare_tree,
            arena,
        } = self;
        link.timed(|| planned.set_costs(&|cell| desk.estimates[cell].cost(&desk.model)));
        let (mut progress, mut adopted) = (Progress::default(), None);
        let problem =
            link.timed(|| options.problem(tables, Costs::U16(planned.costs()), planned.tree()));
        let searched = problem.map_err(Stop::from).and_then(|problem| {
            with_search(link, *arena, &problem, options, &mut |link, search| {
                let mut plan = Plan::new(options, planned.tree(), tables.numbers(Table::Starts));
                desk.attend(link, inbox, planned, &mut plan, search)?;
                progress = plan.progress(search);
                let better = search.best().filter(|_| !progress.kept);
                adopted = better.map(|tree| write_links(tree, cast_slice_mut(spare_tree)));
                Ok(())
            })
        });
        match searched {
            Ok(()) => {}
            Err(Stop::Refused(refusal)) => log!(error, "no plan: {}", refusal),
            Err(Stop::Left(leave)) => return Err(leave),
        }
        if adopted.is_some() {
            core::mem::swap(&mut planned.tree, spare_tree);
            planned.tree_len = adopted;
        }
        desk.conclude(progress, planned.tree_len.is_some(), adopted.is_some());
        Ok(())
    }
}

/// Says how many links there are.
fn write_links(tree: Tree, slots: &mut [u32]) -> usize {
    slots
        .iter_mut()
        .zip(tree.links())
        .map(|(slot, link)| *slot = link)
        .count()
}

/// Takes reports and answers questions, during a plan too.
struct Desk<'a> {
    shape: Shape,
    model: Model<'a>,
    estimates: Vec<Estimate>,
    /// The sender's clock at the last report.
    time: Option<u32>,
    /// A whole batch of reports has come since the last snapshot.
    due: bool,
    last: Progress,
}

impl Desk<'_> {
    /// Runs a plan to its end, answering between its steps.
    fn attend(
        &mut self,
        link: &mut Link,
        inbox: &mut Receiver,
        planned: &Planned,
        plan: &mut Plan,
        search: &mut Search,
    ) -> Result<(), Leave> {
        while plan.is_running() {
            let request = link.receive(inbox, true)?;
            match request {
                Some(Request::Cancel) => link.timed(|| plan.finish(search)),
                _ => link.timed(|| plan.step(search)),
            }
            self.answer(link, request, planned, true);
        }
        Ok(())
    }

    fn answer(
        &mut self,
        link: &mut Link,
        request: Option<Request>,
        planned: &Planned,
        planning: bool,
    ) {
        let Some(request) = request else { return };
        match request {
            Request::Report {
                time,
                more,
                reports,
            } => match link.timed(|| self.take(time, reports)) {
                Ok(()) => {
                    self.due = !more;
                    link.acknowledge();
                }
                Err(refusal) => link.refuse(refusal),
            },
            Request::Status | Request::Cancel => {
                let mut progress = self.last;
                progress.busy = planning || self.due;
                link.send_progress(&progress);
            }
            Request::Read {
                output: Output::Costs,
                offset,
            } => link.send_slice(planned.costs(), offset),
            Request::Read {
                output: Output::Links(rank),
                offset,
            } => match planned.tree() {
                Some(tree) if rank == 0 => link.send_slice(tree, offset),
                _ => link.refuse(Refusal::OutOfRange),
            },
            Request::Read { .. } => link.refuse(Refusal::Unsupported),
            _ => link.refuse(Refusal::OutOfTurn),
        }
    }

    fn take(&mut self, time: u32, reports: List<Report>) -> Result<(), Refusal> {
        let Shape {
            links, scenarios, ..
        } = self.shape;
        for report in reports.iter() {
            let report = report?;
            if report.link >= links || report.scenario >= scenarios || !report.sample.is_valid() {
                return Err(Refusal::OutOfRange);
            }
        }
        let elapsed = self
            .time
            .replace(time)
            .map_or(0, |before| time.wrapping_sub(before).cast_signed());
        if elapsed > 0 {
            self.estimates
                .iter_mut()
                .for_each(|estimate| estimate.wait(elapsed.cast_unsigned()));
        }
        for report in reports.iter().flatten() {
            let cell = report.link * scenarios + report.scenario;
            self.estimates[cell as usize].record(&self.model, report.direction, report.sample);
        }
        Ok(())
    }

    fn conclude(&mut self, mut progress: Progress, has_tree: bool, switched: bool) {
        progress.trees = has_tree.into();
        progress.plans = self.last.plans.wrapping_add(1);
        progress.switches = self.last.switches.wrapping_add(switched.into());
        self.last = progress;
        log!(
            info,
            "plan {=u32}: {}, new tree: {=bool}",
            self.last.plans,
            progress.state,
            switched
        );
    }
}
