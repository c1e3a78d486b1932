//! The links and nodes that the network cannot do without, by Tarjan's low points.

use super::{Hop, Neighbours};

pub(crate) struct Cuts {
    /// The links that every tree has, rising.
    pub(crate) bridges: Vec<u32>,
    /// For each node but the roots, how many pieces reach a root only through it.
    pub(crate) pieces: Vec<u32>,
}

/// A node on the path of the depth-first walk.
struct Visit<'a> {
    arrival: Hop,
    ahead: std::slice::Iter<'a, Hop>,
}

impl Cuts {
    pub(crate) fn new(neighbours: &Neighbours, roots: &[u32]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut cuts = Self {
            bridges: Vec::new(),
            pieces: vec![0; neighbours.nodes()],
        };
        // The roots act as one node, so they share the earliest time.
        let mut seen_at = vec![UNSEEN; neighbours.nodes()];
        roots.iter().for_each(|&root| seen_at[root as usize] = 0);
        let (mut low, mut clock) = (seen_at.clone(), 0);
        let visit = |arrival: Hop| Visit {
            arrival,
            ahead: neighbours.of(arrival.to).iter(),
        };
        for &root in roots {
            let mut path = vec![visit(Hop {
                to: root,
                link: u32::MAX,
            })];
            while let Some(Visit { arrival, ahead }) = path.last_mut() {
                let (node, link) = (arrival.to as usize, arrival.link);
                match ahead.next() {
                    Some(hop) if hop.link == link => {}
                    Some(&hop) if seen_at[hop.to as usize] == UNSEEN => {
                        clock += 1;
                        (seen_at[hop.to as usize], low[hop.to as usize]) = (clock, clock);
                        path.push(visit(hop));
                    }
                    Some(hop) => low[node] = low[node].min(seen_at[hop.to as usize]),
                    None => {
                        path.pop();
                        let Some(above) = path.last() else { break };
                        let above = above.arrival.to as usize;
                        low[above] = low[above].min(low[node]);
                        cuts.pieces[above] +=
                            u32::from(low[node] >= seen_at[above] && seen_at[above] > 0);
                        if low[node] > seen_at[above] {
                            cuts.bridges.push(link);
                        }
                    }
                }
            }
        }
        cuts.bridges.sort_unstable();
        cuts
    }
}
