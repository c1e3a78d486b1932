//! Closing a node of the search by listing all its trees within the slack.

use super::exchanges::{MOST_EXCHANGES, Sorted};
use super::{Listing, Matching};
use crate::Graph;
use crate::domain::links::{LinkDomain, write_taken};
use crate::domain::roles::{Domain, DualSolution, Listed};
use crate::incumbents::Incumbents;
use crate::meter::Meter;

/// Past this estimate of the sets, it is quicker to branch first.
const MOST_ESTIMATE: f32 = 200_000.0;
/// The longer half seldom has fewer sets than this, times the root of the estimate.
const LENGTH_PER_ROOT: f32 = 20.0;
/// The ratio of the halves' lengths. Indexing a set costs more than looking one up.
const LOOKUPS_PER_INDEXED: usize = 3;

impl Listing<'_> {
    /// Fills the halves from the exchanges that were gathered last; false if they are too many.
    pub(in crate::domain::links) fn begin_node(
        &mut self,
        graph: &Graph<'_>,
        solution: DualSolution<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let Some(slack) = self.exchanges.slack() else {
            return false;
        };
        let longest = self.halves[1].capacity() as f32 / LENGTH_PER_ROOT;
        if self.exchanges.estimate_sets() > (longest * longest).min(MOST_ESTIMATE) {
            return false;
        }
        self.totals.copy_from_slice(solution.totals);
        self.cuts.choose(solution, meter);
        self.begin(graph, meter);
        // Nearly all sets of cheap exchanges are within the slack, and few of dear ones. Split like
        // that, the halves are little longer than the root of the number of trees.
        let (mut cheap, mut dear) = (0, self.exchanges.len());
        while cheap < dear {
            let fits = if LOOKUPS_PER_INDEXED * self.halves[0].len() <= self.halves[1].len() {
                cheap += 1;
                self.add(0, cheap - 1, slack, meter)
            } else {
                dear -= 1;
                self.add(1, dear, slack, meter)
            };
            if !fits {
                return false;
            }
        }
        true
    }
}

impl LinkDomain<'_> {
    /// In reduced-cost fixing, once `rooting` hangs the tree and before any link is closed.
    pub(in crate::domain::links) fn gather_exchanges(
        &mut self,
        survivors: usize,
        slack: i64,
        meter: &mut Meter<'_>,
    ) {
        if let Some(listing) = self.listing.get_mut() {
            if survivors >= MOST_EXCHANGES {
                return listing.exchanges.clear();
            }
            let (tree, outside) = self.entries.split_at(self.tree_size);
            let sorted = Sorted {
                links: self.links,
                packing: self.packing,
                tree,
                rooting: &self.rooting,
            };
            listing
                .exchanges
                .gather(&sorted, &outside[..survivors], slack, self.labels, meter);
        }
    }

    /// Joins one block of sets, and scores the trees that it gives.
    pub(in crate::domain::links) fn list_block(
        &mut self,
        cutoff: i128,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> Listed {
        let graph = self.problem.graph;
        let listed =
            (self.listing.get_mut()).map_or(Listed::GivenUp, |listing| listing.join(cutoff, meter));
        while let Some(matching) = (self.listing.get_mut())
            .and_then(|listing| listing.next_candidate(&graph, incumbents, meter))
        {
            meter.charge(100 * self.open);
            self.consider(&matching, incumbents);
        }
        listed
    }

    /// The fixing has left open only the links of exchanges, so these and the taken ones are all.
    fn consider(&mut self, matching: &Matching, incumbents: &mut Incumbents<'_>) {
        let mark = self.mark();
        for at in 0.. {
            let Some(exchange) = (self.listing.get_mut())
                .and_then(|listing| listing.exchanges.all().get(at).copied())
            else {
                break;
            };
            if matching.iter().all(|made| made.leaving != exchange.leaving) {
                self.contract(exchange.leaving);
            }
        }
        if matching.iter().all(|made| self.contract(made.entering)) && self.parts == 1 {
            let taken = &self.taken[..self.taken_count];
            incumbents.consider(self.taken_totals, &|links| write_taken(taken, links));
        }
        self.undo(mark);
    }
}
