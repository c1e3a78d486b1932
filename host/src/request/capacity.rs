//! Capacities for the Choquet integral, given by scenario name.

use crate::Figure;

/// The most scenarios that a capacity may cover: it lists every subset.
pub(crate) const MAX_SCENARIOS: usize = 12;

/// How much each subset of the scenarios counts when they are the worst ones.
///
/// A subset is its scenarios' names joined by `+`.
///
/// ```
/// use owatree::{Capacity, Figure};
///
/// let table = Capacity::table([("day", 3), ("night", 3), ("day+night", 4)]);
/// let same = Capacity::masses([("day", 3), ("night", 3), ("day+night", -2)]);
/// ```
#[derive(Clone, Debug)]
pub struct Capacity {
    entries: Vec<(String, Figure)>,
    are_masses: bool,
}

/// Why a capacity does not fit a network.
pub(crate) struct Fault {
    /// The position of the entry at fault, if it is one alone.
    pub(crate) entry: Option<usize>,
    pub(crate) cause: String,
}

impl Fault {
    fn of_whole(cause: String) -> Self {
        Self { entry: None, cause }
    }
}

impl Capacity {
    /// The capacity of every subset but the empty one.
    pub fn table(
        entries: impl IntoIterator<Item = (impl Into<String>, impl Into<Figure>)>,
    ) -> Self {
        let entries = entries
            .into_iter()
            .map(|(subset, number)| (subset.into(), number.into()));
        Self {
            entries: entries.collect(),
            are_masses: false,
        }
    }

    /// Moebius masses: a subset's capacity is the sum of the masses within it. Others are 0.
    pub fn masses(
        entries: impl IntoIterator<Item = (impl Into<String>, impl Into<Figure>)>,
    ) -> Self {
        Self {
            are_masses: true,
            ..Self::table(entries)
        }
    }

    /// The capacities by bit mask, checked to be complete and monotone.
    pub(crate) fn by_mask(&self, scenarios: &[String]) -> Result<Vec<Figure>, Fault> {
        if scenarios.len() > MAX_SCENARIOS {
            let count = scenarios.len();
            return Err(Fault::of_whole(format!(
                "a capacity covers at most {MAX_SCENARIOS} scenarios, and the network has {count}"
            )));
        }
        let mut given = vec![None; 1 << scenarios.len()];
        for (entry, (subset, number)) in self.entries.iter().enumerate() {
            let cause = match mask_of(subset, scenarios) {
                Err(cause) => cause,
                Ok(0) if !number.is_zero() => "the empty subset must have 0".to_owned(),
                Ok(mask) if given[mask].is_some() => {
                    format!("the subset \"{subset}\" is given twice")
                }
                Ok(mask) => {
                    given[mask] = Some(number.clone());
                    continue;
                }
            };
            return Err(Fault {
                entry: Some(entry),
                cause,
            });
        }
        given[0] = Some(Figure::ZERO);
        if let Some(mask) = given
            .iter()
            .position(Option::is_none)
            .filter(|_| !self.are_masses)
        {
            let subset = name_of(mask, scenarios);
            return Err(Fault::of_whole(format!(
                "{subset} is missing; a table lists every subset, and only masses may leave some out"
            )));
        }
        let mut capacity: Vec<Figure> = given.into_iter().map(Option::unwrap_or_default).collect();
        if self.are_masses {
            for (subset, superset) in steps(scenarios.len()) {
                capacity[superset] = &capacity[superset] + &capacity[subset];
            }
        }
        match steps(scenarios.len())
            .find(|&(subset, superset)| capacity[subset] > capacity[superset])
        {
            None => Ok(capacity),
            Some((subset, superset)) => Err(Fault::of_whole(format!(
                "it is not monotone: {} has {}, but {} has only {}",
                name_of(subset, scenarios),
                capacity[subset],
                name_of(superset, scenarios),
                capacity[superset],
            ))),
        }
    }
}

/// Each subset with each superset of one more scenario, scenario by scenario.
fn steps(scenarios: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..scenarios).flat_map(move |scenario| {
        let bit = 1 << scenario;
        (0..1 << scenarios)
            .filter(move |mask| mask & bit == 0)
            .map(move |mask| (mask, mask | bit))
    })
}

fn name_of(mask: usize, scenarios: &[String]) -> String {
    if mask == 0 {
        return "the empty subset".to_owned();
    }
    let members = (0..scenarios.len()).filter(|scenario| mask >> scenario & 1 == 1);
    let names: Vec<&str> = members
        .map(|scenario| scenarios[scenario].as_str())
        .collect();
    format!("\"{}\"", names.join("+"))
}

fn mask_of(subset: &str, scenarios: &[String]) -> Result<usize, String> {
    if subset.trim().is_empty() {
        return Ok(0);
    }
    let mut masks = Vec::new();
    collect_readings(subset, scenarios, 0, &mut masks);
    match masks[..] {
        [mask] => Ok(mask),
        [] => Err(format!(
            "\"{subset}\" is not a subset of the scenarios {}",
            name_of((1 << scenarios.len()) - 1, scenarios)
        )),
        _ => Err(format!(
            "\"{subset}\" fits several subsets; rename the scenarios that hold a +"
        )),
    }
}

/// Finds up to two ways to read `text` as further scenarios, whose names may hold a `+` themselves.
fn collect_readings(text: &str, scenarios: &[String], so_far: usize, masks: &mut Vec<usize>) {
    for (scenario, name) in scenarios.iter().enumerate() {
        let mask = so_far | 1 << scenario;
        let Some(rest) = text.trim().strip_prefix(name.as_str()) else {
            continue;
        };
        if mask == so_far || masks.len() > 1 {
            continue;
        }
        if let Some(rest) = rest.trim_start().strip_prefix('+') {
            collect_readings(rest, scenarios, mask, masks);
        } else if rest.is_empty() && !masks.contains(&mask) {
            masks.push(mask);
        }
    }
}
