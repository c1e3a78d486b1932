//! Two textbook tools: shortest paths from the roots, and disjoint sets.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::problem::Problem;

pub(crate) struct Paths {
    pub(crate) distances: Vec<i128>,
    /// The last arc of each path, for all nodes but the roots. Parents come before their children.
    pub(crate) arcs: Vec<usize>,
}

/// Dijkstra's algorithm. No length may be negative. `None` unless `arcs` lead to every node.
pub(crate) fn shortest_paths(
    problem: &Problem,
    arcs: &[usize],
    length: impl Fn(usize) -> i128,
) -> Option<Paths> {
    let nodes = problem.nodes.len();
    let leaving = Groups::new(nodes, arcs, |arc| problem.tail(arc));
    let mut distances = vec![i128::MAX; nodes];
    let (mut last_arcs, mut found) = (vec![None; nodes], Vec::with_capacity(nodes));
    let mut queue = BinaryHeap::new();
    for &root in &problem.roots {
        distances[root] = 0;
        queue.push(Reverse((0, root)));
    }
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance > distances[node] {
            continue;
        }
        found.extend(last_arcs[node]);
        for &arc in leaving.of(node) {
            let (head, through) = (problem.head(arc), distance + length(arc));
            if through < distances[head] {
                (distances[head], last_arcs[head]) = (through, Some(arc));
                queue.push(Reverse((through, head)));
            }
        }
    }
    (found.len() == problem.tree_size()).then_some(Paths {
        distances,
        arcs: found,
    })
}

/// Arcs, sorted by one of their ends.
pub(crate) struct Groups {
    starts: Vec<usize>,
    arcs: Vec<usize>,
}

impl Groups {
    pub(crate) fn new(nodes: usize, arcs: &[usize], end: impl Fn(usize) -> usize) -> Self {
        let mut starts = vec![0; nodes + 1];
        arcs.iter().for_each(|&arc| starts[end(arc)] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let mut sorted = vec![0; arcs.len()];
        for &arc in arcs {
            starts[end(arc)] -= 1;
            sorted[starts[end(arc)]] = arc;
        }
        Self {
            starts,
            arcs: sorted,
        }
    }

    pub(crate) fn of(&self, node: usize) -> &[usize] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }
}

/// The nodes that some links join. The roots are joined from the start.
#[derive(Clone)]
pub(crate) struct Parts(Vec<usize>);

impl Parts {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut above: Vec<_> = (0..problem.nodes.len()).collect();
        (problem.roots.iter()).for_each(|&root| above[root] = problem.roots[0]);
        Self(above)
    }

    /// The node that stands for a node's part.
    pub(crate) fn find(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// False if the two were in one part already.
    pub(crate) fn join(&mut self, [one, other]: [usize; 2]) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        self.0[other] = one;
        one != other
    }
}
