//! A search that gives away every half it can, as under threads, against brute force.

use owatree_core::{MAX_WEIGHT_MASS, Objective, Progress, Search, Settings, Status};
use owatree_tests::verify::assert_truthful;
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

fn pass_trees(from: &Search<'_>, to: &mut Search<'_>) {
    for tree in (0..).map_while(|rank| from.tree(rank)) {
        to.offer(&tree.links().collect::<Vec<_>>()).unwrap();
    }
}

fn give(search: &mut Search<'_>, jobs: &mut Vec<Vec<u64>>) {
    if let Some(words) = search.job_words() {
        let mut job = vec![u64::MAX; words];
        search.give(&mut job);
        jobs.push(job);
    }
}

/// Runs a leader and one helper, shows the leader to `watch` after each step, and counts the jobs.
fn share(case: &Case, settings: Settings, seed: u64, mut watch: impl FnMut(&Search<'_>)) -> usize {
    let mut jobs_done = 0;
    case.with_problem(|problem| {
        // With ample memory, listing leaves few nodes to share. The least has no flow bound.
        let words = match seed % 2 {
            0 => problem.least_memory_words(&settings),
            _ => problem.memory_words(&settings),
        };
        let mut memories = [(); 2].map(|()| vec![u64::MAX; words]);
        let [mut leader, mut helper] = memories
            .each_mut()
            .map(|memory| Search::new(problem, settings, memory).unwrap());
        let mut jobs = Vec::new();
        while leader.run(0) == Progress::Running {
            watch(&leader);
            give(&mut leader, &mut jobs);
            if leader.is_waiting() {
                while let Some(mut job) = jobs.pop() {
                    helper.take_on(&mut job);
                    pass_trees(&leader, &mut helper);
                    while helper.run(0) == Progress::Running {
                        give(&mut helper, &mut jobs);
                    }
                    jobs_done += 1;
                }
                pass_trees(&helper, &mut leader);
                leader.release(0);
            }
        }
        assert!(jobs.is_empty(), "seed {seed}");
        watch(&leader);
    });
    jobs_done
}

/// Holds a shared search against brute force, and counts its jobs.
fn shared_search_agrees(case: &Case, wanted: usize, seed: u64) -> usize {
    let (trees, mut status, mut keys) = (brute::all_trees(case), Status::Unknown, Vec::new());
    let jobs_done = share(case, Settings::new().best(wanted), seed, |leader| {
        assert_truthful(case, leader, &trees, &format!("seed {seed}"));
        status = leader.status();
        if status == Status::Optimal {
            let listed = |rank| {
                let links: Vec<u32> = leader.tree(rank)?.links().collect();
                Some(&trees.iter().find(|tree| tree.links == links)?.key)
            };
            keys = (0..).map_while(listed).collect();
        }
    });
    assert_eq!(status == Status::Optimal, !trees.is_empty(), "seed {seed}");
    let expected: Vec<_> = trees.iter().take(wanted).map(|tree| &tree.key).collect();
    assert_eq!(keys, expected, "seed {seed}");
    jobs_done
}

fn limited_mesh(random: &mut Random, nodes: usize, chords: usize) -> Case {
    let mut case = awkward::mesh(random, nodes, chords, 4);
    case.roots.push(0);
    case.objective = [Objective::Links, Objective::Paths][random.below(2)];
    case.max_depth = [None, Some(3), Some(4)][random.below(3)];
    case.max_children = [None, Some(2), Some(3)][random.below(3)];
    case
}

#[test]
fn a_shared_search_finds_the_best_trees() {
    let mut jobs_done = 0;
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 7);
        awkward::any_criterion(&mut random, &mut case);
        let wanted = 1 + random.below(2) * random.below(6);
        jobs_done += shared_search_agrees(&case, wanted, seed);
    }
    assert!(jobs_done > 0);
}

/// The mean has a shortcut, which leaves work to share only if prices are too wide for its keys.
#[test]
fn a_helper_keeps_to_its_job_where_a_shortcut_falls_short() {
    let mut jobs_done = 0;
    for seed in seeds(5) {
        let mut random = Random::new(seed);
        let ends: Vec<[u32; 2]> = (0..270).map(|link| [link % 2, 2]).collect();
        let costs = (ends.iter())
            .map(|[node, _]| 1001 * i64::from(*node) + random.between(0..=9))
            .collect();
        let case = Case::new(3, ends, 1, costs, Formula::Owa(vec![MAX_WEIGHT_MASS - 1]));
        jobs_done += shared_search_agrees(&case, 1, seed);
    }
    assert!(jobs_done > 0);
}

#[test]
fn a_shared_search_finds_the_best_trees_under_path_costs_and_limits() {
    let mut jobs_done = 0;
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let case = limited_mesh(&mut random, 8, 9);
        jobs_done += shared_search_agrees(&case, 1 + random.below(30), seed);
    }
    assert!(jobs_done > 0);
}

/// These also branch on the busiest node's energy.
#[test]
fn a_shared_search_finds_the_trees_that_spare_the_relays() {
    let mut jobs_done = 0;
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let mut case = awkward::mesh(&mut random, 8, 9, 1);
        (case.objective, case.formula) = (Objective::Energy, Formula::Owa(vec![1]));
        (case.roots, case.receive_cost) = (vec![0], random.between(0..=20));
        jobs_done += shared_search_agrees(&case, 1 + random.below(30), seed);
    }
    assert!(jobs_done > 0);
}

/// These branch on depths under the flow bound, and have too many trees to list.
#[test]
fn sharing_loses_none_of_many_best_trees_of_a_larger_mesh() {
    let values = |search: &Search<'_>| -> Vec<i128> {
        let trees = (0..).map_while(|rank| search.tree(rank));
        trees.map(|tree| tree.value()).collect()
    };
    let (settings, mut jobs_done) = (Settings::new().best(40), 0);
    for seed in seeds(20) {
        let case = limited_mesh(&mut Random::new(seed), 16, 30);
        let mut shared = Vec::new();
        jobs_done += share(&case, settings, seed, |leader| shared = values(leader));
        case.with_problem(|problem| {
            let mut memory = vec![0; problem.least_memory_words(&settings)];
            let mut alone = Search::new(problem, settings, &mut memory).unwrap();
            alone.run(u64::MAX);
            assert_eq!(shared, values(&alone), "seed {seed}");
        });
    }
    assert!(jobs_done > 0);
}
