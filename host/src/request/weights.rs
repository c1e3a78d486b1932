//! OWA weights, as numbers or by name.

use std::fmt;
use std::str::FromStr;

use owatree_core::EnergyWeights;

use crate::diagnostic::{message, option};
use crate::{Error, Figure, Message, Result};

const NAMES: &str = "decreasing, worst, worst:K, cvar:A, centdian, mean, median, best, trimmed:K, hurwicz:A or leximax";

/// How much each rank counts, from the worst total to the best. The named kinds sum to 1.
///
/// ```
/// use owatree::Weights;
///
/// assert_eq!("worst:2".parse::<Weights>()?, Weights::Worst(2));
/// assert_eq!("2,1".parse::<Weights>()?, Weights::Numbers(vec![2.into(), 1.into()]));
/// # Ok::<(), owatree::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// One for each scenario, used as given: never sorted or normalised.
    Numbers(Vec<Figure>),
    /// In proportion to p, p - 1, .., 1 for p scenarios.
    #[default]
    Decreasing,
    /// The mean of this many worst totals.
    Worst(usize),
    /// The mean of all totals.
    Mean,
    /// The middle total, or the mean of the middle two.
    Median,
    /// The best total.
    Best,
    /// The mean without this many worst totals and as many best.
    Trimmed(usize),
    /// This share on the worst total and the rest on the best.
    Hurwicz(Figure),
    /// The worst total, then the next, and so on. The value is the worst total.
    Leximax,
    /// Half the worst total and half the mean.
    Centdian,
    /// The conditional value at risk: the mean of the worst scenarios but for this share.
    Cvar(Figure),
}

impl Weights {
    /// One weight for each of `count` ranks. For leximax they are those of its value.
    pub(crate) fn numbers(&self, count: usize) -> Result<Vec<Figure>> {
        let refuse = |cause: String| Err(Error::input(cause).after(option("weights").set_to(self)));
        let mean_of = |ranks: std::ops::Range<usize>| {
            let mut weights = vec![Figure::ZERO; count];
            weights[ranks.clone()].fill(Figure::fraction(1, ranks.len()));
            weights
        };
        Ok(match self {
            Self::Numbers(numbers) if numbers.len() == count => numbers.clone(),
            Self::Numbers(numbers) => {
                return refuse(format!(
                    "give one weight for each scenario: {count}, not {}",
                    numbers.len()
                ));
            }
            Self::Decreasing => (0..count)
                .map(|rank| Figure::fraction(count - rank, count * (count + 1) / 2))
                .collect(),
            Self::Worst(worst) if (1..=count).contains(worst) => mean_of(0..*worst),
            Self::Worst(_) => {
                return refuse(format!(
                    "K must be from 1 to {count}, the number of scenarios"
                ));
            }
            Self::Mean => mean_of(0..count),
            Self::Median => mean_of((count - 1) / 2..count / 2 + 1),
            Self::Best => mean_of(count - 1..count),
            Self::Trimmed(cut) if *cut <= (count - 1) / 2 => mean_of(*cut..count - cut),
            Self::Trimmed(_) => {
                return refuse(format!("that leaves none of the {count} scenarios"));
            }
            Self::Hurwicz(share) if (Figure::ZERO..=Figure::ONE).contains(share) => {
                let mut weights = vec![Figure::ZERO; count];
                weights[0] = share.clone();
                weights[count - 1] += &(&Figure::ONE - share);
                weights
            }
            Self::Hurwicz(_) => return refuse("A must be from 0 to 1".to_owned()),
            Self::Leximax => mean_of(0..1),
            Self::Centdian => (0..count)
                .map(|rank| Figure::fraction(if rank == 0 { count + 1 } else { 1 }, 2 * count))
                .collect(),
            Self::Cvar(level) if (Figure::ZERO..Figure::ONE).contains(level) => {
                let tail = tail(level, count);
                let within = |rank| (&tail - &Figure::whole(rank)).clamp(Figure::ZERO, Figure::ONE);
                (0..count as u32)
                    .map(|rank| &within(rank) / &tail)
                    .collect()
            }
            Self::Cvar(_) => {
                return refuse("A must be from 0 to under 1, as in cvar:0.95".to_owned());
            }
        })
    }

