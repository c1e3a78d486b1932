//! The problem as a mixed integer program, in a file for another solver.

mod conditioning;
mod lp;
mod mps;

use std::fmt;
use std::io::{self, Write};

use num_integer::Integer;
use owatree_core::{Aggregation, Problem, Rule};

use self::conditioning::{Sizes, in_unit};
use crate::diagnostic::message;
use crate::engine::mip::flow::{Arcs, LONGEST_PATH};
use crate::engine::mip::lorenz::{self, Units};
use crate::engine::mip::program::{Name, Program, Relation};
use crate::engine::{Control, columns};
use crate::model::Model;
use crate::model::rules::Rules;
use crate::{Cause, Error, Figure, Message, Network, Request, Result};

/// From here on a double, which is what solvers read, cannot hold every whole number.
const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;
/// Solvers count an objective near 1e15 and beyond as infinite, and miss tiny differences.
const SAFE_OBJECTIVE_POWERS: std::ops::RangeInclusive<i32> = 0..=9;
/// The rows that rank the scenarios grow with the square of their number.
const MOST_RANK_ROWS: usize = 1 << 20;
/// Keeps a comment within the 255 characters that some readers allow a line.
const LONGEST_LABEL: usize = 200;

/// A file format for mixed integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum MipFormat {
    /// CPLEX LP
    Lp,
    /// Free MPS
    Mps,
}

/// A request as a mixed integer program whose objective is in the input's units, unless it has a
/// [factor](Mip::factor).
///
/// ```
/// use owatree::{Family, MipFormat, Request};
///
/// let network = Family::Clique.generate(5, 3, 1)?;
/// let mut file = Vec::new();
/// Request::new().export(&network)?.write(MipFormat::Lp, &mut file)?;
/// assert!(file.ends_with(b"End\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mip<'n> {
    network: &'n Network,
    /// Its costs and weights are divided by ten to the next two powers.
    program: Program,
    cost_power: i32,
    weight_power: i32,
    is_portable: bool,
    /// Why no solver can be trusted with this model.
    doubt: Option<&'static str>,
    /// What was assumed in reading the side tables, and what the request names in vain.
    notes: Vec<Message>,
}

/// The objective as it is written.
#[derive(Clone, Copy)]
struct Objective {
    maximize: bool,
    /// What the program's objective is multiplied by.
    factor: f64,
}

impl Request {
    /// The criterion and the rules as a program for a general solver. Under regret it first proves
    /// each scenario's best total, which under tight limits can take as long as a solve.
    ///
    /// # Errors
    /// If the request does not fit the network, or no such program expresses it.
    pub fn export<'n>(&self, network: &'n Network) -> Result<Mip<'n>> {
        if self.goal.min_gain.is_some() || self.search.trees_wanted() > 1 {
            return Err(Error::options(
                "an exported model has one optimum, and cannot express `best` or `min-gain`",
            ));
        }
        let model = Model::new(network, &self.goal)?;
        let problem = model.problem()?;
        let Aggregation::Owa(weights) = problem.criterion().aggregation() else {
            return Err(Error::options(
                "export needs OWA weights, not leximax, `importance` or `capacity`",
            ));
        };
        let of_nodes = model.criterion.of_nodes();
        let sampled = model.criterion.sampled_weights().map(|it| &it.numbers[..]);
        let weights = of_nodes.as_deref().or(sampled).unwrap_or(weights);
        let steps = weights.windows(2).filter(|pair| pair[0] != pair[1]).count();
        if sampled.is_some() && steps * weights.len() > MOST_RANK_ROWS {
            return Err(Error::new(
                Cause::TooLarge,
                message!(
                    "the model would have a row for each of {} scenarios and {steps} steps in the weights; cvar:A has two steps at most",
                    weights.len()
                ),
            ));
        }
        let too_large = |link| {
            network
                .costs(link)
                .any(|cost| cost.to_f64().abs() >= EXACT_LIMIT)
        };
        if let Some(link) = (0..network.link_count() as u32).find(|&link| too_large(link)) {
            let row = network.row(link);
            return Err(Error::new(
                Cause::OutOfRange,
                message!("row {row} has a cost of 2^53 or more, which other solvers would round"),
            ));
        }

        let total_unit = model.total_unit();
        let weight_unit = &model.value_unit() / &total_unit;
        let weight = |weight: i128| &Figure::whole(weight) * &weight_unit;
        let cost_sizes = Sizes::of(conditioning::costs(network));
        let weight_sizes = Sizes::of(weights.iter().map(|&each| weight(each.into()).to_f64()));
        // Weights such as 1/20 are small only because they are many.
        let weight_sum = weights.iter().map(|&each| i128::from(each).abs()).sum();
        let weight_power = Sizes::of([weight(weight_sum).to_f64()].into_iter()).unit_power();
        let cost_power = cost_sizes.unit_power();
        let units = Units {
            of_link: &|link, scenario| model.costs.get(link as u32, scenario),
            cost: &|cost| in_unit(&(&Figure::whole(cost) * &total_unit), cost_power),
            weight: &|each| in_unit(&weight(each), weight_power),
        };
        let doubt = if cost_sizes.are_far_apart() {
            Some("some costs dwarf the rest; leave out links that are never meant to be used")
        } else if conditioning::are_nearly_equal(network, &cost_sizes) {
            Some("the costs are nearly equal beside their size")
        } else if is_stretch_too_fine(&problem, &model.rules) {
            Some(
                "their tolerances may pass a path that is just over `max-stretch`; check the tree with evaluate",
            )
        } else if are_budgets_too_fine(&model) {
            Some(
                "their tolerances may pass a total that is just over a `budget`; check the tree with evaluate",
            )
        } else if is_load_too_fine(&problem) {
            Some(
                "their tolerances may pass a load that is just over `max-load`; check the tree with evaluate",
            )
        } else {
            (weight_sizes.are_far_apart()).then_some("some weights dwarf the rest")
        };
        let mut program = Program::default();
        let arcs = Arcs::add_to(&mut program, &problem, &|link| {
            network.row(link as u32) as usize
        });
        lorenz::add_objective(
            &mut program,
            &problem,
            &arcs,
            weights,
            &offsets(&model, &problem)?,
            &units,
        );
        add_budgets(&mut program, &model, &arcs);
        Ok(Mip {
            network,
            program,
            cost_power,
            weight_power,
            is_portable: false,
            doubt,
            notes: [&self.notes[..], &model.rules.notes].concat(),
        })
    }
}

