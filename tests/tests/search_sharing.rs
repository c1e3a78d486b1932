//! A search that gives away every half it can, as under threads, against brute force.

use owatree_core::{MAX_WEIGHT_MASS, Progress, Search, Settings, Status};
use owatree_tests::verify::assert_truthful;
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

fn pass_trees(from: &Search<'_>, to: &mut Search<'_>) {
    for tree in (0..).map_while(|rank| from.tree(rank)) {
        to.offer(&tree.links().collect::<Vec<_>>()).unwrap();
    }
}

fn give(search: &mut Search<'_>, words: usize, jobs: &mut Vec<Vec<u64>>) {
    if search.can_give() {
        let mut job = vec![u64::MAX; words];
        search.give(&mut job);
        jobs.push(job);
    }
}

/// Holds a leader and one helper against brute force, and counts the helper's jobs.
fn shared_search_agrees(case: &Case, wanted: usize, seed: u64) -> usize {
    let mut jobs_done = 0;
    let (settings, trees) = (Settings::new().best(wanted), brute::all_trees(case));
    case.with_problem(|problem| {
        // With ample memory, listing leaves few nodes to share.
        let words = match seed % 2 {
            0 => problem.least_memory_words(&settings),
            _ => problem.memory_words(&settings),
        };
        let mut memories = [(); 2].map(|()| vec![u64::MAX; words]);
        let [mut leader, mut helper] = memories
            .each_mut()
            .map(|memory| Search::new(problem, settings, memory).unwrap());
        let (words, mut jobs) = (Search::job_words(problem), Vec::new());
        while leader.run(0) == Progress::Running {
            assert_truthful(case, &leader, &trees, &format!("seed {seed}"));
            give(&mut leader, words, &mut jobs);
            if leader.is_waiting() {
                while let Some(mut job) = jobs.pop() {
                    helper.take_on(&mut job);
                    pass_trees(&leader, &mut helper);
                    while helper.run(0) == Progress::Running {
                        give(&mut helper, words, &mut jobs);
                    }
                    jobs_done += 1;
                }
                pass_trees(&helper, &mut leader);
                leader.release(0);
            }
        }
        assert!(jobs.is_empty(), "seed {seed}");
        assert_eq!(
            leader.status() == Status::Optimal,
            !trees.is_empty(),
            "seed {seed}"
        );
        for (rank, expected) in trees.iter().take(wanted).enumerate() {
            let links: Vec<u32> = leader.tree(rank).unwrap().links().collect();
            let found = trees.iter().find(|tree| tree.links == links).unwrap();
            assert_eq!(found.key, expected.key, "seed {seed}, rank {rank}");
        }
    });
    jobs_done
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
