//! The free MPS format.

use std::io::{self, Write};

use super::Number;
use crate::engine::mip::program::{Program, Relation};

pub(super) const COMMENT: char = '*';

/// Minimises the program's objective times `factor`.
pub(super) fn write(program: &Program, factor: f64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "NAME owatree")?;
    writeln!(out, "ROWS\n N  owa")?;
    for row in &program.rows {
        let relation = match row.relation {
            Relation::AtMost => 'L',
            Relation::Equal => 'E',
            Relation::AtLeast => 'G',
        };
        writeln!(out, " {relation}  {}", row.name)?;
    }
    write_columns(program, factor, out)?;

    writeln!(out, "RHS")?;
    for row in program.rows.iter().filter(|row| row.limit != 0.0) {
        writeln!(out, "    rhs {} {}", row.name, Number(row.limit))?;
    }
    writeln!(out, "BOUNDS")?;
    for column in &program.columns {
        let (least, most) = column.bounds;
        if least != 0.0 {
            writeln!(out, " LO bound {} {}", column.name, Number(least))?;
        }
        writeln!(out, " UP bound {} {}", column.name, Number(most))?;
    }
    writeln!(out, "ENDATA")
}

fn write_columns(program: &Program, of_objective: f64, out: &mut dyn Write) -> io::Result<()> {
    let mut entries = vec![Vec::new(); program.columns.len()];
    for row in &program.rows {
        for &(column, factor) in &row.terms {
            entries[column].push((&row.name, factor));
        }
    }
    writeln!(out, "COLUMNS")?;
    let mut mark_integers = {
        let mut marked = false;
        move |binary: bool, out: &mut dyn Write| {
            if std::mem::replace(&mut marked, binary) == binary {
                return Ok(());
            }
            let edge = if binary { "INTORG" } else { "INTEND" };
            writeln!(out, "    marker 'MARKER' '{edge}'")
        }
    };
    for (column, entries) in program.columns.iter().zip(entries) {
        mark_integers(column.binary, out)?;
        // A column exists only if it has an entry.
        if column.cost != 0.0 || entries.is_empty() {
            writeln!(
                out,
                "    {} owa {}",
                column.name,
                Number(column.cost * of_objective)
            )?;
        }
        for (row, factor) in entries {
            writeln!(out, "    {} {row} {}", column.name, Number(factor))?;
        }
    }
    mark_integers(false, out)
}
