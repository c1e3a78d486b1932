//! Brute force over the subsets of nodes, for cases with too many trees to list. A case has one
//! scenario, sums its links, and has no rule but the one named.

use crate::Case;

/// The cheapest link between each two nodes.
fn cheapest_links(case: &Case) -> Vec<Vec<Option<i64>>> {
    assert_eq!(case.costs.len(), case.ends.len());
    let mut cheapest = vec![vec![None; case.nodes]; case.nodes];
    for (&[one, other], &cost) in case.ends.iter().zip(&case.costs) {
        for [from, to] in [[one, other], [other, one]] {
            keep_least(&mut cheapest[from as usize][to as usize], cost);
        }
    }
    cheapest
}

fn keep_least(least: &mut Option<i64>, cost: i64) {
    *least = Some(least.map_or(cost, |least| least.min(cost)));
}

/// The least cost of a tree with degrees up to 2, by Held and Karp's recursion.
pub fn cheapest_path(case: &Case) -> Option<i64> {
    let (nodes, links) = (case.nodes, cheapest_links(case));
    // For each set of nodes, the cheapest path through it that ends in each node.
    let mut paths = vec![None; nodes << nodes];
    (0..nodes).for_each(|node| paths[(nodes << node) + node] = Some(0));
    for at in 0..paths.len() {
        let (set, end) = (at / nodes, at % nodes);
        let Some(cost) = paths[at] else { continue };
        for (next, link) in links[end].iter().enumerate() {
            if let Some(link) = link.filter(|_| set >> next & 1 == 0) {
                keep_least(&mut paths[(set | 1 << next) * nodes + next], cost + link);
            }
        }
    }
    paths.into_iter().rev().take(nodes).flatten().min()
}

/// The least cost of a tree of depth up to 2 from node 0, by trying each set of its children.
pub fn cheapest_of_depth_2(case: &Case) -> Option<i64> {
    let (nodes, links) = (case.nodes, cheapest_links(case));
    let cost_with = |children: usize| {
        let is_child = |node: &usize| children >> node & 1 == 1;
        let link_of = |node: usize| match is_child(&node) {
            true => links[node][0],
            false => (1..nodes)
                .filter(is_child)
                .filter_map(|it| links[node][it])
                .min(),
        };
        (1..nodes).map(link_of).sum::<Option<i64>>()
    };
    (0..1 << nodes).step_by(2).filter_map(cost_with).min()
}
