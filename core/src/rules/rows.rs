//! What the flow bound asks of a limit: linear rows in the layer arcs, which it dualises.
//!
//! A *layer arc* is an arc with the depth of its head, and a *place* is a node at one depth. A row
//! "the sum is at most K" has the constant -K.

use super::each_limit;
#[cfg(feature = "trace")]
use crate::derivation::Recorder;
use crate::digraph::{Choices, Digraph, LayerArc, Sizes};
use crate::target::Index;

/// A rule's rows, numbered from 0. A row's *excess* is its constant plus the coefficients of a
/// tree's layer arcs, and must never be positive for an allowed tree of the domain. The proof's sums
/// stay in range only if no constant or coefficient passes the count of nodes in magnitude, and a
/// layer arc has only a few.
///
/// Every problem is asked, so a rule that the problem lacks must visit nothing.
pub(super) trait LinearRows {
    /// The most rows that it can have.
    fn count(_: Sizes) -> usize {
        0
    }

    /// Visits each row that it has now.
    fn for_each(_: &Rows<'_, '_>, _visit: impl FnMut(usize)) {}

    /// Visits each row that has a constant, with that.
    fn constants(_: &Rows<'_, '_>, _visit: impl FnMut(usize, i64)) {}

    /// Visits each row in which a layer arc has a coefficient, with that.
    fn coefficients(_: &Rows<'_, '_>, _: &LayerArc, _visit: impl FnMut(usize, i64)) {}

    /// Tells of the rows' multipliers, if certificates cover the rule.
    #[cfg(feature = "trace")]
    fn record(_: &Rows<'_, '_>, _multiplier: impl Fn(usize) -> i128, _: Recorder<'_>) {}
}

/// The rows of all rules at a node of the search, one rule's after another's.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'s, 'a> {
    pub(crate) digraph: &'s Digraph<'a>,
    pub(crate) choices: &'s Choices<'a>,
    /// All nodes but the roots, in the order of the cheapest tree.
    pub(crate) nodes: &'s [Index],
    pub(crate) sizes: Sizes,
}

/// Runs `$body` for each limit, with `$first` as the number of its first row.
macro_rules! each_with_rows {
    ($sizes:expr, |$limit:ident, $first:ident| $body:expr) => {{
        let mut end = 0;
        each_limit!(;, |$limit| {
            end += $limit::count($sizes);
            let $first = end - $limit::count($sizes);
            $body
        })
    }};
}

impl Rows<'_, '_> {
    pub(crate) fn count(sizes: Sizes) -> usize {
        each_limit!(+, |L| L::count(sizes))
    }

    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(usize)) {
        each_with_rows!(self.sizes, |L, first| L::for_each(self, |row| visit(
            first + row
        )));
    }

    #[inline]
    pub(crate) fn constants(&self, mut visit: impl FnMut(usize, i64)) {
        each_with_rows!(self.sizes, |L, first| L::constants(self, |row, amount| {
            debug_assert!(amount.unsigned_abs() <= self.sizes.nodes as u64);
            visit(first + row, amount);
        }));
    }

    #[inline]
    pub(crate) fn coefficients(&self, layer_arc: &LayerArc, mut visit: impl FnMut(usize, i64)) {
        each_with_rows!(self.sizes, |L, first| L::coefficients(
            self,
            layer_arc,
            |row, amount| {
                debug_assert!(amount.unsigned_abs() <= self.sizes.nodes as u64);
                visit(first + row, amount);
            }
        ));
    }

    /// Calls `add` with each coefficient of each layer arc, and its cost. Rules that have no rows
    /// take no time.
    #[inline]
    pub(crate) fn price<T>(
        &self,
        layer_arcs: &[LayerArc],
        costs: &mut [T],
        add: impl Fn(&mut T, usize, i64),
    ) {
        each_with_rows!(self.sizes, |L, first| {
            let mut has_rows = false;
            L::for_each(self, |_| has_rows = true);
            if has_rows {
                for (cost, layer_arc) in costs.iter_mut().zip(layer_arcs) {
                    L::coefficients(self, layer_arc, |row, amount| {
                        add(cost, first + row, amount)
                    });
                }
            }
        });
    }

    #[cfg(feature = "trace")]
    pub(crate) fn record(&self, multiplier: impl Fn(usize) -> i128, record: Recorder<'_>) {
        each_with_rows!(self.sizes, |L, first| L::record(
            self,
            |row| multiplier(first + row),
            record
        ));
    }
}
