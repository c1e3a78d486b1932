//! Copies the network into a problem for the core, which stands still while readings go on.
//!
//! Nodes and links keep the numbers of their slots. A node that is left out becomes a root with no
//! links, and a link that is left out becomes a loop.

use owatree_core::{Criterion, Error, Graph, IS_LEAN, Problem, Rule, RuleSet, Search};

use super::lease::Slot;
use super::liveness::Health;
use super::memory::take;
use super::network::{FAR, Network};
use super::policy::Goal;
use super::routes::is_route;
use super::topology::{ArcFlags, Index, NodeFlags};

/// Which nodes and links a search is given. Each is tried if the one before it yields no tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// The reachable nodes, and the working links.
    Working,
    /// Also the doubtful links, which neither work nor are dead, by which the repair has joined
    /// their parts.
    Bridged,
    /// All doubtful links, at the cost of a dead one.
    Doubtful,
    /// As `Bridged`, without the nodes for which the repair found no room within the limits.
    Reached,
}

impl Scope {
    /// The next that could have a tree where this has none.
    pub(super) fn next(self, network: &Network<'_>) -> Option<Self> {
        let next = match self {
            Self::Working => Self::Bridged,
            Self::Bridged => Self::Doubtful,
            Self::Doubtful => Self::Reached,
            Self::Reached => return None,
        };
        let is_wider = (0..network.topology.arc_slots)
            .any(|arc| next.has_route(network, arc) && !self.has_route(network, arc));
        if is_wider || next == Self::Reached {
            Some(next)
        } else {
            next.next(network)
        }
    }

    fn has_node(self, network: &Network<'_>, node: usize) -> bool {
        let flag = if self == Self::Reached {
            NodeFlags::REACHED
        } else {
            NodeFlags::REACHABLE
        };
        network.topology.nodes[node].is(flag)
    }

    pub(super) fn has_route(self, network: &Network<'_>, route: usize) -> bool {
        let topology = &network.topology;
        topology.has_arc(route)
            && self.has_node(network, topology.tail(route))
            && self.has_node(network, topology.head(route))
            && match (network.health(route), self) {
                (Health::Working, _) => true,
                (Health::Dead, _) | (_, Self::Working) => false,
                (_, Self::Doubtful) => true,
                _ => is_in_use(network, route),
            }
    }
}

/// The search's links are the routes of a directed network, and otherwise its links.
pub(super) fn link_of(network: &Network<'_>, route: usize) -> u32 {
    (route >> u32::from(!network.is_directed())) as u32
}

pub(super) fn route_of(network: &Network<'_>, link: usize) -> usize {
    link << u32::from(!network.is_directed())
}

pub(super) fn is_in_use(network: &Network<'_>, route: usize) -> bool {
    is_route(network, route) || (!network.is_directed() && is_route(network, route ^ 1))
}

/// Writes the search's links that pass a test, as many as there is room for.
pub(super) fn list_links<'a>(
    network: &Network<'_>,
    room: &'a mut [u32],
    passes: &dyn Fn(usize) -> bool,
) -> &'a [u32] {
    let mut count = 0;
    for link in 0..link_of(network, network.topology.arc_slots) {
        if count < room.len() && passes(route_of(network, link as usize)) {
            room[count] = link;
            count += 1;
        }
    }
    &room[..count]
}

pub(super) fn present_links<'a>(network: &Network<'_>, room: &'a mut [u32]) -> &'a [u32] {
    list_links(network, room, &|route| is_in_use(network, route))
}

/// One search of the network.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) scope: Scope,
    pub(super) limits_changes: bool,
    /// Whether the search has other costs than the true ones. Posing it finds that out.
    pub(super) is_surcharged: bool,
}

impl Attempt {
    #[inline(always)]
    pub(super) fn begin<'s, 'a>(
        &mut self,
        network: &mut Network<'_>,
        goal: &Goal<'_>,
        (slot, mut memory, criterion): (&'s mut Slot<'a>, &'a mut [u64], Criterion<'a>),
    ) -> Result<&'s mut Search<'a>, Error> {
        let posed = self.pose(network, goal, criterion, &mut memory);
        let problem = posed.as_ref().map_err(|&error| error)?;
        Search::new_in(slot, problem, &goal.settings, memory)
    }

