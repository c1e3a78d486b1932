//! The core's search, shared among threads.
//!
//! The calling thread leads. Whoever is busy gives its largest waiting child node to whoever is
//! idle, and all post the trees that they keep, so that each prunes with the best.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use owatree_core::{Problem, Progress, Search, Settings};

use super::Control;
use super::local::report_progress;

/// Work between two looks for idle threads: some tens of microseconds.
const SLICE: u64 = 1 << 18;
/// How long an idle thread waits for a job before it looks whether all is done.
const LEADER_NAP: Duration = Duration::from_micros(50);
const HELPER_NAP: Duration = Duration::from_millis(1);

/// Each thread has a whole search's memory.
const MOST_THREADS: usize = 256;

type Job = Vec<u64>;

struct Team<'a> {
    problem: &'a Problem<'a>,
    settings: Settings,
    jobs: (Sender<Job>, Receiver<Job>),
    /// Jobs that are given and not done. A job's trees are posted before it counts as done.
    unfinished: AtomicUsize,
    idle: AtomicUsize,
    /// The helpers' nodes that the leader has not counted yet.
    nodes: AtomicU64,
    board: Mutex<Board>,
    posted: AtomicUsize,
    is_over: AtomicBool,
}

/// Every tree that has been posted, in order.
#[derive(Default)]
struct Board {
    trees: Vec<Arc<[u32]>>,
    known: HashSet<Arc<[u32]>>,
}

/// How far one search and the board have caught up with each other.
#[derive(Default)]
struct Bookmark {
    read: usize,
    revision: u32,
}

/// Runs `leader` to its end, or until `control` stops it. Returns the helpers' uncounted nodes.
pub(super) fn run(leader: &mut Search<'_>, problem: &Problem<'_>, control: &Control<'_>) -> u64 {
    let team = Team {
        problem,
        settings: control.settings(),
        jobs: crossbeam_channel::unbounded(),
        unfinished: AtomicUsize::new(0),
        idle: AtomicUsize::new(0),
        nodes: AtomicU64::new(0),
        board: Mutex::default(),
        posted: AtomicUsize::new(0),
        is_over: AtomicBool::new(false),
    };
    let mut bookmark = Bookmark::default();
    thread::scope(|scope| {
        for _ in 1..control.threads.min(MOST_THREADS) {
            // With fewer threads than asked for, the answer only comes later.
            if thread::Builder::new()
                .spawn_scoped(scope, || team.help())
                .is_err()
            {
                break;
            }
        }
        let _ending = Ending(&team.is_over);
        team.lead(leader, &mut bookmark, control);
    });
    team.read(leader, &mut bookmark);
    team.nodes.into_inner()
}

/// Ends the work of all threads when one leaves, even by a panic.
struct Ending<'a>(&'a AtomicBool);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.store(true, SeqCst);
    }
}

impl Team<'_> {
    fn lead(&self, leader: &mut Search<'_>, bookmark: &mut Bookmark, control: &Control<'_>) {
        let should_stop = || control.should_stop() || self.is_over.load(SeqCst);
        let mut memory = self.memory();
        let mut helper = Helper::new(self, &mut memory);
        loop {
            if !leader.is_waiting() {
                if leader.run_until(SLICE, &should_stop) == Progress::Finished {
                    return;
                }
                self.exchange(leader, bookmark);
            } else if self.unfinished.load(SeqCst) == 0 {
                self.read(leader, bookmark);
                leader.release(self.nodes.swap(0, SeqCst));
            } else {
                helper.work(LEADER_NAP, &should_stop);
                self.read(leader, bookmark);
            }
            if should_stop() {
                return helper.post();
            }
            report_progress(leader, control);
        }
    }

    fn help(&self) {
        let _ending = Ending(&self.is_over);
        let should_stop = || self.is_over.load(SeqCst);
        let mut memory = self.memory();
        let mut helper = Helper::new(self, &mut memory);
        while !should_stop() {
            helper.work(HELPER_NAP, &should_stop);
        }
        helper.post();
    }

    fn memory(&self) -> Vec<u64> {
        vec![0; self.problem.memory_words(&self.settings)]
    }

    /// What a busy search does between two slices.
    fn exchange(&self, search: &mut Search<'_>, bookmark: &mut Bookmark) {
        let is_wanted = self.idle.load(SeqCst) > self.jobs.0.len();
        let job_words = is_wanted.then(|| search.job_words()).flatten();
        // A long list of trees is too dear to post at every change.
        if job_words.is_some() || search.tree(1).is_none() {
            self.post(search, bookmark);
        }
        if let Some(words) = job_words {
            let mut job = vec![0; words];
            search.give(&mut job);
            self.unfinished.fetch_add(1, SeqCst);
            self.jobs.0.send(job).expect("the team holds the receiver");
        }
        self.read(search, bookmark);
    }

    fn post(&self, search: &Search<'_>, bookmark: &mut Bookmark) {
        if std::mem::replace(&mut bookmark.revision, search.revision()) == search.revision() {
            return;
        }
        let mut board = self.board.lock().unwrap_or_else(PoisonError::into_inner);
        for tree in (0..).map_while(|rank| search.tree(rank)) {
            let links: Arc<[u32]> = tree.links().collect();
            if board.known.insert(links.clone()) {
                board.trees.push(links);
            }
        }
        self.posted.store(board.trees.len(), SeqCst);
    }

    fn read(&self, search: &mut Search<'_>, bookmark: &mut Bookmark) {
        if self.posted.load(SeqCst) == bookmark.read {
            return;
        }
        let unread = self
            .board
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .trees[bookmark.read..]
            .to_vec();
        bookmark.read += unread.len();
        // The latest are the best, and make the others quick to turn down.
        for links in unread.iter().rev() {
            search
                .offer(links)
                .expect("every search has the same rules");
        }
    }
}

/// A search that does jobs.
struct Helper<'a> {
    team: &'a Team<'a>,
    search: Search<'a>,
    bookmark: Bookmark,
    is_busy: bool,
    counted_nodes: u64,
}

impl<'a> Helper<'a> {
    fn new(team: &'a Team<'a>, memory: &'a mut [u64]) -> Self {
        let search =
            Search::new(team.problem, team.settings, memory).expect("the leader is made alike");
        Self {
            team,
            search,
            bookmark: Bookmark::default(),
            is_busy: false,
            counted_nodes: 0,
        }
    }

    /// Works on its job for a slice, or waits up to `nap` for a new one.
    fn work(&mut self, nap: Duration, should_stop: &dyn Fn() -> bool) {
        let team = self.team;
        if !self.is_busy {
            team.idle.fetch_add(1, SeqCst);
            let job = team.jobs.1.recv_timeout(nap);
            team.idle.fetch_sub(1, SeqCst);
            if let Ok(mut job) = job {
                self.search.take_on(&mut job);
                team.read(&mut self.search, &mut self.bookmark);
                self.is_busy = true;
            }
        } else if self.search.run_until(SLICE, should_stop) == Progress::Running {
            team.exchange(&mut self.search, &mut self.bookmark);
        } else {
            self.post();
            self.is_busy = false;
            team.unfinished.fetch_sub(1, SeqCst);
        }
    }

    /// Hands in its trees and its count of nodes.
    fn post(&mut self) {
        self.team.post(&self.search, &mut self.bookmark);
        let nodes = self.search.stats().nodes;
        self.team.nodes.fetch_add(
            nodes - std::mem::replace(&mut self.counted_nodes, nodes),
            SeqCst,
        );
    }
}
