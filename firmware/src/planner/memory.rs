//! How much a planner holds, and how its memory is divided.

use bytemuck::Pod;
use owatree_core::{Aggregation, RootedSize, memory_words};

use super::Policy;
use super::ratios::Cell;
use super::topology::{Arc, Index, Node};

/// The most nodes and links that a planner holds at one time, and its number of scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Capacity {
    pub(super) nodes: usize,
    pub(super) links: usize,
    pub(super) scenarios: usize,
}

impl Capacity {
    /// A link is a pair of nodes, whichever directions it is heard in.
    pub const fn new(nodes: usize, links: usize, scenarios: usize) -> Self {
        Self {
            nodes,
            links,
            scenarios,
        }
    }

    /// The words of memory that a planner needs, or `usize::MAX` if the capacity is out of range.
    /// Of the policy, only the flow, the objective, hopping, leximax and the limits on stretch and
    /// changes count.
    pub const fn words(self, policy: &Policy<'_>) -> usize {
        let (
            Self {
                nodes,
                links,
                scenarios,
            },
            goal,
        ) = (self, &policy.goal);
        let is_directed = policy.is_directed();
        let most_links = if size_of::<Index>() == 2 {
            32_766
        } else {
            1 << 20
        };
        if !matches!(
            (nodes, scenarios),
            (1..=32_767, 1..=owatree_core::MAX_SCENARIOS)
        ) || !scenarios.is_multiple_of(policy.pools_of(scenarios))
            || links > most_links >> is_directed as u32
        {
            return usize::MAX;
        }
        let state = words_of::<Node>(nodes)
            + words_of::<Arc>(2 * links)
            + words_of::<Cell>(links * scenarios)
            + 2 * words_of::<Index>(nodes)
            + words_of::<u32>(nodes);

        // The search takes each direction of a directed link for a link of its own.
        let links = links << is_directed as u32;
        let scenarios = goal.columns(policy.pools_of(scenarios));
        let size = RootedSize {
            nodes,
            links,
            scenarios,
            objective: goal.objective,
            is_leximax: matches!(goal.criterion.aggregation(), Aggregation::Leximax),
            is_directed,
            limits_length: goal.max_stretch.is_some(),
        };
        // Traffic, two limits and the settled links. The roots share a table with the required links.
        let node_tables = 3 + goal.max_changes.is_some() as usize;
        let problem = words_of::<[Index; 2]>(links)
            + words_of::<u16>(links * scenarios)
            + node_tables * words_of::<u32>(nodes)
            + words_of::<u32>(nodes + 1)
            // The limits on load, and who is on mains power.
            + nodes
            + words_of::<u8>(nodes)
            + if size.limits_length { nodes } else { 0 };
        let rooted = size.memory_words();
        let plain = if goal.has_plain_search {
            memory_words(nodes, links, scenarios)
        } else {
            0
        };
        state + problem + if rooted > plain { rooted } else { plain }
    }

    /// The most bytes that [`Planner::save`](super::Planner::save) writes.
    pub const fn saved_bytes(self) -> usize {
        super::saved::most_bytes(self.nodes, self.links, self.scenarios)
    }
}

const fn words_of<T>(count: usize) -> usize {
    (count * size_of::<T>()).div_ceil(size_of::<u64>())
}

/// Cuts a buffer off the front of memory that [`Capacity::words`] has measured.
pub(super) fn take<'a, T: Pod>(memory: &mut &'a mut [u64], count: usize) -> &'a mut [T] {
    bytemuck::cast_slice_mut(take_bytes(memory, count * size_of::<T>()))
}

#[inline(never)]
fn take_bytes<'a>(memory: &mut &'a mut [u64], bytes: usize) -> &'a mut [u8] {
    let (taken, rest) = core::mem::take(memory).split_at_mut(bytes.div_ceil(size_of::<u64>()));
    *memory = rest;
    &mut bytemuck::cast_slice_mut(taken)[..bytes]
}
