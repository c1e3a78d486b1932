//! The problem as a mixed integer program, in a file for another solver.

mod lp;
mod mps;

use std::fmt;
use std::io::{self, Write};

use owatree_core::{Aggregation, Problem, Progress, Search, Settings};

use crate::engine::mip::flow::Arcs;
use crate::engine::mip::lorenz::{self, Units};
use crate::engine::mip::program::Program;
use crate::plan::Model;
use crate::{Error, Figure, Network, Request, Result};

/// From here on a double, which is what solvers read, cannot hold every whole number.
const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;
/// Keeps a comment within the 255 characters that some readers allow a line.
const LONGEST_LABEL: usize = 200;

/// A file format for mixed integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum MipFormat {
    /// CPLEX LP
    Lp,
    /// Free MPS
    Mps,
}

/// A request as a mixed integer program whose objective is in the input's units.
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
    program: Program,
}

impl Request {
    /// The criterion and the rules as a program for a general solver.
    ///
    /// # Errors
    /// If the request does not fit the network, or no such program expresses it.
    pub fn export<'n>(&self, network: &'n Network) -> Result<Mip<'n>> {
        if self.chooses_among_trees() {
            return Err(Error::input(
                "an exported model has one optimum, and cannot express --best or --min-gain",
            ));
        }
        let model = Model::new(network, self)?;
        let problem = model.problem()?;
        let Aggregation::Owa(weights) = problem.criterion().aggregation() else {
            return Err(Error::input(
                "export needs OWA weights, not leximax, --importance or --capacity",
            ));
        };
        let too_large = |link| {
            network
                .costs(link)
                .any(|cost| cost.to_f64().abs() >= EXACT_LIMIT)
        };
        if let Some(link) = (0..network.link_count() as u32).find(|&link| too_large(link)) {
            let row = network.row(link);
            return Err(Error::input(format!(
                "row {row} has a cost of 2^53 or more, which other solvers would round"
            )));
        }

        let total_unit = model.total_unit();
        let weight_unit = &model.value_unit() / &total_unit;
        let units = Units {
            cost: &|cost| (&Figure::whole(cost) * &total_unit).to_f64(),
            weight: &|weight| (&Figure::whole(weight) * &weight_unit).to_f64(),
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
            &offsets(&problem)?,
            &units,
        );
        Ok(Mip { network, program })
    }
}

/// What is taken off each total: under regret its best, and otherwise nothing.
fn offsets(problem: &Problem<'_>) -> Result<Vec<i64>> {
    let zeros = vec![0; problem.graph().scenarios()];
    if !problem.criterion().is_regret() {
        return Ok(zeros);
    }
    if !problem.is_plain() {
        return Err(Error::input(
            "export takes --regret with neither --objective paths nor limits on depth, children or changes",
        ));
    }
    let mut memory = vec![0; problem.memory_words(&Settings::new())];
    let mut search = Search::new(problem, Settings::new(), &mut memory).map_err(Error::input)?;
    while !matches!(search.ideal(), Some((_, true))) && search.run(0) == Progress::Running {}
    // With no tree the program is infeasible, whatever the offsets.
    Ok(search.ideal().map_or(zeros, |(totals, _)| totals.to_vec()))
}

impl Mip<'_> {
    /// Writes the program in many small pieces, so `out` should be buffered.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, format: MipFormat, mut out: impl Write) -> io::Result<()> {
        match format {
            MipFormat::Lp => {
                self.write_legend(lp::COMMENT, &mut out)?;
                lp::write(&self.program, &mut out)
            }
            MipFormat::Mps => {
                self.write_legend(mps::COMMENT, &mut out)?;
                mps::write(&self.program, &mut out)
            }
        }
    }

    /// Labels appear only here, as comments in printable ASCII, so that none is read as syntax.
    fn write_legend(&self, comment: char, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "{comment} The best spanning tree by OWA, written by owatree."
        )?;
        writeln!(
            out,
            "{comment} arc_R_1 is 1 if the source of data row R is the parent of its target, and arc_R_2 the reverse."
        )?;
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
