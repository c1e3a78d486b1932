//! Checks owatree's certificates: proofs that a tree is optimal, that no tree is better than a
//! bound, or that there is none. `docs/certificates.md` specifies them.
//!
//! ```
//! let certificate = "owatree certificate 1
//! problem links costs totals undirected
//! unit 1
//! weights 2 1
//! node root 1 - - - -
//! node other 1 - - - -
//! link 0 1 1 8
//! link 0 1 4 4
//! require
//! forbid
//! tree 1
//! claim optimal 12
//! spanning 2 3 3
//! done
//! end
//! ";
//! let proved = owatree_check::check(certificate.as_bytes())?;
//! assert_eq!((proved.value, proved.bound), (Some(12), Some(12)));
//! # Ok::<(), owatree_check::Error>(())
//! ```
//!
//! A proof shows that no allowed tree is within a *cutoff*. The checker keeps a *domain* that holds
//! every such tree. A branching cuts it in two, any other step only shrinks it, and each branch must
//! end with nothing left. So an audit has one question for each step: can it lose a tree that is
//! allowed and within the cutoff? The argument stands at the top of the step's file.
//!
//! Read `problem`, `goal`, `proof` and `domain` first; then `propagate`, `spacing`, `rounding`, and the
//! four bounds `spanning`, `paths`, `arborescence` and `flow`.
//!
//! Nothing overflows. `problem` keeps every total within 2^59 and `goal` keeps the multipliers
//! within 2^62, so prices and slacks stay within 2^126. Sums of a certificate's dual values are checked.

#![forbid(unsafe_code)]

mod arborescence;
mod domain;
mod flow;
mod goal;
mod graph;
mod paths;
mod problem;
mod proof;
mod propagate;
mod rounding;
mod spacing;
mod spanning;
mod text;

use std::fmt;
use std::io::{self, BufRead};

use goal::Knowledge;
use problem::Problem;
use text::Text;

/// The most trees that a certificate may list, and the most links in them together.
const MOST_TREES: usize = 1024;
const MOST_LISTED: usize = 1 << 28;

/// What a certificate proves of the problem that it states.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// No allowed tree has a better value. `None` if there is no allowed tree.
    pub bound: Option<i128>,
    /// The links of the certificate's last tree, which is allowed.
    pub tree: Option<Vec<usize>>,
    /// That tree's value. Under regret there is none unless each scenario's best total is proved.
    pub value: Option<i128>,
    /// What a value of 1 is worth in the input's units: a decimal or a fraction.
    pub unit: String,
    /// The links of all its trees, each of which is allowed.
    pub trees: Vec<Vec<usize>>,
    /// No other allowed tree has a better value. `None` if there is no other.
    pub bound_of_others: Option<i128>,
}

/// Why a certificate proves nothing.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// It could not be read.
    Unreadable(io::Error),
    /// It is false, damaged or too large.
    Refused {
        /// The line at which that showed, from 1.
        line: u64,
        /// What is wrong there.
        reason: String,
    },
}

/// What is wrong at the present line.
type Checked<T = ()> = Result<T, String>;

fn ensure(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

/// Reads a certificate once, in bounded memory, and says what it proves.
///
/// # Errors
/// Unless it proves its claim.
pub fn check(mut certificate: impl BufRead) -> Result<Proved, Error> {
    let mut text = Text::new(&mut certificate);
    check_text(&mut text).map_err(|reason| text.into_error(reason))
}

fn check_text(text: &mut Text<'_>) -> Checked<Proved> {
    let problem = &Problem::read(text)?;
    let mut known = Knowledge::new(problem);
    let (mut trees, mut all_losses) = (Vec::new(), Vec::new());
    loop {
        match text.word()? {
            "tree" => {
                let has_room =
                    trees.len() < MOST_TREES && trees.len() * problem.tree_size() < MOST_LISTED;
                ensure(has_room, "there are too many trees")?;
                let mut links =
                    text.list(problem.nodes.len(), |text| text.below(problem.links()))?;
                let losses = problem.losses(&links)?;
                known.note_tree(&losses);
                links.sort_unstable();
                trees.push(links);
                all_losses.push(losses);
                text.next_line()?;
            }
            "least" => {
                let (scenario, least) = (text.below(problem.scenarios())?, text.number()?);
                text.next_line()?;
                proof::check(&known.scenario_goal(scenario, least), text)?;
                known.note_least(scenario, least);
            }
            "claim" => break,
            _ => return Err("expected tree, least or claim".to_owned()),
        }
    }
    let values: Vec<_> = all_losses
        .iter()
        .filter_map(|losses| known.value(losses))
        .collect();
    let value = values.last().copied();
    let claim = text.choice(&["optimal", "bound", "others", "infeasible"])?;
    let claimed = (claim != "infeasible").then(|| text.number()).transpose()?;
    ensure(
        claim != "optimal" || value == claimed,
        "the last tree is not shown to have the value that is called optimal",
    )?;
    let is_listing = claim == "others";
    let has_values = values.len() == trees.len();
    ensure(
        has_values || !is_listing,
        "the trees' regrets are not known",
    )?;
    text.next_line()?;
    let exempt = if is_listing { &trees[..] } else { &[] };
    let goal = known.value_goal(claimed, exempt);
    proof::check(&goal, text)?;
    text.expect("end")?;
    text.finish()?;
    let others = claimed.filter(|&claimed| !is_listing || claimed <= known.range());
    let listed = values.into_iter().filter(|_| is_listing);
    let signed = |score: i128| score * problem.sign;
    Ok(Proved {
        bound: listed.chain(others).min().map(signed),
        bound_of_others: others.map(signed),
        tree: trees.last().cloned(),
        value: value.map(signed),
        unit: problem.unit.clone(),
        trees,
    })
}

impl fmt::Display for Proved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(bound) = self.bound else {
            return f.write_str("no tree is allowed");
        };
        match self.value {
            Some(value) if value == bound => write!(f, "the tree is optimal, with value {value}"),
            Some(value) => write!(f, "the tree has value {value}, and none beats {bound}"),
            None => write!(f, "no tree beats {bound}"),
        }?;
        write!(f, ", in units of {}", self.unit)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(error) => write!(f, "cannot read the certificate: {error}"),
            Self::Refused { line, reason } => write!(f, "line {line}: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
