//! The bound from a dual solution of the cheapest arborescence, with reduced-cost fixing.
//!
//! The certificate gives nested sets of nodes, none with a root, and a payment for each. A tree
//! enters each single node once, and each larger set at least once. So it costs at least all
//! payments, plus its arcs' *reduced costs*: what each costs beyond the payments of the sets that it
//! enters. If none of those is negative, a tree that has an arc pays at least that arc's.

use crate::domain::Domain;
use crate::goal::Prices;
use crate::problem::Problem;
use crate::text::Text;
use crate::{Checked, ensure};

/// The single nodes come first, and each set before the one that holds it.
pub(crate) struct Sets {
    payments: Vec<i128>,
    holders: Vec<usize>,
    pub(crate) total: i128,
}

/// The holder of the largest sets.
const NONE: usize = usize::MAX;

pub(crate) fn add(one: i128, other: i128) -> Checked<i128> {
    let sum = one.checked_add(other).filter(|&sum| sum != i128::MIN);
    sum.ok_or_else(|| "the dual values are too large".to_owned())
}

impl Sets {
    /// Reads the next line.
    pub(crate) fn read(problem: &Problem, text: &mut Text<'_>) -> Checked<Self> {
        let nodes = problem.nodes.len();
        text.next_line()?;
        text.expect("sets")?;
        let sets = text.list(2 * nodes, |text| match (text.number()?, text.accept("-")) {
            (payment, true) => Ok((payment, NONE)),
            (payment, false) => Ok((payment, text.below(2 * nodes)?)),
        })?;
        ensure(sets.len() >= nodes, "a node has no set")?;
        let (mut total, mut has_member) = (0, vec![false; sets.len()]);
        for (set, &(payment, holder)) in sets.iter().enumerate() {
            let is_sound = match problem.nodes.get(set) {
                Some(node) => !node.is_root || (payment, holder) == (0, NONE),
                None => payment >= 0 && has_member[set],
            };
            ensure(is_sound, "a set is empty, has a root or pays under zero")?;
            if holder != NONE {
                let is_later = (nodes.max(set + 1)..sets.len()).contains(&holder);
                ensure(is_later, "a set must lie in a later one")?;
                has_member[holder] = true;
            }
            total = add(total, payment)?;
        }
        let (payments, holders) = sets.into_iter().unzip();
        Ok(Self {
            payments,
            holders,
            total,
        })
    }

    /// The payments of the sets that hold an arc's head and not its tail.
    pub(crate) fn entered(&self, problem: &Problem, arc: usize) -> Checked<i128> {
        let (mut inner, mut outer, mut paid) = (problem.head(arc), problem.tail(arc), 0);
        while inner != outer {
            if inner < outer {
                paid = add(paid, self.payments[inner])?;
                inner = self.holders[inner];
            } else {
                outer = self.holders[outer];
            }
        }
        Ok(paid)
    }
}

pub(crate) fn reduced_cost(cost: i128, paid: i128) -> Checked<i128> {
    let reduced = add(cost, -paid)?;
    ensure(reduced >= 0, "the sets pay more than an arc costs")?;
    Ok(reduced)
}

pub(crate) fn apply(
    problem: &Problem,
    prices: &Prices<'_>,
    domain: &mut Domain,
    text: &mut Text<'_>,
) -> Checked {
    ensure(!problem.sums_paths, "this bound is for a sum of links")?;
    let sets = Sets::read(problem, text)?;
    if domain.is_empty {
        return Ok(());
    }
    let slack = add(prices.ceiling, -sets.total)?;
    let mut dear = Vec::new();
    for arc in domain.open_arcs() {
        if reduced_cost(prices.of(arc / 2), sets.entered(problem, arc)?)? > slack {
            dear.push(arc);
        }
    }
    domain.is_empty = slack < 0;
    domain.keep_arcs(|arc, _| dear.binary_search(&arc).is_err());
    Ok(())
}
