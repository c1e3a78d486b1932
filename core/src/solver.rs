//! The search's public face, which joins the branch and bound to the paper's methods.

use core::mem::MaybeUninit;

use crate::check::Offered;
use crate::domain::Formulation;
use crate::layout::Layout;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
#[cfg(feature = "paper")]
use crate::paper::{Colours, Methods, Node};
use crate::search::driver::Driver;
#[cfg(feature = "paper")]
use crate::search::handle::Handle;
use crate::search::sharing;
use crate::{Error, Problem, Progress, Settings, Stats, Status, Tree, Violation};

/// A search that runs in steps, in memory that the caller lends.
///
/// Between any two steps its [`bound`](Self::bound) holds and its trees are allowed ones.
/// [The crate](crate) has an example.
pub struct Search<'a> {
    driver: Driver<'a>,
    formulation: Formulation<'a>,
    offered: Offered<'a>,
    stats: Stats,
    #[cfg(feature = "paper")]
    paper: Methods<'a>,
}

impl<'a> Search<'a> {
    /// Prepares a search. `memory` may hold anything.
    ///
    /// # Errors
    /// If `memory` is shorter than [`Problem::least_memory_words`], or the settings choose a
    /// method that does not cover the problem.
    pub fn new(
        problem: &Problem<'a>,
        settings: Settings,
        memory: &'a mut [u64],
    ) -> Result<Self, Error> {
        let layout = Self::layout(problem, &settings, memory.len())?;
        let mut arena = Arena::new(memory, layout.techniques);
        Ok(Self::carve(&mut arena, problem, &settings, layout))
    }

