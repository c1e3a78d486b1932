//! `owatree generate`.

use super::{Exit, console};
use crate::{Family, Result};

/// Print a random instance as CSV; the same seed gives the same bytes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  owatree generate clique 100 3 1 | owatree solve - --weights 0.6,0.3,0.1\n  owatree generate sparse 100000 500000 5 1 > big.csv"
)]
pub(super) struct Args {
    #[command(subcommand)]
    family: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// Every pair linked, with independent costs in 1..100, as in the paper
    Clique(Size),
    /// A clique whose links cost about the same in every scenario
    Correlated(Size),
    /// A clique whose links pay for a low cost in one scenario with a high one in another
    Anticorrelated(Size),
    /// A clique of points in a square, whose costs vary around the distance
    Geometric(Size),
    /// A clique of N points on a grid and the root, 0, as is usual for limits on depth
    Euclidean {
        /// Where the root is
        root: Place,
        #[command(flatten)]
        size: Size,
    },
    /// A clique with costs in 1..3, where many trees tie
    Ties(Size),
    /// A connected graph with a given number of links, and costs in 1..100
    Sparse {
        /// The number of nodes
        #[arg(value_name = "N")]
        nodes: usize,
        /// The number of links
        #[arg(value_name = "M")]
        links: usize,
        #[command(flatten)]
        costs: Costs,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Place {
    #[value(alias = "center")]
    Centre,
    Corner,
}

#[derive(clap::Args)]
struct Size {
    /// The number of nodes
    #[arg(value_name = "N")]
    nodes: usize,
    #[command(flatten)]
    costs: Costs,
}

#[derive(clap::Args)]
struct Costs {
    /// The number of scenarios
    #[arg(value_name = "P")]
    scenarios: usize,
    /// The start of the random sequence
    #[arg(allow_negative_numbers = true)]
    seed: i128,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let (family, size) = match args.family {
        Kind::Clique(size) => (Family::Clique, size),
        Kind::Correlated(size) => (Family::Correlated, size),
        Kind::Anticorrelated(size) => (Family::Anticorrelated, size),
        Kind::Geometric(size) => (Family::Geometric, size),
        Kind::Euclidean { root, size } => match root {
            Place::Centre => (Family::EuclideanCentre, size),
            Place::Corner => (Family::EuclideanCorner, size),
        },
        Kind::Ties(size) => (Family::Ties, size),
        Kind::Sparse {
            nodes,
            links,
            costs,
        } => (Family::Sparse { links }, Size { nodes, costs }),
    };
    // The generator's state has 64 bits, so a seed counts modulo 2^64.
    let network = family.generate(size.nodes, size.costs.scenarios, size.costs.seed as u64)?;
    console::print(|out| network.write_links(out))?;
    Ok(Exit::Done)
}
