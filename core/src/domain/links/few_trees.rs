//! Scoring all trees of a small domain in one step.
//!
//! A tree grows from one part. The first link that leaves the grown parts is either in the tree or set
//! aside for good, so each tree comes once. Its scores are added up on the way, coarsely, in vectors of
//! 32 bits. They are rounded down, and a tree is passed over only if its value is too great even so.

use super::{LinkDomain, write_taken};
use crate::domain::roles::Domain;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::target::{Math, Real, broadcast, vectorised};
use crate::{Aggregation, Graph, MAX_SCENARIOS, bits};

const MOST_LINKS: usize = u64::BITS as usize;
const MOST_PARTS: usize = 32;
/// The most work of one step.
const MOST_WORK: Real = 2e7;
const LANES: usize = 16;
/// A coarse score has its scenario's number below it, which breaks ties.
const NUMBER_BITS: u32 = MAX_SCENARIOS.ilog2();
const SCORE_BITS: u32 = i32::BITS - 2 - NUMBER_BITS;

type Lanes = [i32; LANES];

/// The logarithm of about the number of trees that take `size` of so many links, or of more.
pub(crate) fn log_trees(links: usize, size: usize) -> Real {
    let (links, size) = (links as Real, size.max(1) as Real);
    // Grimmett's bound suits dense graphs, and the count of sets of links sparse ones.
    let by_degree = size * Math::log(2.0 * links / size) - Math::log(size + 1.0);
    let factorial = |number: Real| Math::lgamma(number.max(0.0) + 1.0);
    by_degree.min(factorial(links) - factorial(size) - factorial(links - size))
}

/// About the work of scoring one.
pub(crate) fn work_a_tree(aggregation: Aggregation<'_>, scenarios: usize) -> usize {
    100 + match aggregation {
        Aggregation::Leximax => 2 * scenarios,
        Aggregation::Owa(_) => scenarios * (8 + scenarios / 4),
        _ => scenarios * (200 + 3 * scenarios),
    }
}

pub(super) struct FewTrees<'a> {
    /// The coarse costs of each open link, and then the scores at each size of the tree.
    rows: &'a mut [Lanes],
    totals: &'a mut [i64],
}

/// The trees of one domain.
struct Walk<'s, 'a, 'i> {
    domain: &'s LinkDomain<'a>,
    incumbents: &'s mut Incumbents<'i>,
    costs: &'s [Lanes],
    totals: &'s mut [i64],
    /// The open links at each part.
    incident: [u64; MOST_PARTS],
    /// A score is at least `origin` and two to the power of `shift` times its coarse one.
    origin: i64,
    shift: u32,
    /// No tree whose coarse value is over this is of use.
    most: i128,
    mass: i64,
    trees: usize,
}

impl<'a> FewTrees<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, graph: &Graph<'_>) -> Self {
        Self {
            rows: arena.take((MOST_LINKS + MOST_PARTS) * graph.scenarios().div_ceil(LANES)),
            totals: arena.take(graph.scenarios()),
        }
    }
}

impl LinkDomain<'_> {
    /// Shows the incumbents each tree that they may keep; false if the trees are too many.
    pub(super) fn score_few_trees(
        &mut self,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let scenarios = self.problem.scenarios();
        let work = work_a_tree(self.problem.criterion.aggregation(), scenarios);
        let is_small = self.open <= MOST_LINKS
            && (2..=MOST_PARTS).contains(&self.parts)
            && log_trees(self.open, self.parts - 1) <= Math::log(MOST_WORK / work as Real)
            && !incumbents.objective.is_ideal();
        let Some(room) = self.few_trees.get_mut().filter(|_| is_small) else {
            return false;
        };
        let (rows, totals) = (
            core::mem::take(&mut room.rows),
            core::mem::take(&mut room.totals),
        );
        let spans = self
            .propagate(meter)
            .is_ok_and(|has_trees| has_trees.is_ok());
        if spans {
            let (costs, scores) = rows.split_at_mut(MOST_LINKS * scenarios.div_ceil(LANES));
            let mut walk = Walk::new(self, incumbents, (costs, &mut *scores), totals);
            walk.grow(1, walk.incident[0], u64::MAX, 0, scores);
            meter.charge(walk.trees * work);
        }
        if let Some(room) = self.few_trees.get_mut() {
            (room.rows, room.totals) = (rows, totals);
        }
        spans
    }
}

