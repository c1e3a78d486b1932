//! Seeded graphs, and the host's own answers to compare a device's with.

use std::ops::RangeInclusive;

use fastrand::Rng;
use owatree::Device;
use owatree_core::{Criterion, Graph, Problem, Progress, Search, Settings};
use owatree_firmware::wire::{Output, State};

pub(crate) struct Mesh {
    pub(crate) nodes: usize,
    pub(crate) ends: Vec<[u32; 2]>,
    pub(crate) scenarios: usize,
    pub(crate) costs: Vec<i64>,
}

impl Mesh {
    /// Its first `nodes - 1` links are a tree; the rest may be parallel links or loops.
    pub(crate) fn random(
        rng: &mut Rng,
        nodes: u32,
        links: usize,
        scenarios: usize,
        costs: RangeInclusive<i64>,
    ) -> Self {
        let mut ends: Vec<_> = (1..nodes).map(|node| [rng.u32(..node), node]).collect();
        ends.resize_with(links, || [rng.u32(..nodes), rng.u32(..nodes)]);
        let costs = (0..links * scenarios)
            .map(|_| rng.i64(costs.clone()))
            .collect();
        Self {
            nodes: nodes as usize,
            ends,
            scenarios,
            costs,
        }
    }

    /// Far too hard to prove during a test.
    pub(crate) fn hard() -> Self {
        Self::random(&mut Rng::with_seed(1), 100, 400, 24, 1..=60)
    }

    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph::new(self.nodes, &self.ends, self.scenarios, &self.costs[..]).unwrap()
    }

    pub(crate) fn problem<'a>(&'a self, criterion: Criterion<'a>) -> Problem<'a> {
        Problem::builder(self.graph(), criterion).build().unwrap()
    }

    pub(crate) fn csv(&self) -> String {
        let names: String = (0..self.scenarios)
            .map(|scenario| format!(",s{scenario}"))
            .collect();
        let mut text = format!("source,target{names}\n");
        for ([source, target], costs) in self.ends.iter().zip(self.costs.chunks(self.scenarios)) {
            let costs: String = costs.iter().map(|cost| format!(",{cost}")).collect();
            text += &format!("n{source},n{target}{costs}\n");
        }
        text
    }
}

/// Hands a finished search on the host to `look`.
pub(crate) fn on_host<T>(
    problem: &Problem<'_>,
    trees: usize,
    look: impl FnOnce(&mut Search<'_>) -> T,
) -> T {
    let settings = Settings::new().best(trees);
    let mut memory = vec![0; problem.memory_words(&settings)];
    let mut search = Search::new(problem, settings, &mut memory).unwrap();
    while search.run(1 << 20) == Progress::Running {}
    look(&mut search)
}

pub(crate) fn read_tree(device: &mut Device, rank: u32) -> Vec<u32> {
    device
        .read(Output::Links(rank))
        .unwrap()
        .into_iter()
        .map(|link| link.try_into().unwrap())
        .collect()
}

/// Solves on both, and says whether there is a tree.
#[track_caller]
pub(crate) fn assert_agrees(device: &mut Device, problem: &Problem<'_>) -> bool {
    device.load(problem).unwrap();
    device.solve(&[]).unwrap();
    let progress = device.wait().unwrap();
    let tree = (progress.trees > 0).then(|| read_tree(device, 0));
    let (optimum, scored) = on_host(problem, 1, |search| {
        (
            search.best().map(|tree| tree.value()),
            tree.map(|links| search.offer(&links).unwrap()),
        )
    });
    let state = if optimum.is_some() {
        State::Optimal
    } else {
        State::Infeasible
    };
    assert_eq!(
        (progress.state, progress.value, scored),
        (state, optimum, optimum),
        "{problem:?}"
    );
    optimum.is_some()
}

#[track_caller]
pub(crate) fn assert_works(device: &mut Device) {
    let mesh = Mesh::random(&mut Rng::with_seed(7), 6, 12, 2, 1..=50);
    assert!(assert_agrees(
        device,
        &mesh.problem(Criterion::owa(&[2, 1]))
    ));
}
