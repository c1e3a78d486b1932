//! The shortest paths bound, with reduced-cost fixing.
//!
//! No node's path is cheaper than its shortest. An arc lengthens the path to its head by its detour,
//! and also the path to every node that can only hang below that head.

use crate::domain::Domain;
use crate::goal::Prices;
use crate::graph::{Groups, shortest_paths};
use crate::problem::Problem;
use crate::{Checked, ensure};

pub(crate) fn apply(problem: &Problem, prices: &Prices<'_>, domain: &mut Domain) -> Checked {
    ensure(problem.sums_paths, "this bound is for a sum of paths")?;
    if domain.is_empty {
        return Ok(());
    }
    let arcs = domain.open_arcs();
    let Some(paths) = shortest_paths(problem, &arcs, |arc| prices.of(arc / 2)) else {
        domain.is_empty = true;
        return Ok(());
    };
    let distances = &paths.distances;
    let mut loads: Vec<_> = problem.nodes.iter().map(|node| node.traffic).collect();
    let least: i128 = loads.iter().zip(distances).map(|(a, b)| a * b).sum();
    let slack = prices.ceiling - least;
    domain.is_empty = slack < 0;

    let passes = |arc: usize, load: i128| {
        let through = distances[problem.tail(arc)] + prices.of(arc / 2);
        (through - distances[problem.head(arc)]) * load <= slack
    };
    let entering = Groups::new(problem.nodes.len(), &arcs, |arc| problem.head(arc));
    for &shortest in paths.arcs.iter().rev() {
        let node = problem.head(shortest);
        let load = loads[node];
        let mut ways = entering.of(node).iter();
        if ways.all(|&arc| arc == shortest || !passes(arc, load)) {
            loads[problem.tail(shortest)] += load;
        }
    }
    domain.keep_arcs(|arc, _| passes(arc, loads[problem.head(arc)]));
    Ok(())
}
