//! The loop that adds columns. A column is strong only near its tree, so when they grow many, the
//! trees are split by one link, and each part goes on with the columns of its own trees.

use owatree_core::{Checker, Error, Problem, Status};

use super::Samples;
use crate::engine::Control;
use crate::engine::columns::Column;

/// One split in so many is followed by a descent.
const SPLITS_A_DESCENT: usize = 64;
/// A search slows with every column.
const MOST_CUTS: usize = 12;
/// The work of the first searches, which only gather columns: a few milliseconds.
const FIRST_WORK: u64 = 1 << 22;

/// The trees that have some links and lack others, and the columns that bound them.
#[derive(Clone)]
struct Part {
    required: Vec<u32>,
    forbidden: Vec<u32>,
    cuts: Vec<Column>,
    /// The tree of each column. The first column has none.
    cut_at: Vec<Vec<u32>>,
    /// No tree of the part has less loss.
    bound: i128,
}

impl Samples<'_> {
    /// The loss that a tree must beat to be kept.
    fn cutoff(&self) -> i128 {
        (self.trees.get(self.wanted - 1)).map_or(i128::MAX, |tree| self.loss(tree.value))
    }

    /// Gives the status and the bound.
    pub(super) fn branch_and_cut(
        &mut self,
        problem: &Problem<'_>,
        checker: &mut Checker<'_>,
        control: &Control<'_>,
    ) -> Result<(Status, i128), Error> {
        let mut parts = vec![Part {
            required: problem.required().to_vec(),
            forbidden: problem.forbidden().to_vec(),
            cuts: Vec::new(),
            cut_at: Vec::new(),
            bound: i128::MIN,
        }];
        let mut round = Control {
            work_limit: FIRST_WORK,
            gap: 0.0,
            ..*control
        };
        let mut splits = 0;
        while let Some(mut part) = parts.pop() {
            if part.cuts.len() >= MOST_CUTS {
                if splits % SPLITS_A_DESCENT == 1 {
                    let from = if splits == 1 {
                        &self.trees[0].links
                    } else {
                        &part.cut_at[MOST_CUTS - 1]
                    };
                    self.descend(from.clone(), checker, control);
                }
                splits += 1;
                parts.extend(self.split(part));
            } else if part.bound < self.cutoff() && self.cut(problem, &mut part, &mut round)? {
                parts.push(part);
            }
            let best = self.trees.first().map(|tree| tree.value);
            let Some(open) = parts
                .iter()
                .map(|part| part.bound)
                .min()
                .filter(|&open| open < self.cutoff())
            else {
                break;
            };
            let bound = best.map_or(open, |best| open.min(self.loss(best)));
            control
                .progress
                .inspect(|tell| tell(best, self.loss(bound)));
            let is_near = best.filter(|_| self.wanted == 1).is_some_and(|best| {
                (self.loss(best) - bound) as f64 <= control.gap * best.abs().max(bound.abs()) as f64
            });
            let is_spent = control
                .node_limit
                .is_some_and(|most| self.stats.nodes >= most);
            if is_near || is_spent || control.should_stop() {
                return Ok((
                    best.map_or(Status::Unknown, |_| Status::Feasible),
                    self.loss(bound),
                ));
            }
        }
        Ok(
            (self.trees.first()).map_or((Status::Infeasible, 0), |best| {
                (Status::Optimal, best.value)
            }),
        )
    }

    /// Solves a part's relaxation and adds a column. Tells whether the part is still open.
    fn cut(
        &mut self,
        problem: &Problem<'_>,
        part: &mut Part,
        round: &mut Control<'_>,
    ) -> Result<bool, Error> {
        if part.cuts.is_empty() {
            part.cuts
                .push(self.column(self.trees.first().map_or(&self.origin, |tree| &tree.totals)));
            part.cut_at.push(Vec::new());
        }
        let problem = (problem.to_builder().required(&part.required)).forbidden(&part.forbidden);
        let starts: Vec<_> = self.trees.iter().map(|tree| tree.links.clone()).collect();
        let outcome = self.search(
            &problem.build()?,
            &part.cuts,
            &Control {
                starts: &starts,
                ..*round
            },
        )?;
        let is_complete = matches!(outcome.status, Status::Optimal | Status::Infeasible);
        let last = outcome
            .trees
            .get(self.wanted - 1)
            .map(|tree| self.loss(tree.value));
        let mut underrated = None;
        for relaxed in outcome.trees {
            let tree = self.consider(relaxed.links);
            underrated = underrated.or((tree.value != relaxed.value).then_some(tree));
        }
        // A tree that was not listed is no better than the last that was, even when relaxed.
        let others = if is_complete {
            last.unwrap_or(i128::MAX)
        } else {
            self.loss(outcome.bound)
        };
        part.bound = part.bound.max(others);
        if !is_complete {
            let more = round.work_limit / if underrated.is_some() { 16 } else { 1 };
            round.work_limit = round.work_limit.saturating_add(more);
        }
        if let Some(tree) = underrated {
            part.cuts.push(self.column(&tree.totals));
            part.cut_at.push(tree.links);
        }
        Ok(part.bound < self.cutoff())
    }

    /// By the link that is nearest to being in half of the columns' trees. These differ, since none
    /// is underrated twice. The part with the best tree comes last.
    fn split(&self, part: Part) -> [Part; 2] {
        let mut uses = vec![0_usize; self.model.network.link_count()];
        (part.cut_at.iter().flatten()).for_each(|&link| uses[link as usize] += 1);
        let links = (0..uses.len() as u32).filter(|link| !part.required.contains(link));
        let link = links.min_by_key(|&link| part.cuts.len().abs_diff(2 * uses[link as usize]));
        let link = link.expect("the trees differ");
        let has = |tree: &[u32]| tree.contains(&link);
        let is_in_best = has(&self.trees[0].links);
        [!is_in_best, is_in_best].map(|is_required| {
            let mut half = part.clone();
            if is_required {
                &mut half.required
            } else {
                &mut half.forbidden
            }
            .push(link);
            let cuts = half.cuts.into_iter().zip(half.cut_at);
            (half.cuts, half.cut_at) = cuts.filter(|(_, tree)| has(tree) == is_required).unzip();
            half
        })
    }
}
