//! What only WOWA and Choquet need, whose capacities do not go by the size of a set.

use super::criterion::MAX_LISTED;
use crate::dual::Arrangement;
use crate::{Aggregation, Error};

/// The functions for one kind of capacity. See [`crate::linked`].
pub(crate) struct Capacity {
    pub(super) check: fn(Aggregation<'_>, usize) -> Result<(), Error>,
    /// Not asked where the weights tell.
    pub(super) is_submodular: fn(Aggregation<'_>) -> bool,
    /// Whether it is concave on the subsets of the scenarios that pass a test.
    pub(crate) is_concave_among: fn(Aggregation<'_>, &dyn Fn(usize) -> bool) -> bool,
    pub(super) walk: Walk,
    pub(crate) arrangement: Arrangement,
}

type Walk = fn(Aggregation<'_>, &[u8], &mut dyn FnMut(usize, i64));

impl Capacity {
    pub(super) const WOWA: Self = Self {
        check: check_importance,
        is_submodular: |_| false,
        is_concave_among: ends_before_rise,
        walk: |aggregation, order, visit| walk(aggregation, order, visit),
        arrangement: Arrangement::BY_DENSITY,
    };
    pub(super) const CHOQUET: Self = Self {
        check: check_table,
        is_submodular,
        is_concave_among: |_, _| false,
        walk: |aggregation, order, visit| walk(aggregation, order, visit),
        arrangement: Arrangement::BY_LISTING,
    };
}

/// Calls `visit(rank, capacity)` for each leading part `order[..=rank]` of `order`.
#[inline]
pub(super) fn walk(aggregation: Aggregation<'_>, order: &[u8], mut visit: impl FnMut(usize, i64)) {
    let Aggregation::Wowa {
        weights,
        importance,
    } = aggregation
    else {
        let mut mask = 0;
        for (rank, &scenario) in order.iter().enumerate() {
            mask |= 1 << scenario;
            visit(rank, table(aggregation)[mask]);
        }
        return;
    };
    // Each weight covers a stretch as long as all importance; each scenario covers its own
    // importance once for every weight.
    let stretch: i64 = importance.iter().sum();
    let (mut current, mut room, mut sum) = (0, stretch, 0);
    for (rank, &scenario) in order.iter().enumerate() {
        let mut length = importance[scenario as usize] * weights.len() as i64;
        while length > room {
            sum += weights[current] * room;
            length -= room;
            (current, room) = (current + 1, stretch);
        }
        sum += weights[current] * length;
        room -= length;
        visit(rank, sum);
    }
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

/// Whether some scenarios' importance, taken together, ends before the weights first rise.
fn ends_before_rise(aggregation: Aggregation<'_>, is_among: &dyn Fn(usize) -> bool) -> bool {
    let Aggregation::Wowa {
        weights,
        importance,
    } = aggregation
    else {
        unreachable!();
    };
    let falling = 1 + weights
        .windows(2)
        .take_while(|pair| pair[0] >= pair[1])
        .count();
    let (mut share, mut whole) = (0, 0);
    for (scenario, importance) in importance.iter().enumerate() {
        share += importance * i64::from(is_among(scenario));
        whole += importance;
    }
    share * weights.len() as i64 <= whole * falling as i64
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
