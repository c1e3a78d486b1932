//! Links that every tree must have. A domain starts with them taken.

use super::Handler;
use super::penalty::Penalty;
use super::rows::{LinearRows, Rows};
#[cfg(feature = "trace")]
use crate::derivation::{Recorder, Step};
use crate::digraph::{LayerArc, Sizes};
use crate::{Instance, Violation, bits};

pub(crate) struct Required<'a>(pub(super) &'a [u32]);

impl Handler for Required<'_> {
    fn check_links(&self, has: &dyn Fn(usize) -> bool) -> Result<(), Violation> {
        let missing = self.0.iter().find(|&&link| !has(link as usize));
        missing.map_or(Ok(()), |&link| Err(Violation::Required(link)))
    }

    /// A minimum spanning tree takes them first, but shortest paths may pass them by.
    fn can_bind(&self, problem: &Instance<'_>) -> bool {
        problem.sums_paths()
    }
}

/// Local search starts with them, and never takes one out.
impl Penalty for Required<'_> {}

/// A row for each link that the problem or a decision requires.
impl LinearRows for Required<'_> {
    fn count(sizes: Sizes) -> usize {
        sizes.links
    }

    fn for_each(rows: &Rows<'_, '_>, visit: impl FnMut(usize)) {
        bits::ones(rows.choices.required).for_each(visit);
    }

    fn constants(rows: &Rows<'_, '_>, mut visit: impl FnMut(usize, i64)) {
        Self::for_each(rows, |link| visit(link, 1));
    }

    #[inline]
    fn coefficients(rows: &Rows<'_, '_>, way: &LayerArc, mut visit: impl FnMut(usize, i64)) {
        if bits::contains(rows.choices.required, way.link()) {
            visit(way.link(), -1);
        }
    }

    #[cfg(feature = "trace")]
    fn record(rows: &Rows<'_, '_>, multiplier: impl Fn(usize) -> i128, record: Recorder<'_>) {
        Self::for_each(rows, |link| record(Step::Taken(link, multiplier(link))));
    }
}
