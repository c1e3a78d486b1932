//! The decisions on depths, and the flow arcs and multipliers that each open node hands to its
//! child nodes.

use bytemuck::{Pod, Zeroable};

use super::ascent::Ascent;
use super::layers::{Layers, Sizes};
use super::rows::Rows;
use crate::memory::Arena;

/// The most states that are kept at once.
const MOST_STATES: usize = 256;

/// The state of the ascent at the end of a node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// Its position among the events.
    event: usize,
    /// Where its words end.
    end: usize,
    stride: f64,
}

/// The depths that a node had before an event.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Event {
    node: u16,
    depths: [u16; 2],
}

pub(super) struct History<'a> {
    /// Each node's least and greatest depth.
    pub(super) depths: &'a mut [[u16; 2]],
    events: &'a mut [Event],
    pub(super) count: usize,
    states: &'a mut [State],
    state_count: usize,
    words: &'a mut [u32],
}

impl<'a> History<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, scenarios: usize) -> Self {
        let small_parts = 2 * (Rows::count(sizes) + scenarios) + sizes.nodes + 1;
        let states = MOST_STATES.min(sizes.layer_arcs);
        Self {
            depths: arena.take(sizes.nodes),
            events: arena.take(sizes.layer_nodes + states),
            count: 0,
            states: arena.take(states),
            state_count: 0,
            words: arena.take(4 * sizes.flow_arcs + states * small_parts),
        }
    }

    pub(super) fn reset(&mut self, depths: usize) {
        self.depths.fill([1, depths as u16]);
        (self.count, self.state_count) = (0, 0);
    }

    fn note(&mut self, node: usize) {
        self.events[self.count] = Event {
            node: node as u16,
            depths: self.depths[node],
        };
        self.count += 1;
    }

    /// Holds a node to at most `depth`, or to more than that.
    pub(super) fn decide(&mut self, node: usize, depth: u16, is_within: bool) {
        self.note(node);
        self.depths[node][usize::from(is_within)] = depth + u16::from(!is_within);
    }

    /// Goes back to when [`Self::count`] was `count`.
    pub(super) fn undo(&mut self, count: usize) {
        for event in self.events[count..self.count].iter().rev() {
            self.depths[event.node as usize] = event.depths;
        }
        self.count = count;
        self.state_count =
            self.states[..self.state_count].partition_point(|state| state.event < count);
    }

    fn end_of(&self, states: usize) -> usize {
        self.states[..states].last().map_or(0, |state| state.end)
    }

    /// Keeps the state if there is room. If not, an earlier one serves, which has more flow arcs.
    pub(super) fn save(&mut self, layers: &Layers<'_>, ascent: &Ascent<'_>) {
        let flow_arcs = layers.flow_arc_count();
        let parts: [&[u32]; 5] = [
            layers.starts,
            &layers.flow_arcs[..flow_arcs],
            bytemuck::cast_slice(&layers.flow_multipliers[..flow_arcs]),
            bytemuck::cast_slice(ascent.row_multipliers),
            bytemuck::cast_slice(ascent.scenarios.centre),
        ];
        let mut end = self.end_of(self.state_count);
        let length: usize = parts.iter().map(|part| part.len()).sum();
        if self.state_count == self.states.len() || end + length > self.words.len() {
            return;
        }
        for part in parts {
            self.words[end..][..part.len()].copy_from_slice(part);
            end += part.len();
        }
        self.states[self.state_count] = State {
            event: self.count,
            end,
            stride: ascent.stride,
        };
        self.state_count += 1;
        self.note(0);
    }

    /// Loads the latest state; false if there is none.
    pub(super) fn load(&self, layers: &mut Layers<'_>, ascent: &mut Ascent<'_>) -> bool {
        let Some(latest) = self.state_count.checked_sub(1) else {
            return false;
        };
        let mut rest = &self.words[self.end_of(latest)..];
        let mut read = |part: &mut [u32]| {
            part.copy_from_slice(&rest[..part.len()]);
            rest = &rest[part.len()..];
        };
        read(layers.starts);
        let flow_arcs = layers.flow_arc_count();
        read(&mut layers.flow_arcs[..flow_arcs]);
        read(bytemuck::cast_slice_mut(
            &mut layers.flow_multipliers[..flow_arcs],
        ));
        read(bytemuck::cast_slice_mut(ascent.row_multipliers));
        read(bytemuck::cast_slice_mut(ascent.scenarios.centre));
        ascent.stride = self.states[latest].stride;
        true
    }
}