impl<'s, 'a, 'i> Walk<'s, 'a, 'i> {
    fn new(
        domain: &'s LinkDomain<'a>,
        incumbents: &'s mut Incumbents<'i>,
        (costs, scores): (&'s mut [Lanes], &mut [Lanes]),
        totals: &'s mut [i64],
    ) -> Self {
        let (graph, objective, size) = (
            &domain.problem.graph,
            &incumbents.objective,
            domain.parts as i64 - 1,
        );
        let scenarios = objective.scenarios();
        let loss =
            |link, scenario| objective.criterion.sign() * graph.cost(link as usize, scenario);
        let range = |(low, high): (i64, i64), number: i64| (low.min(number), high.max(number));
        let all = (domain.open_links().iter())
            .flat_map(|open| (0..scenarios).map(|scenario| loss(open.link, scenario)));
        let (least, greatest) = all.fold((i64::MAX, i64::MIN), range);
        let taken = |scenario| objective.score(domain.taken_totals, scenario);
        let (low, high) = (0..scenarios).map(taken).fold((i64::MAX, i64::MIN), range);
        let span = high - low + size * (greatest - least);
        let shift = (i64::BITS - span.leading_zeros()).saturating_sub(SCORE_BITS);
        let coarse = |over: i64| ((over >> shift) as i32) << NUMBER_BITS;
        let (width, mut incident) = (scenarios.div_ceil(LANES), [0; MOST_PARTS]);
        for (position, (open, row)) in domain
            .open_links()
            .iter()
            .zip(costs.chunks_mut(width))
            .enumerate()
        {
            (open.ends.iter()).for_each(|&end| incident[end as usize] |= 1 << position);
            for (scenario, cost) in row.as_flattened_mut().iter_mut().enumerate() {
                *cost = if scenario < scenarios {
                    coarse(loss(open.link, scenario) - least)
                } else {
                    0
                };
            }
        }
        for (scenario, score) in scores[..width].as_flattened_mut().iter_mut().enumerate() {
            *score = if scenario < scenarios {
                coarse(taken(scenario) - low) | scenario as i32
            } else {
                -1
            };
        }
        let mut walk = Self {
            domain,
            incumbents,
            costs,
            totals,
            incident,
            origin: low + size * least,
            shift,
            most: 0,
            mass: domain.problem.criterion.mass(),
            trees: 0,
        };
        walk.tighten();
        walk
    }

    /// Works out [`Self::most`] from the incumbent.
    fn tighten(&mut self) {
        let weights = match self.domain.problem.criterion.aggregation() {
            Aggregation::Owa(weights) => weights,
            _ => &[1],
        };
        // Each of a score's terms has lost less than a unit, which only a negative weight can gain from.
        let lost = ((1 << self.shift) - 1) * self.domain.parts as i128;
        let least = |&weight: &i64| {
            i128::from(weight) * (i128::from(self.origin) + if weight < 0 { lost } else { 0 })
        };
        let constant: i128 = weights.iter().map(least).sum();
        self.most = (self.incumbents.last_value())
            .map_or(i128::MAX, |value| (value - constant) >> self.shift);
    }

    /// Visits the trees that have the links `chosen`, which join the parts `grown`, and no others but
    /// `open` ones. `leaving` has the links at those parts that lead to others. The first `scores` are theirs.
    fn grow(
        &mut self,
        grown: u32,
        mut leaving: u64,
        mut open: u64,
        chosen: u64,
        scores: &mut [Lanes],
    ) {
        let width = self.domain.problem.scenarios().div_ceil(LANES);
        let (own, later) = scores.split_at_mut(width);
        if grown.count_ones() as usize + 1 == self.domain.parts {
            self.trees += leaving.count_ones() as usize;
            let aggregation = (self.domain.problem.criterion.aggregation(), self.mass);
            let passed = screen(
                own,
                self.costs,
                leaving,
                aggregation,
                self.most,
                &mut later[..width],
            );
            return bits::ones_of(passed, 0).for_each(|last| self.consider(chosen | 1 << last));
        }
        while leaving != 0 {
            let position = leaving.trailing_zeros() as usize;
            let [a, b] = self.domain.links[position].ends;
            let part = if grown >> a & 1 == 0 { a } else { b };
            let at_part = self.incident[part as usize] & open;
            add(own, &self.costs[position * width..], later);
            self.grow(
                grown | 1 << part,
                leaving ^ at_part,
                open,
                chosen | 1 << position,
                later,
            );
            (leaving, open) = (leaving & !(1 << position), open & !(1 << position));
            if at_part == 1 << position {
                return;
            }
        }
    }

    fn consider(&mut self, chosen: u64) {
        let domain = self.domain;
        let links =
            || bits::ones_of(chosen, 0).map(|position| domain.links[position].link as usize);
        self.totals.copy_from_slice(domain.taken_totals);
        links().for_each(|link| domain.problem.graph.add_costs(link, 1, self.totals));
        let before = self.incumbents.improvements;
        self.incumbents.consider(self.totals, &|set| {
            write_taken(&domain.taken[..domain.taken_count], set);
            links().for_each(|link| bits::insert(set, link));
        });
        if self.incumbents.improvements != before {
            self.tighten();
        }
    }
}

#[inline(always)]
fn add(one: &[Lanes], other: &[Lanes], sums: &mut [Lanes]) {
    for ((sum, one), other) in sums.iter_mut().zip(one).zip(other) {
        *sum = core::array::from_fn(|lane| one[lane] + other[lane]);
    }
}

vectorised! {
    /// Those of the `last` links that take `scores` to a coarse value within `most`, or may.
    fn screen(scores: &[Lanes], costs: &[Lanes], last: u64, (aggregation, mass): (Aggregation<'_>, i64), most: i128, sums: &mut [Lanes]) -> u64 {
        let mut passed = 0;
        for position in bits::ones_of(last, 0) {
            add(scores, &costs[position * scores.len()..], sums);
            let all = sums.as_flattened();
            let mut value = 0_i64;
            match aggregation {
                Aggregation::Leximax => value = (all.iter().fold(0, |most, &sum| sum.max(most)) >> NUMBER_BITS).into(),
                // The products then fit.
                Aggregation::Owa(weights) if mass < 1 << (62 - SCORE_BITS) => for (own, first) in sums.iter().zip((0..).step_by(LANES)) {
                    let mut ranks = [0_u32; LANES];
                    for &other in &all[..weights.len()] {
                        let other = broadcast(other);
                        for lane in 0..LANES {
                            ranks[lane] += u32::from(other > own[lane]);
                        }
                    }
                    for lane in 0..LANES.min(weights.len() - first) {
                        value += weights[ranks[lane] as usize] * i64::from(own[lane] >> NUMBER_BITS);
                    }
                },
                _ => return last,
            }
            passed |= u64::from(i128::from(value) <= most) << position;
        }
        passed
    }
}
