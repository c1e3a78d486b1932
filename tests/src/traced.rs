//! A whole search with its deductions, which show what rules it has used.

use std::cell::RefCell;

use owatree_core::{Deduction, Progress, Reason, Search, Settings, Stats};

use crate::Case;

/// What a search did and found.
pub struct Trace {
    /// In their order.
    pub deductions: Vec<(Deduction, Reason)>,
    /// Those of the kept trees, from the best.
    pub values: Vec<i128>,
    /// At the end.
    pub stats: Stats,
}

impl Trace {
    /// Searches to the end, in dirty memory.
    pub fn of(case: &Case, settings: Settings) -> Self {
        case.with_problem(|problem| {
            let mut memory = vec![u64::MAX; problem.memory_words(&settings)];
            let mut search = Search::new(problem, settings, &mut memory).unwrap();
            let heard = RefCell::new(Vec::new());
            let listener = |deduction, reason| heard.borrow_mut().push((deduction, reason));
            assert_eq!(search.run_traced(u64::MAX, &listener), Progress::Finished);
            let trees = (0..).map_while(|rank| search.tree(rank));
            Self {
                deductions: heard.take(),
                values: trees.map(|tree| tree.value()).collect(),
                stats: search.stats(),
            }
        })
    }

    /// Whether some deduction had this reason.
    pub fn has(&self, reason: Reason) -> bool {
        self.deductions.iter().any(|&(_, why)| why == reason)
    }
}