    #[inline(never)]
    fn pose<'a>(
        &mut self,
        network: &mut Network<'_>,
        goal: &Goal<'_>,
        criterion: Criterion<'a>,
        memory: &mut &'a mut [u64],
    ) -> Result<Problem<'a>, Error> {
        network.topology.clear_marks(ArcFlags::RECENT);
        let nodes = network.topology.node_slots;
        let columns = goal.columns(network.ratios.pools);
        let (ends, costs) = self.copy_links(network, columns, memory);
        let mut rules = RuleSet::default();
        if let Some(stretch) = goal.max_stretch.filter(|_| !IS_LEAN) {
            let longest = take(memory, nodes);
            self.limit_lengths(network, (costs, columns), stretch, longest);
            rules.insert(Rule::MaxLengthByNode(longest));
        } else if goal.surcharge.is_any() {
            // A limit on stretch is one on the true costs, and so goes without this.
            self.find_lengths(network, (costs, columns));
            self.is_surcharged = goal
                .surcharge
                .add_to(ends, (costs, columns), network, self.scope);
        }
        let network = &*network;

        let [roots, traffic, children, depths]: [&mut [u32]; 4] = [
            take(memory, nodes + 1),
            take(memory, nodes),
            take(memory, nodes),
            take(memory, nodes),
        ];
        let (loads, mains): (&mut [i64], &mut [u8]) = (take(memory, nodes), take(memory, nodes));
        let mut limits_load = false;
        let (mut root_count, mut limits_children, mut limits_depth) = (0, false, false);
        for (slot, node) in network.topology.all_nodes().iter().enumerate() {
            if node.is_root() || !self.scope.has_node(network, slot) {
                roots[root_count] = slot as u32;
                root_count += 1;
            }
            traffic[slot] = if node.is(NodeFlags::KNOWN) {
                node.traffic
            } else {
                0
            };
            (children[slot], depths[slot]) = (network.child_limit(slot), network.depth_limit(slot));
            limits_children |= children[slot] != u32::MAX;
            limits_depth |= depths[slot] != u32::MAX;
            loads[slot] = match (node.max_load, goal.max_load) {
                (u32::MAX, u32::MAX) => i64::MAX,
                (u32::MAX, most) | (most, _) => most.into(),
            };
            limits_load |= loads[slot] != i64::MAX;
            mains[slot] = node.is(NodeFlags::MAINS).into();
        }
        if limits_load {
            rules.insert(Rule::MaxLoadByNode(loads));
        }
        if limits_children {
            rules.insert(Rule::MaxChildrenByNode(children));
        }
        if limits_depth {
            rules.insert(Rule::MaxDepthByNode(depths));
        }
        if network.is_directed() {
            rules.insert(Rule::Directed);
        }
        // One more required link than a tree has is already too many, so the rest need no room.
        let (roots, room) = roots.split_at_mut(root_count);
        rules.insert(Rule::Required(list_links(network, room, &|route| {
            self.requires(network, route)
        })));
        if let Some(most) = goal.max_changes.filter(|_| self.limits_changes) {
            let is_settled = |route| network.topology.is(route, ArcFlags::SETTLED);
            let current = list_links(network, take(memory, nodes), &is_settled);
            let forced = (0..network.topology.arc_slots)
                .filter(|&route| is_route(network, route) && !is_settled(route));
            if !current.is_empty() {
                let most = most.max(forced.count() as u32);
                rules.insert(Rule::MaxChanges { current, most });
            }
        }

        let graph = Graph::new(nodes, ends, columns, &*costs)?;
        let builder = (goal.builder)(graph, criterion)
            .rules(rules)
            .energy(
                goal.energy,
                goal.receive_cost.into(),
                bytemuck::checked::cast_slice(mains),
            )
            .objective(goal.objective);
        builder.roots(roots).traffic(traffic).build()
    }

    /// A required link that has failed is not. Of a directed one's two routes, the repair's is.
    fn requires(self, network: &Network<'_>, route: usize) -> bool {
        let follows_repair = network.is_directed() || self.scope == Scope::Reached;
        network.topology.is(route, ArcFlags::REQUIRED)
            && Scope::Working.has_route(network, route)
            && (!follows_repair || is_in_use(network, route))
    }

    fn copy_links<'a>(
        self,
        network: &Network<'_>,
        scenarios: usize,
        memory: &mut &'a mut [u64],
    ) -> (&'a mut [[Index; 2]], &'a mut [u16]) {
        let topology = &network.topology;
        let links = link_of(network, topology.arc_slots) as usize;
        let ends: &mut [[Index; 2]] = take(memory, links);
        let costs: &mut [u16] = take(memory, links * scenarios);
        for (link, ends) in ends.iter_mut().enumerate() {
            let (route, row) = (
                route_of(network, link),
                &mut costs[link * scenarios..][..scenarios],
            );
            let sum = network.ratios.costs(network.carrier(route), row);
            if scenarios == 1 {
                row[0] = (sum / network.ratios.pools as u32) as u16;
            }
            if !self.scope.has_route(network, route) {
                // Spread out, so that no node has a long list of them.
                *ends = [(link % topology.node_slots) as Index; 2];
                continue;
            }
            *ends = [topology.head(route) as Index, topology.tail(route) as Index];
            if self.scope == Scope::Doubtful && network.health(route) != Health::Working {
                row.fill(network.ratios.model.highest_cost());
            }
        }
        (ends, costs)
    }

    /// Writes as the distances the least sums of all costs along each node's paths.
    fn find_lengths(self, network: &mut Network<'_>, (costs, scenarios): (&[u16], usize)) {
        network.find_distances(&|network, route, before| {
            let row = &costs[link_of(network, route) as usize * scenarios..][..scenarios];
            (self.scope.has_route(network, route))
                .then(|| before.saturating_add(row.iter().map(|&cost| u32::from(cost)).sum()))
        });
    }

    fn limit_lengths(
        self,
        network: &mut Network<'_>,
        costs: (&[u16], usize),
        stretch: u32,
        longest: &mut [i64],
    ) {
        self.find_lengths(network, costs);
        for (longest, &shortest) in longest.iter_mut().zip(&*network.distances) {
            // In two parts, which spares a device the division of 64 bits.
            let (thousands, rest) = (i64::from(shortest / 1000), shortest % 1000);
            *longest = match shortest {
                FAR => i64::MAX,
                _ => {
                    thousands * i64::from(stretch)
                        + i64::from(rest * (stretch / 1000) + rest * (stretch % 1000) / 1000)
                }
            };
        }
    }
}
