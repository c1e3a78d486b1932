//! Where the paper's methods meet the search: they borrow its space, its judge and its stack.

use super::driver::{Driver, Phase};
use super::{Search, Spaces};
use crate::goal::Stage;
use crate::links::LinkSpace;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::paper::{Colours, Course, Shortcuts};
use crate::space::{Space, Split};
use crate::target::Real;
use crate::{Problem, Settings, Tree};

/// What takes the driver's steps in its place, once the criterion's value is sought.
pub(super) struct Paper<'a> {
    shortcuts: Option<Shortcuts<'a>>,
    course: Option<Course<'a>>,
}

impl<'a> Paper<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, problem: &Problem<'a>, settings: &Settings) -> Self {
        let phases = settings.phases;
        Self {
            shortcuts: Shortcuts::new(problem, phases)
                .filter(|_| settings.best == 1 && problem.is_plain()),
            course: (settings.branch_by)
                .and_then(|bound| Course::new(arena, problem, bound, phases)),
        }
    }

    /// The shortcuts go back to all trees, which would take a helper out of its job.
    pub(super) fn skip_shortcuts(&mut self) {
        self.shortcuts = None;
    }
}

/// A node of the branch and bound that has been entered and not yet bounded.
///
/// A caller with a relaxation of its own may [`split`](Self::split) it. Only the search closes a
/// node, so no choice of the caller's can make an answer wrong.
pub struct Node<'s, 'a> {
    course: &'s mut Course<'a>,
    driver: &'s mut Driver<'a>,
    space: &'s mut LinkSpace<'a>,
}

impl Node<'_, '_> {
    /// The links that all its trees have.
    pub fn blue_links(&self) -> impl Iterator<Item = u32> {
        self.space.taken_links().map(|link| link as u32)
    }

    /// The links that are neither blue nor red.
    pub fn open_links(&self) -> impl Iterator<Item = u32> {
        (self.space.open_links().iter()).map(|open| open.link as usize as u32)
    }

    /// A tree with a worse value than this is of no use.
    pub fn cutoff(&self) -> i128 {
        self.driver.final_cutoff() * i128::from(self.driver.judge.goal.criterion.sign())
    }

    /// Branches on `link`, starting with the trees that have it if `take_first`. No node but the
    /// root is bounded first. Does nothing unless the link is open.
    pub fn split(self, link: u32, take_first: bool) {
        let mut open = self.space.open_links().iter();
        if let Some(open) = open.find(|open| open.link as usize == link as usize) {
            let split = Split {
                item: open.item(),
                usage: f32::from(u8::from(take_first)),
            };
            let meter = &mut Meter {
                stats: crate::Stats::default(),
                interrupt: &|| false,
            };
            self.course.follow(
                split,
                &mut Machinery {
                    driver: self.driver,
                    space: self.space,
                    meter,
                },
            );
        }
    }
}

impl<'a> Search<'a> {
    /// Under [`Settings::branch_by`], the colours after preprocessing, or as far as it has come.
    pub fn after_preprocessing(&self) -> Option<Colours> {
        (self.paper.course.as_ref()).map(|course| course.after_preprocessing)
    }

    /// The same for shaving. If that ends in a proof, they are the colours of the best tree.
    pub fn after_shaving(&self) -> Option<Colours> {
        (self.paper.course.as_ref()).map(|course| course.after_shaving)
    }

    /// Under [`Settings::branch_by`], the node that the last step entered, if it entered one.
    /// [`run`](Self::run) with no work to spend takes a single step.
    pub fn node(&mut self) -> Option<Node<'_, 'a>> {
        let course = (self.paper.course.as_mut()).filter(|course| course.is_at_node())?;
        let space = self.spaces.links().filter(|_| !self.driver.is_finished())?;
        Some(Node {
            course,
            driver: &mut self.driver,
            space,
        })
    }

