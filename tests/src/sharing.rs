//! A search that gives away every half it can, as under threads.

use owatree_core::{Progress, Search, Settings, Status};

use crate::verify::assert_truthful;
use crate::{Case, brute};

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
pub fn share(
    case: &Case,
    settings: Settings,
    seed: u64,
    mut watch: impl FnMut(&Search<'_>),
) -> usize {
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
///
/// # Panics
/// If anything that the leader says is untrue.
pub fn shared_search_agrees(case: &Case, wanted: usize, seed: u64) -> usize {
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
