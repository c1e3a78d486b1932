//! Random networks and events, with every plan held against the rules and a brute force.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use owatree_firmware::planner::{
    Address, Capacity, Command, Criterion, Flow, LinkRule, NodeRules, Objective, Planner, Policy,
    Progress, Reading, Route, Sample, Status,
};

use crate::mesh::empty;

const NODES: u64 = 6;
const WEIGHTS: [&[i64]; 3] = [&[2, 1], &[1, 0], &[1, 3]];

type Parents = BTreeMap<Address, Address>;

/// What the planner has been told, kept apart from it.
struct World {
    weights: &'static [i64],
    objective: Objective,
    flow: Flow,
    /// On depth, children and degree.
    limits: [Option<u16>; 3],
    stretch: Option<u32>,
    rules: Vec<NodeRules>,
    /// Each direction's steady delivery ratios.
    ratios: BTreeMap<(Address, Address), [u16; 2]>,
    down: BTreeSet<Address>,
}

impl World {
    fn new(rng: &mut Rng) -> Self {
        let limit = |rng: &mut Rng, odds, least| (rng.u8(..odds) == 0).then(|| rng.u16(least..4));
        let mut rules = vec![NodeRules::RELAY; NODES as usize];
        for (node, rules) in rules.iter_mut().enumerate() {
            (rules.root, rules.traffic) = (node == 0 || rng.u8(..12) == 0, rng.u32(..4));
            (rules.max_depth, rules.max_children) = (limit(rng, 12, 1), limit(rng, 8, 0));
            rules.max_degree = limit(rng, 12, 0);
        }
        Self {
            weights: WEIGHTS[rng.usize(..3)],
            objective: [Objective::Paths, Objective::Links][rng.usize(..2)],
            flow: [Flow::Both, Flow::Both, Flow::Up, Flow::Down][rng.usize(..4)],
            limits: [limit(rng, 3, 2), limit(rng, 3, 1), limit(rng, 4, 2)],
            stretch: (rng.u8(..4) == 0).then(|| rng.u32(1000..1500)),
            rules,
            ratios: BTreeMap::new(),
            down: BTreeSet::new(),
        }
    }

