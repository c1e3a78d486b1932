//! Links that no tree may have. A domain starts with them dropped.

use super::Handler;
use crate::{Instance, Violation};

pub(super) struct Forbidden<'a>(pub(super) &'a [u32]);

impl Handler for Forbidden<'_> {
    fn check_links(&self, has: &dyn Fn(usize) -> bool) -> Result<(), Violation> {
        let present = self.0.iter().find(|&&link| has(link as usize));
        present.map_or(Ok(()), |&link| Err(Violation::Forbidden(link)))
    }

    fn can_bind(&self, _: &Instance<'_>) -> bool {
        false
    }
}