    /// Takes a step of the paper's, unless it is the driver's turn.
    #[inline]
    pub(super) fn paper_step(&mut self, meter: &mut Meter<'_>) -> Option<Pass> {
        let Paper { shortcuts, course } = &mut self.paper;
        if shortcuts.is_none() && course.is_none() || self.driver.judge.goal.stage != Stage::Value {
            return None;
        }
        meter.charge(100);
        let machinery = &mut Machinery {
            driver: &mut self.driver,
            space: self.spaces.links()?,
            meter,
        };
        match shortcuts
            .as_mut()
            .map(|shortcuts| shortcuts.step(machinery))
        {
            Some(Ok(false)) => *shortcuts = None,
            Some(pass) => return Some(pass.map(drop)),
            None => return course.as_mut().map(|course| course.step(machinery)),
        }
        Some(Ok(()))
    }
}

impl<'a> Spaces<'a> {
    fn links(&mut self) -> Option<&mut LinkSpace<'a>> {
        match self {
            Self::Links(space) => Some(space),
            _ => None,
        }
    }
}

/// The parts of the search, as the paper's methods use them.
pub(crate) struct Machinery<'s, 'a, 'm> {
    driver: &'s mut Driver<'a>,
    pub(crate) space: &'s mut LinkSpace<'a>,
    pub(crate) meter: &'s mut Meter<'m>,
}

impl Machinery<'_, '_, '_> {
    /// Goes back to all trees that the problem allows.
    pub(crate) fn reset(&mut self) {
        self.space.reset(self.meter);
        self.space.renumber();
        self.driver.branching.forget();
    }

    pub(crate) fn enter(&mut self) -> Pass<bool> {
        self.space.enter(self.meter)
    }

    /// Judges the tree whose scores have the least product with the multipliers, and returns a
    /// bound on every tree's product. `None` if the space has no tree.
    pub(crate) fn cheapest(&mut self, multiplier: &dyn Fn(usize) -> i64) -> Pass<Option<i128>> {
        let driver = &mut *self.driver;
        driver.prices.set_whole(&driver.judge.goal, multiplier);
        let cost = driver.relax_at_prices(self.space, self.meter)?;
        Ok(cost.map(|cost| driver.prices.bound(cost)))
    }

    /// A score of the last cheapest tree.
    pub(crate) fn score(&self, scenario: usize) -> i64 {
        self.driver.judge.goal.score(self.driver.totals, scenario)
    }

    pub(crate) fn scenarios(&self) -> usize {
        self.driver.judge.goal.scenarios()
    }

    /// No score is further from zero, or from another.
    pub(crate) fn spread(&self) -> i64 {
        self.driver.judge.goal.spread
    }

    pub(crate) fn best(&self) -> Option<Tree<'_>> {
        self.driver.judge.tree(0)
    }

    pub(crate) fn cutoff(&self) -> i128 {
        self.driver.final_cutoff()
    }

    pub(crate) fn has_gap(&self) -> bool {
        self.driver.settings.gap > 0
    }

    /// Takes a bound on all trees that are left. Those that are not were over the cutoff.
    pub(crate) fn raise_bound(&mut self, bound: i128) {
        let bound = bound.min(self.cutoff() + 1);
        self.driver.survey.floor = self.driver.survey.floor.max(bound);
    }

    /// Whether the bound has passed the cutoff.
    pub(crate) fn is_settled(&self) -> bool {
        self.driver.survey.floor > self.cutoff()
    }

    pub(crate) fn finish(&mut self) {
        self.driver.phase = self.driver.end_stage();
    }

    /// Ends the search without a proof if it has had all its nodes.
    pub(crate) fn stop_at_node_limit(&mut self) -> bool {
        if self.meter.stats.nodes >= self.driver.settings.node_limit {
            self.driver.phase = Phase::Finished;
        }
        self.driver.is_finished()
    }

    /// Goes into the half that the split's usage is nearer to. `centre` is kept for the other.
    pub(crate) fn descend(&mut self, split: Split, centre: &[Real]) {
        (self.driver.branching).descend(split, 0.0, centre, self.space);
    }

    pub(crate) fn next_half(&mut self, centre: &mut [Real]) -> bool {
        self.driver.branching.next_half(centre, self.space)
    }
}