/// Whether some path could pass its limit, among lengths that solvers cannot tell apart.
fn is_stretch_too_fine(problem: &Problem<'_>, rules: &Rules<'_>) -> bool {
    let graph = problem.graph();
    problem.rules().any(|rule| {
        let Rule::MaxLengthByNode(limits) = rule else {
            return false;
        };
        let length = |link| problem.length(link);
        let longest_link: i64 = (0..graph.links()).map(length).max().unwrap_or(0);
        let longest = longest_link * (limits.len() as i64 - 1);
        let limits = || {
            (rules.nodes().filter(|&node| !rules.is_root[node as usize]))
                .map(|node| limits[node as usize])
        };
        limits().any(|most| most < longest)
            && limits().any(|most| most.min(longest).unsigned_abs() > LONGEST_PATH)
    })
}

/// Whether loads are limited, among figures that solvers cannot tell apart.
fn is_load_too_fine(problem: &Problem<'_>) -> bool {
    let traffic: u64 = problem
        .traffic()
        .into_iter()
        .flatten()
        .map(|&one| u64::from(one))
        .sum();
    traffic > LONGEST_PATH
        && problem
            .rules()
            .any(|rule| matches!(rule, Rule::MaxLoadByNode(_)))
}

/// The greatest magnitude in a budget's column.
fn size(column: &[i64]) -> u64 {
    column
        .iter()
        .map(|cost| cost.unsigned_abs())
        .max()
        .unwrap_or(0)
}

fn are_budgets_too_fine(model: &Model<'_>) -> bool {
    let step = |column: &[i64]| column.iter().fold(0, |gcd, cost| cost.gcd(&gcd)).max(1) as u64;
    (model.budgets.columns.iter()).any(|column| size(column) / step(column) > LONGEST_PATH)
}

/// Each row is in whole numbers, unless those would be too large for a solver.
fn add_budgets(program: &mut Program, model: &Model<'_>, arcs: &Arcs) {
    let relation = if program.maximize {
        Relation::AtLeast
    } else {
        Relation::AtMost
    };
    let budgets = model.budgets.columns.iter().zip(&model.budgets.limits);
    for (number, (column, &limit)) in (1..).zip(budgets) {
        let unit = size(column).div_ceil(LONGEST_PATH).next_power_of_two() as f64;
        let terms = (arcs.all.iter()).map(|arc| (arc.paid, column[arc.link] as f64 / unit));
        program.constrain(
            Name::new("budget", &[number]),
            terms,
            relation,
            limit as f64 / unit,
        );
    }
}

