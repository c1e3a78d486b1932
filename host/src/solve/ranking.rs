//! Ranks the best few trees of a rounded problem, so that they can be scored exactly.
//!
//! Every other tree is no better, when rounded, than the last of them. That gives a bound for all
//! that are not ranked.

use super::{Posed, search};
use crate::certificate::{self, Derivations};
use crate::engine::{Control, Found, Outcome};
use crate::{Figure, Status, Stop};

/// How many trees beyond those wanted are ranked at each attempt. The first nearly always settles it.
const SPARE_TREES: [usize; 2] = [3, 255];

/// What the searches beside the main one leave behind.
#[derive(Default)]
pub(super) struct Side {
    /// What ended one that was not complete.
    pub(super) stop: Option<Stop>,
    /// Those of the last search of the problem itself, if that is to be certified.
    pub(super) derivations: Option<Derivations>,
}

/// The first trees of a rounded problem.
pub(super) struct Ranking {
    first: Found,
    /// Those that keep to the limits in the numbers as given.
    pub(super) allowed: Vec<Found>,
    /// No other tree is better than this one. None if there is no other.
    last: Option<Found>,
}

/// What a ranking shows about the problem in the numbers as given.
pub(super) struct Scored {
    pub(super) trees: Vec<Found>,
    /// The exact value of the last wanted rank among the trees.
    pub(super) value: Figure,
    /// The better of that value, and a bound on every other tree.
    pub(super) bound: Figure,
    /// The bound from the first tree, if that was passed over for a path that is too long.
    pub(super) overlong: Option<Figure>,
}

/// A search of another problem than the posed one.
pub(super) type Other<'a> = &'a dyn Fn(&Control<'_>) -> Option<Outcome>;

/// Ever longer rankings for the posed problem or an `other`. Each has the `wanted` allowed trees, or
/// all that there are.
pub(super) fn rankings(
    posed: &Posed<'_, '_>,
    other: Option<Other<'_>>,
    wanted: usize,
    side: &mut Side,
) -> impl Iterator<Item = Ranking> {
    let attempt = move |spare: usize| {
        let control = &Control {
            gap: 0.0,
            best: wanted + spare,
            ..search::side_control(posed)
        };
        let (problem, mut derivations) = (&posed.check.problem, None);
        let outcome = match other {
            Some(search) => search(control)?,
            None if posed.search.certify => {
                certificate::search(problem, control, &mut derivations).ok()?
            }
            None => search::locally(posed, problem, None, control).ok()?,
        };
        if outcome.status != Status::Optimal {
            side.stop = Some(search::stop(posed, &outcome, control));
            return None;
        }
        side.derivations = derivations.or(side.derivations.take());
        let mut allowed = outcome.trees;
        let (first, last) = (
            allowed.first()?.clone(),
            allowed.get(control.best - 1).cloned(),
        );
        allowed.retain(|tree| posed.check.hidden_violation(&tree.links).is_none());
        Some(Ranking {
            first,
            allowed,
            last,
        })
    };
    let rankings = SPARE_TREES.into_iter().map_while(attempt);
    rankings.filter(move |ranking| ranking.allowed.len() >= wanted || ranking.last.is_none())
}

/// Scores rankings until one settles the `wanted` rank. `exact` gives a tree's value in the numbers
/// as given, and `bound_from` a bound on that for every tree that is no better when rounded.
pub(super) fn score(
    posed: &Posed<'_, '_>,
    (rankings, wanted): (impl Iterator<Item = Ranking>, usize),
    exact: impl Fn(&Found) -> Figure,
    bound_from: impl Fn(&Found) -> Figure,
) -> Option<Scored> {
    let (criterion, mut scored) = (&posed.model.criterion, None);
    for Ranking {
        first,
        allowed,
        last,
    } in rankings
    {
        let mut values: Vec<_> = allowed.iter().map(&exact).collect();
        values.sort_by(|left, right| criterion.order(left, right));
        let value = values.into_iter().take(wanted).next_back()?;
        let others = last.map_or_else(|| value.clone(), |last| bound_from(&last));
        let Scored { value, bound, .. } = scored.insert(Scored {
            bound: criterion.better(value.clone(), others),
            overlong: (allowed[0].links != first.links).then(|| bound_from(&first)),
            trees: allowed,
            value,
        });
        if value == bound {
            break;
        }
    }
    scored
}
