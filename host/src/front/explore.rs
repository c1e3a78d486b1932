//! Settles box after box, until no point is left to find.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::boxed::End;
use super::facets::Facets;
use super::listing::loss;
use super::optima;
use super::region::Region;
use crate::engine::{Control, local};
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::{Result, Stop};

const MOST_BYTES: usize = 2 << 30;
/// Kept free for the reports.
const REPORT_BYTES: usize = 8 << 20;
/// About what scoring and writing take for each total of a point, which a time limit leaves room for.
const FINISHING: Duration = Duration::from_nanos(500);
/// The work that a box gets at first. One that needs more waits until all the others have had theirs.
const FIRST_WORK: u64 = 1 << 27;

/// Whether the system would lend so much memory.
pub(super) fn has_room_for(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    // An allocation that is never used may be optimised away, and then always succeeds.
    probe.try_reserve(bytes).is_ok() && std::hint::black_box(probe).is_empty()
}

pub(super) struct Explorer<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) check: &'a TreeCheck<'a>,
    pub(super) control: Control<'a>,
    /// Whether a point is the running sums of the losses, from the worst down, and not the losses.
    pub(super) is_lorenz: bool,
    pub(super) region: Region,
    /// No two trees' losses in a scenario differ by more.
    pub(super) spans: Vec<f64>,
    pub(super) facets: Facets,
    /// The sets of scenarios whose summed losses have left some box.
    pub(super) subsets: Vec<Vec<usize>>,
    /// How many trees were last ranked to settle all boxes at once.
    pub(super) ranked: usize,
    /// How large the region may grow before the memory is looked at again.
    assured_bytes: usize,
    /// Where the count of points is posted for the observer.
    count: &'a Cell<usize>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        check: &'a TreeCheck<'a>,
        control: Control<'a>,
        is_lorenz: bool,
        count: &'a Cell<usize>,
    ) -> Self {
        let (model, width) = (check.model, check.model.network.scenarios().len());
        let span = |scenario| {
            let losses =
                || (0..model.network.link_count() as u32).map(|link| loss(model, link, scenario));
            let range = losses().max().unwrap_or(0).max(0) - losses().min().unwrap_or(0).min(0);
            (range + 1) as f64 * model.most_terms()
        };
        Self {
            model,
            check,
            control: Control {
                work_limit: FIRST_WORK,
                ..control
            },
            is_lorenz,
            region: Region::new(width),
            spans: (0..width).map(span).collect(),
            facets: Facets::NEW,
            subsets: Vec::new(),
            ranked: 0,
            assured_bytes: 0,
            count,
        }
    }

    pub(super) fn run(&mut self) -> Result<Stop> {
        let problem = &self.check.problem;
        let can_list = problem.is_plain() && problem.budgets().is_empty() && !self.is_lorenz;
        self.start_from_optima()?;
        let (mut next_attempt, mut unfinished, mut end) = (0, Vec::new(), Stop::Proof);
        loop {
            let Some(leaf) = self.region.next() else {
                if unfinished.is_empty() {
                    return Ok(end);
                }
                self.control.work_limit = self.control.work_limit.saturating_mul(8);
                unfinished.drain(..).for_each(|leaf| self.region.wait(leaf));
                continue;
            };
            if let Some(stop) = self.must_stop() {
                return Ok(stop);
            }
            // With many scenarios there are far more boxes than points, and perhaps more than trees.
            let boxes = self.region.box_count();
            if boxes > (32 * self.region.point_count()).max(next_attempt) {
                next_attempt = 3 * boxes;
                if (can_list && self.list_all(4 * boxes)) || (!can_list && self.rank_all(boxes)?) {
                    return Ok(Stop::Proof);
                }
            }
            if self.region.is_untouched(leaf) && !(can_list && self.list(leaf)) {
                match self.search(leaf)? {
                    End::Settled => {}
                    End::Unfinished => unfinished.push(leaf),
                    End::Stuck => end = Stop::Engine,
                }
            }
        }
    }

    /// A search that is stopped should have the balanced points, which most users are after.
    fn start_from_optima(&mut self) -> Result<()> {
        let model = self.model;
        if model.criterion.sampled_weights().is_some() {
            return Ok(());
        }
        for weights in optima::FALLING {
            let whole = optima::whole(&weights, self.spans.len());
            let problem =
                (self.check.problem.to_builder()).criterion(model.criterion.with_weights(&whole));
            let control = Control {
                work_limit: FIRST_WORK / 8,
                threads: 1,
                ..self.control
            };
            for tree in local::solve(&problem.build()?, &control)?.trees {
                if self.check.hidden_violation(&tree.links).is_none() {
                    self.offer(&tree.links);
                }
            }
        }
        Ok(())
    }

    /// Tells the progress, and why the search must end if it must.
    pub(super) fn must_stop(&mut self) -> Option<Stop> {
        self.count.set(self.region.point_count());
        self.control.progress.inspect(|tell| tell(None, 0));
        if self.region.bytes() > self.assured_bytes {
            // Lists double as they grow, so there must be room for that.
            let bytes = self.region.bytes() * 5 / 4;
            if bytes > MOST_BYTES || !has_room_for(2 * bytes + REPORT_BYTES) {
                return Some(Stop::Memory);
            }
            self.assured_bytes = bytes;
        }
        let finishing = FINISHING * (self.region.point_count() * self.spans.len()) as u32;
        let is_late = (self.control.deadline).is_some_and(|end| Instant::now() + finishing >= end);
        let is_cancelled = self.control.is_cancelled();
        (is_cancelled || is_late).then_some(if is_cancelled {
            Stop::Signal
        } else {
            Stop::Time
        })
    }

    pub(super) fn sign(&self) -> i64 {
        if self.model.criterion.maximize { -1 } else { 1 }
    }

    pub(super) fn losses(&self, tree: &[u32]) -> Vec<i64> {
        let totals = self.model.whole_totals(tree);
        totals
            .into_iter()
            .map(|total| self.sign() * total)
            .collect()
    }

    /// Offers an allowed tree to the region, and gives its point.
    pub(super) fn offer(&mut self, tree: &[u32]) -> Vec<i64> {
        let mut point = self.losses(tree);
        if self.is_lorenz {
            point.sort_unstable_by(|one, other| other.cmp(one));
            (1..point.len()).for_each(|at| point[at] += point[at - 1]);
        }
        self.region.offer(&point, false, || tree.to_vec());
        point
    }
}
