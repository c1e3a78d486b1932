//! What follows from being a tree and from the limits, whatever the costs.

use crate::domain::Domain;
use crate::graph::shortest_paths;
use crate::problem::{Node, Problem};

/// Applies every rule until none changes anything.
pub(crate) fn apply(problem: &Problem, domain: &mut Domain) {
    while !domain.is_empty {
        let before = domain.links.clone();
        domain.contract(problem);
        if !problem.is_plain {
            domain.is_empty |= !has_room(problem);
            one_parent(problem, domain);
            children(problem, domain);
        }
        distance(problem, domain, |_| 1, |node| node.max_depth);
        if problem.limits_length {
            let length = |arc: usize| problem.length(arc / 2);
            distance(problem, domain, length, |node| node.max_length);
        }
        if domain.links == before {
            return;
        }
    }
}

/// Under the loosest limits, each depth has at most so many times the nodes of the one before.
fn has_room(problem: &Problem) -> bool {
    let nodes = problem.nodes.len() as i128;
    let loosest = |limit: fn(&Node) -> i128| problem.nodes.iter().map(limit).fold(0, i128::max);
    let mut children = loosest(|node| node.max_children);
    let below_roots = loosest(|node| node.max_children * i128::from(!node.is_root));
    let mut layer = problem.roots.len() as i128;
    let mut room = layer;
    for _ in 0..loosest(|node| node.max_depth).min(nodes) {
        (layer, children) = ((layer * children.min(nodes)).min(nodes), below_roots);
        room += layer;
    }
    room >= nodes
}

/// A tree has a node's only open arc into it, and a taken link's only open arc. It then has neither
/// that arc's reverse nor another arc into its head.
fn one_parent(problem: &Problem, domain: &mut Domain) {
    let ways = ways_in(problem, &domain.open_arcs());
    let mut certain = vec![None; problem.nodes.len()];
    for link in &mut domain.links {
        for arc in link.open_arcs() {
            if ways[problem.head(arc)] == 1 || (link.is_taken && link.is_open != [true; 2]) {
                link.is_taken = true;
                certain[problem.head(arc)] = Some(arc);
            }
        }
    }
    domain.keep_arcs(|arc, _| {
        certain[problem.head(arc)].is_none_or(|own| own == arc)
            && certain[problem.tail(arc)] != Some(arc ^ 1)
    });
}

fn ways_in(problem: &Problem, arcs: &[usize]) -> Vec<usize> {
    let mut ways = vec![0; problem.nodes.len()];
    arcs.iter().for_each(|&arc| ways[problem.head(arc)] += 1);
    ways
}

/// All taken links at a node lead to children, but for one at most that can lead to its parent.
fn children(problem: &Problem, domain: &mut Domain) {
    let mut taken = vec![0; problem.nodes.len()];
    let mut inwards = vec![0; problem.nodes.len()];
    for link in domain.links.iter().filter(|link| link.is_taken) {
        link.ends(problem).iter().for_each(|&end| taken[end] += 1);
        (link.open_arcs()).for_each(|arc| inwards[problem.head(arc)] += 1);
    }
    domain.keep_arcs(|arc, link| {
        let (tail, head) = (problem.tail(arc), problem.head(arc));
        // If a tree has this arc, the other taken links at its ends are counted beside it.
        let others = |node: usize| taken[node] - i128::from(link.is_taken);
        let own_inwards = i128::from(link.is_taken && link.is_open[1 - arc % 2]);
        let to_parent = i128::from(inwards[tail] > own_inwards);
        others(tail) - to_parent < problem.nodes[tail].max_children
            && others(head) <= problem.nodes[head].max_children
    });
}

/// No path is shorter than the shortest over the open arcs. A node with one arc into it also holds
/// its parent to its own limit, less that arc's length.
fn distance(
    problem: &Problem,
    domain: &mut Domain,
    length: impl Fn(usize) -> i128,
    limit: fn(&Node) -> i128,
) {
    let arcs = domain.open_arcs();
    let Some(paths) = shortest_paths(problem, &arcs, &length) else {
        domain.is_empty = true;
        return;
    };
    let ways = ways_in(problem, &arcs);
    let mut limits: Vec<_> = problem.nodes.iter().map(limit).collect();
    for &arc in paths.arcs.iter().rev() {
        let (tail, head) = (problem.tail(arc), problem.head(arc));
        if ways[head] == 1 {
            limits[tail] = limits[tail].min(limits[head] - length(arc));
        }
    }
    domain.is_empty |= problem.roots.iter().any(|&root| limits[root] < 0);
    domain.keep_arcs(|arc, _| {
        paths.distances[problem.tail(arc)] + length(arc) <= limits[problem.head(arc)]
    });
}
