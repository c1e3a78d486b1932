//! A problem's trees, in the form that suits it, and that form's part in each of the [`roles`].

pub(crate) mod links;
pub(crate) mod roles;
pub(crate) mod rooted;

use self::links::LinkDomain;
use self::roles::{Dimensions, Domain, PrimalHeuristic, Relaxation, StrongBound};
#[cfg(not(any(target_os = "none", owatree_small)))]
use self::rooted::FlowDomain;
use self::rooted::RootedDomain;
use crate::Problem;
use crate::check::Workspace;
use crate::memory::Arena;

#[allow(clippy::large_enum_variant)] // There is no heap, and only one of these.
pub(crate) enum Formulation<'a> {
    Links(LinkDomain<'a>),
    Rooted(RootedDomain<'a>),
    #[cfg(not(any(target_os = "none", owatree_small)))]
    Flows(FlowDomain<'a>),
}

/// The part that a flow domain shares with its base.
macro_rules! base {
    ($formulation:expr) => {
        match $formulation {
            Formulation::Links(domain) => domain,
            Formulation::Rooted(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Formulation::Flows(domain) => &mut domain.base,
        }
    };
}

impl<'a> Formulation<'a> {
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Self {
        if problem.is_plain() {
            return Self::Links(LinkDomain::new(arena, problem));
        }
        let rooted = RootedDomain::new(arena, problem);
        #[cfg(not(any(target_os = "none", owatree_small)))]
        if FlowDomain::suits(arena, &rooted) {
            return Self::Flows(FlowDomain::new(arena, rooted));
        }
        Self::Rooted(rooted)
    }

    /// Takes a formulation's memory, in a stack frame that ends with it.
    #[inline(never)]
    pub(crate) fn measure(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Dimensions {
        Self::new(arena, problem).domain().dimensions()
    }

    pub(crate) fn domain(&mut self) -> &mut dyn Domain {
        match self {
            Self::Links(domain) => domain,
            Self::Rooted(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Self::Flows(domain) => domain,
        }
    }

    pub(crate) fn relaxation(&mut self) -> &mut dyn Relaxation {
        base!(self)
    }

    pub(crate) fn heuristic(&mut self) -> &mut dyn PrimalHeuristic {
        base!(self)
    }

    /// A device has none, and so none of the code that uses one.
    #[inline(always)]
    pub(crate) fn strong_bound(&mut self) -> Option<&mut dyn StrongBound> {
        match self {
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Self::Flows(domain) => Some(domain),
            _ => None,
        }
    }

    /// The domain of a plain problem.
    pub(crate) fn links(&mut self) -> Option<&mut LinkDomain<'a>> {
        match self {
            Self::Links(domain) => Some(domain),
            _ => None,
        }
    }

    /// Buffers that are free between any two steps of the search.
    pub(crate) fn lend(&mut self) -> Workspace<'_, 'a> {
        match self {
            Self::Links(domain) => domain.lend(),
            Self::Rooted(domain) => domain.lend(),
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Self::Flows(domain) => domain.base.lend(),
        }
    }
}
