//! The shape of a proof: cases by the order of the scores, and in each a tree of branchings.
//!
//! The checker makes every case and every second branch itself, so a certificate cannot leave one out.

use crate::domain::{Decision, Domain};
use crate::goal::Goal;
use crate::text::Text;
use crate::{Checked, arborescence, ensure, flow, paths, propagate, spanning};

/// The most that the domains of all waiting branches may hold.
const MOST_WAITING_BYTES: usize = 1 << 30;

const BOUNDS: [&str; 4] = ["spanning", "paths", "arborescence", "flow"];

pub(crate) fn check(goal: &Goal<'_>, text: &mut Text<'_>) -> Checked {
    let mut all = Domain::new(goal.problem);
    all.is_empty |= goal.is_evident;
    let scenarios = (0..goal.problem.scenarios()).collect();
    check_orders(goal, &all, &[scenarios], text)
}

/// For the trees whose scores fall from each of the `groups` to the next. However a tree's scores
/// are sorted, some of the first group come last in it, so the cases of a `split` cover all trees.
fn check_orders(
    goal: &Goal<'_>,
    all: &Domain,
    groups: &[Vec<usize>],
    text: &mut Text<'_>,
) -> Checked {
    if !text.accept("split") {
        return check_branches(goal, all.clone(), groups, text);
    }
    let first = &groups[0];
    let count = text.within(1, first.len() as i64 - 1)? as usize;
    text.next_line()?;
    let mut places: Vec<usize> = (0..count).collect();
    loop {
        let last: Vec<_> = places.iter().map(|&place| first[place]).collect();
        let is_next = text.accept("last")
            && text.list(count, |text| text.below(goal.problem.scenarios()))? == last;
        if !is_next {
            return Err(format!("the case that {last:?} come last is missing"));
        }
        text.next_line()?;
        let rest = first.iter().copied().filter(|s| !last.contains(s));
        let finer = [&[rest.collect(), last], &groups[1..]].concat();
        check_orders(goal, all, &finer, text)?;

        // The next subset in lexicographic order.
        let can_rise = |&at: &usize| places[at] < first.len() - count + at;
        let Some(rising) = (0..count).rfind(can_rise) else {
            return Ok(());
        };
        places[rising] += 1;
        (rising + 1..count).for_each(|at| places[at] = places[at - 1] + 1);
    }
}

fn check_branches(
    goal: &Goal<'_>,
    mut domain: Domain,
    groups: &[Vec<usize>],
    text: &mut Text<'_>,
) -> Checked {
    let problem = goal.problem;
    let (mut waiting, mut waiting_bytes) = (Vec::<Domain>::new(), 0);
    let mut are_admissible = true;
    loop {
        if text.accept("branch") {
            let (decision, holds) = Decision::read(problem, text)?;
            let mut other = domain.clone();
            domain.decide(problem, decision, holds);
            other.decide(problem, decision, !holds);
            waiting_bytes += other.bytes();
            let fits = waiting_bytes <= MOST_WAITING_BYTES;
            ensure(fits, "the branches that wait take more than 1 GiB")?;
            waiting.push(other);
        } else if text.accept("done") {
            if !is_closed(goal, &mut domain)? {
                return Err(match are_admissible {
                    true => "the branch ends, but may still hold a better tree".to_owned(),
                    false => "the branch ends, but its multipliers are inadmissible".to_owned(),
                });
            }
            let Some(next) = waiting.pop() else {
                return text.next_line();
            };
            waiting_bytes -= next.bytes();
            (domain, are_admissible) = (next, true);
        } else if text.accept("layers") {
            flow::apply_layers(problem, &mut domain)?;
        } else {
            let bound = text.choice(&BOUNDS);
            let bound = bound.map_err(|_| "expected a step: a branch is not finished")?;
            let prices = goal.read_prices(groups, text)?;
            are_admissible = prices.are_admissible;
            // The minimum spanning tree draws all consequences that a plain problem has.
            if !problem.is_plain {
                propagate::apply(problem, &mut domain);
            }
            match bound {
                "spanning" => spanning::apply(problem, &prices, &mut domain)?,
                "paths" => paths::apply(problem, &prices, &mut domain)?,
                "arborescence" => arborescence::apply(problem, &prices, &mut domain, text)?,
                _ => flow::apply(problem, &prices, &mut domain, text)?,
            }
        }
        text.next_line()?;
    }
}

/// Whether no tree is left, or only one that is exempt, not allowed or beyond the cutoff.
fn is_closed(goal: &Goal<'_>, domain: &mut Domain) -> Checked<bool> {
    propagate::apply(goal.problem, domain);
    if domain.is_empty {
        return Ok(true);
    }
    let taken = domain.links.iter().filter(|link| link.is_taken);
    let taken: Vec<_> = taken.map(|link| link.number()).collect();
    if taken.len() < goal.problem.tree_size() {
        return Ok(false);
    }
    if goal.exempt.contains(&taken) {
        return Ok(true);
    }
    (goal.problem.losses(&taken)).map_or(Ok(true), |losses| goal.excludes(&losses))
}
