//! A binary heap of nodes whose keys can fall.

use crate::memory::Arena;
use crate::target::{Index, NONE};

pub(crate) struct Heap<'a> {
    /// Each node's key, which stays after the node has left.
    pub(crate) keys: &'a mut [i64],
    pub(crate) nodes: &'a mut [Index],
    /// Where each node is in `nodes`; `NONE` if it is not there.
    pub(crate) places: &'a mut [Index],
    size: usize,
}

impl<'a> Heap<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self::over(arena.take(nodes), arena.take(nodes), arena.take(nodes))
    }

    pub(crate) fn over(
        keys: &'a mut [i64],
        nodes: &'a mut [Index],
        places: &'a mut [Index],
    ) -> Self {
        Self {
            keys,
            nodes,
            places,
            size: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.keys.fill(i64::MAX);
        self.places.fill(NONE);
        self.size = 0;
    }

    /// `i64::MAX` if it is empty.
    pub(crate) fn least_key(&self) -> i64 {
        if self.size == 0 {
            i64::MAX
        } else {
            self.key_at(0)
        }
    }

    /// Lowers the key of a node in the heap, or adds a node.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn lower(&mut self, node: usize, key: i64) {
        self.keys[node] = key;
        let mut hole = self.places[node] as usize;
        if hole == NONE as usize {
            hole = self.size;
            self.size += 1;
        }
        while hole > 0 && key < self.key_at((hole - 1) / 2) {
            self.put(self.nodes[(hole - 1) / 2], hole);
            hole = (hole - 1) / 2;
        }
        self.put(node as Index, hole);
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.size = self.size.checked_sub(1)?;
        let (least, last) = (self.nodes[0], self.nodes[self.size]);
        let mut hole = 0;
        while 2 * hole + 1 < self.size {
            // The slot after the heap still holds `last`, so reading it does no harm.
            let left = 2 * hole + 1;
            let child = left + usize::from(self.key_at(left + 1) < self.key_at(left));
            if self.keys[last as usize] <= self.key_at(child) {
                break;
            }
            self.put(self.nodes[child], hole);
            hole = child;
        }
        self.put(last, hole);
        self.places[least as usize] = NONE;
        Some(least as usize)
    }

    #[inline]
    fn key_at(&self, place: usize) -> i64 {
        self.keys[self.nodes[place] as usize]
    }

    #[inline]
    fn put(&mut self, node: Index, place: usize) {
        self.nodes[place] = node;
        self.places[node as usize] = place as Index;
    }
}
