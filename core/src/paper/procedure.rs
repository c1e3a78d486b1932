//! The paper's procedure: preprocessing, first trees, shaving, and branch and bound.
//!
//! The best tree so far is kept apart from the colouring, which only promises that a better tree is
//! left if there is one. Shaving also removes trees that tie, so it may leave none, which is a
//! proof.

use super::bounding::Bounding;
use super::phases::Shaving;
use super::ranking::{Ranking, Round};
use super::{Bound, Colours, Phases};
use crate::domain::links::Open;
use crate::domain::roles::{Branch, Domain, Mark};
use crate::memory::Arena;
use crate::meter::Pass;
use crate::model::criterion::all_scenarios;
use crate::search::handle::Handle;
use crate::stage::rank_from_worst;
use crate::target::Index;
use crate::trace::Reason;
use crate::{Aggregation, Criterion, Graph, Instance};

/// What the next step does. Links are tested in the order of their numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Begin,
    /// Finds the scenarios' least scores, and with them the first trees and the first bound.
    Floors,
    Preprocess {
        from: Index,
    },
    Rank,
    /// Bounds all that is left, before the trials and after them. That may be proof enough.
    AroundShaving {
        is_over: bool,
    },
    Shave {
        from: Index,
    },
    /// Bounds the trees that take, or drop, one link.
    Trial {
        link: Index,
        variable: Index,
        take: bool,
    },
    EnterNode,
    /// The caller may look at the node and split it.
    Entered,
    BoundNode,
}

pub(crate) struct Procedure<'a> {
    graph: Graph<'a>,
    sign: i64,
    weights: &'a [i64],
    falling_weights: &'a mut [i64],
    preprocessing: bool,
    shaving: Option<Bound>,
    branching: Bound,
    bounding: Bounding<'a>,
    ranking: Ranking<'a>,
    step: Step,
    /// The colouring that a trial or a round of ranking returns to.
    base: Mark,
    has_branched: bool,
    root_split: Option<Branch>,
    pub(crate) after_preprocessing: Colours,
    pub(crate) after_shaving: Colours,
}

impl<'a> Procedure<'a> {
    pub(crate) fn new(
        arena: &mut Arena<'a>,
        problem: &Instance<'a>,
        branch_by: Option<Bound>,
        phases: Phases,
    ) -> Option<Self> {
        let branching = branch_by?;
        let Aggregation::Owa(weights) = problem.criterion.aggregation() else {
            return None;
        };
        let bounding = Bounding::new(arena, weights);
        let usual_trees = problem.graph.nodes().clamp(10, 100) * 50;
        Some(Self {
            graph: problem.graph,
            sign: problem.criterion.sign(),
            weights,
            falling_weights: arena.take(weights.len()),
            preprocessing: phases.preprocessing,
            shaving: match phases.shaving {
                Shaving::Off => None,
                Shaving::With(bound) => Some(bound),
                Shaving::ByWeights if bounding.monotone && !bounding.linear.convex => {
                    Some(Bound::Image)
                }
                Shaving::ByWeights => Some(Bound::Linear),
            },
            branching,
            bounding,
            ranking: Ranking::new(arena, phases.start_trees.map_or(usual_trees, usize::from)),
            step: Step::Begin,
            base: Mark::default(),
            has_branched: false,
            root_split: None,
            after_preprocessing: Colours::default(),
            after_shaving: Colours::default(),
        })
    }