    fn policy(&self) -> Policy<'static> {
        let [depth, children, degree] = self.limits.map(|limit| limit.map_or(u32::MAX, u32::from));
        let policy = Policy::new(Criterion::owa(self.weights))
            .objective(self.objective)
            .flow(self.flow);
        let policy = policy
            .max_depth(depth)
            .max_children(children)
            .max_degree(degree);
        self.stretch
            .map_or(policy, |stretch| policy.max_stretch(stretch))
    }

    fn costs(&self, child: Address, parent: Address) -> Option<[i64; 2]> {
        if self.down.contains(&child) || self.down.contains(&parent) {
            return None;
        }
        let (up, down) = (
            self.ratios.get(&(child, parent))?,
            self.ratios[&(parent, child)],
        );
        Some([0, 1].map(|scenario| {
            let [up, down] = [up[scenario], down[scenario]].map(|ratio| f64::from(ratio) / 1000.0);
            let delivered = match self.flow {
                Flow::Up => up,
                Flow::Down => down,
                _ => up * down,
            };
            (128.0 / delivered).round() as i64
        }))
    }

    /// The links from a node to its root, if they lead there.
    fn path(&self, parents: &Parents, mut node: Address) -> Option<Vec<[i64; 2]>> {
        let mut path = Vec::new();
        while let Some(&parent) = parents.get(&node).filter(|_| path.len() <= parents.len()) {
            path.push(self.costs(node, parent)?);
            node = parent;
        }
        self.rules[node as usize].root.then_some(path)
    }

    /// The value of parents that keep to the limits, the stretch aside.
    fn value(&self, parents: &Parents) -> Option<i64> {
        let mut totals = [0; 2];
        for (node, rules) in (0..).zip(&self.rules) {
            let path = if parents.contains_key(&node) {
                self.path(parents, node)?
            } else {
                Vec::new()
            };
            let children = parents.values().filter(|&&parent| parent == node).count();
            let counts = [path.len(), children, children + path.len().min(1)];
            let own = [rules.max_depth, rules.max_children, rules.max_degree];
            if (0..3).any(|kind| {
                own[kind]
                    .or(self.limits[kind])
                    .is_some_and(|most| counts[kind] > most.into())
            }) {
                return None;
            }
            let (links, times) = match self.objective {
                Objective::Paths => (path.len(), rules.traffic.into()),
                _ => (1, 1),
            };
            for costs in path.iter().take(links) {
                totals = [0, 1].map(|scenario| totals[scenario] + times * costs[scenario]);
            }
        }
        Some(
            self.weights[0] * totals[0].max(totals[1]) + self.weights[1] * totals[0].min(totals[1]),
        )
    }

    /// The best value of a tree over exactly these nodes.
    fn optimum(&self, nodes: &[Address]) -> Option<i64> {
        let children: Vec<_> = nodes
            .iter()
            .filter(|&&node| !self.rules[node as usize].root)
            .collect();
        let mut trees = vec![Parents::new()];
        for &&child in &children {
            let parents = nodes
                .iter()
                .filter(|&&parent| self.costs(child, parent).is_some());
            let grow = |&parent| {
                trees
                    .iter()
                    .map(move |tree| tree.clone().into_iter().chain([(child, parent)]).collect())
            };
            trees = parents.flat_map(grow).collect();
        }
        let length =
            |tree: &Parents, node| Some(self.path(tree, node)?.as_flattened().iter().sum::<i64>());
        for &&node in &children {
            if let (Some(stretch), Some(shortest)) = (self.stretch, self.shortest(nodes, node)) {
                trees.retain(|tree| {
                    length(tree, node).is_some_and(|it| it * 1000 <= shortest * i64::from(stretch))
                });
            }
        }
        trees.iter().filter_map(|tree| self.value(tree)).min()
    }

    fn shortest(&self, open: &[Address], node: Address) -> Option<i64> {
        if self.rules[node as usize].root {
            return Some(0);
        }
        let rest: Vec<_> = open
            .iter()
            .copied()
            .filter(|&other| other != node)
            .collect();
        let over = |&parent: &Address| {
            Some(self.costs(node, parent)?.iter().sum::<i64>() + self.shortest(&rest, parent)?)
        };
        rest.iter().filter_map(over).min()
    }

    fn change(&mut self, rng: &mut Rng, planner: &mut Planner) {
        let (a, b) = (rng.u64(..NODES), rng.u64(..NODES));
        if a == b {
            let is_down = !self.down.remove(&a) && rng.bool() && self.down.insert(a);
            planner
                .apply(if is_down {
                    Command::NodeDown(a)
                } else {
                    Command::NodeUp(a)
                })
                .unwrap();
        } else if self
            .ratios
            .remove(&(a, b))
            .and(self.ratios.remove(&(b, a)))
            .is_some()
        {
            planner.apply(Command::RemoveLink([a, b])).unwrap();
        } else {
            for ends in [(a, b), (b, a)] {
                self.ratios
                    .insert(ends, [0; 2].map(|_| rng.u16(400..=1000)));
            }
            planner
                .apply(Command::SetLink([a, b], LinkRule::Free))
                .unwrap();
        }
    }

    fn report(&self, time: u32, planner: &mut Planner) {
        for (&(from, to), ratios) in &self.ratios {
            for (scenario, &ratio) in (0..).zip(ratios) {
                let reading = Reading::new(time, from, to, Sample::Ratio(ratio));
                assert!(
                    planner
                        .report(reading.in_scenario(scenario))
                        .unwrap()
                        .is_nothing()
                );
            }
        }
        planner.replan();
    }

    /// Checks the plan, and the way to it from the last.
    fn follow(&self, planner: &Planner, last: &mut (u32, Vec<Route>)) -> Parents {
        let routes: Vec<Route> = planner.routes().collect();
        let parents_of = |routes: &[Route]| -> Parents {
            routes
                .iter()
                .filter_map(|route| Some((route.node, route.parent?)))
                .collect()
        };
        let (parents, mut on_the_way) = (parents_of(&routes), parents_of(&last.1));
        assert!(self.value(&parents).is_some(), "{routes:?}");
        for route in &routes {
            let gist = |route: &Route| {
                (
                    route.node,
                    route.parent,
                    route.backup,
                    route.depth.is_some(),
                )
            };
            let is_new = !last.1.iter().any(|old| gist(old) == gist(route));
            assert!(!is_new || (route.since > last.0 && route.since <= planner.plan_number()));
            let Some(parent) = route.parent else {
                on_the_way.remove(&route.node);
                continue;
            };
            on_the_way.insert(route.node, parent);
            assert_eq!(
                self.path(&on_the_way, route.node)
                    .map(|path| path.len() as u16),
                route.depth
            );
            if let Some(backup) = route.backup {
                let mut switched = parents.clone();
                switched.insert(route.node, backup);
                assert!(
                    backup != parent && self.value(&switched).is_some(),
                    "{route:?}"
                );
            }
        }
        let roots = routes.iter().filter(|route| route.depth == Some(0)).count();
        for dead in routes
            .iter()
            .filter(|route| route.parent.is_some() || roots > 1)
        {
            let next = |node: &Address| match planner.route(*node)? {
                route if route.parent == Some(dead.node) => route.backup,
                route => route.parent,
            };
            let loops = |node| {
                std::iter::successors(Some(node), next)
                    .nth(NODES as usize)
                    .is_some()
            };
            assert!(!parents.keys().copied().any(loops), "{routes:?}");
        }
        *last = (planner.plan_number(), routes);
        parents
    }
}

