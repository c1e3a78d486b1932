//! Chooses what a picture shows: which nodes hang from which, and which other links lie behind them.

use std::cmp::Reverse;

use crate::{Network, Plan};

/// More than this is too much for an eye, and slows a browser.
const MOST_NODES: usize = 2000;
const MOST_FAINT_LINKS: usize = 3000;

/// A node that is drawn.
pub(super) struct Member {
    pub(super) node: u32,
    /// The member that it hangs from, and the link to it.
    pub(super) parent: Option<(usize, u32)>,
}

pub(super) struct Scene {
    /// Tree by tree, the largest first, each in breadth-first order.
    pub(super) members: Vec<Member>,
    /// The cheapest links outside the tree, as pairs of members.
    pub(super) faint: Vec<[usize; 2]>,
    /// How many links outside the tree there are in all.
    pub(super) other_links: usize,
}

impl Scene {
    /// Without a tree the nodes hang from the network's own links, which shows its parts.
    pub(super) fn new(plan: &Plan<'_>) -> Self {
        let network = plan.network();
        let chosen = plan.tree().map_or(&[][..], |tree| tree.links());
        let mut trees = match plan.tree() {
            Some(_) => hang(plan, &Adjacency::new(network, chosen.iter().copied())),
            None => hang(
                plan,
                &Adjacency::new(network, 0..network.link_count() as u32),
            ),
        };
        trees.sort_by_key(|tree| Reverse(tree.len()));
        let mut members = Vec::new();
        for tree in trees {
            let start = members.len();
            let moved = |member: Member| Member {
                parent: member.parent.map(|(parent, link)| (start + parent, link)),
                ..member
            };
            members.extend(tree.into_iter().take(MOST_NODES - start).map(moved));
        }
        let faint = faint_links(network, chosen, &members);
        Self {
            members,
            faint,
            other_links: network.link_count() - chosen.len(),
        }
    }
}

/// Each part from its root, or from its middle if it has none, which halves its depth.
fn hang(plan: &Plan<'_>, adjacency: &Adjacency<'_>) -> Vec<Vec<Member>> {
    let nodes = plan.network().node_count();
    let mut visits = Visits {
        last: vec![0; nodes],
        count: 0,
    };
    let mut trees = Vec::new();
    let roots = plan
        .routes()
        .into_iter()
        .flat_map(|routes| routes.iter())
        .filter(|(_, route)| route.parent.is_none());
    trees.extend(roots.map(|(root, _)| adjacency.search(root, &mut visits)));
    for node in 0..nodes as u32 {
        if visits.last[node as usize] == 0 {
            let far_end = adjacency
                .search(node, &mut visits)
                .last()
                .map_or(node, |member| member.node);
            let from_end = adjacency.search(far_end, &mut visits);
            let longest: Vec<_> =
                std::iter::successors(from_end.last(), |member| Some(&from_end[member.parent?.0]))
                    .collect();
            trees.push(adjacency.search(longest[longest.len() / 2].node, &mut visits));
        }
    }
    trees
}

fn faint_links(network: &Network, chosen: &[u32], members: &[Member]) -> Vec<[usize; 2]> {
    let mut member_of = vec![None; network.node_count()];
    for (at, member) in members.iter().enumerate() {
        member_of[member.node as usize] = Some(at);
    }
    let ends = |link: u32| {
        let [source, target] = network.ends()[link as usize];
        Some([member_of[source as usize]?, member_of[target as usize]?])
    };
    cheapest_others(network, chosen, |link| ends(link).is_some())
        .filter_map(ends)
        .collect()
}

/// The links outside the tree that `is_drawable` admits, or the cheapest of them if they are many.
pub(super) fn cheapest_others(
    network: &Network,
    chosen: &[u32],
    is_drawable: impl Fn(u32) -> bool,
) -> impl Iterator<Item = u32> {
    let total = |link| network.costs(link).map(|cost| cost.to_f64()).sum::<f64>();
    let mut links: Vec<_> = (0..network.link_count() as u32)
        .filter(|link| is_drawable(*link) && chosen.binary_search(link).is_err())
        .map(|link| (total(link), link))
        .collect();
    if links.len() > MOST_FAINT_LINKS {
        links.select_nth_unstable_by(MOST_FAINT_LINKS, |a, b| {
            a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
        });
        links.truncate(MOST_FAINT_LINKS);
    }
    links.into_iter().map(|(_, link)| link)
}

/// The last search that reached each node, so that no search has to clear anything.
struct Visits {
    last: Vec<usize>,
    count: usize,
}

struct Adjacency<'n> {
    network: &'n Network,
    links: Vec<Vec<u32>>,
}

impl<'n> Adjacency<'n> {
    fn new(network: &'n Network, chosen: impl Iterator<Item = u32>) -> Self {
        let mut links = vec![Vec::new(); network.node_count()];
        for link in chosen {
            for end in network.ends()[link as usize] {
                links[end as usize].push(link);
            }
        }
        Self { network, links }
    }

    /// The part around `root`, in breadth-first order.
    fn search(&self, root: u32, visits: &mut Visits) -> Vec<Member> {
        visits.count += 1;
        visits.last[root as usize] = visits.count;
        let mut members = vec![Member {
            node: root,
            parent: None,
        }];
        let mut next = 0;
        while let Some(&Member { node, .. }) = members.get(next) {
            for &link in &self.links[node as usize] {
                for end in self.network.ends()[link as usize] {
                    if std::mem::replace(&mut visits.last[end as usize], visits.count)
                        != visits.count
                    {
                        members.push(Member {
                            node: end,
                            parent: Some((next, link)),
                        });
                    }
                }
            }
            next += 1;
        }
        members
    }
}