    /// The same for the nodes' energies, where there are `ranked` nodes if that is known.
    pub(crate) fn of_energy(&self, ranked: Option<usize>) -> Result<EnergyWeights> {
        let refuse =
            |cause: Message| Err(Error::options(cause).after(option("weights").set_to(self)));
        match (self, ranked.unwrap_or(u32::MAX as usize).max(1)) {
            (Self::Centdian, _) => Ok(EnergyWeights::Centdian),
            (Self::Mean, _) => Ok(EnergyWeights::Mean),
            (Self::Decreasing, _) => Ok(EnergyWeights::Decreasing),
            (&Self::Worst(worst), most) if (1..=most).contains(&worst) => {
                Ok(EnergyWeights::Worst(worst as u32))
            }
            (Self::Worst(_), _) => refuse(
                "K must be from 1 to the number of nodes that are neither roots nor on mains power"
                    .into(),
            ),
            (Self::Cvar(level), nodes) if ranked.is_some() => {
                self.numbers(nodes)?;
                let tail = tail(level, nodes).max(Figure::ONE);
                match tail.whole_times(&Figure::ONE) {
                    worst if tail == worst.into() => Ok(EnergyWeights::Worst(worst as u32)),
                    _ => refuse(message!(
                        "that is {tail:.6} of the {nodes} ranked nodes; give a whole number of them as worst:K"
                    )),
                }
            }
            _ => refuse(
                "`objective=energy` takes centdian, worst, worst:K, mean or decreasing".into(),
            ),
        }
    }
}

/// How many of `count` ranks lie beyond a `level`.
pub(crate) fn tail(level: &Figure, count: usize) -> Figure {
    &(&Figure::ONE - level) * &Figure::whole(count as u32)
}

impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if !text.starts_with(char::is_alphabetic) {
            return parse_list(text).map(Self::Numbers);
        }
        let count = |number: &str| {
            number
                .trim()
                .parse()
                .map_err(|_| Error::input(message!("\"{number}\" is not a count")))
        };
        let name = text.to_ascii_lowercase();
        Ok(match (name.as_str(), name.split_once(':')) {
            ("decreasing", _) => Self::Decreasing,
            ("worst", _) => Self::Worst(1),
            ("mean", _) => Self::Mean,
            ("median", _) => Self::Median,
            ("centdian", _) => Self::Centdian,
            ("best", _) => Self::Best,
            ("leximax", _) => Self::Leximax,
            (_, Some(("worst", worst))) => Self::Worst(count(worst)?),
            (_, Some(("trimmed", cut))) => Self::Trimmed(count(cut)?),
            (_, Some(("cvar", level))) => Self::Cvar(level.parse()?),
            (_, Some(("hurwicz", share))) => Self::Hurwicz(share.parse()?),
            _ => {
                return Err(Error::input(message!(
                    "give numbers such as 0.6,0.3,0.1, or one of {NAMES}"
                )));
            }
        })
    }
}

/// Reads numbers with commas between them.
fn parse_list(text: &str) -> Result<Vec<Figure>> {
    text.split(',').map(str::parse).collect()
}

impl fmt::Display for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(numbers) => {
                let separators = std::iter::once("").chain(std::iter::repeat(","));
                numbers
                    .iter()
                    .zip(separators)
                    .try_for_each(|(number, separator)| {
                        f.write_str(separator)?;
                        number.fmt(f)
                    })
            }
            Self::Decreasing => f.write_str("decreasing"),
            Self::Worst(1) => f.write_str("worst"),
            Self::Worst(worst) => write!(f, "worst:{worst}"),
            Self::Mean => f.write_str("mean"),
            Self::Median => f.write_str("median"),
            Self::Best => f.write_str("best"),
            Self::Trimmed(cut) => write!(f, "trimmed:{cut}"),
            Self::Hurwicz(share) => f.write_str("hurwicz:").and_then(|()| share.fmt(f)),
            Self::Cvar(level) => f.write_str("cvar:").and_then(|()| level.fmt(f)),
            Self::Leximax => f.write_str("leximax"),
            Self::Centdian => f.write_str("centdian"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Weights, parse_list};

    #[test]
    fn names_give_their_documented_weights() {
        for (name, numbers) in [
            ("decreasing", "1/2,1/3,1/6"),
            ("worst", "1,0,0"),
            ("worst:2", "0.5,0.5,0"),
            ("mean", "1/3,1/3,1/3"),
            ("median", "0,1,0"),
            ("median", "0,0.5,0.5,0"),
            ("best", "0,0,1"),
            ("centdian", "2/3,1/6,1/6"),
            ("trimmed:1", "0,1/3,1/3,1/3,0"),
            ("hurwicz:0.3", "0.3,0,0.7"),
            ("hurwicz:0.3", "1"),
            ("cvar:0.5", "2/3,1/3,0"),
            ("cvar:0.9", "1,0,0"),
            ("cvar:0", "0.5,0.5"),
        ] {
            let (weights, numbers): (Weights, _) =
                (name.parse().unwrap(), parse_list(numbers).unwrap());
            assert_eq!(weights.numbers(numbers.len()), Ok(numbers), "{name}");
            assert_eq!(weights.to_string(), name);
        }
    }
}
