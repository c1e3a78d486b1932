//! What a plan says before any search: its criterion, and what was rounded or assumed.

use owatree_core::MAX_SCENARIOS;

use crate::diagnostic::words::{counted, listed};
use crate::diagnostic::{message, option};
use crate::model::Model;
use crate::{Message, Method, Network, Plan, Request, Stats, Status, Stop, Weights};

pub(super) fn blank_plan<'n>(network: &'n Network, request: &Request) -> Plan<'n> {
    // The paper's methods report their phases even where none ran.
    let phases = ["preprocessing", "shaving"]
        .into_iter()
        .filter(|_| request.search.method != Method::Auto)
        .map(|phase| (phase, vec![("blue", 0), ("red", 0)]));
    Plan {
        network,
        criterion: criterion_in_words(request, network),
        maximize: request.goal.maximize,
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
        budgets: Vec::new(),
        sensitivity: Vec::new(),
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

fn criterion_in_words(request: &Request, network: &Network) -> String {
    let formula = match request.goal.ranks() {
        _ if request.goal.capacity.is_some() => "Choquet integral".to_owned(),
        Weights::Leximax => "leximax".to_owned(),
        Weights::Numbers(all) if all.len() > MAX_SCENARIOS => {
            format!("OWA with {} weights", all.len())
        }
        weights if request.goal.importance.is_some() => format!("WOWA with weights {weights:.6}"),
        weights => format!("OWA with weights {weights:.6}"),
    };
    if request.goal.is_energy() {
        let receive_cost = request.goal.receive_cost_in(network);
        return format!(
            "{formula}, over the nodes' energies, where receiving costs {receive_cost}"
        );
    }
    let regret = if request.goal.regret {
        "the regrets in "
    } else {
        ""
    };
    let summed = if request.goal.sums_paths() {
        "path"
    } else {
        "link"
    };
    let kind = if request.goal.maximize {
        "gains"
    } else {
        "costs"
    };
    format!("{formula}, over {regret}summed {summed} {kind}")
}

/// A front has no value, and says itself what rounding means for it.
pub(crate) fn notes(model: &Model<'_>, has_value: bool) -> Vec<Message> {
    let (rules, mut notes) = (&model.rules, model.rules.notes.clone());
    if model.criterion.maximize && model.network.knows_dead_links() {
        notes.push(Message::from("these are costs, the greatest of which marks a dead link; `maximize` seeks out the worst links"));
    }
    if let Some(numbers) = model.rounded().filter(|_| has_value) {
        notes.push(message!("the {numbers} have too many digits and were rounded for the search; the value and the bound hold for the numbers as given"));
    }
    let on_mains = || {
        rules
            .nodes()
            .filter(|&node| rules.is_on_mains[node as usize] && !rules.is_root[node as usize])
    };
    if model.is_energy() && on_mains().next().is_some() {
        notes.push(message!(
            "the nodes on mains power are not ranked, so they may take weak links, which {} prevents: {}",
            option("max-stretch"),
            listed(on_mains().map(|node| rules.quoted(node)))
        ));
    }
    let stand_ins = rules.stand_ins();
    if !stand_ins.is_empty() {
        let labels = listed(stand_ins.iter().map(|&node| rules.quoted(node)));
        notes.push(match rules.is_directed() {
            true => message!(
                "the nodes that no arcs join to a {} hang from {labels}",
                option("root")
            ),
            false => message!(
                "a part without a {} hangs from its first node that is no {}: {labels}",
                option("root"),
                option("leaf")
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
            listed(present.gone.iter().map(|name| name.shown(model.network))),
        );
        notes.push(message!(
            "the network no longer has {count} of the present tree: {gone}"
        ));
    }
    notes
}
