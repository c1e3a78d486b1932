//! A problem in the wire's terms: tables of integers, and settings.

use owatree_core::{Aggregation, Criterion, Graph, Objective, Problem};
use owatree_wire::{CostType, Setting, Table};

use crate::{Error, Result};

pub(super) fn costs<'a>(graph: &'a Graph<'_>) -> impl Iterator<Item = i64> + 'a {
    (0..graph.links()).flat_map(move |link| {
        (0..graph.scenarios()).map(move |scenario| graph.cost(link, scenario))
    })
}

/// The host may store costs more widely than the device can afford to.
pub(super) fn narrowest_type(graph: &Graph<'_>) -> CostType {
    if costs(graph).all(|cost| u16::try_from(cost).is_ok()) {
        CostType::U16
    } else if costs(graph).all(|cost| i32::try_from(cost).is_ok()) {
        CostType::I32
    } else {
        CostType::I64
    }
}

pub(super) fn criterion_tables(criterion: &Criterion<'_>) -> Result<Vec<(Table, Vec<i64>)>> {
    Ok(match criterion.aggregation() {
        Aggregation::Leximax => vec![],
        Aggregation::Owa(weights) => vec![(Table::Weights, weights.to_vec())],
        Aggregation::Wowa {
            weights,
            importance,
        } => {
            vec![
                (Table::Weights, weights.to_vec()),
                (Table::Importance, importance.to_vec()),
            ]
        }
        Aggregation::Choquet(capacity) => vec![(Table::Capacity, capacity.to_vec())],
        _ => return Err(Error::input("a device does not take this criterion")),
    })
}

pub(super) fn criterion_settings(
    criterion: &Criterion<'_>,
) -> impl Iterator<Item = Setting> + use<> {
    let settings = [
        (criterion.aggregation() == Aggregation::Leximax).then_some(Setting::Leximax),
        criterion.is_regret().then_some(Setting::Regret),
        criterion.is_maximized().then_some(Setting::Maximize),
    ];
    settings.into_iter().flatten()
}

/// Every table but the costs.
pub(super) fn tables(problem: &Problem<'_>) -> Result<Vec<(Table, Vec<i64>)>> {
    let mut tables = criterion_tables(problem.criterion())?;
    let lists = [
        Some((Table::Ends, problem.graph().ends().as_flattened())),
        (!problem.roots().is_empty()).then(|| (Table::Roots, problem.roots())),
        problem.traffic().map(|traffic| (Table::Traffic, traffic)),
    ];
    for (table, list) in lists.into_iter().flatten() {
        tables.push((table, list.iter().copied().map(i64::from).collect()));
    }
    let mains = problem
        .energy()
        .map(|(.., mains)| mains)
        .filter(|mains| mains.contains(&true));
    tables
        .extend(mains.map(|mains| (Table::Mains, mains.iter().copied().map(i64::from).collect())));
    let of_rules = problem.rules().filter_map(|rule| Setting::of_rule(rule).1);
    tables.extend(of_rules.map(|(table, values)| (table, values.collect())));
    Ok(tables)
}

/// What no table holds.
pub(super) fn rules(problem: &Problem<'_>) -> Result<Vec<Setting>> {
    let objective = match (problem.objective(), problem.energy()) {
        (Objective::Links, _) => vec![],
        (Objective::Paths, _) => vec![Setting::Paths],
        (_, Some((weights, receive_cost, _))) => {
            vec![
                Setting::Energy(weights),
                Setting::ReceiveCost(receive_cost.cast_unsigned()),
            ]
        }
        _ => return Err(Error::input("a device does not take this objective")),
    };
    let of_rules = problem.rules().filter_map(|rule| Setting::of_rule(rule).0);
    Ok(criterion_settings(problem.criterion())
        .chain(objective)
        .chain(of_rules)
        .collect())
}
