//! The minimum spanning tree bound, with reduced-cost fixing.
//!
//! No tree of the domain is cheaper than Kruskal's. The cheapest that has an outside link has it in
//! place of the dearest on its cycle. The cheapest that lacks one of Kruskal's links has the
//! cheapest outside link whose cycle passes through it. Where such an exchange takes the price over
//! the ceiling, no tree within the cutoff makes it.

use crate::domain::Domain;
use crate::goal::Prices;
use crate::problem::Problem;
use crate::{Checked, ensure};

/// A link that is not taken, between two parts that the taken ones form.
#[derive(Clone, Copy)]
struct Edge {
    price: i128,
    ends: [usize; 2],
    /// In the domain's list.
    place: usize,
}

pub(crate) fn apply(problem: &Problem, prices: &Prices<'_>, domain: &mut Domain) -> Checked {
    ensure(!problem.sums_paths, "this bound is for a sum of links")?;
    let mut parts = domain.contract(problem);
    if domain.is_empty {
        return Ok(());
    }
    let (mut slack, mut missing) = (prices.ceiling, problem.tree_size());
    let mut outside = Vec::with_capacity(domain.links.len());
    for (place, link) in domain.links.iter().enumerate() {
        let price = prices.of(link.number());
        if link.is_taken {
            (slack, missing) = (slack - price, missing - 1);
        } else {
            let ends = link.ends(problem).map(|end| parts.find(end));
            outside.push(Edge { price, ends, place });
        }
    }
    outside.sort_unstable_by_key(|edge| edge.price);
    let joining = outside.extract_if(.., |edge| parts.join(edge.ends));
    let tree: Vec<Edge> = joining.take(missing).collect();
    slack -= tree.iter().map(|edge| edge.price).sum::<i128>();
    if tree.len() < missing || slack < 0 {
        domain.is_empty = true;
        return Ok(());
    }

    let (ups, turns) = hang(problem.nodes.len(), &tree);
    let dearest = tree.last().map_or(0, |edge| edge.price);
    let mut is_replaceable = vec![false; tree.len()];
    for edge in outside {
        let ([mut low, mut high], mut can_enter) = (edge.ends, false);
        while low != high && edge.price - dearest <= slack {
            if turns[low] > turns[high] {
                (low, high) = (high, low);
            }
            let old = tree[ups[low]];
            if edge.price - old.price <= slack {
                (can_enter, is_replaceable[ups[low]]) = (true, true);
            }
            low ^= old.ends[0] ^ old.ends[1];
        }
        if !can_enter {
            domain.links[edge.place].is_open = [false; 2];
        }
    }
    for (edge, is_replaceable) in tree.iter().zip(is_replaceable) {
        domain.links[edge.place].is_taken = !is_replaceable;
    }
    domain.links.retain(|link| link.is_open != [false; 2]);
    Ok(())
}

/// Takes leaves off a tree until one node is left. Gives each node's last edge, which leads up, and
/// its turn, which comes before its parent's.
fn hang(nodes: usize, tree: &[Edge]) -> (Vec<usize>, Vec<usize>) {
    // The exclusive or of a node's edges is its one edge, once it is a leaf.
    let (mut degrees, mut ups) = (vec![0_u32; nodes], vec![0; nodes]);
    for (number, edge) in tree.iter().enumerate() {
        for end in edge.ends {
            (degrees[end], ups[end]) = (degrees[end] + 1, ups[end] ^ number);
        }
    }
    let (mut turns, mut turn) = (vec![usize::MAX; nodes], 0);
    for mut node in tree.iter().flat_map(|edge| edge.ends) {
        while degrees[node] == 1 {
            let (up, [one, other]) = (ups[node], tree[ups[node]].ends);
            (degrees[node], turns[node], turn) = (0, turn, turn + 1);
            node ^= one ^ other;
            (degrees[node], ups[node]) = (degrees[node] - 1, ups[node] ^ up);
        }
    }
    (ups, turns)
}
