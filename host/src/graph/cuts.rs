//! The nodes at which the network falls apart, by Tarjan's low points.

use super::Neighbours;

/// For each node but the roots, how many pieces reach a root only through it.
pub(crate) fn pieces(neighbours: &Neighbours, roots: &[u32]) -> Vec<u32> {
    const UNSEEN: u32 = u32::MAX;
    let mut pieces = vec![0; neighbours.nodes()];
    // The roots act as one node, so they share the earliest time.
    let mut seen_at = vec![UNSEEN; neighbours.nodes()];
    roots.iter().for_each(|&root| seen_at[root as usize] = 0);
    let (mut low, mut clock) = (seen_at.clone(), 0);
    let visit = |node: u32| (node as usize, neighbours.of(node).iter());
    for &root in roots {
        let mut path = vec![visit(root)];
        while let Some(&mut (node, ref mut ahead)) = path.last_mut() {
            match ahead.next() {
                Some(hop) if seen_at[hop.to as usize] == UNSEEN => {
                    clock += 1;
                    (seen_at[hop.to as usize], low[hop.to as usize]) = (clock, clock);
                    path.push(visit(hop.to));
                }
                Some(hop) => low[node] = low[node].min(seen_at[hop.to as usize]),
                None => {
                    path.pop();
                    let Some(&(above, _)) = path.last() else {
                        break;
                    };
                    low[above] = low[above].min(low[node]);
                    pieces[above] += u32::from(low[node] >= seen_at[above] && seen_at[above] > 0);
                }
            }
        }
    }
    pieces
}
