//! What only WOWA and Choquet need, whose capacities do not go by the size of a set.

use super::criterion::MAX_LISTED;
use crate::dual::Arrangement;
use crate::{Aggregation, Error};

/// The functions for one kind of capacity. See [`crate::linked`].
pub(crate) struct Capacity {
    pub(super) check: fn(Aggregation<'_>, usize) -> Result<(), Error>,
    /// Not asked where the weights tell.
    pub(super) is_submodular: fn(Aggregation<'_>) -> bool,
    pub(crate) arrangement: Arrangement,
}

impl Capacity {
    pub(super) const WOWA: Self = Self {
        check: check_importance,
        is_submodular: |_| false,
        arrangement: Arrangement::BY_DENSITY,
    };
    pub(super) const CHOQUET: Self = Self {
        check: check_table,
        is_submodular,
        arrangement: Arrangement::BY_LISTING,
    };
}

fn check_importance(aggregation: Aggregation<'_>, scenarios: usize) -> Result<(), Error> {
    let Aggregation::Wowa { importance, .. } = aggregation else {
        unreachable!();
    };
    if importance.len() != scenarios {
        return Err(Error::WeightCount);
    }
    if importance.iter().any(|&share| share < 0) || importance.iter().all(|&share| share == 0) {
        return Err(Error::Importance);
    }
    Ok(())
}

fn table(aggregation: Aggregation<'_>) -> &[i64] {
    match aggregation {
        Aggregation::Choquet(capacity) => capacity,
        _ => unreachable!(),
    }
}

fn check_table(aggregation: Aggregation<'_>, scenarios: usize) -> Result<(), Error> {
    let capacity = table(aggregation);
    if scenarios > MAX_LISTED || capacity.len() != 1 << scenarios || capacity[0] != 0 {
        return Err(Error::CapacityTable);
    }
    for subset in 0..capacity.len() {
        for superset in (0..scenarios).map(|scenario| subset | 1 << scenario) {
            if capacity[subset] > capacity[superset] {
                return Err(Error::NotMonotone {
                    subset: subset as u32,
                    superset: superset as u32,
                });
            }
        }
    }
    Ok(())
}

/// Whether a scenario never adds more to a set than it adds to a part of that set.
fn is_submodular(aggregation: Aggregation<'_>) -> bool {
    let capacity = table(aggregation);
    let scenarios = capacity.len().ilog2();
    (0..capacity.len()).all(|set| {
        let outside = move |below| {
            (0..below)
                .map(|bit| 1 << bit)
                .filter(move |bit| set & bit == 0)
        };
        outside(scenarios).all(|a: usize| {
            outside(a.ilog2()).all(|b| {
                capacity[set | a | b] + capacity[set] <= capacity[set | a] + capacity[set | b]
            })
        })
    })
}
