//! OWA as a linear objective.
//!
//! With `L(k)` the sum of the `k` worst totals, OWA is the sum of `(w[k] - w[k + 1]) L(k)`. Where the
//! weights fall, `L(k)` is minimised, and is the dual of a small LP (Ogryczak and Sliwinski). Where
//! they rise, it is all totals less the best `p - k`, and binary columns pick those.

use owatree_core::Problem;

use super::flow::Arcs;
use super::program::{Name, Program, Relation};

/// How the problem's integers become the program's numbers.
pub(crate) struct Units<'a> {
    /// A link's integer cost in a scenario.
    pub(crate) of_link: &'a dyn Fn(usize, usize) -> i64,
    pub(crate) cost: &'a dyn Fn(i128) -> f64,
    pub(crate) weight: &'a dyn Fn(i128) -> f64,
}

/// A scenario's column, and the range of its integer values.
struct Total {
    column: usize,
    least: i128,
    most: i128,
}

struct Objective<'a> {
    program: &'a mut Program,
    units: &'a Units<'a>,
    /// A loss is a total times this, so that the greatest loss is the worst.
    sign: i128,
    losses: Vec<Total>,
}

/// Makes the OWA of the totals, each less its entry of `offsets`, the program's objective. Under
/// energy it is that of the ranked nodes' energies.
pub(crate) fn add_objective(
    program: &mut Program,
    problem: &Problem<'_>,
    arcs: &Arcs,
    weights: &[i64],
    offsets: &[i64],
    units: &Units<'_>,
) {
    program.maximize = problem.criterion().is_maximized();
    let sign = if program.maximize { -1 } else { 1 };
    let steps = || weights.windows(2).map(|pair| i128::from(pair[0] - pair[1]));
    let on_every_total = weights.last().map_or(0, |&last| last.into())
        + steps().map(|step| step.min(0)).sum::<i128>();
    let mut objective = Objective {
        program,
        units,
        sign,
        losses: Vec::new(),
    };
    match problem.energy() {
        Some((_, receive_cost, mains)) => {
            objective.add_energies(problem, arcs, (receive_cost, mains), on_every_total)
        }
        None => (offsets.iter().enumerate()).for_each(|(scenario, &offset)| {
            objective.add_total(arcs, scenario, offset.into(), on_every_total)
        }),
    }
    for (worst, step) in (1..).zip(steps()) {
        if step > 0 {
            objective.add_worst(worst, step);
        } else if step < 0 {
            objective.add_best(weights.len() - worst, -step);
        }
    }
}