#[test]
fn every_plan_keeps_to_the_rules_and_a_proved_one_is_the_best() {
    let (mut proved, mut stranded) = (0, 0);
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let mut world = World::new(rng);
        let policy = if rng.bool() {
            world.policy()
        } else {
            world.policy().with_plain_search()
        };
        let (mut planner, mut last) = (
            empty(Capacity::new(NODES as usize, 15, 2), policy),
            (0, Vec::new()),
        );
        for (node, &rules) in (0..).zip(&world.rules) {
            planner.apply(Command::SetNode(node, rules)).unwrap();
        }
        for time in 0..8 {
            for _ in 0..if time == 0 { 14 } else { 2 } {
                world.change(rng, &mut planner);
            }
            world.report(time, &mut planner);
            // Half of the searches are overtaken by the next events.
            let mut steps = if rng.bool() {
                rng.usize(..12)
            } else {
                usize::MAX
            };
            let mut parents = world.follow(&planner, &mut last);
            while steps > 0 && planner.is_busy() {
                if planner.step() == Progress::Finished || planner.plan_number() != last.0 {
                    parents = world.follow(&planner, &mut last);
                }
                steps -= 1;
            }
            if planner.is_busy() {
                continue;
            }

            let reached: Vec<_> = last
                .1
                .iter()
                .filter(|it| it.depth.is_some())
                .map(|it| it.node)
                .collect();
            // A root that has lost all its links is silent.
            let is_heard = |node| {
                !world.rules[node as usize].root || world.ratios.keys().any(|ends| ends.0 == node)
            };
            let alive: Vec<_> = (0..NODES)
                .filter(|&node| !world.down.contains(&node) && is_heard(node))
                .collect();
            let (outcome, value) = (planner.outcome(), world.value(&parents));
            assert!(
                alive.iter().all(|node| reached.contains(node)) || world.optimum(&alive).is_none(),
                "seed {seed}"
            );
            if outcome.status == Status::Optimal {
                assert_eq!(
                    (value, outcome.value),
                    (world.optimum(&reached), value.map(i128::from)),
                    "seed {seed}"
                );
                proved += 1;
            } else {
                assert!(world.optimum(&alive).is_none(), "seed {seed}");
                stranded += 1;
            }
        }
    }
    assert!(proved > 1500 && stranded > 50, "{proved} and {stranded}");
}

#[test]
fn a_search_changes_no_more_links_than_it_may() {
    let mut limited = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let policy = Policy::new(Criterion::owa(&[1])).max_changes(1);
        let mut planner = empty(Capacity::new(8, 28, 1), policy);
        planner.apply(Command::SetNode(0, NodeRules::ROOT)).unwrap();
        for node in 1..8 {
            planner
                .apply(Command::SetParent {
                    node,
                    parent: node - 1,
                })
                .unwrap();
        }
        let links = |planner: &Planner| -> BTreeSet<_> {
            let ends = planner
                .routes()
                .filter_map(|route| Some((route.node, route.parent?)));
            ends.map(|(a, b)| (a.min(b), a.max(b))).collect()
        };
        for (a, b) in (0..8).flat_map(|a| (0..a).map(move |b| (a, b))) {
            planner
                .report(Reading::new(0, a, b, Sample::Etx(rng.u16(128..400))))
                .unwrap();
        }
        for _ in 0..3 {
            planner.replan();
            let before = links(&planner);
            while planner.step() == Progress::Running {}
            let new = links(&planner).difference(&before).count();
            assert!(new <= 1, "seed {seed}");
            limited += new;
        }
    }
    assert!(limited > 550);
}
