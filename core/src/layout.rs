//! How much memory a search takes. The constructors that carve it also measure it.

use crate::check::Offered;
use crate::domain::Formulation;
use crate::domain::links::Open;
use crate::domain::roles::Dimensions;
use crate::dual::Master;
use crate::memory::{Arena, MemoryTier};
use crate::search::driver::Driver;
use crate::target::{IS_DEVICE, Index, Real};
use crate::{Error, Problem, Settings, bits};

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
        Layout::of(self, settings, MemoryTier::Ample).words
    }

    /// The fewest words with which it runs at all. It is as exact, and slower on hard problems.
    pub fn least_memory_words(&self, settings: &Settings) -> usize {
        Layout::of(self, settings, MemoryTier::Least).words
    }
}

/// What the parts of a search are built from, and the words that they then take.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) tier: MemoryTier,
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
        for tier in [MemoryTier::Ample, MemoryTier::Least] {
            let layout = Self::of(problem, settings, tier);
            if layout.words <= words {
                return Ok(layout);
            }
            needed = layout.words;
        }
        Err(Error::Memory { needed })
    }

    /// Builds each part in no memory, with one on the stack at a time.
    #[inline(never)]
    fn of(problem: &Problem<'_>, settings: &Settings, tier: MemoryTier) -> Self {
        let arena = &mut Arena::new(&mut [], tier);
        let dimensions = Formulation::measure(arena, problem);
        Driver::measure(arena, problem, settings, dimensions);
        Offered::new(arena, problem);
        #[cfg(feature = "paper")]
        crate::paper::Methods::new(arena, problem, settings);
        Self {
            tier,
            dimensions,
            words: arena.used(),
        }
    }
}