impl Objective<'_> {
    /// A column that adds `weight` times itself to the loss.
    fn column(&mut self, name: Name, weight: i128, least: i128, most: i128) -> usize {
        let bounds = ((self.units.cost)(least), (self.units.cost)(most));
        self.program
            .continuous(name, (self.units.weight)(self.sign * weight), bounds)
    }

    fn add_total(&mut self, arcs: &Arcs, scenario: usize, offset: i128, weight: i128) {
        let cost = |link| i128::from((self.units.of_link)(link, scenario));
        // Each node pays for one arc into it.
        let mut entering = vec![None; arcs.is_root.len()];
        for arc in &arcs.all {
            let (least, most) = entering[arc.head].get_or_insert((cost(arc.link), cost(arc.link)));
            (*least, *most) = (cost(arc.link).min(*least), cost(arc.link).max(*most));
        }
        let (mut least, mut most) = (-offset, -offset);
        for (cheapest, dearest) in entering.into_iter().flatten() {
            least += cheapest * i128::from(!arcs.may_go_unpaid);
            most += dearest * arcs.most_paid as i128;
        }

        let name = Name::new("total", &[scenario + 1]);
        let column = self.column(name, self.sign * weight, least, most);
        let paid = arcs
            .all
            .iter()
            .map(|arc| (arc.paid, (self.units.cost)(cost(arc.link))));
        let (name, limit) = (Name::new("sum", &[scenario + 1]), (self.units.cost)(offset));
        self.program
            .constrain(name, paid.chain([(column, -1.0)]), Relation::Equal, limit);
        let (least, most) = if self.sign < 0 {
            (-most, -least)
        } else {
            (least, most)
        };
        self.losses.push(Total {
            column,
            least,
            most,
        });
    }

    /// A node pays for sending and for receiving all that its arc carries, less receiving its own.
    fn add_energies(
        &mut self,
        problem: &Problem<'_>,
        arcs: &Arcs,
        (receive_cost, mains): (i64, &[bool]),
        weight: i128,
    ) {
        let mut entering = vec![Vec::new(); arcs.is_root.len()];
        for arc in &arcs.all {
            entering[arc.head].push((
                arc.load,
                i128::from(problem.graph().cost(arc.link, 0) + receive_cost),
            ));
        }
        for node in arcs
            .non_roots()
            .filter(|&node| mains.get(node) != Some(&true))
        {
            let dearest = entering[node]
                .iter()
                .map(|&(_, cost)| cost)
                .max()
                .unwrap_or(0);
            let most = dearest * arcs.most_paid as i128;
            let column = self.column(Name::new("energy", &[node + 1]), weight, 0, most);
            let paid = (entering[node].iter()).map(|&(load, cost)| (load, (self.units.cost)(cost)));
            let own = i128::from(problem.traffic().map_or(1, |traffic| traffic[node]));
            let (name, unreceived) = (
                Name::new("spend", &[node + 1]),
                (self.units.cost)(own * i128::from(receive_cost)),
            );
            (self.program).constrain(
                name,
                paid.chain([(column, -1.0)]),
                Relation::Equal,
                unreceived,
            );
            self.losses.push(Total {
                column,
                least: 0,
                most,
            });
        }
    }

    /// Adds `weight` times the sum of the `count` greatest losses: `count` times a level, plus
    /// each loss's excess over it.
    fn add_worst(&mut self, count: usize, weight: i128) {
        let least = self.losses.iter().map(|loss| loss.least).min().unwrap_or(0);
        let most = self.losses.iter().map(|loss| loss.most).max().unwrap_or(0);
        let level = self.column(
            Name::new("level", &[count]),
            weight * count as i128,
            least,
            most,
        );
        for scenario in 0..self.losses.len() {
            let numbers = [count, scenario + 1];
            let excess = self.column(Name::new("over", &numbers), weight, 0, most - least);
            let loss = (self.losses[scenario].column, -self.sign as f64);
            let terms = [(level, 1.0), (excess, 1.0), loss];
            self.program
                .constrain(Name::new("worst", &numbers), terms, Relation::AtLeast, 0.0);
        }
    }

    /// Adds `weight` times the sum of the `count` least losses. A share is its loss if that is
    /// picked, and otherwise 0.
    fn add_best(&mut self, count: usize, weight: i128) {
        let mut picks = Vec::new();
        for scenario in 0..self.losses.len() {
            let Total {
                column,
                least,
                most,
            } = self.losses[scenario];
            let name = |word| Name::new(word, &[count, scenario + 1]);
            let pick = self.program.binary(name("pick"));
            let share = self.column(name("share"), weight, least.min(0), most.max(0));
            let (least, most) = ((self.units.cost)(least), (self.units.cost)(most));
            let terms = [(share, 1.0), (pick, -least)];
            self.program
                .constrain(name("floor"), terms, Relation::AtLeast, 0.0);
            let terms = [(share, 1.0), (column, -self.sign as f64), (pick, -most)];
            self.program
                .constrain(name("best"), terms, Relation::AtLeast, -most);
            picks.push((pick, 1.0));
        }
        self.program.constrain(
            Name::new("picks", &[count]),
            picks,
            Relation::Equal,
            count as f64,
        );
    }
}
