//! What a plan says before any search: its criterion, and what was rounded or assumed.

use crate::plan::Model;
use crate::plan::names::{self, counted};
use crate::{Plan, Request, Stats, Status};

pub(super) fn blank_plan<'n>(model: &Model<'n>, request: &Request) -> Plan<'n> {
    let formula = match (&request.capacity, &request.importance) {
        (Some(_), _) => "Choquet integral".to_owned(),
        (None, importance) => {
            let weights = request.weights.clone().unwrap_or_default();
            format!(
                "{} with weights {weights:.6}",
                if importance.is_some() { "WOWA" } else { "OWA" }
            )
        }
    };
    let formula = if model.criterion.is_leximax() {
        "leximax"
    } else {
        &formula
    };
    let regret = if request.regret {
        "the regrets in "
    } else {
        ""
    };
    let summed = if model.sums_paths() { "path" } else { "link" };
    let kind = if request.maximize { "gains" } else { "costs" };
    Plan {
        network: model.network,
        criterion: format!("{formula}, over {regret}summed {summed} {kind}"),
        maximize: request.maximize,
        status: Status::Unknown,
        reason: None,
        tree: None,
        breaks: None,
        bound: None,
        best_totals: None,
        alternatives: Vec::new(),
        baselines: Vec::new(),
        routes: None,
        changes: None,
        notes: opening_notes(model),
        stats: Stats::default(),
    }
}

fn opening_notes(model: &Model<'_>) -> Vec<String> {
    let (rules, mut notes) = (&model.rules, Vec::new());
    if model.criterion.maximize && model.network.dead_cost().is_some() {
        notes.push("these are costs, the greatest of which marks a dead link; --maximize seeks out the worst links".to_owned());
    }
    if let Some(numbers) = model.rounded() {
        notes.push(format!("the {numbers} have too many digits and were rounded for the search; the value and the bound hold for the numbers as given"));
    }
    let stand_ins = rules.stand_ins();
    if !stand_ins.is_empty() {
        let labels = names::listed(stand_ins.iter().map(|&node| rules.quoted(node)));
        notes.push(format!(
            "a part without a --root hangs from its first node that is no --leaf: {labels}"
        ));
    }
    if let Some(present) = rules
        .present
        .as_ref()
        .filter(|present| !present.gone.is_empty())
    {
        let (count, gone) = (
            counted(present.gone.len(), "link"),
            names::listed(present.gone.iter()),
        );
        notes.push(format!(
            "the network no longer has {count} of the present tree: {gone}"
        ));
    }
    notes
}
