//! The decisions on depths, and the layer arcs and multipliers that each open node hands to its
//! child nodes.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::ascent::Ascent;
use super::layers::Layers;
use super::potentials::Potentials;
use crate::digraph::{LayerArc, Sizes};
use crate::memory::Arena;
use crate::rules::Rows;

/// The most states that are kept at once.
const MOST_STATES: usize = 256;
/// The words for them: room for so many of the largest, and at most this.
const LARGEST_STATES: usize = 16;
const MOST_WORDS: usize = 1 << 24;

/// The state of the ascent at the end of a node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// Its position among the events.
    event: usize,
    /// Where its words end.
    end: usize,
    layer_arcs: usize,
    is_partial: usize,
    unit: f64,
    step_size: f64,
}

const STATE_WORDS: usize = size_of::<State>() / 4;

/// The depths that a node had before an event.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Event {
    node: u32,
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
        let lists = 4 * (sizes.layer_arcs + Potentials::most(sizes));
        let largest = lists + Rows::count(sizes) + sizes.places + sizes.nodes + 2 * scenarios + 1;
        let states = MOST_STATES.min(sizes.layer_arcs);
        Self {
            depths: arena.take(sizes.nodes),
            events: arena.take(sizes.places + states),
            count: 0,
            states: arena.take(states),
            state_count: 0,
            words: arena.take(MOST_WORDS.min(LARGEST_STATES * largest)),
        }
    }

    pub(super) fn reset(&mut self, depths: usize) {
        self.depths.fill([1, depths as u16]);
        (self.count, self.state_count) = (0, 0);
    }

    fn note(&mut self, node: usize) {
        self.events[self.count] = Event {
            node: node as u32,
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

    /// The latest state from before [`Self::count`] was `count`, and its words.
    fn state_at(&self, count: usize) -> Option<(State, &[u32])> {
        let states = &self.states[..self.state_count];
        let latest = (states.partition_point(|state| state.event < count)).checked_sub(1)?;
        Some((
            states[latest],
            &self.words[self.end_of(latest)..states[latest].end],
        ))
    }

    /// The length of what [`Self::write_as_at`] writes.
    pub(super) fn length_at(&self, count: usize) -> usize {
        let state = self
            .state_at(count)
            .map_or(0, |(_, words)| STATE_WORDS + words.len());
        self.depths.len() + state
    }

    /// Writes the depths and the latest state, as they were when [`Self::count`] was `count`.
    pub(super) fn write_as_at(&self, count: usize, out: &mut [u32]) {
        let (depths, rest) = out.split_at_mut(self.depths.len());
        let depths: &mut [[u16; 2]] = cast_slice_mut(depths);
        depths.copy_from_slice(self.depths);
        for event in self.events[count..self.count].iter().rev() {
            depths[event.node as usize] = event.depths;
        }
        if let Some((state, words)) = self.state_at(count) {
            rest[..STATE_WORDS].copy_from_slice(cast_slice(&[state]));
            rest[STATE_WORDS..].copy_from_slice(words);
        }
    }

    /// Starts again from what another history has written.
    pub(super) fn read(&mut self, written: &[u32]) {
        let (depths, rest) = written.split_at(self.depths.len());
        self.depths.copy_from_slice(cast_slice(depths));
        (self.count, self.state_count) = (0, 0);
        if let Some((state, words)) = rest.split_at_checked(STATE_WORDS) {
            self.words[..words.len()].copy_from_slice(words);
            self.push(bytemuck::pod_read_unaligned(cast_slice(state)), words.len());
        }
    }

    fn push(&mut self, state: State, end: usize) {
        let event = self.count;
        self.states[self.state_count] = State {
            event,
            end,
            ..state
        };
        self.state_count += 1;
        self.note(0);
    }

    /// Keeps the state if there is room. If not, an earlier one serves, which has more layer arcs.
    pub(super) fn save(&mut self, layers: &Layers<'_>, ascent: &Ascent<'_>, distances: &[f32]) {
        let potentials = &ascent.potentials;
        let parts: [&[u32]; 6] = [
            cast_slice(layers.arcs()),
            potentials.starts,
            cast_slice(&potentials.room[..potentials.count()]),
            cast_slice(distances),
            cast_slice(ascent.row_multipliers),
            cast_slice(ascent.scenarios.centre),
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
        let state = State {
            layer_arcs: layers.arcs().len(),
            is_partial: layers.is_partial.into(),
            unit: ascent.scenarios.unit,
            step_size: ascent.step_size.into(),
            ..State::zeroed()
        };
        self.push(state, end);
    }

    /// Loads the latest state; false if there is none.
    pub(super) fn load(
        &self,
        layers: &mut Layers<'_>,
        ascent: &mut Ascent<'_>,
        distances: &mut [f32],
    ) -> bool {
        let Some((state, words)) = self.state_at(self.count) else {
            return false;
        };
        let (layer_arcs, mut rest) = words.split_at(state.layer_arcs * size_of::<LayerArc>() / 4);
        layers.assign(cast_slice(layer_arcs).iter().copied());
        layers.is_partial = state.is_partial != 0;
        let mut read = |part: &mut [u32]| {
            part.copy_from_slice(&rest[..part.len()]);
            rest = &rest[part.len()..];
        };
        read(ascent.potentials.starts);
        read(cast_slice_mut(ascent.potentials.all_mut()));
        read(cast_slice_mut(distances));
        read(cast_slice_mut(ascent.row_multipliers));
        read(cast_slice_mut(ascent.scenarios.centre));
        (ascent.step_size, ascent.scenarios.unit) = (state.step_size as f32, state.unit);
        true
    }
}