    /// As [`new`](Self::new), for a search that is to live elsewhere than on a device's stack.
    #[doc(hidden)]
    pub fn new_in<'s>(
        place: &'s mut MaybeUninit<Self>,
        problem: &Problem<'a>,
        settings: &Settings,
        memory: &'a mut [u64],
    ) -> Result<&'s mut Self, Error> {
        let layout = Self::layout(problem, settings, memory.len())?;
        let arena = &mut Arena::new(memory, layout.techniques);
        let search = Self::carve_driver(place, arena, problem, settings, layout);
        search.formulation.carve(arena, &problem.instance);
        debug_assert_eq!(arena.used(), layout.words);
        Ok(search)
    }

    /// A value reaches a `place` only through the stack, so the two large parts take turns there.
    #[inline(never)]
    fn carve_driver<'s>(
        place: &'s mut MaybeUninit<Self>,
        arena: &mut Arena<'a>,
        problem: &Problem<'a>,
        settings: &Settings,
        layout: Layout,
    ) -> &'s mut Self {
        place.write(Self {
            driver: Driver::new(arena, &problem.instance, settings.limits, layout.dimensions),
            formulation: Formulation::pending(problem.form()),
            offered: Offered::new(arena, &problem.instance),
            stats: Stats::default(),
            #[cfg(feature = "paper")]
            paper: Methods::new(
                arena,
                &problem.instance,
                &settings.paper,
                settings.limits.best,
            ),
        })
    }

    fn layout(problem: &Problem<'a>, settings: &Settings, words: usize) -> Result<Layout, Error> {
        #[cfg(feature = "paper")]
        settings
            .paper
            .check(&problem.instance, settings.limits.best)?;
        Layout::within(words, problem, settings)
    }

    /// Each part is built straight into the caller's place. Touching one afterwards, or inlining
    /// its constructor, costs a copy on a device's stack.  
    #[inline(never)]
    fn carve(
        arena: &mut Arena<'a>,
        problem: &Problem<'a>,
        settings: &Settings,
        layout: Layout,
    ) -> Self {
        Self {
            driver: Driver::new(arena, &problem.instance, settings.limits, layout.dimensions),
            formulation: Formulation::new(arena, &problem.instance, problem.form()),
            offered: Offered::new(arena, &problem.instance),
            stats: Stats::default(),
            #[cfg(feature = "paper")]
            paper: Methods::new(
                arena,
                &problem.instance,
                &settings.paper,
                settings.limits.best,
            ),
        }
    }

    /// Checks a tree against the problem's rules, keeps it if it is among the best so far, and
    /// returns its value. Under regret that is from the present [`ideal`](Self::ideal).
    ///
    /// # Errors
    /// If the links are not an allowed tree.
    pub fn offer(&mut self, links: &[u32]) -> Result<i128, Violation> {
        self.formulation.base().check(links, &mut self.offered)?;
        let incumbents = &mut self.driver.incumbents;
        let value = incumbents.consider(self.offered.totals, &|set| {
            set.copy_from_slice(self.offered.links)
        });
        Ok(value * self.sign())
    }

    /// As [`offer`](Self::offer), for a tree that has been offered before to a search for one
    /// tree. Also says whether it is as good as the best, which under leximax its value does not.
    #[doc(hidden)]
    pub fn offer_again(&mut self, links: &[u32]) -> Result<(i128, bool), Violation> {
        let improvements = self.driver.incumbents.improvements;
        let value = self.offer(links)?;
        let incumbents = &self.driver.incumbents;
        Ok((
            value,
            incumbents.improvements != improvements || incumbents.spare_ties(),
        ))
    }

    /// Takes steps until `work` units are spent, and at least one step. A unit is about one
    /// instruction of a Cortex-M. A step is at most a few passes over the open links, or on a PC
    /// a listing of trees that takes about a millisecond.
    pub fn run(&mut self, work: u64) -> Progress {
        self.run_until(work, &|| false)
    }

    /// As [`run`](Self::run), and also leaves a pass over tens of thousands of links as soon as
    /// `interrupt` says so. That pass starts again with the next call.
    pub fn run_until(&mut self, work: u64, interrupt: &dyn Fn() -> bool) -> Progress {
        self.run_with(work, Meter::new(self.stats, interrupt))
    }

    /// As [`run`](Self::run), and tells `listener` of every pruning and fixing.
    #[cfg(feature = "trace")]
    #[doc(hidden)]
    pub fn run_traced(
        &mut self,
        work: u64,
        listener: &dyn Fn(crate::Deduction, crate::Reason),
    ) -> Progress {
        let mut meter = Meter::new(self.stats, &|| false);
        meter.tracer.listener = Some(listener);
        self.run_with(work, meter)
    }

    /// As [`run_until`](Self::run_until), and tells `recorder` how each lower bound is derived. A
    /// search that is recorded must be so from its first step.
    ///
    /// # Panics
    /// Unless its techniques are within [`Techniques::CERTIFIED`](crate::Techniques::CERTIFIED).
    #[cfg(feature = "trace")]
    #[doc(hidden)]
    pub fn run_recorded(
        &mut self,
        work: u64,
        interrupt: &dyn Fn() -> bool,
        recorder: &dyn Fn(crate::derivation::Step<'_>),
    ) -> Progress {
        assert!(crate::Techniques::CERTIFIED.contains(self.driver.techniques));
        let mut meter = Meter::new(self.stats, interrupt);
        meter.tracer.recorder = Some(recorder);
        self.run_with(work, meter)
    }

    /// Under regret, keeps a tree with each scenario's best total in `sets`: a bit for each link,
    /// in whole words for each scenario. This comes before any offer.
    #[cfg(feature = "trace")]
    #[doc(hidden)]
    pub fn keep_ideal_trees(&mut self, sets: &'a mut [u64]) {
        self.driver.incumbents.ideal_trees = sets;
    }

    #[inline(always)]
    fn run_with(&mut self, work: u64, mut meter: Meter<'_>) -> Progress {
        let end = self.stats.work.saturating_add(work);
        while !self.driver.is_finished()
            && !self.driver.is_waiting()
            && self.step(&mut meter).is_ok()
            && meter.stats.work < end
        {}
        self.stats = meter.stats;
        if self.driver.is_finished() {
            Progress::Finished
        } else {
            Progress::Running
        }
    }

    fn step(&mut self, meter: &mut Meter<'_>) -> Pass {
        #[cfg(feature = "paper")]
        if let Some(pass) = self.paper_step(meter) {
            return pass;
        }
        self.driver.step(&mut self.formulation, meter)
    }

    /// What is known so far. With several trees wanted, `Optimal` says that all are proved.
    pub fn status(&self) -> Status {
        match (self.best().is_some(), self.driver.is_proved()) {
            (true, true) => Status::Optimal,
            (true, false) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        }
    }

    /// No allowed tree has a better value: none is under this, or over it when maximising.
    pub fn bound(&self) -> i128 {
        self.driver.bound() * self.sign()
    }

    /// For a certificate of a search that has proved its best trees: no other has a lower score.
    #[cfg(feature = "trace")]
    #[doc(hidden)]
    pub fn bound_of_others(&self) -> i128 {
        let incumbents = &self.driver.incumbents;
        (incumbents.incumbent()).unwrap_or(incumbents.objective.value_range() + 1)
    }

    /// The best tree so far.
    pub fn best(&self) -> Option<Tree<'_>> {
        self.tree(0)
    }

    /// The tree of this rank, from 0, among the best so far; see [`Settings::best`].
    pub fn tree(&self, rank: usize) -> Option<Tree<'_>> {
        self.driver.incumbents.tree(rank)
    }

    /// Under regret, once there is a tree: each scenario's best total so far, and whether all are
    /// proved. Until they are, values are measured from these and can still change.
    pub fn ideal(&self) -> Option<(&[i64], bool)> {
        let incumbents = &self.driver.incumbents;
        let proved = !incumbents.objective.is_ideal();
        (incumbents.objective.criterion.is_regret() && self.best().is_some())
            .then(|| (incumbents.ideal(), proved))
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn sign(&self) -> i128 {
        self.driver.incumbents.objective.criterion.sign().into()
    }
}

