//! Simulated annealing over exchanges of two links. It only proposes trees, and proves nothing.
//!
//! It works on its own copy of a reduced graph, so that it can run in the middle of the search.

use super::rooting::Rooting;
use super::soft_maximum::SoftMaximum;
use super::{LinkDomain, Open, write_taken};
use crate::domain::roles::DualSolution;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::model::graph::{widen, with_costs};
use crate::random::Random;
use crate::target::{Index, Math, NONE, Real, real, wide_real};
use crate::{Graph, bits};

/// A larger graph waits until a better tree lets the reduction shrink it.
const MOST_LINKS: usize = 1 << 18;
/// The parts of the tries that should worsen the tree, at the start and end of a cooling.
const HOT: Real = 0.1;
const COLD: Real = 0.002;
/// The same for the soft maximum, as temperatures.
const SOFT_TEMPERATURES: [Real; 2] = [0.05, 0.02];

/// The work of one step. Handing a tree over costs as much as it has links, so a step must outweigh that.
pub(super) fn step_work(graph: &Graph<'_>) -> u64 {
    50_000 + 20 * graph.nodes() as u64
}

pub(super) struct Annealer<'a> {
    /// The links outside the tree come first. The tree's are at the positions in `rooting`.
    links: &'a mut [Open],
    count: usize,
    outside: usize,
    /// The links that all its trees have.
    common: &'a mut [u64],
    rooting: Rooting<'a>,
    /// The cycle of the link being tried, as the node under each tree link.
    cycle: &'a mut [Index],
    totals: &'a mut [i64],
    trial: &'a mut [i64],
    /// The criterion's slope at `totals`, for passing over exchanges that cannot be good enough.
    slope: &'a mut [i64],
    /// `None` until the loaded tree has been scored.
    value: Option<i128>,
    /// Whether the present tree beats the incumbent and has not been handed over.
    unreported: bool,
    cursor: usize,
    temperature: Real,
    /// The part of the tries that should now worsen the tree.
    share: Real,
    /// The tries made in this cooling, and its length.
    tries: usize,
    cooling: usize,
    random: Random,
    soft: SoftMaximum<'a>,
    /// The links of the cycle, as it numbers them.
    leaving: &'a mut [u32],
}

