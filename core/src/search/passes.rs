//! Traversing the orders again and again, under a rising cutoff.
//!
//! Nothing is known of an order until it is reached, so one traversal raises the bound only at its
//! end. Under a low cutoff, partial choices close early and a *pass* over all orders is short.

use super::context::Context;
use crate::target::{Math, Real, wide_real};

/// One pass is enough for this many orders.
const FEW_ORDERS: Real = 1000.0;
/// The wanted ratio of one pass's nodes to the last's.
const GROWTH: Real = 3.0;
/// The greatest part of the gap that a pass adds. Nodes can stay few for long, and then soar.
const MOST_PART: Real = 0.25;
/// Shorter passes do not tell how the nodes will grow.
const TELLING_NODES: u64 = 1000;

#[derive(Default)]
pub(super) struct Passes {
    pub(super) are_wanted: bool,
    /// The search's nodes when the present pass began.
    start_nodes: Option<u64>,
    /// The last pass's cutoff, and its nodes' logarithm.
    last: Option<(i128, Real)>,
    /// No tree of the orders that the present pass has reached is under this.
    least_bound: i128,
}

impl Passes {
    pub(super) fn new(orders: Real) -> Self {
        Self {
            are_wanted: orders > FEW_ORDERS,
            ..Self::default()
        }
    }

    /// Takes the root bound of a choice that is closed or complete.
    pub(super) fn note(&mut self, bound: i128) {
        self.least_bound = self.least_bound.min(bound);
    }

    /// What the pass has proved, once it has reached every order and searched those that
    /// stayed open. Sound: each tree obeys one of them.
    pub(super) fn reached(&self, cx: &Context<'_, '_, '_>) -> i128 {
        let beyond = self.least_bound.min(cx.final_cutoff() + 1);
        beyond.max(cx.cutoff.pass_value(cx.incumbents) + 1)
    }

    /// Sets the next pass's cutoff. No tree of use is under `floor`.
    pub(super) fn begin_next(&mut self, floor: i128, cx: &mut Context<'_, '_, '_>) {
        let gap = wide_real(cx.final_cutoff() - floor);
        let mut step = MOST_PART * gap;
        if let Some(start) = self.start_nodes.replace(cx.meter.stats.nodes) {
            let (cutoff, nodes) = (
                cx.cutoff.pass_value(cx.incumbents),
                cx.meter.stats.nodes - start,
            );
            let size = Math::log(nodes as Real + 1.0);
            let before = self.last.replace((cutoff, size));
            if let Some((earlier, less)) = before.filter(|_| nodes >= TELLING_NODES) {
                // Nodes grow about exponentially with the cutoff.
                let rate = (size - less).max(0.01) / wide_real(cutoff - earlier);
                let wanted = Math::log(GROWTH) / rate;
                // A pass just short of the last one would only be done twice.
                step = if 1.7 * wanted >= gap {
                    gap
                } else {
                    wanted.min(step)
                };
            }
        }
        let beyond = cx
            .incumbents
            .spacing()
            .round_up(floor + step.max(0.0) as i128 + 1);
        cx.cutoff.pass = beyond - 1;
        self.least_bound = i128::MAX;
    }
}
