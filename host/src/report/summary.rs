//! The phrases that every report for people shares.

use std::time::Duration;

use crate::diagnostic::words::{FEW, counted, listed_up_to};
use crate::names::titled;
use crate::{Baseline, BaselineKind, Changes, Figure, PacketDelivery, Plan, Status, Tree};

/// A figure to ten significant digits.
pub(crate) fn short(figure: &Figure) -> String {
    format!("{figure:.10}")
}

/// The value of one of the plan's trees.
pub(crate) fn value(plan: &Plan<'_>, tree: &Tree) -> String {
    plan.value_of(tree).map_or("unknown".to_owned(), short)
}

/// A share as a percentage with two or three significant digits.
pub(crate) fn percent(share: f64) -> String {
    match share * 100.0 {
        0.0 => "0%".to_owned(),
        percent @ ..0.001 => format!("{percent:.1e}%"),
        percent @ ..0.1 => format!("{percent:.4}%"),
        percent @ ..10.0 => format!("{percent:.2}%"),
        percent => format!("{percent:.1}%"),
    }
}

pub(crate) fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..1.0 => format!("{:.1} ms", seconds * 1000.0),
        seconds => format!("{seconds:.1} s"),
    }
}

pub(crate) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unknown => "unknown",
    }
}

/// What is known, in one or two sentences. It may hold labels as they were given.
pub(crate) fn verdict(plan: &Plan<'_>) -> String {
    let (Some(tree), Some(bound)) = (plan.tree(), plan.bound()) else {
        let status = if plan.status() == Status::Infeasible {
            "Infeasible"
        } else {
            "Unknown"
        };
        return format!("{status}: {}.", plan.reason().unwrap_or_default());
    };
    if tree.is_partial {
        let (missed, nodes) = (plan.cut_off().len(), plan.network().node_count());
        let rest = plan.partial_value().map_or(String::new(), |value| {
            format!(
                " The part that it reaches scores {}, which compares with no whole tree.",
                short(value)
            )
        });
        return format!(
            "Broken: the tree misses {missed} of the {nodes} nodes, so it has no value.{rest}"
        );
    }
    let value = value(plan, tree);
    if plan.status() == Status::Optimal {
        return format!("Optimal: value {value}, proved.");
    }
    if let Some(rule) = plan.breaks() {
        return format!("Not allowed: value {value}, but the tree breaks {rule}.");
    }
    let best = plan
        .baselines()
        .iter()
        .find(|baseline| baseline.kind() == BaselineKind::Best);
    let standing = match best {
        Some(best) if plan.value_of(best.tree()) != plan.value() => "not the best",
        _ => "not proved best",
    };
    let side = if plan.is_maximized() {
        "above"
    } else {
        "below"
    };
    let gap = (plan.gap()).map_or(String::new(), |gap| format!(", a gap of {}", percent(gap)));
    format!(
        "Feasible: value {value}, {standing}. No tree is {side} {}{gap}.",
        short(bound)
    )
}

/// What to do with the present tree, in a sentence.
pub(crate) fn advice(changes: &Changes) -> String {
    let verb = if changes.kept { "Repair" } else { "Change" };
    let links = counted(changes.new_links, "new link");
    match changes.steps.len() {
        0 => "Keep the present tree.".to_owned(),
        steps if steps == changes.new_links => format!("{verb} the present tree with {links}."),
        steps => format!(
            "{verb} the present tree with {links}, in {}.",
            counted(steps, "step")
        ),
    }
}

/// The nodes of the input that the plan does not cover, if there are any.
pub(crate) fn dropped_nodes(plan: &Plan<'_>, most_named: usize) -> Option<String> {
    let dropped = plan.network().dropped_nodes();
    let count = Some(dropped.clone().count()).filter(|&count| count > 0)?;
    let (count, labels) = (counted(count, "node"), listed_up_to(most_named, dropped));
    Some(format!(
        "The plan leaves out {count} of the input: {labels}."
    ))
}

/// The busiest node beside that of shortest paths, if energy is ranked. It may hold labels as they
/// were given.
pub(crate) fn busiest(plan: &Plan<'_>) -> Option<String> {
    let spends = |tree: &Tree| {
        let (node, energy) = tree.busiest()?;
        Some(format!(
            "{}, with an energy of {}",
            titled(plan.network(), node),
            short(energy)
        ))
    };
    let own = spends(plan.tree().filter(|tree| !tree.is_partial)?)?;
    let mut baselines = plan.baselines().iter();
    let other = baselines.find(|baseline| baseline.kind() == BaselineKind::ShortestPaths);
    let other = (other.and_then(|baseline| spends(baseline.tree())))
        .map(|other| format!(" On shortest paths it is {other}."));
    Some(format!(
        "The busiest ranked node is {own}.{}",
        other.unwrap_or_default()
    ))
}

