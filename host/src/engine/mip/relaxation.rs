//! The flow model's LP relaxation in minilp, tightened by cuts and by a node's colours.

use minilp::{ComparisonOp, OptimizationDirection, Solution, Variable};
use owatree_core::Problem;

use super::cuts;
use super::flow::Arcs;
use super::lorenz::{self, Units};
use super::program::{Program, Relation};
use super::pseudo_costs::Branch;

/// How far from 0 or 1 a link's share may be and still count as that.
const WHOLE: f64 = 1e-6;
/// About how many rows one job adds, so that an abandoned job soon ends.
const ROWS_A_JOB: usize = 16;
const CUTS_A_ROUND: usize = 4;

/// Whether each link is blue (true), red (false) or open.
pub(super) type Colouring = [Option<bool>];

/// The LP of the links that were left at the root, with numbers near 1.
pub(super) struct Model {
    program: minilp::Problem,
    variables: Vec<Variable>,
    arcs: Arcs,
    links: Vec<usize>,
    /// Turns a value of the problem into the LP's objective, which is minimised.
    scale: f64,
}

/// A solved LP.
#[derive(Clone)]
pub(super) struct Relaxed {
    solution: Solution,
    /// The colours that it has as rows.
    fixed: Vec<(usize, bool)>,
    /// Whether more rows would tell no more.
    pub(super) is_tight: bool,
    /// How many cuts the last job added.
    pub(super) cuts: u64,
}

impl Model {
    pub(super) fn new(problem: &Problem<'_>, weights: &[i64], offsets: &[i64]) -> Self {
        let mut program = Program::default();
        let arcs = Arcs::add_to(&mut program, problem, &|link| link);
        let mut links: Vec<usize> = arcs.all.iter().map(|arc| arc.link).collect();
        links.dedup();
        let costs = links.iter().flat_map(|&link| {
            (0..weights.len()).map(move |scenario| problem.graph().cost(link, scenario))
        });
        let cost_unit = costs.map(i64::abs).fold(1, i64::max) as f64;
        let weight_unit = weights.iter().map(|weight| weight.abs()).fold(1, i64::max) as f64;
        let units = Units {
            of_link: &|link, scenario| problem.graph().cost(link, scenario),
            cost: &|cost| cost as f64 / cost_unit,
            weight: &|weight| weight as f64 / weight_unit,
        };
        lorenz::add_objective(&mut program, problem, &arcs, weights, offsets, &units);

        let sign = if program.maximize { -1.0 } else { 1.0 };
        let mut relaxed = minilp::Problem::new(OptimizationDirection::Minimize);
        let columns = program.columns.iter();
        let variables: Vec<Variable> = columns
            .map(|column| relaxed.add_var(sign * column.cost, column.bounds))
            .collect();
        for row in program.rows {
            let relation = match row.relation {
                Relation::AtMost => ComparisonOp::Le,
                Relation::Equal => ComparisonOp::Eq,
                Relation::AtLeast => ComparisonOp::Ge,
            };
            let terms = row
                .terms
                .iter()
                .map(|&(column, factor)| (variables[column], factor));
            relaxed.add_constraint(terms, relation, row.limit);
        }
        Self {
            program: relaxed,
            variables,
            arcs,
            links,
            scale: sign / (cost_unit * weight_unit),
        }
    }

    /// Adds some of the rows that `from` breaks, or starts with the plain model. `None` if minilp
    /// calls it infeasible, rightly or not.
    pub(super) fn tighten(
        &self,
        from: Option<Relaxed>,
        colouring: &Colouring,
        cutoff: i128,
    ) -> Option<Relaxed> {
        let (mut solution, mut fixed) = match from {
            Some(from) => (from.solution, from.fixed),
            None => (self.program.solve().ok()?, Vec::new()),
        };
        let (mut rows, mut cuts, mut is_tight) = (0, 0, false);
        while rows < ROWS_A_JOB && !is_tight {
            if self.is_over(solution.objective(), cutoff) {
                is_tight = true;
            } else if let Some((link, blue)) = self.broken_colour(&solution, colouring) {
                // minilp's `fix_var` can call a feasible LP infeasible; a new row does not.
                let terms = self
                    .arcs
                    .of_link(link)
                    .map(|(column, one)| (self.variables[column], one));
                solution = solution
                    .add_constraint(terms, ComparisonOp::Eq, f64::from(blue))
                    .ok()?;
                fixed.push((link, blue));
                rows += 1;
            } else {
                let broken = cuts::separate(
                    &self.arcs,
                    |column| solution[self.variables[column]],
                    CUTS_A_ROUND,
                );
                is_tight = broken.is_empty();
                for cut in broken {
                    let terms = cut.into_iter().map(|column| (self.variables[column], 1.0));
                    solution = solution.add_constraint(terms, ComparisonOp::Ge, 1.0).ok()?;
                    (rows, cuts) = (rows + 1, cuts + 1);
                }
            }
        }
        Some(Relaxed {
            solution,
            fixed,
            is_tight,
            cuts,
        })
    }

    /// The open links that the LP takes in part.
    pub(super) fn fractional(
        &self,
        relaxed: &Relaxed,
        colouring: &Colouring,
    ) -> impl Iterator<Item = Branch> {
        let open = self.links.iter().filter(|&&link| colouring[link].is_none());
        open.map(|&link| Branch {
            link,
            share: self.share(&relaxed.solution, link),
            objective: relaxed.objective(),
        })
        .filter(|branch| branch.share.min(1.0 - branch.share) > WHOLE)
    }

    /// The links that the LP takes more than half of.
    pub(super) fn rounded(&self, relaxed: &Relaxed) -> Vec<u32> {
        let taken = self
            .links
            .iter()
            .filter(|&&link| self.share(&relaxed.solution, link) > 0.5);
        taken.map(|&link| link as u32).collect()
    }

    /// Whether an LP's objective says that nothing is within the cutoff.
    pub(super) fn is_over(&self, objective: f64, cutoff: i128) -> bool {
        // A bound that only just passes the cutoff is seldom confirmed.
        objective > cutoff as f64 * self.scale + 0.01 * self.scale.abs()
    }

    fn share(&self, solution: &Solution, link: usize) -> f64 {
        self.arcs
            .of_link(link)
            .map(|(column, _)| solution[self.variables[column]])
            .sum()
    }

    fn broken_colour(&self, solution: &Solution, colouring: &Colouring) -> Option<(usize, bool)> {
        let mut coloured = self
            .links
            .iter()
            .filter_map(|&link| Some((link, colouring[link]?)));
        coloured.find(|&(link, blue)| (self.share(solution, link) - f64::from(blue)).abs() > WHOLE)
    }
}

impl Relaxed {
    /// Whether all its rows hold for the trees of this colouring.
    pub(super) fn holds_for(&self, colouring: &Colouring) -> bool {
        self.fixed
            .iter()
            .all(|&(link, blue)| colouring[link] == Some(blue))
    }

    pub(super) fn objective(&self) -> f64 {
        self.solution.objective()
    }
}
