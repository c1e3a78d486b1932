//! The search's public face.

mod branching;
mod driver;
mod improve;
mod node;
mod orders;
#[cfg(feature = "paper")]
pub(crate) mod paper;
mod rounds;
mod schedule;
mod sharing;
mod survey;
mod tighten;

use self::driver::Driver;
use crate::bound::Master;
use crate::links::{LinkSpace, Open};
use crate::memory::{Arena, Room};
use crate::meter::{Meter, Pass};
#[cfg(not(any(target_os = "none", owatree_small)))]
use crate::rooted::FlowSpace;
use crate::rooted::RootedSpace;
use crate::space::{Shape, Space};
use crate::target::{IS_DEVICE, Index, Real};
use crate::{Error, Problem, Progress, Settings, Stats, Status, Tree, Violation, bits};

/// Words of memory that serve any [plain](Problem::is_plain) problem of this size, with any
/// criterion, when one tree is wanted by the default method. For sizing a static buffer.
pub const fn memory_words(nodes: usize, links: usize, scenarios: usize) -> usize {
    const INDEX: usize = size_of::<Index>();
    const REAL: usize = size_of::<Real>();
    let (rows, width) = (scenarios + 1, Master::width(scenarios));
    let per_link = size_of::<Open>() + 8 + if IS_DEVICE { 0 } else { INDEX };
    let lp = (2 * rows + 8) * width * REAL;
    let per_row = 141 + 2 * INDEX;
    // The constant covers rounding each buffer up to whole words.
    let bytes = nodes * 13 * INDEX + links * per_link + lp + rows * per_row + 200;
    bytes.div_ceil(8) + (rows + 5) * bits::words_for(links)
}

impl Problem<'_> {
    /// The words of memory with which a search runs at full speed.
    pub fn memory_words(&self, settings: &Settings) -> usize {
        Search::measure(self, *settings, Room::Ample)
    }

    /// The fewest words with which it runs at all. It is as exact, and slower on hard problems.
    pub fn least_memory_words(&self, settings: &Settings) -> usize {
        Search::measure(self, *settings, Room::Least)
    }
}

