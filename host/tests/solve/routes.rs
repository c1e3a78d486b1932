//! Routes, backups, loads and weak points against their definitions.

use owatree::{Element, Protects, Routes};

use crate::brute::{Case, way_up};
use crate::oracle::{Exact, exact, whole};
use crate::seeded::{is, links, seeds};

pub(crate) fn check_routes(case: &Case, tree: &[usize], routes: &Routes) {
    let parents = case.hang(tree).0;
    for node in 0..case.nodes {
        let route = routes.of(node as u32);
        let up = parents[node].map(|(parent, link)| (parent as u32, link as u32));
        let children = parents.iter().flatten().filter(|up| up.0 == node).count();
        assert_eq!(
            (
                route.parent.zip(route.link),
                route.depth as usize,
                route.children as usize
            ),
            (up, way_up(&parents, node).count(), children),
            "{case:?}"
        );
        let mut costs =
            (routes.path_costs(node as u32).iter()).zip(case.path_costs(&parents, node));
        assert!(
            costs.all(|(cost, true_cost)| is(cost, &true_cost)),
            "{case:?}"
        );
        let passes = |start: usize, relay: usize| way_up(&parents, start).any(|up| up.0 == relay);
        let below = (0..case.nodes).filter(|&other| passes(other, node));
        assert!(is(&route.load, &case.traffic_of(below)), "{case:?}");

        let backup_over = |link: usize| {
            let [backup, _] = case.ways(link).into_iter().find(|way| way[1] == node)?;
            let mut moved = parents.clone();
            let (parent, _) = moved[node].replace((backup, link))?;
            let is_open = backup != parent
                && !passes(backup, node)
                && !case.is_dead(link)
                && case.obeys_limits(&moved);
            is_open.then(|| {
                let protects = if passes(backup, parent) {
                    Protects::Link
                } else {
                    Protects::Node
                };
                let hops = if case.sums_paths() { case.nodes } else { 1 };
                let cost: Exact = way_up(&moved, node)
                    .take(hops)
                    .map(|up| case.length(up.1))
                    .sum();
                let loss = match case.maximize {
                    // Costs that are rounded for the search may tie.
                    _ if case.has_long_numbers() => whole(0),
                    true => -cost,
                    false => cost,
                };
                ((protects, loss), backup as u32)
            })
        };
        let open: Vec<_> = case.usable().filter_map(backup_over).collect();
        match open.iter().min() {
            None => assert_eq!(
                (route.backup, route.backup_protects),
                (None, None),
                "{case:?}"
            ),
            // It may have to take another or none, for its siblings' sake.
            Some(((Protects::Link, _), _)) if case.roots != [route.parent.unwrap() as usize] => {
                let closes_loop = |(_, backup): &(_, u32)| {
                    way_without(routes, route.parent, *backup).any(|on| on == node as u32)
                };
                let is_right = match route.backup {
                    Some(own) => open.iter().any(|it| it.1 == own && !closes_loop(it)),
                    None => open.iter().all(closes_loop),
                };
                let survives = |backup| {
                    let last = way_without(routes, route.parent, backup).last().unwrap();
                    routes.of(last).parent.is_none()
                };
                let could_survive = open.iter().any(|it| !closes_loop(it) && survives(it.1));
                assert!(
                    is_right && could_survive == route.backup.is_some_and(survives),
                    "{case:?}"
                );
            }
            Some((best, _)) => {
                assert_eq!(route.backup_protects, Some(best.0), "{case:?}");
                assert!(
                    open.contains(&(best.clone(), route.backup.unwrap())),
                    "{case:?}"
                );
            }
        }
    }
    check_weak_points(case, routes);
}

/// Where a packet goes from `start` once the children of a `dead` node have taken their backups.
fn way_without(routes: &Routes, dead: Option<u32>, start: u32) -> impl Iterator<Item = u32> {
    let next = move |&node: &u32| match routes.of(node) {
        route if route.parent == dead => route.backup,
        route => route.parent,
    };
    std::iter::successors(Some(start), next).take(routes.iter().count() + 1)
}

/// The nodes that no root reaches without `failed`, itself aside.
fn cut_off(case: &Case, failed: Element) -> Vec<usize> {
    let mut reached = case.roots.clone();
    let ways = (case
        .usable()
        .filter(|&link| Element::Link(link as u32) != failed))
    .flat_map(|link| case.ways(link));
    let ways: Vec<_> = ways
        .filter(|way| Element::Node(way[0] as u32) != failed)
        .collect();
    while let Some(way) =
        (ways.iter()).find(|way| reached.contains(&way[0]) && !reached.contains(&way[1]))
    {
        reached.push(way[1]);
    }
    (0..case.nodes)
        .filter(|node| !reached.contains(node))
        .collect()
}

fn check_weak_points(case: &Case, routes: &Routes) {
    let relays = (0..case.nodes).filter(|node| !case.roots.contains(node));
    let elements = (relays.map(|node| Element::Node(node as u32)))
        .chain(case.usable().map(|link| Element::Link(link as u32)));
    let points = routes.weak_points();
    for element in elements {
        let nodes = cut_off(case, element);
        let is_listed = match element {
            Element::Node(node) => routes.critical_nodes().contains(&node),
            Element::Link(link) => routes.critical_links().contains(&link),
        };
        assert_eq!(is_listed, !nodes.is_empty(), "{element:?}: {case:?}");
        if let Some(point) = points.iter().find(|point| point.element == element) {
            assert_eq!(point.nodes as usize, nodes.len(), "{case:?}");
            assert!(
                is(&point.traffic, &case.traffic_of(nodes.into_iter())),
                "{case:?}"
            );
        }
    }
    let ranks = points
        .iter()
        .rev()
        .map(|point| (exact(&point.traffic.to_string()), point.nodes));
    assert!(ranks.is_sorted(), "{case:?}");
}

#[test]
fn backups_and_weak_points_hold_on_larger_networks() {
    let mut kinds = Vec::new();
    for seed in seeds().take(60) {
        let (mut case, mut dice) = Case::sized(seed, 14, 20);
        case.add_roots(&mut dice);
        if dice.below(3) > 0 {
            case.add_direction(&mut dice);
        }
        if dice.below(3) == 0 {
            case.add_stretch(&mut dice);
        }
        case.add_dead_links(&mut dice);
        let network = case.network();
        let plan = case.request().node_limit(20).solve(&network).unwrap();
        if let Some((tree, routes)) = plan.tree().zip(plan.routes()) {
            check_routes(&case, &links(tree), routes);
            kinds.extend(routes.iter().map(|(_, route)| route.backup_protects));
        }
    }
    for kind in [Protects::Node, Protects::Link] {
        assert!(kinds.iter().filter(|&&seen| seen == Some(kind)).count() > 20);
    }
}
