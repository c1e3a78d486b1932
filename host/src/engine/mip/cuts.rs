//! Cuts that tighten the flow model to the convex hull of the trees.
//!
//! A tree enters every set of nodes that holds no root, so the arcs into such a set sum to at least
//! 1. A fractional point breaks one of these rows if less than one unit can flow to some node.

use std::collections::VecDeque;

use super::flow::Arcs;

/// Shallower cuts cost more in the LP than they gain.
const LEAST_VIOLATION: f64 = 1e-3;
const NEGLIGIBLE: f64 = 1e-9;

/// Up to `most` broken cuts, each as the columns of its arcs.
pub(super) fn separate(arcs: &Arcs, value: impl Fn(usize) -> f64, most: usize) -> Vec<Vec<usize>> {
    let support = Support::new(arcs, value);
    let mut is_cut_off = vec![false; arcs.is_root.len()];
    let mut cuts = Vec::new();
    for node in arcs.non_roots() {
        if cuts.len() == most {
            break;
        }
        if !is_cut_off[node]
            && let Some(inside) = support.starved_set(node)
        {
            let entering = arcs
                .all
                .iter()
                .filter(|arc| inside[arc.head] && !inside[arc.tail]);
            cuts.push(entering.map(|arc| arc.chosen).collect());
            is_cut_off
                .iter_mut()
                .zip(inside)
                .for_each(|(cut_off, inside)| *cut_off |= inside);
        }
    }
    cuts
}

/// The arcs in use, as a flow network. Edges `2k` and `2k + 1` undo each other.
struct Support<'a> {
    is_root: &'a [bool],
    entering: Vec<Vec<usize>>,
    tails: Vec<usize>,
    capacities: Vec<f64>,
}

impl<'a> Support<'a> {
    fn new(arcs: &'a Arcs, value: impl Fn(usize) -> f64) -> Self {
        let mut entering = vec![Vec::new(); arcs.is_root.len()];
        let (mut tails, mut capacities) = (Vec::new(), Vec::new());
        for arc in arcs.all.iter().filter(|arc| value(arc.chosen) > NEGLIGIBLE) {
            entering[arc.head].push(tails.len());
            entering[arc.tail].push(tails.len() + 1);
            tails.extend([arc.tail, arc.head]);
            capacities.extend([value(arc.chosen), 0.0]);
        }
        Self {
            is_root: &arcs.is_root,
            entering,
            tails,
            capacities,
        }
    }

    /// A set around `sink` that less than one unit can enter, by Edmonds and Karp's algorithm.
    fn starved_set(&self, sink: usize) -> Option<Vec<bool>> {
        let mut room = self.capacities.clone();
        let mut delivered = 0.0;
        while delivered < 1.0 - LEAST_VIOLATION {
            let path = match self.path_to(sink, &room) {
                Ok(path) => path,
                Err(reached) => return Some(reached),
            };
            let amount = path.iter().map(|&edge| room[edge]).fold(1.0, f64::min);
            for edge in path {
                room[edge] -= amount;
                room[edge ^ 1] += amount;
            }
            delivered += amount;
        }
        None
    }

    /// The edges of a path with room from a root to `sink`, or else the nodes that can reach `sink`.
    fn path_to(&self, sink: usize, room: &[f64]) -> Result<Vec<usize>, Vec<bool>> {
        let mut reached = vec![false; self.is_root.len()];
        let mut onward = vec![None; self.is_root.len()];
        reached[sink] = true;
        let mut queue = VecDeque::from([sink]);
        while let Some(node) = queue.pop_front() {
            if self.is_root[node] {
                let next = |&edge: &usize| onward[self.tails[edge ^ 1]];
                return Ok(std::iter::successors(onward[node], next).collect());
            }
            for &edge in &self.entering[node] {
                let tail = self.tails[edge];
                if room[edge] > NEGLIGIBLE && !reached[tail] {
                    (reached[tail], onward[tail]) = (true, Some(edge));
                    queue.push_back(tail);
                }
            }
        }
        Err(reached)
    }
}