impl<'a> Annealer<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, graph: &Graph<'_>) -> Self {
        let links = graph.links().min(MOST_LINKS);
        let nodes = graph.nodes().min(links + 1);
        Self {
            links: arena.take(links),
            count: 0,
            outside: 0,
            common: arena.take(bits::words_for(graph.links())),
            rooting: Rooting::new(arena, nodes),
            cycle: arena.take(nodes),
            totals: arena.take(graph.scenarios()),
            trial: arena.take(graph.scenarios()),
            slope: arena.take(graph.scenarios()),
            value: None,
            unreported: false,
            cursor: 0,
            temperature: 0.0,
            share: HOT,
            tries: 0,
            cooling: 0,
            random: Random::new(),
            soft: SoftMaximum::new(arena, graph),
            leaving: arena.take(nodes),
        }
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.outside > 0
    }

    pub(super) fn is_soft(&self) -> bool {
        self.is_loaded() && self.soft.is_loaded()
    }

    pub(super) fn unload(&mut self) {
        (self.outside, self.cooling, self.temperature) = (0, 0, 0.0);
    }

    pub(super) fn step(
        &mut self,
        graph: &Graph<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) {
        let end = meter.stats.work + step_work(graph);
        if self.soft.is_loaded() {
            // Products drift, so each step starts from the exact totals.
            self.soft.measure(self.totals, &incumbents.objective);
            let end = end + 10 * step_work(graph);
            while meter.stats.work < end {
                self.try_softly(graph, incumbents, meter);
            }
            return;
        }
        let mut value = self.value.unwrap_or_else(|| self.adopt_totals(incumbents));
        while meter.stats.work < end {
            value = self.try_next(value, graph, incumbents, meter);
        }
        self.value = Some(value);
        self.report(incumbents);
    }

    /// Scores `totals` and takes the slope there.
    fn adopt_totals(&mut self, incumbents: &mut Incumbents<'_>) -> i128 {
        let value = incumbents.stage_value(self.totals);
        incumbents.for_each_slope(self.totals, |column, slope| self.slope[column] = slope);
        self.unreported = incumbents
            .incumbent()
            .is_none_or(|incumbent| value < incumbent);
        value
    }

    fn report(&mut self, incumbents: &mut Incumbents<'_>) {
        if core::mem::take(&mut self.unreported) {
            incumbents.consider(self.totals, &|links| {
                links.copy_from_slice(self.common);
                let tree = &self.links[self.outside..self.count];
                tree.iter()
                    .for_each(|open| bits::insert(links, open.link as usize));
            });
        }
    }

    /// Moves the cursor on, and gives the link there.
    fn next_outside(&mut self) -> Open {
        self.cursor = if self.cursor + 1 >= self.outside {
            0
        } else {
            self.cursor + 1
        };
        self.links[self.cursor]
    }

    /// As [`Self::try_next`], by the soft maximum. Its temperature is in deviations of the costs.
    fn try_softly(
        &mut self,
        graph: &Graph<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) {
        let entering = self.next_outside();
        let (first_side, length) = self.find_cycle(entering.ends);
        meter.charge(200 + (length + 1) * (40 + self.totals.len() / 2));
        for (leaving, &node) in self.leaving.iter_mut().zip(&self.cycle[..length]) {
            *leaving = self.links[self.rooting.up[node as usize] as usize].variable as _;
        }
        let [hot, cold] = SOFT_TEMPERATURES;
        let part = self.advance(500);
        let allowed = (hot + (cold - hot) * part) * self.random.exponential();
        let Some(step) = (self.soft).choose(
            entering,
            &self.leaving[..length],
            allowed as f32 * self.soft.deviation,
        ) else {
            return;
        };
        meter.charge(20 * self.totals.len());
        self.soft.exchange(self.leaving[step]);
        let leaving = self.links[self.rooting.up[self.cycle[step] as usize] as usize].link;
        graph.add_costs(entering.link as usize, 1, self.totals);
        graph.add_costs(leaving as usize, -1, self.totals);
        self.exchange(
            self.cycle[step],
            entering.ends[usize::from(step >= first_side)],
        );
        self.unreported = (self.soft).may_keep(self.totals, incumbents);
        self.report(incumbents);
    }

    /// Counts a try, and gives the part of the cooling that is over. The first cooling has so many
    /// tries for each link, and each is longer than the last.
    fn advance(&mut self, first: usize) -> Real {
        self.tries += 1;
        if self.tries > self.cooling {
            (self.tries, self.cooling) = (
                0,
                (self.cooling + self.cooling / 2).max(first * self.outside),
            );
        }
        self.tries as Real / self.cooling as Real
    }

    /// Tries the next outside link in place of the best on its cycle, and returns the value.
    fn try_next(
        &mut self,
        value: i128,
        graph: &Graph<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> i128 {
        let entering = self.next_outside();
        let (first_side, length) = self.find_cycle(entering.ends);
        let scenarios = self.totals.len();
        meter.charge(300 + length * (60 + 6 * scenarios));

        let mut allowed = (self.temperature * self.random.exponential()) as i128;
        let entering_slope = self.sloped(graph, entering.link);
        let mut best = None;
        for step in 0..length {
            let leaving = self.links[self.rooting.up[self.cycle[step] as usize] as usize].link;
            // A convex criterion rises at least as fast as its slope.
            if incumbents.objective.is_convex()
                && entering_slope - self.sloped(graph, leaving) > allowed
            {
                continue;
            }
            meter.charge(scenarios * (50 + 3 * scenarios));
            self.trial.copy_from_slice(self.totals);
            graph.add_costs(entering.link as usize, 1, self.trial);
            graph.add_costs(leaving as usize, -1, self.trial);
            let rise = incumbents.stage_value(self.trial) - value;
            if rise <= allowed {
                (best, allowed) = (Some((step, leaving, rise)), rise - 1);
            }
        }
        self.cool(best.is_some_and(|(.., rise)| rise > 0), value, incumbents);
        let Some((step, leaving, rise)) = best else {
            return value;
        };
        if rise > 0 {
            self.report(incumbents);
        }
        graph.add_costs(entering.link as usize, 1, self.totals);
        graph.add_costs(leaving as usize, -1, self.totals);
        self.exchange(
            self.cycle[step],
            entering.ends[usize::from(step >= first_side)],
        );
        self.adopt_totals(incumbents)
    }

    #[inline]
    fn sloped(&self, graph: &Graph<'_>, link: Index) -> i128 {
        let scenarios = self.slope.len();
        with_costs!(graph.costs(), all => {
            let terms = all[link as usize * scenarios..][..scenarios].iter().zip(&*self.slope);
            terms.map(|(&cost, &slope)| i128::from(widen(cost)) * i128::from(slope)).sum()
        })
    }

    /// Steers the temperature towards a falling share of worsening moves, so that it needs no
    /// scale.
    fn cool(&mut self, worsened: bool, value: i128, incumbents: &Incumbents<'_>) {
        let part = self.advance(20);
        if self.tries.is_multiple_of(64) {
            self.share = HOT * Math::pow(COLD / HOT, part);
        }
        let share = self.share;
        let least = real(incumbents.objective.mass).max(wide_real(value.abs()) * 1e-9) * 0.01;
        let nudge = if worsened { share - 1.0 } else { share };
        self.temperature = self.temperature.max(least) * (1.0 + 0.05 * nudge);
    }

    fn parent(&self, node: Index) -> Index {
        match self.rooting.up[node as usize] {
            NONE => NONE,
            position => self.links[position as usize]
                .ends
                .iter()
                .fold(node, |other, end| other ^ end),
        }
    }

    /// Lists the tree path between two nodes in `cycle`: first the way up from one, then from the
    /// other. Returns the first way's length, and both together.
    fn find_cycle(&mut self, ends: [Index; 2]) -> (usize, usize) {
        // Both climb in turn and leave marks, so neither goes much past where they meet.
        let mut climbers = ends;
        let top = 'climb: loop {
            for climber in &mut climbers {
                if *climber != NONE {
                    if self.rooting.seniority[*climber as usize] != 0 {
                        break 'climb *climber;
                    }
                    self.rooting.seniority[*climber as usize] = 1;
                    *climber = self.parent(*climber);
                }
            }
        };
        let (mut first_side, mut length) = (0, 0);
        for mut node in ends {
            first_side = length;
            while node != top {
                self.rooting.seniority[node as usize] = 0;
                self.cycle[length] = node;
                length += 1;
                node = self.parent(node);
            }
        }
        let mut node = top;
        while node != NONE && core::mem::take(&mut self.rooting.seniority[node as usize]) != 0 {
            node = self.parent(node);
        }
        (first_side, length)
    }

    /// Replaces the link above `cut` by the one at the cursor, whose end `start` is under `cut`.
    fn exchange(&mut self, cut: Index, start: Index) {
        let position = self.rooting.up[cut as usize];
        let (mut node, mut way_up) = (start, position);
        loop {
            let parent = self.parent(node);
            way_up = core::mem::replace(&mut self.rooting.up[node as usize], way_up);
            if node == cut {
                break;
            }
            node = parent;
        }
        self.links.swap(self.cursor, position as usize);
    }
}

