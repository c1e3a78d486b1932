//! A flow of least cost, by successive shortest paths.
//!
//! It starts from whatever flow and potentials the last call left, so a small change of capacities
//! or costs takes few paths. Edge `k` is the residual edges `2k`, forwards, and `2k + 1`.

use crate::digraph::Heap;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::target::{Index, NONE};

/// No path costs more, and potentials start within it, which keeps all sums in range.
pub(super) const LONGEST_BITS: u32 = 58;

/// How a call of [`Transport::solve`] ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Solved {
    Paused,
    Optimal,
    Infeasible,
}

pub(super) struct Transport<'a> {
    /// The vertex that each residual edge leaves.
    tails: &'a mut [Index],
    /// Each vertex's first residual edge, and each one's next from the same vertex.
    first: &'a mut [Index],
    next: &'a mut [Index],
    residuals: &'a mut [i64],
    costs: &'a mut [i64],
    /// What each vertex has yet to send.
    pub(super) excess: &'a mut [i64],
    /// At an optimum, what it costs to bring one more unit from each vertex to the sink.
    pub(super) potentials: &'a mut [i64],
    heap: Heap<'a>,
    /// The vertices that a search has settled, and the residual edge that led to each.
    settled: &'a mut [Index],
    way_in: &'a mut [Index],
}

impl<'a> Transport<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, vertices: usize, edges: usize) -> Self {
        Self {
            tails: arena.take(2 * edges),
            first: arena.take(vertices),
            next: arena.take(2 * edges),
            residuals: arena.take(2 * edges),
            costs: arena.take(edges),
            excess: arena.take(vertices),
            potentials: arena.take(vertices),
            heap: Heap::new(arena, vertices),
            settled: arena.take(vertices),
            way_in: arena.take(vertices),
        }
    }

    pub(super) fn clear(&mut self) {
        self.residuals.fill(0);
        self.potentials.fill(0);
    }

    /// Starts a problem with no edges and no supplies.
    pub(super) fn begin(&mut self) {
        self.first.fill(NONE);
        self.excess.fill(0);
        let least = self.potentials.iter().copied().min().unwrap_or(0);
        for potential in &mut *self.potentials {
            *potential = (*potential - least).min(1 << LONGEST_BITS);
        }
    }

    /// Puts an edge in, with the flow nearest to its last that suits the potentials.
    #[inline]
    pub(super) fn add(&mut self, edge: usize, [from, to]: [usize; 2], capacity: i64, cost: i64) {
        let flow = match cost + self.potentials[to] - self.potentials[from] {
            ..0 => capacity,
            0 => self.flow(edge).min(capacity),
            _ => 0,
        };
        self.costs[edge] = cost;
        for (side, vertex, room) in [(2 * edge, from, capacity - flow), (2 * edge + 1, to, flow)] {
            (self.tails[side], self.residuals[side]) = (vertex as Index, room);
            self.next[side] = core::mem::replace(&mut self.first[vertex], side as Index);
        }
        self.excess[from] -= flow;
        self.excess[to] += flow;
    }

    #[inline]
    pub(super) fn flow(&self, edge: usize) -> i64 {
        self.residuals[2 * edge + 1]
    }

    /// Replaces the last flow of an edge that has not been put in.
    pub(super) fn suggest(&mut self, edge: usize, flow: i64) {
        self.residuals[2 * edge + 1] = flow;
    }

    /// Of a residual edge. It is not negative where there is room.
    #[inline]
    pub(super) fn reduced_cost(&self, side: usize) -> i64 {
        let cost = self.costs[side / 2];
        let [from, to] = [side, side ^ 1].map(|end| self.potentials[self.tails[end] as usize]);
        (if side.is_multiple_of(2) { cost } else { -cost }) + to - from
    }

    /// Sends on the excesses until none is left, or the meter has passed `pause`.
    pub(super) fn solve(&mut self, pause: u64, meter: &mut Meter<'_>) -> Solved {
        for source in 0..self.excess.len() {
            while self.excess[source] > 0 {
                // Sound: the vertices that it reaches hold an excess, and every edge out is full.
                let Some(target) = self.search(source, meter) else {
                    return Solved::Infeasible;
                };
                self.augment(source, target);
                if meter.stats.work > pause {
                    return Solved::Paused;
                }
            }
        }
        Solved::Optimal
    }

    /// Dijkstra's algorithm, up to the nearest vertex that lacks flow. Edges that cost nothing pass
    /// the heap by, in the order of a breadth-first search.
    fn search(&mut self, source: usize, meter: &mut Meter<'_>) -> Option<usize> {
        self.heap.clear();
        (self.heap.keys[source], self.settled[0]) = (0, source as Index);
        let (mut count, mut scanned, mut distance) = (1, 0, 0);
        let target = 'search: loop {
            if scanned == count {
                let vertex = self.heap.pop()?;
                distance = self.heap.keys[vertex];
                (self.settled[count], count) = (vertex as Index, count + 1);
                if self.excess[vertex] < 0 {
                    break vertex;
                }
            }
            let mut side = self.first[self.settled[scanned] as usize];
            scanned += 1;
            while side != NONE {
                let (edge, head) = (side as usize, self.tails[side as usize ^ 1] as usize);
                side = self.next[edge];
                if self.residuals[edge] == 0 {
                    continue;
                }
                let key = distance + self.reduced_cost(edge);
                if key >= self.heap.keys[head] {
                    continue;
                }
                self.way_in[head] = edge as Index;
                if key > distance || self.heap.places[head] != NONE {
                    self.heap.lower(head, key);
                    continue;
                }
                self.heap.keys[head] = key;
                (self.settled[count], count) = (head as Index, count + 1);
                if self.excess[head] < 0 {
                    break 'search head;
                }
            }
        };
        meter.charge(self.settled.len() + 150 * scanned);
        for &vertex in &self.settled[..count] {
            self.potentials[vertex as usize] += distance - self.heap.keys[vertex as usize];
        }
        Some(target)
    }

    fn augment(&mut self, source: usize, target: usize) {
        let (tails, way_in) = (&*self.tails, &*self.way_in);
        let edge_into = |vertex: usize| (vertex != source).then(|| way_in[vertex] as usize);
        let path =
            core::iter::successors(edge_into(target), |&side| edge_into(tails[side] as usize));
        let most = self.excess[source].min(-self.excess[target]);
        let amount = (path.clone()).fold(most, |most, side| most.min(self.residuals[side]));
        for side in path {
            self.residuals[side] -= amount;
            self.residuals[side ^ 1] += amount;
        }
        self.excess[source] -= amount;
        self.excess[target] += amount;
    }
}
