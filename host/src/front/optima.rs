//! The points in the numbers as given, and which of them the named weights would choose.

use super::Point;
use crate::model::Model;
use crate::model::scale::{Multiples, Size};
use crate::{Figure, Weights};

/// The named weights that never rise. Each has an optimum among the points under Lorenz dominance.
pub(super) const FALLING: [Weights; 4] = [
    Weights::Worst(1),
    Weights::Centdian,
    Weights::Decreasing,
    Weights::Mean,
];

pub(super) fn whole(named: &Weights, count: usize) -> Vec<i64> {
    let numbers = named.numbers(count).expect("these suit any count");
    (Multiples::exact(&numbers, Size::Sum, i64::MAX).expect("they are small")).numbers
}

pub(super) fn points(model: &Model<'_>, trees: Vec<Vec<u32>>, is_lorenz: bool) -> Vec<Point> {
    let (unit, sign) = (
        model.total_unit(),
        if model.criterion.maximize { -1 } else { 1 },
    );
    let losses = |tree: &Vec<u32>| {
        model
            .whole_totals(tree)
            .iter()
            .map(|total| sign * total)
            .collect()
    };
    let mut trees: Vec<(Vec<i64>, _)> = trees
        .into_iter()
        .map(|tree| (losses(&tree), tree))
        .collect();
    trees.sort_unstable();
    let point = |(losses, links): &mut (Vec<i64>, Vec<u32>)| {
        links.sort_unstable();
        let totals = match model.has_rounded_totals() {
            true => model.totals(links),
            false => losses
                .iter()
                .map(|loss| &Figure::from(sign * loss) * &unit)
                .collect(),
        };
        losses.sort_unstable_by(|one, other| other.cmp(one));
        Point {
            totals,
            links: std::mem::take(links),
            best_for: Vec::new(),
        }
    };
    let mut points: Vec<Point> = trees.iter_mut().map(point).collect();

    let count = model.network.scenarios().len();
    let others = [Weights::Median, Weights::Best]
        .into_iter()
        .filter(|_| !is_lorenz);
    for weights in FALLING.into_iter().chain(others) {
        let whole = whole(&weights, count);
        let term = |(&loss, &weight): (&i64, &i64)| i128::from(loss) * i128::from(weight);
        // Of points with one value, the best by leximax.
        let rank = |&at: &usize| {
            (
                trees[at].0.iter().zip(&whole).map(term).sum::<i128>(),
                &trees[at].0,
            )
        };
        if let Some(best) = (0..points.len()).min_by_key(rank) {
            points[best].best_for.push(weights);
        }
    }
    points
}
