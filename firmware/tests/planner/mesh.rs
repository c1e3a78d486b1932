//! A planner with a made-up network around it.

use std::collections::BTreeMap;

use owatree_firmware::planner::{
    Address, Capacity, Command, Criterion, NodeRules, Planner, Policy, Progress, Reading, Sample,
};

pub(crate) const SUM: Policy = Policy::new(Criterion::owa(&[1]));

/// Node 0 is the root. Node 3 is best served by 1, and 4 by 3; both can also turn to 2.
pub(crate) const FARM: [(Address, Address, u16); 6] = [
    (1, 0, 1000),
    (2, 0, 900),
    (3, 1, 1000),
    (3, 2, 800),
    (4, 3, 1000),
    (4, 2, 600),
];

pub(crate) fn empty(capacity: Capacity, policy: Policy<'static>) -> Planner<'static> {
    let memory = vec![u64::MAX; capacity.words(&policy)].leak();
    Planner::new(capacity, policy, memory).unwrap()
}

pub(crate) struct Mesh {
    pub(crate) planner: Planner<'static>,
    /// Each link's delivery ratio, which is the same both ways and in every scenario.
    pub(crate) links: BTreeMap<(Address, Address), u16>,
    pub(crate) time: u32,
}

impl Mesh {
    pub(crate) fn new(
        capacity: Capacity,
        policy: Policy<'static>,
        links: &[(Address, Address, u16)],
    ) -> Self {
        let mut planner = empty(capacity, policy);
        planner.apply(Command::SetNode(0, NodeRules::ROOT)).unwrap();
        Self {
            planner,
            links: links.iter().map(|&(a, b, ratio)| ((a, b), ratio)).collect(),
            time: 0,
        }
    }

    /// The farm, after enough rounds for the planner to know its pace.
    pub(crate) fn farm(policy: Policy<'static>) -> Self {
        let mut mesh = Self::new(Capacity::new(8, 12, 1), policy, &FARM);
        mesh.rounds(3);
        assert_eq!(mesh.parents(), [(1, 0), (2, 0), (3, 1), (4, 3)]);
        mesh
    }

    /// Both directions of each link, for the test to filter and send.
    pub(crate) fn readings(&mut self) -> Vec<Reading> {
        self.time = self.time.wrapping_add(60);
        let both_ways = |(&(a, b), &ratio): (&(Address, Address), &u16)| {
            [(a, b), (b, a)]
                .map(|(from, to)| Reading::new(self.time, from, to, Sample::Ratio(ratio)))
        };
        self.links.iter().flat_map(both_ways).collect()
    }

    pub(crate) fn send(&mut self, readings: impl IntoIterator<Item = Reading>) {
        for reading in readings {
            assert!(self.planner.report(reading).unwrap().is_nothing());
        }
        self.plan();
    }

    pub(crate) fn plan(&mut self) {
        self.planner.replan();
        while self.planner.step() == Progress::Running {}
    }

    pub(crate) fn rounds(&mut self, count: usize) {
        for _ in 0..count {
            let readings = self.readings();
            self.send(readings);
        }
    }

    pub(crate) fn silence(&mut self, node: Address) {
        self.links.retain(|&(a, b), _| a != node && b != node);
    }

    pub(crate) fn parent(&self, node: Address) -> Option<Address> {
        self.planner.route(node)?.parent
    }

    pub(crate) fn parents(&self) -> Vec<(Address, Address)> {
        let parents: BTreeMap<_, _> = (self.planner.routes())
            .filter_map(|route| Some((route.node, route.parent?)))
            .collect();
        parents.into_iter().collect()
    }

    pub(crate) fn unreachable(&self) -> Vec<Address> {
        let routes = self.planner.routes().filter(|route| route.depth.is_none());
        let mut nodes: Vec<_> = routes.map(|route| route.node).collect();
        nodes.sort_unstable();
        nodes
    }
}
