//! The paper's methods as a search holds them: the polynomial cases, and then the procedure.

use super::phases::Shaving;
use super::{Bound, Phases, Procedure};
use crate::linked::Linked;
use crate::memory::Arena;
use crate::meter::Pass;
use crate::search::handle::Handle;
use crate::search::polynomial::Shortcuts;
use crate::{Aggregation, Error, Instance};

/// Which of them the settings ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub(crate) branch_by: Option<Bound>,
    pub(crate) phases: Phases,
    carve: Option<Linked<Carve>>,
}

/// It is also told how many trees are wanted. See [`crate::linked`].
type Carve = for<'a> fn(&mut Arena<'a>, &Instance<'a>, &Choice, usize) -> Methods<'a>;

impl Choice {
    /// A device has even the polynomial cases only if it asks for them.
    pub(crate) const DEFAULT: Self = match cfg!(target_os = "none") {
        true => Self {
            branch_by: None,
            phases: Phases::new(),
            carve: None,
        },
        false => Self::of(None, Phases::new()),
    };

    pub(crate) const fn of(branch_by: Option<Bound>, phases: Phases) -> Self {
        const CARVE: Carve = |arena, problem, choice, wanted| Methods {
            shortcuts: Shortcuts::new(problem, arena.techniques).filter(|_| wanted == 1),
            procedure: Procedure::new(arena, problem, choice.branch_by, choice.phases),
            step: Some(step),
        };
        Self {
            branch_by,
            phases,
            carve: Some(Linked(&CARVE)),
        }
    }

    /// The conditions and both bounds are for one best tree under OWA, where any exchange is
    /// allowed.
    pub(crate) fn check(&self, problem: &Instance<'_>, wanted: usize) -> Result<(), Error> {
        let uses_image = self.branch_by == Some(Bound::Image)
            || self.phases.shaving == Shaving::With(Bound::Image);
        let is_covered = self.branch_by.is_none()
            || (matches!(problem.criterion.aggregation(), Aggregation::Owa(_))
                && problem.is_plain
                && !problem.has_own_origin()
                && wanted == 1
                && (problem.criterion.is_monotone() || !uses_image));
        is_covered.then_some(()).ok_or(Error::Unsupported)
    }
}

type Step = fn(&mut Methods<'_>, &mut Handle<'_, '_, '_>) -> Pass;

#[derive(Default)]
pub(crate) struct Methods<'a> {
    pub(crate) shortcuts: Option<Shortcuts<'a>>,
    pub(crate) procedure: Option<Procedure<'a>>,
    step: Option<Step>,
}

impl<'a> Methods<'a> {
    pub(crate) fn new(
        arena: &mut Arena<'a>,
        problem: &Instance<'a>,
        choice: &Choice,
        wanted: usize,
    ) -> Self {
        (choice.carve).map_or_else(Self::default, |carve| {
            carve.0(arena, problem, choice, wanted)
        })
    }

    /// What takes the next step, while one of them has more to do.
    pub(crate) fn next_step(&self) -> Option<Step> {
        (self.step).filter(|_| self.shortcuts.is_some() || self.procedure.is_some())
    }
}

fn step(methods: &mut Methods<'_>, search: &mut Handle<'_, '_, '_>) -> Pass {
    search.meter.charge(100);
    if let Some(shortcuts) = &mut methods.shortcuts {
        if !shortcuts.step(search)? {
            methods.shortcuts = None;
        }
    } else if let Some(procedure) = &mut methods.procedure {
        procedure.step(search)?;
    }
    Ok(())
}
