//! The fields of a plan that has a root.

use serde::Serialize;
use serde::ser::SerializeMap;

use super::layout::Exact;
use super::{Link, List, Map, add_some, figures, float};
use crate::{Element, Figure, Network, PacketDelivery, Plan, Protects, Routes};

pub(super) fn add_routes<M: SerializeMap>(
    fields: &mut M,
    network: &Network,
    routes: &Routes,
) -> Result<(), M::Error> {
    #[derive(Serialize)]
    struct Row<'n, C, D> {
        node: &'n str,
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'n str>,
        parent: Option<&'n str>,
        backup: Option<&'n str>,
        backup_protects: Option<&'static str>,
        depth: u32,
        children: u32,
        load: Exact<&'n Figure>,
        #[serde(skip_serializing_if = "Option::is_none")]
        energy: Option<Exact<&'n Figure>>,
        path_costs: C,
        #[serde(skip_serializing_if = "Option::is_none")]
        delivery: Option<D>,
        #[serde(skip_serializing_if = "Option::is_none")]
        hopping_delivery: Option<Exact<String>>,
    }
    #[derive(Serialize)]
    struct WeakPoint<'n> {
        #[serde(skip_serializing_if = "Option::is_none")]
        node: Option<&'n str>,
        #[serde(flatten)]
        link: Option<Link<'n>>,
        nodes_cut_off: u32,
        traffic_cut_off: Exact<&'n Figure>,
    }
    let label = |node: u32| network.label(node);
    let parents =
        (routes.iter()).filter_map(|(node, route)| Some((label(node), label(route.parent?))));
    let rows = routes.iter().map(|(node, route)| Row {
        node: label(node),
        name: network.name(node),
        parent: route.parent.map(label),
        backup: route.backup.map(label),
        backup_protects: route.backup_protects.map(Protects::name),
        depth: route.depth,
        children: route.children,
        load: Exact(&route.load),
        energy: route.energy.as_ref().map(Exact),
        path_costs: figures(routes.path_costs(node)),
        delivery: (!routes.delivery().is_empty()).then(|| {
            List(
                routes
                    .delivery()
                    .iter()
                    .map(move |each| float(each.by_node[node as usize])),
            )
        }),
        hopping_delivery: routes
            .hopping()
            .map(|hopping| float(hopping.by_node[node as usize])),
    });
    let weak_points = routes.weak_points().iter().map(|point| {
        let (node, link) = match point.element {
            Element::Node(node) => (Some(label(node)), None),
            Element::Link(link) => (None, Some(Link::new(network, link))),
        };
        WeakPoint {
            node,
            link,
            nodes_cut_off: point.nodes,
            traffic_cut_off: Exact(&point.traffic),
        }
    });
    let links = (routes.critical_links().iter()).map(|&link| Link::new(network, link));
    let nodes = routes.critical_nodes().iter().copied().map(label);
    fields.serialize_entry("parents", &Map(parents))?;
    fields.serialize_entry("depth", &routes.depth())?;
    fields.serialize_entry("routes", &List(rows))?;
    fields.serialize_entry("critical_edges", &List(links))?;
    fields.serialize_entry("critical_nodes", &List(nodes))?;
    fields.serialize_entry("weak_points", &List(weak_points))?;
    fields.serialize_entry("without_backup", &List(routes.without_backup().map(label)))
}

pub(super) fn add_delivery<M: SerializeMap>(
    fields: &mut M,
    plan: &Plan<'_>,
) -> Result<(), M::Error> {
    let network = plan.network();
    let scenarios = (network.scenarios().iter().zip(plan.delivery()))
        .map(|(name, each)| delivery(network, Some(name), each));
    add_some(
        fields,
        "delivery",
        (!plan.delivery().is_empty()).then_some(List(scenarios)),
    )?;
    add_some(
        fields,
        "hopping",
        plan.hopping()
            .map(|hopping| delivery(network, None, hopping)),
    )
}

fn delivery<'n>(
    network: &'n Network,
    scenario: Option<&'n str>,
    delivery: &'n PacketDelivery,
) -> impl Serialize {
    #[derive(Serialize)]
    struct Fields<'n, L> {
        #[serde(skip_serializing_if = "Option::is_none")]
        scenario: Option<&'n str>,
        mean: Exact<String>,
        worst: Exact<String>,
        worst_node: &'n str,
        transmissions: Option<Exact<String>>,
        cut_off: L,
    }
    Fields {
        scenario,
        mean: float(delivery.mean),
        worst: float(delivery.worst()),
        worst_node: network.label(delivery.worst_node),
        transmissions: delivery.transmissions.map(float),
        cut_off: List(delivery.cut_off.iter().map(|&node| network.label(node))),
    }
}
