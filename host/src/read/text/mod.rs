//! Delimited text, as spreadsheets, loggers and research codes write it.

pub(super) mod blocks;
pub(super) mod cell;
pub(crate) mod cells;
pub(super) mod header;
pub(super) mod lookalike;
pub(super) mod records;
pub(super) mod sheet;
