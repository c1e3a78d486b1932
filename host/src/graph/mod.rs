//! Small graph tools for the work before and after the search. All are near-linear.

pub(crate) mod cuts;
pub(crate) mod dominators;
pub(crate) mod paths;
pub(crate) mod subtrees;

/// Which nodes are joined.
#[derive(Clone)]
pub(crate) struct Parts {
    leaders: Vec<u32>,
    count: usize,
}

impl Parts {
    /// Every node alone, except that the roots act as one.
    pub(crate) fn new(nodes: usize, roots: &[u32]) -> Self {
        let mut parts = Self {
            leaders: (0..nodes as u32).collect(),
            count: nodes,
        };
        for &root in roots {
            parts.join([roots[0], root]);
        }
        parts
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The first node of this node's part.
    pub(crate) fn leader(&mut self, mut node: u32) -> u32 {
        while self.leaders[node as usize] != node {
            let above = self.leaders[self.leaders[node as usize] as usize];
            self.leaders[node as usize] = above;
            node = above;
        }
        node
    }

    pub(crate) fn are_apart(&mut self, ends: [u32; 2]) -> bool {
        self.leader(ends[0]) != self.leader(ends[1])
    }

    /// Joins two nodes' parts, and tells whether they were apart.
    pub(crate) fn join(&mut self, ends: [u32; 2]) -> bool {
        let [one, other] = ends.map(|node| self.leader(node));
        self.leaders[one.max(other) as usize] = one.min(other);
        self.count -= usize::from(one != other);
        one != other
    }
}

/// A step over a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hop {
    pub(crate) to: u32,
    pub(crate) link: u32,
}

/// The hops out of each node.
pub(crate) struct Neighbours {
    starts: Vec<u32>,
    hops: Vec<Hop>,
}

impl Neighbours {
    /// Over the given `links`, which are positions in `ends`.
    pub(crate) fn new(
        nodes: usize,
        ends: &[[u32; 2]],
        links: impl Iterator<Item = u32> + Clone,
    ) -> Self {
        let both_ways = links.flat_map(|link| {
            let [one, other] = ends[link as usize];
            [
                (one, Hop { to: other, link }),
                (other, Hop { to: one, link }),
            ]
        });
        Self::of_hops(nodes, both_ways)
    }

    /// Each hop comes after the node that it leaves.
    fn of_hops(nodes: usize, all: impl Iterator<Item = (u32, Hop)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 2];
        all.clone()
            .for_each(|(from, _)| starts[from as usize + 2] += 1);
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut hops = vec![Hop::default(); starts[nodes + 1] as usize];
        all.for_each(|(from, hop)| {
            let next = &mut starts[from as usize + 1];
            hops[*next as usize] = hop;
            *next += 1;
        });
        Self { starts, hops }
    }

    pub(crate) fn nodes(&self) -> usize {
        self.starts.len() - 2
    }

    pub(crate) fn of(&self, node: u32) -> &[Hop] {
        &self.hops[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

/// The hops that a rooted tree may take.
pub(crate) struct Digraph {
    /// From each node to those that may be its children.
    pub(crate) down: Neighbours,
    /// None where it would be the same.
    up: Option<Neighbours>,
}

impl Digraph {
    /// If `is_directed`, only a link's first end may be the parent.
    pub(crate) fn new(
        nodes: usize,
        ends: &[[u32; 2]],
        links: impl Iterator<Item = u32> + Clone,
        is_directed: bool,
    ) -> Self {
        if !is_directed {
            return Self {
                down: Neighbours::new(nodes, ends, links),
                up: None,
            };
        }
        let [down, up] = [0, 1].map(|from| {
            let hop = |link| {
                (
                    ends[link as usize][from],
                    Hop {
                        to: ends[link as usize][1 - from],
                        link,
                    },
                )
            };
            Neighbours::of_hops(nodes, links.clone().map(hop))
        });
        Self { down, up: Some(up) }
    }

    pub(crate) fn nodes(&self) -> usize {
        self.down.nodes()
    }

    /// From each node to those that may be its parent.
    pub(crate) fn up(&self) -> &Neighbours {
        self.up.as_ref().unwrap_or(&self.down)
    }
}

/// A forest that hangs from its roots.
pub(crate) struct RootedTree {
    /// The nodes reached, each after its parent.
    pub(crate) order: Vec<u32>,
    /// Each node's hop to its parent.
    pub(crate) up: Vec<Option<Hop>>,
    /// Hops from a root; `u32::MAX` where none reaches.
    pub(crate) depth: Vec<u32>,
    pub(crate) children: Vec<u32>,
}

impl RootedTree {
    pub(crate) fn empty(nodes: usize) -> Self {
        Self {
            order: Vec::with_capacity(nodes),
            up: vec![None; nodes],
            depth: vec![u32::MAX; nodes],
            children: vec![0; nodes],
        }
    }

    /// Hangs `links`, which are positions in `ends`, from `roots`.
    pub(crate) fn of(nodes: usize, ends: &[[u32; 2]], links: &[u32], roots: &[u32]) -> Self {
        let mut shape = Self::empty(nodes);
        shape.grow(
            &Neighbours::new(nodes, ends, links.iter().copied()),
            roots,
            |_, _| true,
        );
        shape
    }

    /// Spreads breadth first from those of `roots` not yet reached, over the hops that `admits`.
    pub(crate) fn grow(
        &mut self,
        neighbours: &Neighbours,
        roots: &[u32],
        mut admits: impl FnMut(u32, Hop) -> bool,
    ) {
        let mut next = self.order.len();
        for &root in roots {
            if !self.reaches(root) {
                self.depth[root as usize] = 0;
                self.order.push(root);
            }
        }
        while let Some(&node) = self.order.get(next) {
            next += 1;
            for &hop in neighbours.of(node) {
                if !self.reaches(hop.to) && admits(node, hop) {
                    self.up[hop.to as usize] = Some(Hop { to: node, ..hop });
                    self.depth[hop.to as usize] = self.depth[node as usize] + 1;
                    self.children[node as usize] += 1;
                    self.order.push(hop.to);
                }
            }
        }
    }

    pub(crate) fn reaches(&self, node: u32) -> bool {
        self.depth[node as usize] != u32::MAX
    }

    /// Each node that has a parent, with its hop there; parents come first.
    pub(crate) fn top_down(&self) -> impl DoubleEndedIterator<Item = (usize, Hop)> {
        self.order
            .iter()
            .filter_map(|&node| Some((node as usize, self.up[node as usize]?)))
    }

    pub(crate) fn links(&self) -> Vec<u32> {
        self.up.iter().flatten().map(|hop| hop.link).collect()
    }

    /// A node furthest from its root.
    pub(crate) fn deepest(&self) -> u32 {
        let deepest = self
            .order
            .iter()
            .max_by_key(|&&node| self.depth[node as usize]);
        deepest.copied().unwrap_or(0)
    }
}

/// A table of which of `count` things are `members`.
pub(crate) fn marks(count: usize, members: &[u32]) -> Vec<bool> {
    let mut marks = vec![false; count];
    for &member in members {
        marks[member as usize] = true;
    }
    marks
}
