//! The paper's methods as a search holds them: the polynomial cases, and then the procedure.

use super::Procedure;
use crate::memory::Arena;
use crate::meter::Pass;
use crate::search::handle::Handle;
use crate::search::polynomial::Shortcuts;
use crate::{Error, Problem, Settings};

/// The functions behind [`Methods`]. See [`crate::linked`].
pub(crate) struct Entries {
    check: fn(&Problem<'_>, &Settings) -> Result<(), Error>,
    carve: for<'a> fn(&mut Arena<'a>, &Problem<'a>, &Settings) -> Methods<'a>,
}

impl Entries {
    pub(crate) const ALL: Self = Self {
        check: |problem, settings| Procedure::check(problem, settings),
        carve: |arena, problem, settings| Methods {
            shortcuts: Shortcuts::new(problem, settings),
            procedure: Procedure::new(arena, problem, settings),
            step: Some(step),
        },
    };
}

type Step = fn(&mut Methods<'_>, &mut Handle<'_, '_, '_>) -> Pass;

#[derive(Default)]
pub(crate) struct Methods<'a> {
    pub(crate) shortcuts: Option<Shortcuts<'a>>,
    pub(crate) procedure: Option<Procedure<'a>>,
    step: Option<Step>,
}

impl<'a> Methods<'a> {
    /// Whether the methods that the settings choose cover the problem.
    pub(crate) fn check(problem: &Problem<'_>, settings: &Settings) -> Result<(), Error> {
        (settings.paper).map_or(Ok(()), |entries| (entries.0.check)(problem, settings))
    }

    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Problem<'a>, settings: &Settings) -> Self {
        (settings.paper).map_or_else(Self::default, |entries| {
            (entries.0.carve)(arena, problem, settings)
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
