//! Brings a mesh from the parents that its nodes have to those of the plan, without a loop.
//!
//! A node's *possible* parents are the one that it last reported and those of the moves that it has
//! not answered. A move is given only if the graph of all possible parents stays free of cycles.
//! Whichever moves arrive, and whenever they do, the real parents are a part of that graph.

use bytemuck::{Pod, Zeroable};

use super::{Error, Planner};
use crate::wire::Address;

/// The reported parent and two moves, so that a change of plan need not wait for an answer.
const MOST_POSSIBLE: usize = 3;
/// Marks a node that the running traversal has not met, and ends its list.
const UNMET: u32 = u32::MAX;
const END: u32 = u32::MAX - 1;

/// An order to one node. The node must ignore it unless its number is above all that it has taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The node.
    pub node: Address,
    /// The parent to take, or none.
    pub parent: Option<Address>,
    /// Counts the node's moves from 1. A move that is given again keeps its number.
    pub number: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    node: Address,
    /// The reported one first, and that of the last move last. The node itself stands for none.
    possible: [Address; MOST_POSSIBLE],
    count: u32,
    /// The numbers of the last move that was given and the last that was answered.
    given: u32,
    answered: u32,
    /// The next in the list of a traversal.
    next: u32,
}

impl Entry {
    fn possible(&self) -> &[Address] {
        &self.possible[..self.count as usize]
    }
}

/// The state of a roll-out, in memory that the caller lends.
///
/// ```
/// # use owatree_firmware::planner::*;
/// # let (capacity, policy) = (Capacity::new(4, 4, 1), Policy::new(Criterion::owa(&[1])));
/// # let mut memory = vec![0; capacity.words(&policy)];
/// # let mut planner = Planner::new(capacity, policy, &mut memory)?;
/// # planner.apply(Command::SetNode(0xA, NodeRules::ROOT))?;
/// # planner.report(Reading::new(0, 0xB, 0xA, Sample::Etx(128)))?;
/// # planner.report(Reading::new(0, 0xC, 0xB, Sample::Etx(128)))?;
/// # planner.replan();
/// // The plan is C -> B -> A, but at present B hangs below C.
/// let mut memory = [0; Rollout::words(16)];
/// let mut rollout = Rollout::new(&mut memory);
/// rollout.confirm(0xB, Some(0xC), 0)?;
/// rollout.confirm(0xC, Some(0xA), 0)?;
///
/// let moves: Vec<_> = rollout.moves(&planner).collect();
/// assert_eq!((moves.len(), moves[0].node, moves[0].parent), (1, 0xB, Some(0xA)));
/// rollout.confirm(0xB, Some(0xA), moves[0].number)?;
/// assert_eq!(rollout.moves(&planner).next().unwrap().node, 0xC);
/// # Ok::<(), Error>(())
/// ```
pub struct Rollout<'m> {
    entries: &'m mut [Entry],
    count: usize,
}

impl<'m> Rollout<'m> {
    /// The words of memory for so many nodes.
    pub const fn words(nodes: usize) -> usize {
        nodes * (size_of::<Entry>() / size_of::<u64>())
    }

    /// One that knows no node's parent. `memory` may hold anything.
    pub fn new(memory: &'m mut [u64]) -> Self {
        let words = Self::words(memory.len() / Self::words(1));
        Self {
            entries: bytemuck::cast_slice_mut(&mut memory[..words]),
            count: 0,
        }
    }