/// The tree's totals beside their budgets, if there are any. It may hold names as they were given.
pub(crate) fn spending(plan: &Plan<'_>) -> Option<String> {
    let spent = plan.budgets().iter().zip(plan.tree()?.spending());
    let spent: Vec<_> = spent
        .map(|((name, limit), total)| format!("{name} {} of {}", short(total), short(limit)))
        .collect();
    (!spent.is_empty()).then(|| format!("Budgets: {}.", spent.join(", ")))
}

/// The scenarios that a table of totals shows: all, or of very many the tree's worst, and a sentence
/// that says so.
pub(crate) fn shown_scenarios(plan: &Plan<'_>, tree: &Tree) -> (Vec<usize>, Option<String>) {
    let (totals, count) = (tree.judged(), tree.totals().len());
    let mut shown: Vec<_> = (0..count).collect();
    if count <= owatree_core::MAX_SCENARIOS {
        return (shown, None);
    }
    shown.sort_by_key(|&at| &totals[at]);
    if !plan.is_maximized() {
        shown.reverse();
    }
    shown.truncate(FEW);
    let cut = format!("These are the worst {FEW} of {count} scenarios. The JSON has them all.");
    (shown, Some(cut))
}

/// A share of packets, which reads as all or none only if it is.
pub(crate) fn delivered(share: f64) -> String {
    match share {
        0.0 | 1.0 => format!("{}%", share * 100.0),
        ..0.001 => "<0.1%".to_owned(),
        ..=0.999 => format!("{:.1}%", share * 100.0),
        _ => ">99.9%".to_owned(),
    }
}

/// The first of the scenarios in which the fewest packets arrive.
pub(crate) fn lowest_delivery(plan: &Plan<'_>) -> Option<usize> {
    let all = plan.delivery();
    (0..all.len()).min_by(|&left, &right| all[left].mean.total_cmp(&all[right].mean))
}

/// The first of the scenarios in which the tree's total is worst.
pub(crate) fn worst_total(plan: &Plan<'_>) -> Option<usize> {
    let totals = plan.tree()?.totals();
    let worst = match plan.is_maximized() {
        true => totals.iter().min(),
        false => totals.iter().max(),
    };
    totals.iter().position(|total| Some(total) == worst)
}

/// What arrives in the worst scenario and on a hopping radio, a sentence each. It may hold labels
/// as they were given.
pub(crate) fn delivery(plan: &Plan<'_>) -> Vec<String> {
    let network = plan.network();
    let Some(links) = network.delivery() else {
        return Vec::new();
    };
    let sentence = |setting: String, delivery: &PacketDelivery| {
        let cost = (delivery.transmissions).map_or(String::new(), |count| {
            format!(", at {count:.2} transmissions each")
        });
        let worst = match delivery.cut_off.len() {
            0 => format!(
                "the worst node, {}, delivers {}",
                titled(network, delivery.worst_node),
                delivered(delivery.worst())
            ),
            count => format!("nothing arrives for {}", counted(count, "node")),
        };
        format!(
            "{setting}, {} of packets arrive{cost}; {worst}.",
            delivered(delivery.mean)
        )
    };
    let worst = lowest_delivery(plan).map(|at| {
        let (name, delivery) = (&network.scenarios()[at], &plan.delivery()[at]);
        let setting = match (network.scenarios().len(), links.are_channels()) {
            (1, _) => format!("In {name}"),
            (_, true) => format!("On the worst channel, {name}"),
            (_, false) => format!("In the worst scenario, {name}"),
        };
        sentence(setting, delivery)
    });
    let hopping =
        (plan.hopping()).map(|delivery| sentence("If the radio hops".to_owned(), delivery));
    worst.into_iter().chain(hopping).collect()
}

/// How a baseline stands beside the plan's tree, such as `1.79% worse`.
pub(crate) fn comparison(plan: &Plan<'_>, baseline: &Baseline) -> String {
    difference(plan, baseline.tree().value())
}

/// The same for any value.
pub(crate) fn difference(plan: &Plan<'_>, other: &Figure) -> String {
    let Some(own) = plan.value() else {
        return "not compared".to_owned();
    };
    if own == other {
        return "the same".to_owned();
    }
    let difference = (other - own).abs();
    let amount = if own.is_zero() {
        short(&difference)
    } else {
        percent((&difference / &own.abs()).to_f64())
    };
    format!(
        "{amount} {}",
        if (other > own) == plan.is_maximized() {
            "better"
        } else {
            "worse"
        }
    )
}
