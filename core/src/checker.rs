//! Checking trees without a search.

use crate::check::Offered;
use crate::digraph::RootedTree;
use crate::memory::Arena;
use crate::union_find::UnionFind;
use crate::{Error, Instance, Problem, Techniques, Violation};

/// Checks and scores trees without a search, as [`Search::offer`](crate::Search::offer) does.
///
/// ```
/// use owatree_core::{Checker, Criterion, Graph, Problem, Violation};
///
/// let ends = [[0, 1], [1, 2], [0, 2]];
/// let costs: &[u16] = &[1, 9, 9, 1, 4, 5];
/// let builder = Problem::builder(Graph::new(3, &ends, 2, costs)?, Criterion::owa(&[1, 0]));
/// let problem = builder.roots(&[0]).max_depth(1).build()?;
///
/// let mut memory = vec![0; Checker::memory_words(&problem)];
/// let mut checker = Checker::new(&problem, &mut memory)?;
/// assert_eq!(checker.check(&[0, 1]), Err(Violation::Depth(2)));
/// let totals = checker.check(&[0, 2]).unwrap();
/// assert_eq!(problem.criterion().value(totals)?, 14);
/// # Ok::<(), owatree_core::Error>(())
/// ```
pub struct Checker<'a> {
    problem: Instance<'a>,
    parts: UnionFind<'a>,
    tree: Option<RootedTree<'a>>,
    offered: Offered<'a>,
}

impl<'a> Checker<'a> {
    /// The words of memory that a checker needs.
    pub fn memory_words(problem: &Problem<'_>) -> usize {
        let arena = &mut Arena::new(&mut [], Techniques::empty());
        Checker::carve(arena, &problem.instance);
        arena.used()
    }

    /// Prepares a checker. `memory` may hold anything.
    ///
    /// # Errors
    /// If `memory` is shorter than [`memory_words`](Self::memory_words).
    pub fn new(problem: &Problem<'a>, memory: &'a mut [u64]) -> Result<Self, Error> {
        let words = memory.len();
        let arena = &mut Arena::new(memory, Techniques::empty());
        let checker = Self::carve(arena, &problem.instance);
        match arena.used() {
            needed if needed > words => Err(Error::Memory { needed }),
            _ => Ok(checker),
        }
    }

    fn carve(arena: &mut Arena<'a>, problem: &Instance<'a>) -> Self {
        let nodes = problem.graph.nodes();
        Self {
            problem: *problem,
            parts: UnionFind::new(arena, nodes),
            tree: (!problem.is_plain).then(|| RootedTree::new(arena, problem)),
            offered: Offered::new(arena, problem),
        }
    }

    /// Each scenario's total, from which [`Criterion::value`](crate::Criterion::value) gives the
    /// tree's value.
    ///
    /// # Errors
    /// If the links are not an allowed tree.
    pub fn check(&mut self, links: &[u32]) -> Result<&[i64], Violation> {
        match &mut self.tree {
            Some(tree) => {
                (self.offered).take_rooted(&self.problem, links, &mut self.parts, tree)?
            }
            None => (self.offered).take_plain(&self.problem, links, &mut self.parts)?,
        }
        Ok(self.offered.totals)
    }
}