    /// Takes a node's report: the parent that it has, and the number of the last move that it has
    /// taken, or 0. A report that a later one has overtaken changes nothing.
    ///
    /// # Errors
    /// If the node is its own parent, or there is no room for another node.
    pub fn confirm(
        &mut self,
        node: Address,
        parent: Option<Address>,
        number: u32,
    ) -> Result<(), Error> {
        if parent == Some(node) {
            return Err(Error::Loop);
        }
        let place = self.find(node).unwrap_or(self.count);
        let entry = self.entries.get_mut(place).ok_or(Error::Capacity)?;
        if place == self.count {
            (*entry, self.count) = (
                Entry {
                    node,
                    ..Entry::zeroed()
                },
                place + 1,
            );
        }
        if number >= entry.answered {
            (entry.possible[0], entry.answered) = (parent.unwrap_or(node), number);
            if number >= entry.given {
                (entry.count, entry.given) = (1, number);
            }
        }
        Ok(())
    }

    /// Makes room by forgetting a node that has gone for good.
    pub fn forget(&mut self, node: Address) {
        if let Some(place) = self.find(node) {
            self.count -= 1;
            self.entries.swap(place, self.count);
        }
    }

    /// The moves towards the planner's plan that are safe now, in any order and with any delay.
    /// Each is given again until it is answered. A node that has not reported gets none.
    pub fn moves<'s>(
        &'s mut self,
        planner: &'s Planner<'_>,
    ) -> impl Iterator<Item = Move> + use<'s, 'm> {
        let wanted = planner.routes().filter(|route| route.depth.is_some());
        wanted.filter_map(|route| self.move_towards(planner, route.node, route.parent))
    }

    /// Whether every node with a route has reported that parent, and answered its moves.
    pub fn is_done(&self, planner: &Planner<'_>) -> bool {
        planner.routes().all(|route| {
            let has = |parent| {
                self.find(route.node)
                    .is_some_and(|at| self.entries[at].possible() == [parent])
            };
            route.parent.is_none_or(has)
        })
    }

    fn move_towards(
        &mut self,
        planner: &Planner<'_>,
        node: Address,
        parent: Option<Address>,
    ) -> Option<Move> {
        let (place, wanted) = (self.find(node)?, parent.unwrap_or(node));
        let Entry {
            possible, count, ..
        } = self.entries[place];
        let (count, last) = (count as usize, possible[count as usize - 1]);
        if last != wanted {
            let is_safe = parent.is_none_or(|parent| self.is_safe(planner, place, parent));
            let entry = &mut self.entries[place];
            // Until it is safe, the last move stands: the node's answer narrows what is possible.
            if is_safe && count < MOST_POSSIBLE {
                (entry.possible[count], entry.count) = (wanted, entry.count + 1);
                entry.given += 1;
            }
        }
        let entry = &self.entries[place];
        (entry.count > 1).then(|| Move {
            node,
            parent: entry
                .possible()
                .last()
                .copied()
                .filter(|&parent| parent != node),
            number: entry.given,
        })
    }

    /// Whether all possible ways up from `parent` are known, and none passes the node at `place`.
    fn is_safe(&mut self, planner: &Planner<'_>, place: usize, parent: Address) -> bool {
        (self.entries[..self.count].iter_mut()).for_each(|entry| entry.next = UNMET);
        let (mut above, mut count, mut waiting) = ([parent; MOST_POSSIBLE], 1, END);
        loop {
            for &node in &above[..count] {
                match self.find(node) {
                    Some(met) if met == place => return false,
                    Some(met) if self.entries[met].next == UNMET => {
                        self.entries[met].next = core::mem::replace(&mut waiting, met as u32);
                    }
                    // A root need not report that it has no parent.
                    None if planner
                        .route(node)
                        .is_none_or(|route| route.depth != Some(0)) =>
                    {
                        return false;
                    }
                    _ => {}
                }
            }
            let Some(entry) = self.entries.get(waiting as usize) else {
                return true;
            };
            (above, count, waiting) = (entry.possible, entry.count as usize, entry.next);
        }
    }

    fn find(&self, node: Address) -> Option<usize> {
        (self.entries[..self.count].iter()).position(|entry| entry.node == node)
    }
}

impl core::fmt::Debug for Rollout<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Rollout")
            .field("nodes", &self.count)
            .finish_non_exhaustive()
    }
}
