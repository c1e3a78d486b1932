//! Holds a certificate against an input: it must state that very problem, and the checker must
//! accept it.

use std::io::{BufRead, Read};

use crate::model::Model;
use crate::{Cause, Error, Figure, Network, Request, Result, Status};

/// The most of a certificate's line that a message quotes.
const MOST_QUOTED: usize = 80;
/// A proof of either version will do.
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

impl Request {
    /// Verifies a [certificate](Self::certify) for this request and network. It does not search.
    ///
    /// # Errors
    /// With [`Cause::Unproved`] if the certificate is false, damaged or for another problem, and
    /// otherwise as for [`solve`](Self::solve).
    pub fn check(&self, network: &Network, mut certificate: impl BufRead) -> Result<Proved> {
        let model = Model::new(network, self)?;
        let statement =
            super::statement(self, &model).map_err(|error| error.because(Cause::Unproved))?;
        compare(&statement, &mut certificate)?;
        let proved = owatree_check::check(statement.as_bytes().chain(certificate));
        let proved = proved.map_err(|error| match error {
            owatree_check::Error::Unreadable(_) => Error::input(error).because(Cause::Unreadable),
            _ => Error::input(error).because(Cause::Unproved),
        })?;
        let exact = |whole: i128| &Figure::whole(whole) * &model.value_unit();
        Ok(Proved {
            status: match (&proved.tree, proved.bound) {
                (_, None) => Status::Infeasible,
                _ if proved.value == proved.bound => Status::Optimal,
                (Some(_), _) => Status::Feasible,
                (None, _) => Status::Unknown,
            },
            tree: (proved.tree).map(|links| links.into_iter().map(|link| link as u32).collect()),
            value: proved.value.map(exact),
            bound: proved.bound.map(exact),
        })
    }
}

/// Reads the certificate's statement, which must be this one.
fn compare(statement: &str, certificate: &mut impl BufRead) -> Result<()> {
    let mut found = Vec::new();
    for (wanted, number) in statement.split_inclusive('\n').zip(1..) {
        found.clear();
        let most = wanted.len() + MOST_QUOTED;
        (certificate.take(most as u64).read_until(b'\n', &mut found)).map_err(|error| {
            Error::input(owatree_check::Error::Unreadable(error)).because(Cause::Unreadable)
        })?;
        if found.ends_with(b"\r\n") {
            found.remove(found.len() - 2);
        }
        if found == wanted.as_bytes() || (number == 1 && FIRST_LINES.contains(&&found[..])) {
            continue;
        }
        let reason = if number == 1 {
            "this is not an owatree certificate of version 1 or 2".to_owned()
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
        return Err(Error::input(format!("line {number}: {reason}")).because(Cause::Unproved));
    }
    Ok(())
}

fn quoted(line: &[u8]) -> String {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let more = if line.len() > MOST_QUOTED { "..." } else { "" };
    let shown = String::from_utf8_lossy(&line[..line.len().min(MOST_QUOTED)]);
    format!("\"{shown}{more}\"")
}
