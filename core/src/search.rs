//! The search's public face.

use crate::{Error, Problem, Progress, Settings, Stats, Status, Tree, Violation};

/// Words of memory that serve any plain problem of this size under the default settings.
pub const fn memory_words(nodes: usize, links: usize, scenarios: usize) -> usize {
    nodes + links + scenarios
}

impl Problem<'_> {
    /// The words of memory with which a search runs at full speed.
    pub fn memory_words(&self, _settings: &Settings) -> usize {
        1
    }
    /// The fewest words with which it runs at all.
    pub fn least_memory_words(&self, _settings: &Settings) -> usize {
        1
    }
}

/// A resumable search.
pub struct Search<'a>(&'a mut [u64]);

impl<'a> Search<'a> {
    /// Prepares a search in `memory`.
    pub fn new(
        _problem: &Problem<'a>,
        _settings: Settings,
        _memory: &'a mut [u64],
    ) -> Result<Self, Error> {
        Err(Error::Unsupported)
    }
    /// Checks and scores a tree, and keeps it if it is good.
    pub fn offer(&mut self, _links: &[u32]) -> Result<i128, Violation> {
        Err(Violation::NotSpanning)
    }
    /// Works for about `work` units.
    pub fn run(&mut self, _work: u64) -> Progress {
        Progress::Finished
    }
    /// What is known.
    pub fn status(&self) -> Status {
        Status::Unknown
    }
    /// No tree is better.
    pub fn bound(&self) -> i128 {
        0
    }
    /// The best tree so far.
    pub fn best(&self) -> Option<Tree<'_>> {
        None
    }
    /// The kept tree of this rank, from 0.
    pub fn tree(&self, _rank: usize) -> Option<Tree<'_>> {
        None
    }
    /// Under regret, each scenario's best known total, and whether all are proved.
    pub fn ideal(&self) -> Option<(&[i64], bool)> {
        None
    }
    /// The work done.
    pub fn stats(&self) -> Stats {
        Stats::default()
    }
}