    pub(crate) fn step(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass {
        // Short of a gap, preprocessing is seen through, so that its counts can be compared.
        let is_early = matches!(
            self.step,
            Step::Begin | Step::Floors | Step::Preprocess { .. }
        );
        if (!is_early || search.has_gap()) && search.is_settled() {
            self.finish(search);
            return Ok(());
        }
        self.step = match self.step {
            Step::Begin => self.begin(search),
            Step::Floors => self.find_floors(search)?,
            Step::Preprocess { from } => self.preprocess(from, search)?,
            Step::Rank => self.rank(search)?,
            Step::AroundShaving { is_over } => match self.bound(true, search)? {
                Some(false) if is_over => Step::EnterNode,
                Some(false) => Step::Shave { from: 0 },
                _ => self.step,
            },
            Step::Shave { from } => self.shave(from, search)?,
            Step::Trial {
                link,
                variable,
                take,
            } => self.try_link(link, variable, take, search)?,
            Step::EnterNode => self.enter_node(search)?,
            Step::Entered | Step::BoundNode => self.bound_node(search)?,
        };
        Ok(())
    }

    fn finish(&mut self, search: &mut Handle<'_, '_, '_>) {
        let is_shaving = matches!(
            self.step,
            Step::AroundShaving { .. } | Step::Shave { .. } | Step::Trial { .. }
        );
        if is_shaving && let Some(best) = search.best() {
            // Nothing is left but the best tree.
            let blue = best.links().count();
            self.after_shaving = Colours {
                blue,
                red: self.graph.links() - blue,
            };
        }
        search.finish();
    }

    fn begin(&mut self, search: &mut Handle<'_, '_, '_>) -> Step {
        search.reset();
        self.falling_weights.copy_from_slice(self.weights);
        self.falling_weights.sort_unstable_by(|a, b| b.cmp(a));
        self.bounding.initialise(self.weights);
        self.bounding.begin(Bound::Image);
        Step::Floors
    }

    /// One step of the present bounding. At its end, says whether the domain holds nothing of use.
    fn bound(
        &mut self,
        is_all_that_is_left: bool,
        search: &mut Handle<'_, '_, '_>,
    ) -> Pass<Option<bool>> {
        let reached = self.bounding.step(search)?;
        if is_all_that_is_left {
            search.raise_bound(reached.bound);
        }
        // If the domain is one tree, the step has just scored it.
        let reason = match search.domain.takes_left() {
            _ if reached.bound > search.cutoff() => Some(Reason::LowerBound),
            0 => Some(Reason::Exhausted),
            _ => None,
        };
        let is_closed = reason
            .map(|reason| search.meter.because(reason).prunes())
            .is_some();
        debug_assert!(!is_closed || search.domain.is_consistent());
        if is_closed && is_all_that_is_left {
            search.raise_bound(i128::MAX);
        }
        Ok((is_closed || reached.is_final).then_some(is_closed))
    }

    fn find_floors(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<Step> {
        if self.bound(true, search)?.is_none() {
            return Ok(Step::Floors);
        }
        self.bounding.set_base();
        Ok(Step::Preprocess { from: 0 })
    }

    fn colours(&self, search: &Handle<'_, '_, '_>) -> Colours {
        let blue = search.domain.taken_links().len();
        Colours {
            blue,
            red: self.graph.links() - blue - search.domain.open_links().len(),
        }
    }

    /// Tests one link by the cut and cycle conditions.
    fn preprocess(&mut self, from: Index, search: &mut Handle<'_, '_, '_>) -> Pass<Step> {
        let goes_on = search.propagate()? && self.preprocessing && search.best().is_some();
        self.after_preprocessing = self.colours(search);
        self.after_shaving = self.after_preprocessing;
        let Some((position, open)) = next_open(from, search).filter(|_| goes_on) else {
            self.base = search.domain.mark();
            return Ok(Step::Rank);
        };
        // Whatever order a tree's scores are in, a change raises its value by at most the product
        // of the change and the weights, both sorted. For falling weights that is the paper's test.
        let is_harmless = |change: &[i64]| {
            let mut order = all_scenarios(change.len());
            rank_from_worst(&mut order, change);
            Criterion::owa(self.falling_weights).integrate(&order, change) <= 0
        };
        if let Some(take) = search.domain.verdict(position, &is_harmless, search.meter) {
            let cause = search.meter.because(Reason::Dominance);
            search.domain.close(position, take, cause);
        }
        Ok(Step::Preprocess {
            from: open.link + 1,
        })
    }

    fn rank(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<Step> {
        // Ranking the first trees proves nothing, so none of it is traced.
        let tracer = core::mem::take(&mut search.meter.tracer);
        let round = self.ranking.step(search);
        search.meter.tracer = tracer;
        let round = round?;
        if !matches!(round, Round::Running) {
            search.domain.undo(self.base);
        }
        Ok(match (round, self.shaving) {
            (Round::Running | Round::Over, _) => Step::Rank,
            (Round::Last, None) => Step::EnterNode,
            (Round::Last, Some(bound)) => {
                self.bounding.begin(bound);
                Step::AroundShaving { is_over: false }
            }
        })
    }

    fn shave(&mut self, from: Index, search: &mut Handle<'_, '_, '_>) -> Pass<Step> {
        if !search.propagate()? {
            search.raise_bound(i128::MAX);
            return Ok(self.step);
        }
        self.after_shaving = self.colours(search);
        self.base = search.domain.mark();
        Ok(match next_open(from, search) {
            Some((_, open)) => self.begin_trial(open.link, open.variable, true, search),
            None => {
                self.bounding.begin(self.shaving.unwrap_or(self.branching));
                Step::AroundShaving { is_over: true }
            }
        })
    }

    fn begin_trial(
        &mut self,
        link: Index,
        variable: Index,
        take: bool,
        search: &mut Handle<'_, '_, '_>,
    ) -> Step {
        search
            .domain
            .decide(variable, take, search.meter.because(Reason::Branching));
        self.bounding.begin(self.shaving.unwrap_or(self.branching));
        Step::Trial {
            link,
            variable,
            take,
        }
    }

    fn try_link(
        &mut self,
        link: Index,
        variable: Index,
        take: bool,
        search: &mut Handle<'_, '_, '_>,
    ) -> Pass<Step> {
        let Some(is_closed) = self.bound(false, search)? else {
            return Ok(self.step);
        };
        search.domain.undo(self.base);
        if is_closed {
            // Sound: every tree of use is on the other side.
            search
                .domain
                .decide(variable, !take, search.meter.because(Reason::Probing));
        } else if take {
            return Ok(self.begin_trial(link, variable, false, search));
        }
        Ok(Step::Shave { from: link + 1 })
    }

    fn enter_node(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<Step> {
        if search.stop_at_node_limit() {
            return Ok(self.step);
        }
        let has_trees = search.propagate()?;
        search.meter.stats.nodes += 1;
        self.bounding.begin(self.branching);
        Ok(if has_trees {
            Step::Entered
        } else {
            self.backtrack(search)
        })
    }

    /// Bounds the node. If it stays open, takes and then drops its link of least summed cost.
    fn bound_node(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<Step> {
        let Some(is_closed) = self.bound(!self.has_branched, search)? else {
            return Ok(Step::BoundNode);
        };
        let summed = |open: &&Open| {
            let costs = (0..self.weights.len())
                .map(|scenario| self.graph.cost(open.link as usize, scenario));
            (
                costs.map(|cost| i128::from(self.sign * cost)).sum::<i128>(),
                open.link,
            )
        };
        let open = if is_closed {
            &[]
        } else {
            search.domain.open_links()
        };
        let (work, cheapest) = (
            20 * open.len() * self.weights.len(),
            open.iter().min_by_key(summed).copied(),
        );
        search.meter.charge(work);
        let by_rule = cheapest.map(|open| Branch {
            variable: open.variable,
            usage: 1.0,
        });
        Ok(match by_rule {
            Some(by_rule) => {
                let split = self.root_split.take().unwrap_or(by_rule);
                self.split(split, search)
            }
            None => self.backtrack(search),
        })
    }

    /// Whether a node has been entered and not yet bounded.
    pub(crate) fn is_at_node(&self) -> bool {
        self.step == Step::Entered
    }

    /// Takes the caller's split of the entered node. The root's bound holds for all trees, so it
    /// is worked out even then.
    pub(crate) fn follow(&mut self, split: Branch, search: &mut Handle<'_, '_, '_>) {
        if self.has_branched {
            self.step = self.split(split, search);
        } else {
            (self.step, self.root_split) = (Step::BoundNode, Some(split));
        }
    }

    fn split(&mut self, split: Branch, search: &mut Handle<'_, '_, '_>) -> Step {
        search.descend(split, self.bounding.linear.centre);
        self.has_branched = true;
        Step::EnterNode
    }

    fn backtrack(&mut self, search: &mut Handle<'_, '_, '_>) -> Step {
        if !search.next_child_node(self.bounding.linear.centre) {
            search.raise_bound(i128::MAX);
        }
        Step::EnterNode
    }
}

/// The open link with the least number from `from` on, and its position.
fn next_open(from: Index, search: &Handle<'_, '_, '_>) -> Option<(usize, Open)> {
    let open = search.domain.open_links().iter().copied().enumerate();
    open.filter(|(_, open)| open.link >= from)
        .min_by_key(|(_, open)| open.link)
}
