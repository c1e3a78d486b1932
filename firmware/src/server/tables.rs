//! A problem's tables, as they arrive piece by piece.

use alloc::vec::Vec;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use owatree_core::{Costs, Node};

use super::arena::{Arena, WORD};
use crate::wire::{CostType, List, Refusal, Shape, Table};

/// Every table, in the order of their numbers.
const TABLES: [Table; 19] = {
    use Table::*;
    [
        Ends,
        Costs,
        Weights,
        Importance,
        Capacity,
        Required,
        Forbidden,
        Roots,
        Traffic,
        Leaves,
        Current,
        Curve,
        Starts,
        MaxChildren,
        MaxDegree,
        MaxDepth,
        MaxLength,
        MaxLoad,
        Mains,
    ]
};

/// The type of a table's values.
#[derive(Clone, Copy)]
enum Cell {
    Flag,
    U16,
    I16,
    U32,
    I32,
    I64,
}

impl Cell {
    fn of(table: Table, costs: CostType) -> Self {
        match (table, costs) {
            (Table::Costs, CostType::U16) => Self::U16,
            (Table::Costs, CostType::I32) => Self::I32,
            (Table::Costs | Table::Weights | Table::Importance | Table::Capacity, _) => Self::I64,
            (Table::MaxLength | Table::MaxLoad, _) => Self::I64,
            (Table::Mains, _) => Self::Flag,
            (Table::Ends, _) if size_of::<Node>() == 2 => Self::U16,
            (Table::Curve, _) => Self::I16,
            _ => Self::U32,
        }
    }

    fn words(self, len: u64) -> u64 {
        match self {
            Self::Flag => len.div_ceil(WORD),
            Self::U16 | Self::I16 => len.div_ceil(WORD / 2),
            Self::U32 | Self::I32 => len.div_ceil(WORD / 4),
            Self::I64 => len,
        }
    }

    /// `None` if the value is out of this type's range.
    fn store(self, words: &mut [u64], index: usize, value: i64) -> Option<()> {
        match self {
            Self::Flag => {
                cast_slice_mut::<_, u8>(words)[index] = bool::try_from(value).ok()?.into()
            }
            Self::U16 => cast_slice_mut::<_, u16>(words)[index] = value.try_into().ok()?,
            Self::I16 => cast_slice_mut::<_, i16>(words)[index] = value.try_into().ok()?,
            Self::U32 => cast_slice_mut::<_, u32>(words)[index] = value.try_into().ok()?,
            Self::I32 => cast_slice_mut::<_, i32>(words)[index] = value.try_into().ok()?,
            Self::I64 => cast_slice_mut(words)[index] = value,
        }
        Some(())
    }
}

struct Column {
    words: Vec<u64>,
    len: u32,
    filled: u32,
}

pub(super) struct Tables {
    pub(super) shape: Shape,
    pub(super) arena: Arena,
    columns: [Option<Column>; TABLES.len()],
}

impl Tables {
    /// Refuses at once a graph that could never be loaded.
    pub(super) fn new(shape: Shape, arena_bytes: usize) -> Result<Self, Refusal> {
        let tables = Self {
            shape,
            arena: Arena::new(arena_bytes),
            columns: Default::default(),
        };
        let cost_words = Cell::of(Table::Costs, shape.costs).words(tables.cost_count());
        let end_words = Cell::of(Table::Ends, shape.costs).words(2 * u64::from(shape.links));
        tables.arena.check_room(cost_words + end_words)?;
        Ok(tables)
    }

    pub(super) fn cost_count(&self) -> u64 {
        u64::from(self.shape.links) * u64::from(self.shape.scenarios)
    }

    pub(super) fn load(
        &mut self,
        table: Table,
        len: u32,
        offset: u32,
        values: List<i64>,
    ) -> Result<(), Refusal> {
        let bad = Refusal::BadTable(table);
        let right_length = match table {
            Table::Ends => u64::from(len) == 2 * u64::from(self.shape.links),
            Table::Costs => u64::from(len) == self.cost_count(),
            Table::Curve => len.is_multiple_of(2),
            _ => true,
        };
        if !right_length {
            return Err(bad);
        }
        let cell = Cell::of(table, self.shape.costs);
        let slot = &mut self.columns[table as usize];
        if offset == 0 {
            // Left unfinished while the arena is asked, so that a refused table is never taken for absent.
            let unfinished = Column {
                words: Vec::new(),
                len: u32::MAX,
                filled: 0,
            };
            if let Some(old) = slot.replace(unfinished) {
                self.arena.give_back(old.words);
            }
            *slot = Some(Column {
                words: self.arena.cut(cell.words(len.into()), 0)?,
                len,
                filled: 0,
            });
        }
        let column = slot
            .as_mut()
            .filter(|column| (column.len, column.filled) == (len, offset))
            .ok_or(bad)?;
        let mut next = offset;
        for value in values.iter() {
            if next == len {
                return Err(bad);
            }
            cell.store(&mut column.words, next as usize, value?)
                .ok_or(bad)?;
            next += 1;
        }
        column.filled = next;
        Ok(())
    }

    pub(super) fn check_finished(&self) -> Result<(), Refusal> {
        let unfinished = |table: &Table| {
            self.column(*table)
                .is_some_and(|column| column.filled != column.len)
        };
        TABLES
            .into_iter()
            .find(unfinished)
            .map_or(Ok(()), |table| Err(Refusal::BadTable(table)))
    }

    /// The values that have arrived, if the table was sent at all. `T` must be its cell type.
    pub(super) fn get<T: Pod>(&self, table: Table) -> Option<&[T]> {
        let column = self.column(table)?;
        cast_slice(&column.words).get(..column.filled as usize)
    }

    pub(super) fn has_values(&self, table: Table) -> bool {
        self.column(table).is_some_and(|column| column.len > 0)
    }

    /// A table of nodes or links, which is empty unless it was sent.
    pub(super) fn numbers(&self, table: Table) -> &[u32] {
        self.get(table).unwrap_or_default()
    }

    pub(super) fn mains(&self) -> &[bool] {
        bytemuck::checked::cast_slice(self.get::<u8>(Table::Mains).unwrap_or_default())
    }

    pub(super) fn costs(&self) -> Costs<'_> {
        match self.shape.costs {
            CostType::U16 => Costs::U16(self.get(Table::Costs).unwrap_or_default()),
            CostType::I32 => Costs::I32(self.get(Table::Costs).unwrap_or_default()),
            // As `Cell::of` stores them.
            _ => Costs::I64(self.get(Table::Costs).unwrap_or_default()),
        }
    }

    fn column(&self, table: Table) -> Option<&Column> {
        self.columns[table as usize].as_ref()
    }
}
