//! Lets a caller steer the paper's branching.

use super::Procedure;
use crate::domain::links::LinkDomain;
use crate::domain::roles::Branch;
use crate::meter::Meter;
use crate::search::driver::Driver;
use crate::search::handle::Handle;

/// A node of the branch and bound that has been entered and not yet bounded.
///
/// A caller with a relaxation of its own may [`split`](Self::split) it. Only the search closes a
/// node, so no choice of the caller's can make an answer wrong.
pub struct Node<'s, 'a> {
    pub(crate) procedure: &'s mut Procedure<'a>,
    pub(crate) driver: &'s mut Driver<'a>,
    pub(crate) domain: &'s mut LinkDomain<'a>,
}

impl Node<'_, '_> {
    /// The links that all its trees have.
    pub fn blue_links(&self) -> impl Iterator<Item = u32> {
        self.domain.taken_links().map(|link| link as u32)
    }

    /// The links that are neither blue nor red.
    pub fn open_links(&self) -> impl Iterator<Item = u32> {
        (self.domain.open_links().iter()).map(|open| open.link as usize as u32)
    }

    /// A tree with a worse value than this is of no use.
    pub fn cutoff(&self) -> i128 {
        self.driver.final_cutoff() * i128::from(self.driver.incumbents.objective.criterion.sign())
    }

    /// Branches on `link`, starting with the trees that have it if `take_first`. No node but the
    /// root is bounded first. Does nothing unless the link is open.
    pub fn split(self, link: u32, take_first: bool) {
        let mut open = self.domain.open_links().iter();
        if let Some(open) = open.find(|open| open.link as usize == link as usize) {
            let split = Branch {
                variable: open.variable,
                usage: f32::from(u8::from(take_first)),
            };
            let meter = &mut Meter::new(crate::Stats::default(), &|| false);
            self.procedure.follow(
                split,
                &mut Handle {
                    driver: self.driver,
                    domain: self.domain,
                    meter,
                },
            );
        }
    }
}
