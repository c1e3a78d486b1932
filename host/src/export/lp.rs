//! The CPLEX LP format.

use std::io::{self, Write};

use super::{Number, Objective};
use crate::engine::mip::program::{Program, Relation, Term};

/// Keeps lines under the 255 characters that some readers allow.
const TERMS_A_LINE: usize = 4;

pub(super) const COMMENT: char = '\\';

pub(super) fn write(
    program: &Program,
    objective: Objective,
    out: &mut dyn Write,
) -> io::Result<()> {
    let sense = if objective.maximize {
        "Maximize"
    } else {
        "Minimize"
    };
    write!(out, "{sense}\n owa:")?;
    let costs = program
        .columns
        .iter()
        .map(|column| column.cost * objective.factor);
    let terms: Vec<Term> = costs.enumerate().filter(|term| term.1 != 0.0).collect();
    write_terms(program, &terms, out)?;

    writeln!(out, "\nSubject To")?;
    for row in &program.rows {
        write!(out, " {}:", row.name)?;
        write_terms(program, &row.terms, out)?;
        let relation = match row.relation {
            Relation::AtMost => "<=",
            Relation::Equal => "=",
            Relation::AtLeast => ">=",
        };
        writeln!(out, " {relation} {}", Number(row.limit))?;
    }

    writeln!(out, "Bounds")?;
    for column in program.columns.iter().filter(|column| !column.binary) {
        let (least, most) = column.bounds;
        writeln!(
            out,
            " {} <= {} <= {}",
            Number(least),
            column.name,
            Number(most)
        )?;
    }
    writeln!(out, "Binaries")?;
    for column in program.columns.iter().filter(|column| column.binary) {
        writeln!(out, " {}", column.name)?;
    }
    writeln!(out, "End")
}

fn write_terms(program: &Program, terms: &[Term], out: &mut dyn Write) -> io::Result<()> {
    // The format has no empty sum.
    let terms = if terms.is_empty() { &[(0, 0.0)] } else { terms };
    for (position, &(column, factor)) in terms.iter().enumerate() {
        if position > 0 && position % TERMS_A_LINE == 0 {
            write!(out, "\n  ")?;
        }
        let sign = if factor < 0.0 { '-' } else { '+' };
        write!(
            out,
            " {sign} {} {}",
            Number(factor.abs()),
            program.columns[column].name
        )?;
    }
    Ok(())
}
