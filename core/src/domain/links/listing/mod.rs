//! Listing the trees near a cheapest one, by meeting in the middle.
//!
//! Any tree differs from the cheapest by a matching of single exchanges, each of which gives a tree
//! on its own (Brualdi). No exchange has a negative reduced cost, and they add up to the tree's.
//! So every tree within a slack is a set of exchanges within that slack, and however the exchanges
//! are split in two, it is a set of one half joined to a set of the other. Both halves are listed,
//! and linear [`cuts`] rule out nearly all pairs, hundreds at a time. The rest are scored exactly.

mod balance;
mod cuts;
mod exchanges;
mod index;
mod node;
mod sets;

pub(super) use self::balance::Balancer;
use self::cuts::Cuts;
use self::exchanges::{Exchange, Exchanges};
use self::index::{BLOCK, BitmapIndex};
use self::sets::{MOST_MEMBERS, MOST_SETS, Sets};
use crate::Graph;
use crate::domain::roles::Listed;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;

/// If more pairs of one block pass the cuts, scoring them all would cost more than branching.
const MOST_PAIRS: usize = 2048;

/// Exchanges that may not form a tree.
type Matching = heapless::Vec<Exchange, { 2 * MOST_MEMBERS }>;

pub(super) struct Listing<'a> {
    exchanges: Exchanges<'a>,
    cuts: Cuts<'a>,
    /// The first is indexed, one block at a time, and the second is looked up.
    halves: [Sets<'a>; 2],
    index: BitmapIndex<'a>,
    /// How many sets of the first half have been joined to the second.
    joined: usize,
    /// Places in the two halves that have passed the cuts. The first few wait to be scored.
    pairs: &'a mut [[u16; 2]],
    waiting: usize,
    /// Those of the tree that the exchanges start from, and of the last candidate.
    totals: &'a mut [i64],
    candidate: &'a mut [i64],
}

impl<'a> Listing<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, graph: &Graph<'_>) -> Self {
        let sets = (graph.links().min(MOST_SETS).pow(2) * 2 / 3).clamp(1, MOST_SETS);
        Self {
            exchanges: Exchanges::new(arena),
            cuts: Cuts::new(arena, graph.scenarios()),
            halves: [Sets::new(arena, sets), Sets::new(arena, sets)],
            index: BitmapIndex::new(arena, sets),
            joined: 0,
            pairs: arena.take(sets.min(MOST_PAIRS)),
            waiting: 0,
            totals: arena.take(graph.scenarios()),
            candidate: arena.take(graph.scenarios()),
        }
    }

    /// Comes after the exchanges and the cuts are chosen, and before the halves are filled.
    fn begin(&mut self, graph: &Graph<'_>, meter: &mut Meter<'_>) {
        meter.charge(self.exchanges.len() * (500 + 30 * graph.scenarios()));
        self.exchanges.find_compatible();
        self.cuts.measure(graph, self.exchanges.all());
        self.halves.iter_mut().for_each(Sets::clear);
        self.joined = 0;
    }

    /// Lists in a half the sets with this exchange that keep within `slack`; false if they do not fit.
    fn add(&mut self, half: usize, exchange: usize, slack: u16, meter: &mut Meter<'_>) -> bool {
        let (before, sets) = (self.halves[half].len(), &mut self.halves[half]);
        let fits = sets.add(exchange, slack, &self.exchanges, self.cuts.changes);
        meter.charge(50 * (sets.len() - before));
        fits
    }

    /// Finds the next block's pairs that may be within `cutoff`.
    fn join(&mut self, cutoff: i128, meter: &mut Meter<'_>) -> Listed {
        if self.joined == 0 {
            for half in &mut self.halves {
                meter.charge(60 * half.len());
                half.add_up(self.cuts.changes);
            }
            self.index.load(self.halves[1].sums());
        }
        let [indexed, others] = self.halves.each_ref().map(Sets::sums);
        let block = self.joined..indexed.len().min(self.joined + BLOCK);
        let room = self.cuts.room(self.totals, cutoff);
        self.waiting = (self.index).join(&indexed[block.clone()], others, &room, self.pairs, meter);
        for [place, _] in &mut self.pairs[..self.waiting] {
            *place += block.start as u16;
        }
        self.joined = block.end;
        if self.waiting == self.pairs.len() {
            Listed::GivenUp
        } else if block.end == indexed.len() {
            Listed::Wholly
        } else {
            Listed::Partly
        }
    }

    /// The next waiting pair whose totals could be kept, if it is a tree.
    fn next_candidate(
        &mut self,
        graph: &Graph<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> Option<Matching> {
        loop {
            self.waiting = self.waiting.checked_sub(1)?;
            let places = self.halves.iter().zip(self.pairs[self.waiting]);
            let matching: Matching = places
                .flat_map(|(half, place)| half.members(place))
                .map(|member| self.exchanges.all()[member])
                .collect();
            meter.charge((200 + 20 * matching.len()) * graph.scenarios());
            self.candidate.copy_from_slice(self.totals);
            for exchange in &matching {
                graph.add_costs(exchange.entering as usize, 1, self.candidate);
                graph.add_costs(exchange.leaving as usize, -1, self.candidate);
            }
            if incumbents.may_keep(self.candidate) {
                return Some(matching);
            }
        }
    }
}
