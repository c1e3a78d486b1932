//! The nodes that every way from the roots must pass, by Lengauer and Tarjan's simple algorithm.

use super::Digraph;

const NONE: u32 = u32::MAX;

/// The dominator tree, in which the roots act as one node.
pub(crate) struct Dominators {
    /// Every node, each after its dominator.
    pub(crate) order: Vec<u32>,
    /// The nearest other node, roots aside, that every way to a node passes.
    pub(crate) nearest: Vec<Option<u32>>,
}

impl Dominators {
    /// The roots must reach every node.
    pub(crate) fn new(graph: &Digraph, roots: &[u32]) -> Self {
        // Below, nodes go by their number in a depth-first walk. All roots have the number 0.
        let mut numbers = vec![NONE; graph.nodes()];
        roots.iter().for_each(|&root| numbers[root as usize] = 0);
        let (mut nodes, mut parents) = (vec![NONE], vec![0]);
        let mut path: Vec<_> = roots
            .iter()
            .map(|&root| (0, graph.down.of(root).iter()))
            .collect();
        while let Some((number, ahead)) = path.last_mut() {
            let Some(hop) = ahead.find(|hop| numbers[hop.to as usize] == NONE) else {
                path.pop();
                continue;
            };
            parents.push(*number);
            numbers[hop.to as usize] = nodes.len() as u32;
            path.push((nodes.len(), graph.down.of(hop.to).iter()));
            nodes.push(hop.to);
        }

        let mut forest = Forest {
            semi: (0..nodes.len()).collect(),
            least: (0..nodes.len()).collect(),
            ancestor: vec![None; nodes.len()],
            path: Vec::new(),
        };
        let mut dominator = vec![0; nodes.len()];
        let mut buckets = vec![Vec::new(); nodes.len()];
        for number in (1..nodes.len()).rev() {
            for hop in graph.up().of(nodes[number]) {
                let least = forest.least_above(numbers[hop.to as usize] as usize);
                forest.semi[number] = forest.semi[number].min(forest.semi[least]);
            }
            buckets[forest.semi[number]].push(number);
            let parent = parents[number];
            forest.ancestor[number] = Some(parent);
            for waiting in std::mem::take(&mut buckets[parent]) {
                let least = forest.least_above(waiting);
                let is_deferred = forest.semi[least] < forest.semi[waiting];
                dominator[waiting] = if is_deferred { least } else { parent };
            }
        }
        let mut nearest = vec![None; graph.nodes()];
        for number in 1..nodes.len() {
            if dominator[number] != forest.semi[number] {
                dominator[number] = dominator[dominator[number]];
            }
            nearest[nodes[number] as usize] =
                (dominator[number] > 0).then(|| nodes[dominator[number]]);
        }
        Self {
            order: [roots, &nodes[1..]].concat(),
            nearest,
        }
    }
}

/// The part of the walk's tree that has been visited in reverse, with its paths compressed.
struct Forest {
    /// Each node's semidominator.
    semi: Vec<usize>,
    /// The node of the least semidominator on the way to `ancestor`.
    least: Vec<usize>,
    ancestor: Vec<Option<usize>>,
    path: Vec<(usize, usize)>,
}

impl Forest {
    fn least_above(&mut self, start: usize) -> usize {
        let mut node = start;
        while let Some(above) = self.ancestor[node].filter(|&above| self.ancestor[above].is_some())
        {
            self.path.push((node, above));
            node = above;
        }
        while let Some((node, above)) = self.path.pop() {
            if self.semi[self.least[above]] < self.semi[self.least[node]] {
                self.least[node] = self.least[above];
            }
            self.ancestor[node] = self.ancestor[above];
        }
        self.least[start]
    }
}
