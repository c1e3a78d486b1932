//! Holds a certificate against an input: it must state that very problem, and the checker must
//! accept it.

use std::io::{BufRead, Read};

use serde::Serialize;

use crate::diagnostic::message;
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::model::rounding::PROOF_GAP;
use crate::plan::gap;
use crate::report::json::layout::Exact;
use crate::report::summary::status_name;
use crate::solve::greedy;
use crate::{Cause, Error, Figure, Network, Request, Result, Status};

/// The most of a certificate's line that a message quotes.
const MOST_QUOTED: usize = 80;
/// The earlier versions state a problem in the same way.
const FIRST_LINES: [&[u8]; 2] = [b"owatree certificate 1\n", b"owatree certificate 2\n"];

/// What a certificate proves for a network and a request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// `Feasible` says that the tree is allowed, and `Unknown` that there is only a bound.
    pub status: Status,
    /// The numbers of an allowed tree's links in the network.
    pub tree: Option<Vec<u32>>,
    /// That tree's value. Under regret there is none unless each scenario's best total is proved.
    pub value: Option<Figure>,
    /// No allowed tree has a better value. There is none if the status is infeasible.
    pub bound: Option<Figure>,
}

impl Proved {
    /// The fields of its JSON.
    #[doc(hidden)]
    pub fn fields(&self, network: &Network) -> impl Serialize {
        #[derive(Serialize)]
        struct Fields<'p> {
            status: &'static str,
            value: Option<Exact<&'p Figure>>,
            bound: Option<Exact<&'p Figure>>,
            rows: Vec<u32>,
        }
        Fields {
            status: status_name(self.status),
            value: self.value.as_ref().map(Exact),
            bound: self.bound.as_ref().map(Exact),
            rows: self
                .tree
                .iter()
                .flatten()
                .map(|&link| network.row(link))
                .collect(),
        }
    }
}

impl Request {
    /// Verifies a [certificate](Self::certify) for this request and network. It does not search.
    ///
    /// # Errors
    /// With [`Cause::Unproved`] if the certificate is false, damaged or for another problem, and
    /// otherwise as for [`solve`](Self::solve).
    pub fn check(&self, network: &Network, mut certificate: impl BufRead) -> Result<Proved> {
        let model = Model::new(network, &self.goal)?;
        let statement =
            super::statement(&self.goal, &model).map_err(|error| error.because(Cause::Unproved))?;
        compare(&statement, &mut certificate)?;
        let proved = owatree_check::check(statement.as_bytes().chain(certificate));
        let proved = proved.map_err(|error| match error {
            owatree_check::Error::Unreadable(error) => error.into(),
            _ => Error::new(Cause::Unproved, error.to_string()),
        })?;
        let numbers = |links: &Vec<usize>| links.iter().map(|&link| link as u32).collect();
        let mut trees: Vec<Vec<u32>> = proved.trees.iter().map(numbers).collect();
        let (value, bound) = match model.rounded() {
            None => {
                let exact = |whole: i128| &Figure::whole(whole) * &model.value_unit();
                (proved.value.map(exact), proved.bound.map(exact))
            }
            Some(_) => as_given(&model, &proved, &mut trees)?,
        };
        let is_proof = |(value, bound)| {
            value == bound || (model.rounded().is_some() && gap(value, bound) < PROOF_GAP)
        };
        Ok(Proved {
            status: match (trees.last(), &bound) {
                (_, None) => Status::Infeasible,
                _ if value.as_ref().zip(bound.as_ref()).is_some_and(is_proof) => Status::Optimal,
                (Some(_), _) => Status::Feasible,
                (None, _) => Status::Unknown,
            },
            tree: trees.pop(),
            value,
            bound,
        })
    }
}

