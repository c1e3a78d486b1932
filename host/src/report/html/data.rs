//! The plan as the page's script reads it. The figures are for drawing, and so are floats.

use std::collections::BTreeMap;

use foldhash::HashMap;
use serde::Serialize;
use serde_json::{Value, json};

use super::MOST_ROWS;
use crate::diagnostic::printable::printable;
use crate::names::titled;
use crate::network::DropCause;
use crate::report::scene::{MOST_NODES, Member, Role, Scene, name};
use crate::report::short_names::short_names;
use crate::report::summary::{lowest_delivery, short, worst_total};
use crate::{Element, Figure, PacketDelivery, Plan, Position, Protects, Step};

/// Nodes name each other by their place in the list.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Node {
    label: String,
    name: String,
    short_name: String,
    /// As the tables have it.
    title: String,
    role: Option<Role>,
    /// Whether a given tree misses it.
    is_missed: bool,
    size: usize,
    position: Option<[f64; 2]>,
    parent: Option<usize>,
    /// With the next three, of the chosen link to the parent.
    row: Option<u32>,
    costs: Option<Vec<f64>>,
    dead_in: Vec<usize>,
    is_new: bool,
    /// The number of the step that gives it that link, or makes it a root.
    step: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    delivery: Vec<f64>,
    hopping: Option<f64>,
    #[serde(flatten)]
    route: Option<Route>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Route {
    path_costs: Vec<f64>,
    load: f64,
    energy: Option<f64>,
    backup: Option<usize>,
    protects: Option<&'static str>,
    /// Its place among the weak points.
    weak_rank: Option<usize>,
    cuts_off: Option<u32>,
    link_cuts_off: Option<u32>,
    /// The nearest node without which it reaches no root.
    dominator: Option<usize>,
}

/// JSON that cannot end the script element that holds it.
pub(super) fn json(plan: &Plan<'_>) -> String {
    let (network, scene) = (plan.network(), Scene::new(plan, MOST_NODES));
    let (is_geographic, positions) = positions(plan, &scene);
    let members = scene.members.iter();
    let places: HashMap<_, _> = members.clone().map(|member| member.node).zip(0..).collect();
    let dead: HashMap<_, _> = plan.dead_links().into_iter().collect();
    let weak_points = plan.routes().map_or(&[][..], |routes| routes.weak_points());
    let weak_ranks: BTreeMap<_, _> = weak_points
        .iter()
        .map(|point| point.element)
        .zip(0..)
        .collect();
    let cuts_off = |element| {
        weak_ranks
            .get(&element)
            .map(|&rank: &usize| weak_points[rank].nodes)
    };
    let route = |node| {
        let routes = plan.routes()?;
        let route = routes.of(node);
        let place = |node: Option<u32>| places.get(&node?).copied();
        Some(Route {
            path_costs: routes.path_costs(node).iter().map(Figure::to_f64).collect(),
            load: route.load.to_f64(),
            energy: route.energy.as_ref().map(Figure::to_f64),
            backup: place(route.backup),
            protects: route.backup_protects.map(Protects::name),
            weak_rank: weak_ranks.get(&Element::Node(node)).copied(),
            cuts_off: cuts_off(Element::Node(node)),
            link_cuts_off: route.link.and_then(|link| cuts_off(Element::Link(link))),
            dominator: place(routes.dominators[node as usize]),
        })
    };
    let steps = step_numbers(plan);
    let node = |((member, position), short_name): ((&Member, _), _)| {
        let &Member {
            node, parent, size, ..
        } = member;
        let share = |delivery: &PacketDelivery| delivery.by_node[node as usize];
        let link = plan.tree().and(parent).map(|(_, link)| link);
        Node {
            label: printable(network.label(node)).into_owned(),
            name: printable(name(network, node)).into_owned(),
            short_name,
            title: printable(&titled(network, node)).into_owned(),
            is_missed: plan.cut_off().binary_search(&node).is_ok(),
            role: Role::of(plan, node),
            size,
            position,
            parent: parent.map(|(parent, _)| parent),
            row: link.map(|link| network.row(link)),
            costs: link.map(|link| network.costs(link).map(|cost| cost.to_f64()).collect()),
            dead_in: link
                .and_then(|link| dead.get(&link).cloned())
                .unwrap_or_default(),
            is_new: plan
                .changes()
                .zip(link)
                .is_some_and(|(changes, link)| changes.is_new(link)),
            step: (steps.get(&Element::Node(node)))
                .or_else(|| steps.get(&Element::Link(link?)))
                .copied(),
            delivery: plan.delivery().iter().map(share).collect(),
            hopping: plan.hopping().map(share),
            route: route(node),
        }
    };
    let data = json!({
        "scenarios": network.scenarios().iter().map(|name| printable(name)).collect::<Vec<_>>(),
        "totals": plan.tree().filter(|tree| !tree.is_partial).map(|tree| tree.totals().iter().map(short).collect::<Vec<_>>()),
        "hasTree": plan.tree().is_some(),
        "maximize": plan.is_maximized(),
        "isRooted": plan.arrivals().is_some(),
        "hasRoutes": plan.routes().is_some(),
        "lowestDelivery": lowest_delivery(plan),
        "worstTotal": worst_total(plan),
        "isGeographic": is_geographic,
        "nodeCount": network.node_count(),
        "nodes": members.zip(positions).zip(short_names(network, &scene.members)).map(node).collect::<Vec<_>>(),
        "otherLinks": scene.faint,
        "droppedLinks": scene.dropped,
        "leftOut": left_out(plan),
    });
    super::script_data(&data)
}

