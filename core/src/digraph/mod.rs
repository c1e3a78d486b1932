//! The graph as arcs, and the rules that never change during a search.
//!
//! Link `k` is the arcs `2k` and `2k + 1`. An arc runs from a parent, its tail, to a child.

mod adjacency;
mod choices;
mod exchange;
mod heap;
mod layered;
mod tree;

pub(crate) use self::adjacency::Adjacency;
pub(crate) use self::choices::Choices;
pub(crate) use self::exchange::{Effect, Exchange};
pub(crate) use self::heap::Heap;
pub(crate) use self::layered::{LayerArc, Sizes};
pub(crate) use self::tree::RootedTree;
use crate::memory::Arena;
use crate::meter::{Meter, POLL_INTERVAL, Pass};
use crate::target::{IS_LEAN, Index};
use crate::{Instance, Techniques, bits};

pub(crate) struct Digraph<'a> {
    pub(crate) problem: Instance<'a>,
    pub(crate) nodes: usize,
    pub(crate) links: usize,
    sums_paths: bool,
    /// The loosest limit on any node's depth. All limits are cut down to what any tree could reach.
    pub(crate) max_depth: usize,
    pub(crate) max_changes: usize,
    /// Whether some node has such a limit.
    pub(crate) limits_depth: bool,
    pub(crate) limits_children: bool,
    /// Local search counts a load's excess in units of two to this power, about a node's traffic.
    pub(crate) load_shift: u32,
    depth_limits: &'a mut [Index],
    child_limits: &'a mut [Index],
    /// By link, under a limit on length.
    lengths: &'a mut [i64],
    pub(crate) tails: &'a [crate::Node],
    /// It may leave out links that no tree of the present domain has.
    pub(crate) adjacency: Adjacency<'a>,
    roots: &'a mut [u64],
    /// The links that count as a change, and the required ones.
    new: &'a mut [u64],
    pub(crate) required: &'a mut [u64],
    /// The arcs that no single rule excludes.
    pub(crate) usable: &'a mut [u64],
    is_built: bool,
    /// One less than a power of two: about the nodes that have as many arcs as one poll allows.
    poll_mask: usize,
}

