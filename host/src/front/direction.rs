//! The weighted sum of the totals that best tells a box from the trees: the normal of that facet of
//! their convex hull which faces the box's upper corner.
//!
//! It is the solution of a matrix game, found here by the simplex method. Any weights are sound, so
//! floats and a limit on the steps can cost only time.

use super::region::UNBOUNDED;

const TOLERANCE: f64 = 1e-11;

/// Weights that are not negative, the greatest of which is 1, and 0 where `upper` has no limit.
///
/// No two totals differ by more than their `span`. `cheapest` gives a point for some weights, and
/// should give one whose weighted sum is under the level that comes with them, if there is one.
pub(super) fn facing(
    upper: &[i64],
    spans: &[f64],
    mut cheapest: impl FnMut(&[f64], f64) -> Vec<i64>,
) -> Vec<f64> {
    let limited: Vec<usize> = (0..upper.len())
        .filter(|&at| upper[at] != UNBOUNDED)
        .collect();
    let rows = limited.len();
    let mut weights: Vec<f64> = spans.iter().map(|span| span.recip()).collect();
    // Each row of the basis's inverse ends with its variable's value. The last row holds the prices.
    let unit_row = |row| {
        (0..=rows)
            .map(|at| f64::from(row < rows && (at == row || at == rows)))
            .collect()
    };
    let mut inverse: Vec<Vec<f64>> = (0..=rows).map(unit_row).collect();
    for _ in 0..20 * rows {
        let prices = &inverse[rows][..rows];
        let (column, gain): (Vec<f64>, f64) =
            match prices.iter().position(|&price| price < -TOLERANCE) {
                Some(slack) => ((0..rows).map(|row| f64::from(row == slack)).collect(), 0.0),
                None => {
                    let (sum, mut level) = (prices.iter().sum::<f64>(), f64::INFINITY);
                    if sum > 0.0 {
                        weights.fill(0.0);
                        (limited.iter().zip(prices))
                            .for_each(|(&at, price)| weights[at] = price.max(0.0) / spans[at]);
                        let corner: f64 = limited
                            .iter()
                            .map(|&at| weights[at] * upper[at] as f64)
                            .sum();
                        level = corner + 1.0 - 2.0 * sum - TOLERANCE;
                    }
                    let point = cheapest(&weights, level);
                    let payoff = |&at: &usize| 2.0 + (point[at] - upper[at]) as f64 / spans[at];
                    (limited.iter().map(payoff).collect(), 1.0)
                }
            };
        let times = |row: &Vec<f64>| row.iter().zip(&column).map(|(a, b)| a * b).sum();
        let mut entering: Vec<f64> = inverse.iter().map(times).collect();
        entering[rows] -= gain;
        let ratio = |row: usize| inverse[row][rows] / entering[row];
        let leaving = (0..rows)
            .filter(|&row| entering[row] > TOLERANCE)
            .min_by(|&one, &other| ratio(one).total_cmp(&ratio(other)));
        let Some(leaving) = leaving.filter(|_| entering[rows] < -TOLERANCE) else {
            break;
        };
        let pivot: Vec<f64> = inverse[leaving]
            .iter()
            .map(|cell| cell / entering[leaving])
            .collect();
        for (row, factor) in inverse.iter_mut().zip(&entering) {
            (row.iter_mut().zip(&pivot)).for_each(|(cell, pivot)| *cell -= factor * pivot);
        }
        inverse[leaving] = pivot;
    }
    let greatest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    weights.iter().map(|weight| weight / greatest).collect()
}

/// Of some points, the one of the least weighted sum, and that.
pub(super) fn least<'p>(points: &'p [i64], weights: &[f64]) -> Option<(&'p [i64], f64)> {
    let sum = |point: &[i64]| {
        point
            .iter()
            .zip(weights)
            .map(|(&total, weight)| total as f64 * weight)
            .sum::<f64>()
    };
    (points
        .chunks(weights.len())
        .map(|point| (point, sum(point))))
    .min_by(|one, other| one.1.total_cmp(&other.1))
}