/// The trees of a problem, in the form that suits it.
#[allow(clippy::large_enum_variant)] // There is no heap, and only one of these.
enum Spaces<'a> {
    Links(LinkSpace<'a>),
    Rooted(RootedSpace<'a>),
    #[cfg(not(any(target_os = "none", owatree_small)))]
    Flows(FlowSpace<'a>),
}

impl<'a> Spaces<'a> {
    #[inline(never)]
    fn new(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Self {
        if problem.is_plain() {
            return Self::Links(LinkSpace::new(arena, problem));
        }
        let rooted = RootedSpace::new(arena, problem);
        #[cfg(not(any(target_os = "none", owatree_small)))]
        if FlowSpace::suits(arena, &rooted) {
            return Self::Flows(FlowSpace::new(arena, rooted));
        }
        Self::Rooted(rooted)
    }

    #[inline(never)]
    fn measure(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Shape {
        Self::new(arena, problem).get().shape()
    }

    fn get(&mut self) -> &mut dyn Space {
        match self {
            Self::Links(space) => space,
            Self::Rooted(space) => space,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Self::Flows(space) => space,
        }
    }
}

/// A tree that is being checked.
struct Offered<'a> {
    links: &'a mut [u64],
    totals: &'a mut [i64],
}

impl<'a> Offered<'a> {
    fn new(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Self {
        Self {
            links: arena.take(bits::words_for(problem.graph().links())),
            totals: arena.take(problem.graph().scenarios()),
        }
    }
}

/// A search that runs in steps, in memory that the caller lends.
///
/// Between any two steps its [`bound`](Self::bound) holds and its trees are allowed ones.
///
/// ```
/// use owatree_core::{Criterion, Graph, Problem, Progress, Search, Settings, Status, memory_words};
///
/// let ends = [[0, 1], [1, 2], [0, 2]];
/// let costs: &[u16] = &[1, 9, 9, 1, 4, 4];
/// let problem = Problem::builder(Graph::new(3, &ends, 2, costs)?, Criterion::owa(&[1, 0])).build()?;
///
/// let mut memory = [0; memory_words(3, 3, 2)];
/// let mut search = Search::new(&problem, Settings::new(), &mut memory)?;
/// while search.run(10_000) == Progress::Running {
///     // Serve the radio.
/// }
/// assert_eq!(search.status(), Status::Optimal);
/// let tree = search.best().unwrap();
/// assert_eq!((tree.value(), tree.totals()), (10, &[10, 10][..]));
/// assert!(tree.links().eq([0, 1]));
/// # Ok::<(), owatree_core::Error>(())
/// ```
pub struct Search<'a> {
    driver: Driver<'a>,
    spaces: Spaces<'a>,
    required: &'a [u32],
    forbidden: &'a [u32],
    offered: Offered<'a>,
    stats: Stats,
    #[cfg(feature = "paper")]
    paper: paper::Paper<'a>,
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
        #[cfg(feature = "paper")]
        crate::paper::Course::check(problem, &settings)?;
        let needed = problem.least_memory_words(&settings);
        if memory.len() < needed {
            return Err(Error::Memory { needed });
        }
        let ample = memory.len() >= problem.memory_words(&settings);
        let mut arena = Arena::new(memory, if ample { Room::Ample } else { Room::Least });
        let shape = Spaces::measure(&mut Arena::new(&mut [], Room::Least), problem);
        Ok(Self::carve(&mut arena, problem, settings, shape))
    }

    /// Each part is built straight into the caller's place. Touching one afterwards, or inlining
    /// its constructor, costs a copy on a device's stack.
    #[inline(never)]
    fn carve(
        arena: &mut Arena<'a>,
        problem: &Problem<'a>,
        settings: Settings,
        shape: Shape,
    ) -> Self {
        Self {
            driver: Driver::new(arena, problem, settings, shape),
            spaces: Spaces::new(arena, problem),
            required: problem.required(),
            forbidden: problem.forbidden(),
            offered: Offered::new(arena, problem),
            stats: Stats::default(),
            #[cfg(feature = "paper")]
            paper: paper::Paper::new(arena, problem, &settings),
        }
    }

    /// Takes what `carve` takes, with one part on the stack at a time.
    #[inline(never)]
    fn measure(problem: &Problem<'a>, settings: Settings, room: Room) -> usize {
        let arena = &mut Arena::new(&mut [], room);
        let shape = Spaces::measure(arena, problem);
        Driver::measure(arena, problem, settings, shape);
        Offered::new(arena, problem);
        #[cfg(feature = "paper")]
        paper::Paper::new(arena, problem, &settings);
        arena.used()
    }

    /// Checks a tree against the problem's rules, keeps it if it is among the best so far, and
    /// returns its value. Under regret that is from the present [`ideal`](Self::ideal).
    ///
    /// # Errors
    /// If the links are not an allowed tree.
    pub fn offer(&mut self, links: &[u32]) -> Result<i128, Violation> {
        self.spaces.get().check(links, self.offered.totals)?;
        self.offered.links.fill(0);
        links
            .iter()
            .for_each(|&link| bits::insert(self.offered.links, link as usize));
        let has = |link: &&u32| bits::contains(self.offered.links, **link as usize);
        if let Some(&link) = self.required.iter().find(|link| !has(link)) {
            return Err(Violation::Required(link));
        }
        if let Some(&link) = self.forbidden.iter().find(has) {
            return Err(Violation::Forbidden(link));
        }
        let judge = &mut self.driver.judge;
        let value = judge.consider(self.offered.totals, &|set| {
            set.copy_from_slice(self.offered.links)
        });
        Ok(value * self.sign())
    }

    /// Takes steps until `work` units are spent, and at least one step. A unit is about one
    /// instruction of a Cortex-M. A step is at most a few passes over the open links.
    pub fn run(&mut self, work: u64) -> Progress {
        self.run_until(work, &|| false)
    }

    /// As [`run`](Self::run), and also leaves a pass over tens of thousands of links as soon as
    /// `interrupt` says so. That pass starts again with the next call.
    pub fn run_until(&mut self, work: u64, interrupt: &dyn Fn() -> bool) -> Progress {
        let mut meter = Meter {
            stats: self.stats,
            interrupt,
        };
        let end = self.stats.work.saturating_add(work);
        while !self.driver.is_finished()
            && !self.is_waiting()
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
        self.driver.step(self.spaces.get(), meter)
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

    /// The best tree so far.
    pub fn best(&self) -> Option<Tree<'_>> {
        self.tree(0)
    }

    /// The tree of this rank, from 0, among the best so far; see [`Settings::best`].
    pub fn tree(&self, rank: usize) -> Option<Tree<'_>> {
        self.driver.judge.tree(rank)
    }

    /// Under regret, once there is a tree: each scenario's best total so far, and whether all are
    /// proved. Until they are, values are measured from these and can still change.
    pub fn ideal(&self) -> Option<(&[i64], bool)> {
        let judge = &self.driver.judge;
        let proved = !judge.goal.is_ideal();
        (judge.goal.criterion.is_regret() && self.best().is_some()).then(|| (judge.ideal(), proved))
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn sign(&self) -> i128 {
        self.driver.judge.goal.criterion.sign().into()
    }
}