impl<'a> Digraph<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>) -> Self {
        let graph = &problem.graph;
        let (nodes, links) = (graph.nodes(), graph.links());
        let rules = &problem.rules;
        let (mut max_depth, mut limits_depth, mut limits_children) = (0, false, false);
        for node in 0..nodes {
            let depth = nodes.min(rules.depth_limit(node) as usize);
            max_depth = max_depth.max(depth);
            limits_depth |= problem.can_exceed(depth);
            limits_children |= problem.can_exceed(rules.child_limit(node, false) as usize);
        }
        Self {
            problem: *problem,
            nodes,
            links,
            sums_paths: problem.sums_paths(),
            max_depth,
            max_changes: (problem.rules.max_changes)
                .map_or(nodes, |(_, most)| nodes.min(most as usize)),
            limits_depth,
            limits_children,
            load_shift: 0,
            depth_limits: arena.take(nodes),
            child_limits: arena.take(nodes),
            lengths: arena.take(if problem.limits_length() { links } else { 0 }),
            tails: graph.ends().as_flattened(),
            adjacency: Adjacency::new(arena, nodes, links),
            roots: arena.take(bits::words_for(nodes)),
            new: arena.take(bits::words_for(links)),
            required: arena.take(bits::words_for(links)),
            usable: arena.take(bits::words_for(2 * links)),
            is_built: false,
            poll_mask: (POLL_INTERVAL / (1 + 2 * links / nodes)).next_power_of_two() - 1,
        }
    }

    /// Fills the tables, the first time that it is called.
    pub(crate) fn build(&mut self) {
        if core::mem::replace(&mut self.is_built, true) {
            return;
        }
        let problem = &self.problem;
        assign(self.roots, problem.roots_or_first());
        for node in 0..self.nodes {
            let children = problem.rules.child_limit(node, self.is_root(node));
            self.child_limits[node] = self.nodes.min(children as usize) as Index;
            self.depth_limits[node] =
                self.nodes.min(problem.rules.depth_limit(node) as usize) as Index;
        }
        let greatest = problem.traffic.and_then(|all| all.iter().max());
        self.load_shift = greatest.map_or(0, |&traffic| (traffic / 2 + 1).ilog2());
        for &leaf in problem.rules.leaves {
            self.child_limits[leaf as usize] = 0;
        }
        for (link, length) in self.lengths.iter_mut().enumerate() {
            *length = problem.length(link);
        }
        assign(self.required, problem.rules.required);
        self.new.fill(0);
        if let Some((current, _)) = problem.rules.max_changes {
            assign(self.new, current);
            self.new.iter_mut().for_each(|word| *word = !*word);
        }

        self.adjacency.assign(self.tails, || 0..self.links);
        self.usable.fill(0);
        for arc in 0..2 * self.links {
            let (tail, head) = (self.tail(arc), self.head(arc));
            let is_backwards = problem.rules.directed && arc % 2 == 1;
            if tail != head && !is_backwards && !self.is_root(head) && self.child_limit(tail) > 0 {
                bits::insert(self.usable, arc);
            }
        }
        for &link in problem.rules.forbidden {
            bits::remove(self.usable, 2 * link as usize);
            bits::remove(self.usable, 2 * link as usize + 1);
        }
    }

    #[inline]
    pub(crate) fn tail(&self, arc: usize) -> usize {
        self.tails[arc] as usize
    }

    #[inline]
    pub(crate) fn head(&self, arc: usize) -> usize {
        self.tails[arc ^ 1] as usize
    }

    #[inline(always)]
    pub(crate) fn sums_paths(&self) -> bool {
        IS_LEAN || self.sums_paths
    }

    /// What the search branches on: the arc itself for paths, and its link for links.
    pub(crate) fn variable_of(&self, arc: usize) -> usize {
        arc >> usize::from(!self.sums_paths())
    }

    /// The arcs out of a node. Those into it are their reverses, `arc ^ 1`.
    #[inline]
    pub(crate) fn arcs_from(
        &self,
        node: usize,
    ) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.adjacency.arcs_from(node)
    }

    /// How many links the adjacency has.
    #[inline(always)]
    pub(crate) fn listed_links(&self) -> usize {
        match Techniques::NARROWING.is_built() {
            true => self.adjacency.starts[self.nodes] as usize / 2,
            false => self.links,
        }
    }

    /// Lets `work` see another adjacency, if there is one.
    #[inline(always)]
    pub(crate) fn with<T>(
        &mut self,
        mut other: Option<&mut Adjacency<'a>>,
        work: impl FnOnce(&Self) -> T,
    ) -> T {
        let mut swap = |own: &mut _| other.iter_mut().for_each(|it| core::mem::swap(own, *it));
        swap(&mut self.adjacency);
        let result = work(self);
        swap(&mut self.adjacency);
        result
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = usize> + '_ {
        bits::ones(self.roots)
    }

    #[inline]
    pub(crate) fn non_roots(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.nodes).filter(|&node| !self.is_root(node))
    }

    #[inline]
    pub(crate) fn is_root(&self, node: usize) -> bool {
        bits::contains(self.roots, node)
    }

    #[inline]
    pub(crate) fn is_new(&self, link: usize) -> bool {
        bits::contains(self.new, link)
    }

    #[inline]
    pub(crate) fn child_limit(&self, node: usize) -> usize {
        self.child_limits[node] as usize
    }

    #[inline]
    pub(crate) fn depth_limit(&self, node: usize) -> usize {
        self.depth_limits[node] as usize
    }

    /// Only under a limit on length.
    #[inline]
    pub(crate) fn length(&self, link: usize) -> i64 {
        self.lengths[link]
    }

    #[inline]
    pub(crate) fn traffic(&self, node: usize) -> i64 {
        self.problem.traffic_of(node)
    }

    /// Writes how far above the deepest layer each node must stay.
    pub(crate) fn write_heights(&self, heights: &mut [Index]) {
        for (height, limit) in heights.iter_mut().zip(&*self.depth_limits) {
            *height = self.max_depth as Index - limit;
        }
    }

    pub(crate) fn limits_changes(&self) -> bool {
        self.problem.can_exceed(self.max_changes)
    }

    /// To be called with the count of nodes done in a pass over their arcs.
    #[inline]
    pub(crate) fn poll(&self, done: usize, meter: &Meter<'_>) -> Pass {
        if done & self.poll_mask == self.poll_mask {
            meter.poll_now()
        } else {
            Ok(())
        }
    }

    /// The bits by which the price of a tree's links, or of a path, can pass the dearest link's.
    pub(crate) fn headroom(&self) -> u32 {
        self.nodes.ilog2() + 1
    }
}

fn assign(set: &mut [u64], members: &[u32]) {
    set.fill(0);
    for &member in members {
        bits::insert(set, member as usize);
    }
}
