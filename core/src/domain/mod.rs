//! A problem's trees, in the form that suits it, and that form's part in each of the [`roles`].

pub(crate) mod links;
pub(crate) mod roles;
pub(crate) mod rooted;

use self::links::LinkDomain;
use self::roles::{Domain, PrimalHeuristic, Relaxation, Shared, StrongBound};
use self::rooted::RootedDomain;
#[cfg(not(any(target_os = "none", owatree_small)))]
use self::rooted::{DegreeDomain, FlowDomain, LoadDomain};
use crate::check::Offered;
use crate::memory::Arena;
use crate::{Instance, Violation};

#[allow(clippy::large_enum_variant)] // There is no heap, and only one of these.
enum Trees<'a> {
    /// Until [`Formulation::carve`].
    Pending,
    Links(LinkDomain<'a>),
    Rooted(RootedDomain<'a>),
    #[cfg(not(any(target_os = "none", owatree_small)))]
    Flows(FlowDomain<'a>),
    #[cfg(not(any(target_os = "none", owatree_small)))]
    Loads(LoadDomain<'a>),
    #[cfg(not(any(target_os = "none", owatree_small)))]
    Degrees(DegreeDomain<'a>),
}

/// The roles that every form plays by itself, and that a domain with a strong bound leaves to its base.
pub(crate) trait Base: Domain + Relaxation + PrimalHeuristic {
    /// The one check of a tree, in buffers that are free between any two steps of the search.
    fn check(&mut self, links: &[u32], offered: &mut Offered<'_>) -> Result<(), Violation>;
}

/// How to make a problem's trees in one form, and to reach them. See [`crate::linked`].
pub(crate) struct Form {
    carve: for<'a> fn(&mut Arena<'a>, &Instance<'a>) -> Trees<'a>,
    base: for<'s> fn(&'s mut Trees<'_>) -> &'s mut dyn Base,
}

impl Form {
    /// For plain problems.
    pub(crate) const LINKS: Self = Self {
        carve: |arena, problem| Trees::Links(LinkDomain::new(arena, problem)),
        base: |trees| match trees {
            Trees::Links(domain) => domain,
            _ => unreachable!(),
        },
    };

    /// For any problem, though slower on a plain one.
    pub(crate) const ROOTED: Self = Self {
        carve: |arena, problem| {
            let rooted = RootedDomain::new(arena, problem);
            #[cfg(not(any(target_os = "none", owatree_small)))]
            if LoadDomain::suits(&rooted) {
                return Trees::Loads(LoadDomain::new(arena, rooted));
            } else if DegreeDomain::suits(&rooted) {
                return Trees::Degrees(DegreeDomain::new(arena, rooted));
            } else if FlowDomain::suits(&rooted) {
                return Trees::Flows(FlowDomain::new(arena, rooted));
            }
            Trees::Rooted(rooted)
        },
        base: |trees| match trees {
            Trees::Pending | Trees::Links(_) => unreachable!(),
            Trees::Rooted(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Flows(domain) => &mut domain.base,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Loads(domain) => &mut domain.base,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Degrees(domain) => &mut domain.base,
        },
    };
}

pub(crate) struct Formulation<'a> {
    trees: Trees<'a>,
    form: &'static Form,
}

impl<'a> Formulation<'a> {
    #[inline(always)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>, form: &'static Form) -> Self {
        let trees = (form.carve)(arena, problem);
        Self { trees, form }
    }

    /// One that is of no use until it is carved.
    #[inline(always)]
    pub(crate) fn pending(form: &'static Form) -> Self {
        Self {
            trees: Trees::Pending,
            form,
        }
    }

    #[inline(never)]
    pub(crate) fn carve(&mut self, arena: &mut Arena<'a>, problem: &Instance<'a>) {
        self.trees = (self.form.carve)(arena, problem);
    }

    #[inline]
    pub(crate) fn base(&mut self) -> &mut dyn Base {
        (self.form.base)(&mut self.trees)
    }

    pub(crate) fn domain(&mut self) -> &mut dyn Domain {
        match &mut self.trees {
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Flows(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Loads(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Degrees(domain) => domain,
            trees => (self.form.base)(trees),
        }
    }

    pub(crate) fn relaxation(&mut self) -> &mut dyn Relaxation {
        self.base()
    }

    pub(crate) fn heuristic(&mut self) -> &mut dyn PrimalHeuristic {
        self.base()
    }

    /// A device has none, and so none of the code that uses one.
    #[inline(always)]
    pub(crate) fn strong_bound(&mut self) -> Option<&mut dyn StrongBound> {
        match &mut self.trees {
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Flows(domain) => Some(domain),
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Loads(domain) => Some(domain),
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Degrees(domain) => Some(domain),
            _ => None,
        }
    }

    pub(crate) fn shared(&mut self) -> &mut dyn Shared {
        match &mut self.trees {
            Trees::Pending => unreachable!(),
            Trees::Links(domain) => domain,
            Trees::Rooted(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Flows(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Loads(domain) => domain,
            #[cfg(not(any(target_os = "none", owatree_small)))]
            Trees::Degrees(domain) => domain,
        }
    }

    /// The domain of a plain problem, which is all that the paper's methods cover.
    #[cfg(feature = "paper")]
    pub(crate) fn links(&mut self) -> Option<&mut LinkDomain<'a>> {
        match &mut self.trees {
            Trees::Links(domain) => Some(domain),
            _ => None,
        }
    }
}