/// By the node that a step moves or, without a root, the link that it adds.
fn step_numbers(plan: &Plan<'_>) -> BTreeMap<Element, usize> {
    let subject = |step: &Step| match *step {
        Step::Parent { node, .. } => Some(Element::Node(node)),
        Step::Exchange { add, .. } => add.map(Element::Link),
    };
    let steps = plan.changes().into_iter().flat_map(|it| &it.steps);
    (steps.zip(1..))
        .filter_map(|(step, number)| Some((subject(step)?, number)))
        .collect()
}

/// The nodes that a user may search for and the network lacks, each with the reason.
fn left_out(plan: &Plan<'_>) -> Vec<Value> {
    let provenance = &plan.network().provenance;
    let gone = plan.gone_nodes().iter().map(String::as_str);
    let unknown = gone.filter(|label| provenance.drop_cause(label).is_none());
    let node = |label: &str| {
        let name = provenance.dropped_names.get(label);
        json!({
            "label": printable(label),
            "name": printable(name.map_or(label, String::as_str)),
            "reason": match provenance.drop_cause(label) {
                Some(DropCause::Excluded) => "it was excluded",
                Some(DropCause::Offline) => "it is offline",
                Some(DropCause::LinkTypes) => "it has no usable link of the chosen types",
                Some(DropCause::NoUsableLink) => "it has no usable link",
                Some(DropCause::NoRows) => "it has no row in this period",
                None => "only the given tree has it",
            },
        })
    };
    let labels = provenance.dropped().chain(unknown);
    labels.take(MOST_ROWS).map(node).collect()
}

/// Whether most positions are on the globe, and each member's of that kind, east before north.
fn positions(plan: &Plan<'_>, scene: &Scene) -> (bool, Vec<Option<[f64; 2]>>) {
    let of_kind = |is_geographic: bool| -> Vec<_> {
        let point = |member: &Member| match plan.network().position(member.node)? {
            Position::Globe { lat, lon } => is_geographic.then_some([lon, lat]),
            Position::Plane { x, y } => (!is_geographic).then_some([x, y]),
        };
        scene.members.iter().map(point).collect()
    };
    let [plane, globe] =
        [false, true].map(|is_geographic: bool| (is_geographic, of_kind(is_geographic)));
    std::cmp::max_by_key(plane, globe, |(_, points)| points.iter().flatten().count())
}
