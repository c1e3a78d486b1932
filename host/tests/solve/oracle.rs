//! The criteria straight from their definitions, in exact numbers.

use num_bigint::BigInt;
use num_traits::{One, Zero};

pub(crate) type Exact = num_rational::BigRational;

pub(crate) fn whole(number: usize) -> Exact {
    BigInt::from(number).into()
}

/// Reads a decimal or a fraction.
pub(crate) fn exact(text: &str) -> Exact {
    if let Some((above, below)) = text.split_once('/') {
        return exact(above) / exact(below);
    }
    let (number, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (before, after) = number.split_once('.').unwrap_or((number, ""));
    let digits: BigInt = format!("{before}{after}").parse().unwrap();
    whole(10).pow(exponent.parse::<i32>().unwrap() - after.len() as i32) * digits
}

fn exacts(list: &str) -> Vec<Exact> {
    list.split(',').map(exact).collect()
}

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Owa(String),
    Leximax,
    Wowa {
        weights: String,
        importance: String,
    },
    /// Each subset, as a bit mask, with its Moebius mass.
    Masses(Vec<(usize, String)>),
}

impl Formula {
    /// The value of losses, followed by whatever breaks ties. The least is the best.
    pub(crate) fn rank(&self, losses: &[Exact]) -> Vec<Exact> {
        let mut order: Vec<usize> = (0..losses.len()).collect();
        order.sort_by_key(|&scenario| -&losses[scenario]);
        let worst_first = order.iter().map(|&scenario| losses[scenario].clone());
        let value = match self {
            Self::Leximax => return worst_first.collect(),
            Self::Owa(weights) => worst_first
                .zip(exacts(weights))
                .map(|(loss, weight)| loss * weight)
                .sum(),
            Self::Wowa {
                weights,
                importance,
            } => {
                let (weights, importance) = (exacts(weights), exacts(importance));
                let all: Exact = importance.iter().sum();
                let curve = |share: &Exact| -> Exact {
                    let covered = |rank| {
                        (share * whole(weights.len()) - whole(rank))
                            .clamp(Exact::zero(), Exact::one())
                    };
                    weights
                        .iter()
                        .enumerate()
                        .map(|(rank, weight)| weight * covered(rank))
                        .sum()
                };
                let mut share = Exact::zero();
                let term = |&scenario: &usize| {
                    let before = curve(&share);
                    share += &importance[scenario] / &all;
                    (curve(&share) - before) * &losses[scenario]
                };
                order.iter().map(term).sum()
            }
            Self::Masses(masses) => {
                let least = |mask: usize| {
                    (0..losses.len())
                        .filter(|scenario| mask >> scenario & 1 == 1)
                        .map(|scenario| &losses[scenario])
                        .min()
                };
                masses
                    .iter()
                    .map(|(mask, mass)| exact(mass) * least(*mask).unwrap())
                    .sum()
            }
        };
        vec![value]
    }
}
