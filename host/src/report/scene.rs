//! Chooses what a picture shows: which nodes hang from which, and which other links lie behind them.

use std::cmp::Reverse;

use serde::Serialize;

use crate::{Network, Plan};

/// More than this is too much for an eye, and slows a browser.
pub(super) const MOST_NODES: usize = 2000;
const MOST_FAINT_LINKS: usize = 3000;
/// So many cut-off nodes come before the large subtrees. All of them could crowd out the tree.
const MOST_CUT_OFF: usize = 12;

/// Why a node is a root.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Role {
    Gateway,
    /// Its part of a forest has no gateway.
    StandIn,
}

impl Role {
    pub(super) fn of(plan: &Plan<'_>, node: u32) -> Option<Self> {
        let arrivals = plan.arrivals()?;
        let is_among = |roots: &[u32]| roots.binary_search(&node).is_ok();
        (is_among(&arrivals.gateways).then_some(Self::Gateway))
            .or(is_among(&arrivals.stand_ins).then_some(Self::StandIn))
    }
}

/// What pictures call a node.
pub(super) fn name(network: &Network, node: u32) -> &str {
    network.name(node).unwrap_or(network.label(node))
}

/// Why a node matters beyond its size, from the least reason up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum News {
    None,
    DroppedLink,
    NewLink,
    CutOff,
}

/// A node that is drawn.
pub(super) struct Member {
    pub(super) node: u32,
    /// The member that it hangs from, and the link to it.
    pub(super) parent: Option<(usize, u32)>,
    /// The nodes of its subtree, itself included.
    pub(super) size: usize,
    /// The nodes in the subtrees of those of its children that are not drawn.
    pub(super) hidden: usize,
    /// The most that it or a node below it has.
    news: News,
}

impl Member {
    fn new(node: u32, parent: Option<(usize, u32)>) -> Self {
        Self {
            node,
            parent,
            size: 1,
            hidden: 0,
            news: News::None,
        }
    }
}

pub(super) struct Scene {
    /// Tree by tree, the largest first, each in breadth-first order.
    pub(super) members: Vec<Member>,
    /// The cheapest links outside the tree, as pairs of members.
    pub(super) faint: Vec<[usize; 2]>,
    /// The links of the present tree that the plan does without, as pairs of members.
    pub(super) dropped: Vec<[usize; 2]>,
    /// How many links outside the tree there are in all.
    pub(super) other_links: usize,
}

impl Scene {
    /// Without a tree the nodes hang from the network's own links, which shows its parts.
    pub(super) fn new(plan: &Plan<'_>, most_nodes: usize) -> Self {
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
            members.extend(tree.into_iter().map(moved));
        }
        let members = most_important(plan, members, most_nodes);
        let mut member_of = vec![None; network.node_count()];
        for (at, member) in members.iter().enumerate() {
            member_of[member.node as usize] = Some(at);
        }
        let pair =
            |ends: [u32; 2]| Some([member_of[ends[0] as usize]?, member_of[ends[1] as usize]?]);
        let ends = |link: u32| pair(network.ends()[link as usize]);
        Self {
            members,
            faint: (cheapest_others(network, chosen, |link| ends(link).is_some()).filter_map(ends))
                .collect(),
            dropped: dropped(plan).iter().copied().filter_map(pair).collect(),
            other_links: network.link_count() - chosen.len(),
        }
    }
}

fn dropped<'p>(plan: &'p Plan<'_>) -> &'p [[u32; 2]] {
    plan.changes().map_or(&[], |changes| &changes.dropped)
}

/// Keeps the gateways, the news, and the tops of the largest subtrees, and so the parent of each
/// that it keeps.
fn most_important(plan: &Plan<'_>, mut members: Vec<Member>, most: usize) -> Vec<Member> {
    let mut news = vec![News::None; plan.network().node_count()];
    for &node in dropped(plan).as_flattened() {
        news[node as usize] = News::DroppedLink;
    }
    for &node in plan.cut_off().iter().take(MOST_CUT_OFF) {
        news[node as usize] = News::CutOff;
    }
    let is_new = |(_, link)| plan.changes().is_some_and(|changes| changes.is_new(link));
    for at in (0..members.len()).rev() {
        let Member { node, parent, .. } = members[at];
        let own = match parent.is_some_and(is_new) {
            true => News::NewLink,
            false => news[node as usize],
        };
        members[at].news = members[at].news.max(own);
        if let Some((parent, _)) = parent {
            members[parent].size += members[at].size;
            members[parent].news = members[parent].news.max(members[at].news);
        }
    }
    let mut ranked: Vec<_> = (0..members.len()).collect();
    ranked.sort_by_key(|&at| {
        let Member {
            node, size, news, ..
        } = members[at];
        Reverse((Role::of(plan, node) == Some(Role::Gateway), news, size))
    });
    let mut is_kept = vec![false; members.len()];
    ranked.iter().take(most).for_each(|&at| is_kept[at] = true);
    let (mut kept, mut moved_to) = (Vec::<Member>::new(), Vec::new());
    for (member, is_kept) in members.into_iter().zip(is_kept) {
        let parent =
            (member.parent).and_then(|(parent, link)| Option::zip(moved_to[parent], Some(link)));
        moved_to.push(is_kept.then_some(kept.len()));
        match parent {
            _ if is_kept => kept.push(Member { parent, ..member }),
            Some((parent, _)) => kept[parent].hidden += member.size,
            None => {}
        }
    }
    kept
}

/// Each part from its root, or from its middle if it has none, which halves its depth.
fn hang(plan: &Plan<'_>, adjacency: &Adjacency<'_>) -> Vec<Vec<Member>> {
    let nodes = plan.network().node_count();
    let mut visits = Visits {
        last: vec![0; nodes],
        count: 0,
    };
    let mut trees = Vec::new();
    let roots = (0..nodes as u32).filter(|&node| Role::of(plan, node).is_some());
    trees.extend(roots.map(|root| adjacency.search(root, &mut visits)));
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
        let mut members = vec![Member::new(root, None)];
        let mut next = 0;
        while let Some(&Member { node, .. }) = members.get(next) {
            for &link in &self.links[node as usize] {
                for end in self.network.ends()[link as usize] {
                    if std::mem::replace(&mut visits.last[end as usize], visits.count)
                        != visits.count
                    {
                        members.push(Member::new(end, Some((next, link))));
                    }
                }
            }
            next += 1;
        }
        members
    }
}
