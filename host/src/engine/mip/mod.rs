//! Branch and cut on the flow model with the Lorenz objective, over minilp.
//!
//! The LP chooses where to branch, finds trees, and says when a node looks finished. None of that
//! is trusted. A tree is checked in integers, and a node is closed only if the core's linear bound,
//! which is this LP's dual, confirms it in integers. Otherwise the core branches by itself. So a
//! false verdict, a panic or a stall in minilp costs time, and never an answer.

mod abandon;
mod cuts;
pub(crate) mod flow;
pub(crate) mod lorenz;
pub(crate) mod program;
mod relaxation;

use std::sync::Arc;
use std::time::{Duration, Instant};

use owatree_core::{Problem, Search};

use self::abandon::Lost;
use self::relaxation::{Advice, Colouring, Model, Relaxed};
use super::Control;

/// A job that takes longer than this is taken to cycle.
const PATIENCE: Duration = Duration::from_secs(60);
/// Cuts that have not converged after this many jobs at one node are left at that.
const JOBS_A_NODE: usize = 200;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    /// Nodes whose LP was solved.
    pub(crate) relaxations: u64,
    pub(crate) cuts: u64,
    /// Panics and stalls of minilp.
    pub(crate) faults: u64,
}

/// Steers a search that branches by the linear bound.
pub(crate) struct BranchAndCut<'a> {
    problem: Problem<'a>,
    weights: &'a [i64],
    model: Option<Arc<Model>>,
    /// Solved LPs on the way from the root to the last node, for warm starts.
    path: Vec<Relaxed>,
    has_given_up: bool,
    pub(crate) counts: Counts,
}

impl<'a> BranchAndCut<'a> {
    /// The weights must not rise.
    pub(crate) fn new(problem: &Problem<'a>, weights: &'a [i64]) -> Self {
        Self {
            problem: *problem,
            weights,
            model: None,
            path: Vec::new(),
            has_given_up: false,
            counts: Counts::default(),
        }
    }

    /// If the search has just entered a node, solves its LP and passes on what that suggests.
    pub(crate) fn visit(&mut self, search: &mut Search<'_>, control: &Control<'_>) {
        let Some(node) = search.node().filter(|_| !self.has_given_up) else {
            return;
        };
        let mut colouring = vec![Some(false); self.problem.graph().links()];
        node.blue_links()
            .for_each(|link| colouring[link as usize] = Some(true));
        node.open_links()
            .for_each(|link| colouring[link as usize] = None);
        let (colouring, cutoff) = (Arc::from(colouring), node.cutoff());
        if self.model.is_none() {
            self.model = self.build_model(search, &colouring);
        }
        match self.solve(&colouring, cutoff, control) {
            Advice::Close => {}
            Advice::Tree(links) => drop(search.offer(&links)),
            Advice::Split { link, take_first } => {
                if let Some(node) = search.node() {
                    node.split(link, take_first);
                }
            }
        }
        // Without the root's LP, every node would have to start afresh.
        self.has_given_up |= self.path.is_empty();
    }

    fn build_model(&self, search: &Search<'_>, colouring: &Colouring) -> Option<Arc<Model>> {
        let [blue, red] = [true, false].map(|colour| {
            let links = (0..)
                .zip(colouring)
                .filter(|(_, given)| **given == Some(colour));
            links.map(|(link, _)| link).collect::<Vec<u32>>()
        });
        let coloured = self
            .problem
            .to_builder()
            .required(&blue)
            .forbidden(&red)
            .build()
            .ok()?;
        let zeros = vec![0; self.weights.len()];
        let offsets = search.ideal().map_or(&zeros[..], |(totals, _)| totals);
        Some(Arc::new(Model::new(&coloured, self.weights, offsets)))
    }

    fn solve(&mut self, colouring: &Arc<Colouring>, cutoff: i128, control: &Control<'_>) -> Advice {
        let Some(model) = self.model.clone() else {
            return Advice::Close;
        };
        while self
            .path
            .pop_if(|relaxed| !relaxed.holds_for(colouring))
            .is_some()
        {}
        self.counts.relaxations += 1;
        let mut latest = self.path.last().cloned();
        for _ in 0..JOBS_A_NODE {
            let (model, colouring, start) = (model.clone(), colouring.clone(), Instant::now());
            let job = move || model.tighten(latest, &colouring, cutoff);
            latest = abandon::run(job, || control.should_stop() || start.elapsed() > PATIENCE)
                .unwrap_or_else(|lost| {
                    self.counts.faults += u64::from(!control.should_stop());
                    // Each stalled job keeps a core busy, so there is never a second.
                    self.has_given_up = lost == Lost::Abandoned;
                    None
                });
            self.counts.cuts += latest.as_ref().map_or(0, |relaxed| relaxed.cuts);
            if latest.as_ref().is_none_or(|relaxed| relaxed.is_tight) || control.should_stop() {
                break;
            }
        }
        let Some(relaxed) = latest else {
            return Advice::Close;
        };
        let advice = model.advise(&relaxed, colouring, cutoff);
        self.path
            .pop_if(|ancestor| ancestor.fixings() == relaxed.fixings());
        self.path.push(relaxed);
        advice
    }
}