/// The last tree's value and the bound in the numbers as given, from a proof for the rounded ones.
/// Keeps the `trees` that those numbers allow.
fn as_given(
    model: &Model<'_>,
    proved: &owatree_check::Proved,
    trees: &mut Vec<Vec<u32>>,
) -> Result<(Option<Figure>, Option<Figure>)> {
    let (criterion, check) = (&model.criterion, TreeCheck::new(model)?);
    trees.retain(|tree| check.allows(tree));
    let mut scored: Vec<_> = trees.iter().map(|tree| model.score(tree.clone())).collect();
    let mut best_totals = Vec::new();
    if criterion.regret {
        let best_total = |scenario: usize| {
            let totals = scored.iter().map(|tree| tree.totals[scenario].clone());
            totals.reduce(|one, other| criterion.better(one, other))
        };
        best_totals = (0..model.network.scenarios().len())
            .filter_map(best_total)
            .collect();
        (scored.iter_mut()).for_each(|tree| model.rescore(tree, &best_totals));
    }
    let value = proved
        .value
        .and(scored.last())
        .map(|tree| tree.value.clone());
    if criterion.regret && model.has_rounded_totals() {
        // A tree that is not listed may beat these best totals by the rounding, which must hardly matter.
        let error = model.rounding_error().to_f64();
        let is_known = |value: &Figure| {
            error < PROOF_GAP * value.abs().to_f64() || best_totals == textbook_totals(model)
        };
        return Ok((
            value.filter(is_known),
            proved.bound.map(|bound| model.bound(bound)),
        ));
    }
    let listed = scored.iter().filter(|_| proved.value.is_some());
    let bound = (listed.map(|tree| model.bound_from_value(&tree.value)))
        .chain(proved.bound_of_others.map(|bound| model.bound(bound)))
        .reduce(|one, other| criterion.better(one, other));
    Ok((value, bound))
}

/// Each scenario's best total by Kruskal's or Dijkstra's algorithm, which no limit can improve on.
fn textbook_totals(model: &Model<'_>) -> Vec<Figure> {
    let rooted = (model.rules.gateways > 0).then(|| model.rules.digraph());
    let usable = rooted.as_ref().map(|it| &it.down);
    let total = |scenario| greedy::best_in_scenario(model, usable, scenario).1;
    (0..model.network.scenarios().len()).map(total).collect()
}

/// Reads the certificate's statement, which must be this one.
fn compare(statement: &str, certificate: &mut impl BufRead) -> Result<()> {
    let mut found = Vec::new();
    for (wanted, number) in statement.split_inclusive('\n').zip(1..) {
        found.clear();
        let most = wanted.len() + MOST_QUOTED;
        certificate
            .take(most as u64)
            .read_until(b'\n', &mut found)?;
        if found.ends_with(b"\r\n") {
            found.remove(found.len() - 2);
        }
        if found == wanted.as_bytes() || (number == 1 && FIRST_LINES.contains(&&found[..])) {
            continue;
        }
        let reason = if number == 1 {
            "this is not an owatree certificate of version 1, 2 or 3".to_owned()
        } else if wanted.as_bytes().starts_with(&found) {
            "the certificate is cut off".to_owned()
        } else {
            let causes = match wanted.split([' ', '\n']).next() {
                Some("unit") => "; the weights or the costs differ",
                Some("node") => {
                    "; the roots, the traffic, the limits or the order of the rows differ"
                }
                Some("link") => "; the costs or the order of the rows differ",
                _ => "",
            };
            let [found, wanted] = [&found, wanted.as_bytes()].map(quoted);
            format!("it is for another problem: it has {found} where this one has {wanted}{causes}")
        };
        return Err(Error::new(
            Cause::Unproved,
            message!("line {number}: {reason}"),
        ));
    }
    Ok(())
}

fn quoted(line: &[u8]) -> String {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let more = if line.len() > MOST_QUOTED { "..." } else { "" };
    let shown = String::from_utf8_lossy(&line[..line.len().min(MOST_QUOTED)]);
    format!("\"{shown}{more}\"")
}
