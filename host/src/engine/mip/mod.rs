//! Branch and cut on the flow model with the Lorenz objective, over minilp.
//!
//! The LP chooses where to branch, finds trees, and says when a node looks finished. None of that
//! is trusted. A tree is checked in integers, and a node is closed only if the core's linear bound,
//! which is this LP's dual, confirms it in integers. Otherwise the core branches by itself. So a
//! false verdict, a panic or a stall in minilp costs time, and never an answer.

pub(crate) mod abandon;
mod cuts;
pub(crate) mod flow;
pub(crate) mod lorenz;
pub(crate) mod program;
mod pseudo_costs;
mod relaxation;

use std::sync::Arc;
use std::time::{Duration, Instant};

use owatree_core::{Criterion, Graph, Problem, Search};

use self::abandon::Lost;
use self::pseudo_costs::{Branch, PseudoCosts};
use self::relaxation::{Colouring, Model, Relaxed};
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
    root: Option<Relaxed>,
    /// The LPs that were split on the way to the last node, for warm starts.
    path: Vec<(Relaxed, Branch)>,
    pseudo_costs: PseudoCosts,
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
            root: None,
            path: Vec::new(),
            pseudo_costs: PseudoCosts::new(problem.graph().links()),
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
        let Some(model) = self
            .model
            .clone()
            .or_else(|| self.build_model(search, &colouring, control))
        else {
            return;
        };
        let solved = self.solve(&model, &colouring, cutoff, control);
        // Without the root's LP, every node would have to start afresh.
        if self.model.replace(model.clone()).is_none() {
            self.root.clone_from(&solved);
            self.has_given_up |= solved.is_none();
        }

        // A node that is not split here is left to the search, to confirm or to split.
        let Some(relaxed) = solved.filter(|relaxed| !model.is_over(relaxed.objective(), cutoff))
        else {
            return;
        };
        match self
            .pseudo_costs
            .choose(model.fractional(&relaxed, &colouring))
            .zip(search.node())
        {
            Some((branch, node)) => {
                node.split(branch.link as u32, self.pseudo_costs.takes_first(&branch));
                self.path.push((relaxed, branch));
            }
            None => {
                // An LP that is whole and yet no tree is refused.
                let _ = search.offer(&model.rounded(&relaxed));
            }
        }
    }

    /// A large model takes seconds to build, so that too is a job, with its own copy of the data.
    fn build_model(
        &mut self,
        search: &Search<'_>,
        colouring: &Colouring,
        control: &Control<'_>,
    ) -> Option<Arc<Model>> {
        let [blue, red] = [true, false].map(|colour| {
            let links = (0..)
                .zip(colouring)
                .filter(|(_, given)| **given == Some(colour));
            links.map(|(link, _)| link).collect::<Vec<u32>>()
        });
        let (graph, weights) = (self.problem.graph(), self.weights.to_vec());
        let (nodes, ends, roots) = (
            graph.nodes(),
            graph.ends().to_vec(),
            self.problem.roots().to_vec(),
        );
        let costs: Vec<i64> = (0..ends.len())
            .flat_map(|link| (0..graph.scenarios()).map(move |scenario| graph.cost(link, scenario)))
            .collect();
        let offsets =
            (search.ideal()).map_or(vec![0; weights.len()], |(totals, _)| totals.to_vec());
        let maximize = self.problem.criterion().is_maximized();
        let job = move || {
            let graph = Graph::new(nodes, &ends, weights.len(), &costs[..]).ok()?;
            let owa = Criterion::owa(&weights);
            let plain = Problem::builder(graph, if maximize { owa.maximize() } else { owa });
            let coloured = plain
                .roots(&roots)
                .required(&blue)
                .forbidden(&red)
                .build()
                .ok()?;
            Some(Arc::new(Model::new(&coloured, &weights, &offsets)))
        };
        let model = abandon::run(job, || control.should_stop()).ok().flatten();
        self.has_given_up = model.is_none();
        model
    }

    /// The node's LP, from that of its nearest ancestor. `None` if minilp gives none.
    fn solve(
        &mut self,
        model: &Arc<Model>,
        colouring: &Arc<Colouring>,
        cutoff: i128,
        control: &Control<'_>,
    ) -> Option<Relaxed> {
        let is_elsewhere = |(relaxed, branch): &mut (Relaxed, Branch)| {
            colouring[branch.link].is_none() || !relaxed.holds_for(colouring)
        };
        while self.path.pop_if(is_elsewhere).is_some() {}
        self.counts.relaxations += 1;
        let mut latest = self
            .path
            .last()
            .map(|(relaxed, _)| relaxed)
            .or(self.root.as_ref())
            .cloned();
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
        if let Some(((_, branch), relaxed)) = self.path.last().zip(latest.as_ref()) {
            let taken = colouring[branch.link] == Some(true);
            self.pseudo_costs.learn(*branch, taken, relaxed.objective());
        }
        latest
    }
}
