//! What a plan says before any search: its criterion, and what was rounded or assumed.

use crate::model::Model;
use crate::names::{self, counted};
use crate::spelling::spelled;
use crate::{Method, Network, Plan, Request, Stats, Status, Stop, Weights};

pub(super) fn blank_plan<'n>(network: &'n Network, request: &Request) -> Plan<'n> {
    // The paper's methods report their phases even where none ran.
    let phases = ["preprocessing", "shaving"]
        .into_iter()
        .filter(|_| request.method != Method::Auto)
        .map(|phase| (phase, vec![("blue", 0), ("red", 0)]));
    Plan {
        network,
        criterion: criterion_in_words(request),
        maximize: request.maximize,
        status: Status::Unknown,
        stop: Stop::Proof,
        obstacle: None,
        reason: None,
        tree: None,
        breaks: None,
        losses: None,
        bound: None,
        best_totals: None,
        knows_values: true,
        alternatives: Vec::new(),
        baselines: Vec::new(),
        routes: None,
        changes: None,
        certificate: None,
        notes: [&network.provenance.notes[..], &request.notes].concat(),
        stats: Stats {
            groups: phases.collect(),
            ..Stats::default()
        },
    }
}

fn criterion_in_words(request: &Request) -> String {
    let formula = match request.weights.clone().unwrap_or_default() {
        _ if request.capacity.is_some() => "Choquet integral".to_owned(),
        Weights::Leximax => "leximax".to_owned(),
        weights if request.importance.is_some() => format!("WOWA with weights {weights:.6}"),
        weights => format!("OWA with weights {weights:.6}"),
    };
    let regret = if request.regret {
        "the regrets in "
    } else {
        ""
    };
    let summed = if request.sums_paths() { "path" } else { "link" };
    let kind = if request.maximize { "gains" } else { "costs" };
    format!("{formula}, over {regret}summed {summed} {kind}")
}

pub(super) fn notes(model: &Model<'_>) -> Vec<String> {
    let (rules, mut notes) = (&model.rules, model.rules.notes.clone());
    if model.criterion.maximize && model.network.knows_dead_links() {
        notes.push(spelled("these are costs, the greatest of which marks a dead link; --maximize seeks out the worst links"));
    }
    if let Some(numbers) = model.rounded() {
        notes.push(format!("the {numbers} have too many digits and were rounded for the search; the value and the bound hold for the numbers as given"));
    }
    let stand_ins = rules.stand_ins();
    if !stand_ins.is_empty() {
        let labels = names::listed(stand_ins.iter().map(|&node| rules.quoted(node)));
        notes.push(match rules.is_directed() {
            true => format!(
                "the nodes that no arcs join to a {} hang from {labels}",
                spelled("--root")
            ),
            false => format!(
                "a part without a {} hangs from its first node that is no {}: {labels}",
                spelled("--root"),
                spelled("--leaf")
            ),
        });
    }
    if let Some(present) = rules
        .present
        .as_ref()
        .filter(|present| !present.gone.is_empty())
    {
        let (count, gone) = (
            counted(present.gone.len(), "link"),
            names::listed(present.gone.iter().map(|name| name.shown(model.network))),
        );
        notes.push(format!(
            "the network no longer has {count} of the present tree: {gone}"
        ));
    }
    notes
}