/// What is taken off each total: under regret its best, and otherwise nothing.
fn offsets(model: &Model<'_>, problem: &Problem<'_>) -> Result<Vec<i64>> {
    let offset = |scenario| {
        if !model.criterion.regret {
            return Ok(0);
        }
        let alone = [model.column(&[(scenario, 1)])];
        let outcome = columns::solve_worst(problem, &alone, &Control::default())?;
        // With no tree the program is infeasible, whatever the offsets.
        Ok(outcome.trees.first().map_or(0, |tree| tree.totals[0]))
    };
    (0..model.network.scenarios().len()).map(offset).collect()
}

impl Mip<'_> {
    /// Minimises, and leaves the objective in the unit that suits solvers. The best trees stay the
    /// same, and a comment in the file says how the optimum gives their value.
    #[must_use]
    pub fn portable(self) -> Self {
        Self {
            is_portable: true,
            ..self
        }
    }

    /// What was assumed in reading and posing the problem, a sentence each.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// What a solver may get wrong about the file in this format, a sentence each.
    pub fn warnings(&self, _: MipFormat) -> Vec<Message> {
        let warning = |doubt| {
            message!(
                "solvers may reach a wrong optimum, since {}",
                Message::from(doubt)
            )
        };
        self.doubt.map(warning).into_iter().collect()
    }

    /// What the optimum of the file in this format must be multiplied by to give the value, such as
    /// `-1e0`. `None` if it is the value.
    pub fn factor(&self, format: MipFormat) -> Option<String> {
        let sign = if self.program.maximize { "-" } else { "" };
        (self.is_portable(format)).then(|| format!("{sign}1e{}", self.power()))
    }

    fn power(&self) -> i32 {
        self.cost_power + self.weight_power
    }

    /// Unasked too, where the value itself would mislead a solver: MPS has no standard way to
    /// maximise, and a tiny or huge objective is outside the tolerances.
    fn is_portable(&self, format: MipFormat) -> bool {
        self.is_portable
            || (self.program.maximize && format == MipFormat::Mps)
            || !SAFE_OBJECTIVE_POWERS.contains(&self.power())
    }

    fn objective(&self, format: MipFormat) -> Objective {
        let (maximize, is_portable) = (self.program.maximize, self.is_portable(format));
        let factor = match (is_portable, maximize) {
            (true, true) => -1.0,
            (true, false) => 1.0,
            (false, _) => in_unit(&Figure::ONE, -self.power()),
        };
        Objective {
            maximize: maximize && !is_portable,
            factor,
        }
    }

    /// Writes the program in many small pieces, so `out` should be buffered.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, format: MipFormat, mut out: impl Write) -> io::Result<()> {
        match format {
            MipFormat::Lp => {
                self.write_legend(format, lp::COMMENT, &mut out)?;
                lp::write(&self.program, self.objective(format), &mut out)
            }
            MipFormat::Mps => {
                self.write_legend(format, mps::COMMENT, &mut out)?;
                mps::write(&self.program, self.objective(format).factor, &mut out)
            }
        }
    }

    /// Labels appear only here, as comments in printable ASCII, so that none is read as syntax.
    fn write_legend(
        &self,
        format: MipFormat,
        comment: char,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(
            out,
            "{comment} The best spanning tree by OWA, written by owatree."
        )?;
        let meaning = match self.network.direction() {
            Some(_) => "the tree has the arc of data row R",
            None => "the source of data row R is the parent of its target, and arc_R_2 the reverse",
        };
        writeln!(out, "{comment} arc_R_1 is 1 if {meaning}.")?;
        if self.cost_power != 0 {
            let power = self.cost_power;
            writeln!(out, "{comment} Costs and totals are in units of 1e{power}.")?;
        }
        if let Some(factor) = self.factor(format) {
            writeln!(out, "{comment} The value is the objective times {factor}.")?;
        }
        let mut entry = |kind: &str, index: usize, text: &str| {
            let escaped: String = text.escape_default().take(LONGEST_LABEL).collect();
            writeln!(out, "{comment} {kind} {}: \"{escaped}\"", index + 1)
        };
        for (index, name) in self.network.scenarios().iter().enumerate() {
            entry("scenario", index, name)?;
        }
        (0..self.network.node_count())
            .try_for_each(|node| entry("node", node, self.network.label(node as u32)))
    }
}

/// A double in the fewest digits that read back as it.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_str("0"),
            1e-5..1e16 => write!(f, "{}", self.0),
            _ => write!(f, "{:e}", self.0),
        }
    }
}
