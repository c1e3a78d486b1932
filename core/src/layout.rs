//! How much memory a search takes. The constructors that carve it also measure it.

use crate::check::Offered;
use crate::domain::Formulation;
use crate::domain::links::Open;
use crate::domain::roles::Dimensions;
use crate::dual::Master;
use crate::memory::Arena;
use crate::search::driver::Driver;
use crate::target::{Index, Real};
use crate::{Error, Instance, Objective, Problem, Settings, Techniques, bits};

/// Words of memory that serve any [plain](Problem::is_plain) problem of this size, with any
/// criterion, when one tree is wanted by the default method. For sizing a static buffer.
pub const fn memory_words(nodes: usize, links: usize, scenarios: usize) -> usize {
    let per_link = size_of::<Open>() + 8 + Techniques::RENUMBERING.room() * INDEX;
    let bytes = nodes * 13 * INDEX + links * per_link + scenario_bytes(scenarios);
    // The constant covers rounding each buffer up to whole words.
    bytes.div_ceil(8) + 25 + (scenarios + 6) * bits::words_for(links)
}

/// What decides the memory of a problem with path costs or limits.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct RootedSize {
    pub nodes: usize,
    pub links: usize,
    pub scenarios: usize,
    pub objective: Objective,
    pub is_leximax: bool,
    pub is_directed: bool,
    pub limits_length: bool,
}

impl RootedSize {
    /// As [`memory_words`].
    pub const fn memory_words(&self) -> usize {
        let Self {
            nodes,
            links,
            scenarios,
            ..
        } = *self;
        let sums_paths = !matches!(self.objective, Objective::Links);
        let (mut per_node, mut per_link) = (24 * INDEX + 33, 4 * INDEX + 8);
        if self.is_directed && !sums_paths {
            (per_node, per_link) = (per_node + 48, per_link + 16);
        }
        if self.limits_length {
            (per_node, per_link) = (per_node + 24, per_link + 8);
        }
        if matches!(self.objective, Objective::Energy) {
            per_node += 24;
        }
        let unsorted = if self.is_leximax { 0 } else { 24 * scenarios };
        let by_node = nodes.next_multiple_of(4) * per_node;
        let bytes =
            by_node + links * per_link + scenario_bytes(scenarios) + scenarios * size_of::<Real>()
                - unsorted;
        bytes.div_ceil(8)
            + 8
            + 2 * bits::words_for(nodes)
            + 8 * bits::words_for(links)
            + 3 * bits::words_for(2 * links)
            + (scenarios + 1) * bits::words_for(links << sums_paths as u32)
    }
}

const INDEX: usize = size_of::<Index>();

/// The master LP and the other buffers that go by the number of scenarios.
const fn scenario_bytes(scenarios: usize) -> usize {
    let rows = scenarios + 1;
    let lp = (2 * rows + 8) * Master::width(scenarios) * size_of::<Real>();
    lp + rows * (132 + size_of::<Real>() + 2 * INDEX)
}

impl Problem<'_> {
    /// The words of memory with which a search runs at full speed.
    pub fn memory_words(&self, settings: &Settings) -> usize {
        Layout::of(self, settings, Techniques::all()).words
    }

    /// The fewest words with which it runs at all. It is as exact, and slower on hard problems.
    pub fn least_memory_words(&self, settings: &Settings) -> usize {
        Layout::of(self, settings, Techniques::LEAST_MEMORY).words
    }
}

/// What the parts of a search are built from, and the words that they then take.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) techniques: Techniques,
    pub(crate) dimensions: Dimensions,
    pub(crate) words: usize,
}

impl Layout {
    /// The best layout within `words`.
    pub(crate) fn within(
        words: usize,
        problem: &Problem<'_>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let mut needed = 0;
        for allowed in [Techniques::all(), Techniques::LEAST_MEMORY] {
            let layout = Self::of(problem, settings, allowed);
            if layout.words <= words {
                return Ok(layout);
            }
            needed = layout.words;
        }
        Err(Error::Memory { needed })
    }

    /// Builds each part in no memory, with one on the stack at a time.
    #[inline(never)]
    fn of(problem: &Problem<'_>, settings: &Settings, allowed: Techniques) -> Self {
        let techniques = settings.techniques & allowed;
        let arena = &mut Arena::new(&mut [], techniques);
        let dimensions = measure_domain(arena, problem);
        let problem = &problem.instance;
        measure_driver(arena, problem, settings, dimensions);
        Offered::new(arena, problem);
        #[cfg(feature = "paper")]
        crate::paper::Methods::new(arena, problem, &settings.paper, settings.limits.best);
        Self {
            techniques,
            dimensions,
            words: arena.used(),
        }
    }
}

#[inline(never)]
fn measure_domain<'a>(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Dimensions {
    Formulation::new(arena, &problem.instance, problem.form())
        .domain()
        .dimensions()
}

#[inline(never)]
fn measure_driver<'a>(
    arena: &mut Arena<'a>,
    problem: &Instance<'a>,
    settings: &Settings,
    dimensions: Dimensions,
) {
    Driver::new(arena, problem, settings.limits, dimensions);
}