#[cfg(feature = "paper")]
impl<'a> Search<'a> {
    /// Under [`Settings::branch_by`], the colours after preprocessing, or as far as it has come.
    pub fn after_preprocessing(&self) -> Option<Colours> {
        (self.paper.procedure.as_ref()).map(|procedure| procedure.after_preprocessing)
    }

    /// The same for shaving. If that ends in a proof, they are the colours of the best tree.
    pub fn after_shaving(&self) -> Option<Colours> {
        (self.paper.procedure.as_ref()).map(|procedure| procedure.after_shaving)
    }

    /// Under [`Settings::branch_by`], the node that the last step entered, if it entered one.
    /// [`run`](Self::run) with no work to spend takes a single step.
    #[doc(hidden)]
    pub fn node(&mut self) -> Option<Node<'_, 'a>> {
        Some(Node {
            procedure: (self.paper.procedure.as_mut())
                .filter(|procedure| procedure.is_at_node())?,
            domain: (self.formulation.links()).filter(|_| !self.driver.is_finished())?,
            driver: &mut self.driver,
        })
    }

    /// Once the criterion's value is sought, the polynomial cases and then the paper's procedure
    /// take the driver's steps in its place. `None` if it is the driver's turn.
    #[inline]
    fn paper_step(&mut self, meter: &mut Meter<'_>) -> Option<Pass> {
        let is_value = self.driver.incumbents.objective.stage() == crate::stage::Stage::Value;
        let step = self.paper.next_step().filter(|_| is_value)?;
        let handle = &mut Handle {
            driver: &mut self.driver,
            domain: self.formulation.links()?,
            meter,
        };
        Some(step(&mut self.paper, handle))
    }
}

/// For threads; the protocol is in `search/sharing.rs`.
#[doc(hidden)]
impl Search<'_> {
    /// The words of the job that there is to give, if there is one.
    pub fn job_words(&mut self) -> Option<usize> {
        sharing::job_words(&self.driver, &mut self.formulation)
    }

    /// Moves the shallowest waiting node into as many `words` as [`Self::job_words`] has said.
    pub fn give(&mut self, words: &mut [u64]) {
        sharing::give(&mut self.driver, &mut self.formulation, words);
    }

    /// Makes this search a helper, which is finished when the job is. It must then be offered the
    /// giver's trees before it runs, and none before its first job.
    pub fn take_on(&mut self, words: &mut [u64]) {
        // The polynomial cases go back to all trees, which would take a helper out of its job.
        #[cfg(feature = "paper")]
        self.paper.shortcuts.take();
        sharing::take_on(&mut self.driver, &mut self.formulation, words);
    }

    /// Whether the leader can do nothing until [`Self::release`].
    pub fn is_waiting(&self) -> bool {
        self.driver.is_waiting()
    }

    /// Tells the leader that every job is done, and how many more nodes they took.
    pub fn release(&mut self, nodes: u64) {
        self.stats.nodes += nodes;
        sharing::release(&mut self.driver);
    }

    /// A count that changes whenever the kept trees do.
    pub fn revision(&self) -> u32 {
        self.driver.incumbents.improvements
    }
}
