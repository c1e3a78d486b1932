//! The one check of a set of links against a problem, which also works out its totals.

use crate::digraph::RootedTree;
use crate::memory::Arena;
use crate::target::{Index, NONE};
use crate::union_find::UnionFind;
use crate::{Instance, Violation, bits, rules};

/// Room for a tree that the caller offers.
pub(crate) struct Offered<'a> {
    pub(crate) links: &'a mut [u64],
    pub(crate) totals: &'a mut [i64],
}

impl<'a> Offered<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>) -> Self {
        Self {
            links: arena.take(bits::words_for(problem.graph.links())),
            totals: arena.take(problem.graph.scenarios()),
        }
    }

    /// Takes the links and their totals, if they are an allowed tree of a plain problem.
    pub(crate) fn take_plain(
        &mut self,
        problem: &Instance<'_>,
        links: &[u32],
        parts: &mut UnionFind<'_>,
    ) -> Result<(), Violation> {
        self.take_spanning(problem, links, parts)?;
        self.totals.fill(0);
        for &link in links {
            problem.graph.add_costs(link as usize, 1, self.totals);
        }
        rules::check_links(problem, &|link| bits::contains(self.links, link))?;
        problem.check_budgets(self.totals)
    }

    /// The same for any problem.
    pub(crate) fn take_rooted(
        &mut self,
        problem: &Instance<'_>,
        links: &[u32],
        parts: &mut UnionFind<'_>,
        tree: &mut RootedTree<'_>,
    ) -> Result<(), Violation> {
        self.take_spanning(problem, links, parts)?;
        hang(tree, problem, links);
        tree.changes = count_changes(problem, links, self.links);
        tree.add_up(problem, self.totals);
        rules::check(problem, &|link| bits::contains(self.links, link), tree)?;
        problem.check_budgets(self.totals)
    }

    fn take_spanning(
        &mut self,
        problem: &Instance<'_>,
        links: &[u32],
        parts: &mut UnionFind<'_>,
    ) -> Result<(), Violation> {
        let count = parts.join_roots(problem);
        self.links.fill(0);
        for &link in links {
            let ends =
                (problem.graph.ends().get(link as usize)).ok_or(Violation::NoSuchLink(link))?;
            if !parts.union(ends.map(|node| node as Index)) {
                return Err(Violation::Cycle(link));
            }
            bits::insert(self.links, link as usize);
        }
        if links.len() + 1 == count {
            Ok(())
        } else {
            Err(Violation::NotSpanning)
        }
    }
}

/// Finds each node's parent by taking leaves off a spanning tree, which needs no list of arcs.
///
/// A node's `up` is the exclusive or of the arcs into it that are left, and so at last the one
/// from its parent.
fn hang(tree: &mut RootedTree<'_>, problem: &Instance<'_>, links: &[u32]) {
    let tails = problem.graph.ends().as_flattened();
    tree.up.fill(0);
    tree.children.fill(0);
    tree.depth.fill(NONE);
    tree.length.fill(0);
    (tree.roots, tree.size) = (0, tree.order.len());
    for &root in problem.roots_or_first() {
        if !tree.has(root as usize) {
            (tree.depth[root as usize], tree.order[tree.roots]) = (0, root as Index);
            tree.roots += 1;
        }
    }
    // The loads are worked out afterwards, so their memory is free.
    let degrees = &mut *tree.load;
    degrees.fill(0);
    for arc in links
        .iter()
        .flat_map(|&link| [2 * link as usize, 2 * link as usize + 1])
    {
        tree.up[tails[arc ^ 1] as usize] ^= arc as Index;
        degrees[tails[arc ^ 1] as usize] += 1;
    }
    let mut place = tree.size;
    for mut node in 0..tree.size {
        while degrees[node] == 1 && tree.depth[node] != 0 {
            let arc = tree.up[node];
            let parent = tails[arc as usize] as usize;
            place -= 1;
            (tree.order[place], degrees[node]) = (node as Index, 0);
            tree.up[parent] ^= arc ^ 1;
            tree.children[parent] += 1;
            degrees[parent] -= 1;
            node = parent;
        }
    }
    debug_assert_eq!(place, tree.roots);
    for (place, &node) in tree.order.iter().enumerate() {
        let node = node as usize;
        if place < tree.roots {
            tree.up[node] = NONE;
        } else {
            let arc = tree.up[node] as usize;
            tree.depth[node] = tree.depth[tails[arc] as usize] + 1;
            if let Some(&before) = tree.length.get(tails[arc] as usize) {
                tree.length[node] = before + problem.length(arc / 2);
            }
        }
    }
}

/// How many of the links are new. `set` holds them, and is left as it was.
fn count_changes(problem: &Instance<'_>, links: &[u32], set: &mut [u64]) -> usize {
    let Some((current, _)) = problem.rules.max_changes else {
        return 0;
    };
    current
        .iter()
        .for_each(|&link| bits::remove(set, link as usize));
    let mut changes = 0;
    for &link in links {
        changes += usize::from(bits::contains(set, link as usize));
        bits::insert(set, link as usize);
    }
    changes
}