impl LinkDomain<'_> {
    /// Copies the open links to the annealer, which starts from their cheapest tree.
    pub(super) fn load_annealer(
        &mut self,
        solution: &DualSolution<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass {
        match self.annealer.get_mut() {
            Some(annealer) if self.open <= annealer.links.len() => annealer.outside = 0,
            _ => return Ok(()),
        }
        let totals = core::mem::take(&mut self.change);
        let found = self.kruskal(solution.prices, totals, meter);
        self.change = totals;
        let (Some(_), Some(annealer)) = (found?, self.annealer.get_mut()) else {
            return Ok(());
        };
        annealer.totals.copy_from_slice(self.change);
        // The soft maximum has a fixed temperature, at which dearer links only take up its tries.
        let (mut count, most) = (self.open, 100 + 3 * self.tree_size);
        if annealer.soft.suits(solution.objective) && count > self.tree_size + most {
            self.entries[self.tree_size..count].select_nth_unstable(most);
            count = self.tree_size + most;
        }
        for (copy, &entry) in annealer
            .links
            .iter_mut()
            .zip(self.entries[..count].iter().rev())
        {
            *copy = self.links[self.packing.position(entry)];
        }
        (annealer.count, annealer.outside) = (count, count - self.tree_size);
        (annealer.value, annealer.tries) = (None, 0);
        let links = &mut annealer.links[..count];
        (links.iter_mut().zip(0..)).for_each(|(open, number)| open.variable = number);
        (annealer.soft).load(links, &self.problem.graph, solution.objective);
        annealer.common.fill(0);
        write_taken(&self.taken[..self.taken_count], annealer.common);
        let tree = annealer.outside as Index..annealer.count as Index;
        annealer.rooting.hang(self.parts, tree, |position| {
            annealer.links[position as usize].ends
        });
        // From here on these are the marks of `find_cycle`.
        annealer.rooting.seniority[..self.parts].fill(0);
        Ok(())
    }
}
