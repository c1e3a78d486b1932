//! A mixed integer program as plain data, for minilp and for the model files.

use std::fmt;

/// A word and up to two numbers, such as `excess_2_5`. Never any of the user's text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name(&'static str, [Option<u32>; 2]);

impl Name {
    pub(crate) fn new(word: &'static str, numbers: &[usize]) -> Self {
        Self(word, [0, 1].map(|at| numbers.get(at).map(|&n| n as u32)))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)?;
        self.1
            .iter()
            .flatten()
            .try_for_each(|number| write!(f, "_{number}"))
    }
}

/// A variable. Its bounds are always finite.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) name: Name,
    pub(crate) cost: f64,
    pub(crate) bounds: (f64, f64),
    pub(crate) binary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

/// A column's position and its factor.
pub(crate) type Term = (usize, f64);

/// A constraint. No column occurs in it twice, which would make minilp panic.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) name: Name,
    pub(crate) terms: Vec<Term>,
    pub(crate) relation: Relation,
    pub(crate) limit: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) maximize: bool,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
}

impl Program {
    pub(crate) fn continuous(&mut self, name: Name, cost: f64, bounds: (f64, f64)) -> usize {
        self.columns.push(Column {
            name,
            cost,
            bounds,
            binary: false,
        });
        self.columns.len() - 1
    }

    pub(crate) fn binary(&mut self, name: Name) -> usize {
        let column = self.continuous(name, 0.0, (0.0, 1.0));
        self.columns[column].binary = true;
        column
    }

    pub(crate) fn constrain(
        &mut self,
        name: Name,
        terms: impl IntoIterator<Item = Term>,
        relation: Relation,
        limit: f64,
    ) {
        let terms = terms.into_iter().filter(|term| term.1 != 0.0).collect();
        self.rows.push(Row {
            name,
            terms,
            relation,
            limit,
        });
    }
}
