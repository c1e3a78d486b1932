//! One node of the search under the load bound: solve the flow, drop arcs, round, and branch.

use super::transport::Solved;
use super::{LoadDomain, MOST_HALVINGS};
use crate::domain::roles::{BoundRequest, BoundStep, Branch};
use crate::dual::Columns;
use crate::meter::{Meter, Pass};
use crate::rules::{self, load};
use crate::target::Index;
use crate::trace::Reason;

/// The work after which a step pauses the flow, beside a few passes over the links.
const STEP_WORK: usize = 2_000_000;

/// A bisection for the least energy of the busiest node at which there is a flow at all.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// There is none below the first, and the second is not in question.
    range: [i64; 2],
}

/// A bound in the busiest node's energy and a tree's cost: the sum of its energies, or its price.
#[derive(Clone, Copy)]
struct Linear {
    of_busiest: i128,
    of_cost: i128,
    /// What the flow's cost has over the sum of the energies: no node receives its own traffic.
    unreceived: i128,
    divisor: i128,
    /// The greatest of its numerators that is within the cutoff.
    limit: i128,
}

impl Linear {
    fn numerator(self, busiest: i64, cost: i128) -> i128 {
        self.of_busiest * i128::from(busiest) + self.of_cost * cost
    }
}

impl LoadDomain<'_> {
    pub(super) fn bound(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass<BoundStep> {
        const PRUNED: BoundStep = BoundStep::Pruned(Reason::LoadBound);
        let linear = self.linear(node);
        let least_cost = i128::from(self.base.least_energy.sum);
        let [mut least, mut greatest] = self.range();
        if self.base.digraph.problem.is_energy() {
            least = least.max(self.base.least_energy.busiest);
            let slack = linear.limit - linear.numerator(least, least_cost);
            greatest = narrowed([least, greatest], slack, linear).min(node.cutoff as i64);
            if slack < 0 || least > greatest {
                return Ok(PRUNED);
            }
            if !self.is_in_use && linear.of_busiest > 0 {
                self.probe = Some(Probe {
                    range: [least, greatest],
                });
            }
        }
        self.is_in_use = true;
        if let Some(probe) = self.probe {
            least = self.bisect(probe, greatest, meter)?;
            if least > greatest {
                return Ok(PRUNED);
            }
            self.report(linear, linear.numerator(least, least_cost), node);
            if self.probe.is_none() {
                self.push([least, greatest]);
            }
            return Ok(BoundStep::Running);
        }

        match self.solve(greatest, linear.of_cost > 0, meter)? {
            Solved::Paused => return Ok(BoundStep::Running),
            Solved::Infeasible => return Ok(PRUNED),
            Solved::Optimal => {}
        }
        let terms = self
            .flow
            .arcs()
            .map(|arc| i128::from(self.flow.on(arc)) * i128::from(price(&self.base, arc)));
        let numerator = linear.numerator(least, terms.sum::<i128>() - linear.unreceived);
        self.report(linear, numerator, node);
        // Sound: a tree within the capacities is such a flow, and its busiest node has `least` or more.
        let slack = linear.limit - numerator;
        if slack < 0 {
            return Ok(PRUNED);
        }
        self.drop_arcs(slack / linear.of_cost.max(1), meter);
        let improvements = node.incumbents.improvements;
        if !self.round(node, meter)? {
            return Ok(PRUNED);
        }
        if node.incumbents.improvements != improvements {
            return Ok(BoundStep::Running);
        }
        Ok(self.choose_branch(
            [least, narrowed([least, greatest], slack, linear)],
            linear,
            slack,
        ))
    }

    fn linear(&self, node: &BoundRequest<'_, '_>) -> Linear {
        let (base, digraph) = (&self.base, &self.base.digraph);
        let Some(energy) = digraph
            .problem
            .is_energy()
            .then_some(digraph.problem.energy)
        else {
            let limit = (node.prices).slack(&node.incumbents.objective, node.order, 0, node.cutoff);
            return Linear {
                of_busiest: 0,
                of_cost: 1,
                unreceived: 0,
                divisor: 1,
                limit: limit >> base.shift,
            };
        };
        let factors = energy.weights.tangent(base.least_energy.ranked);
        let [of_busiest, of_cost, divisor] = factors.map(|factor| factor as i128);
        let ranked = digraph.non_roots().filter(|&node| energy.ranks(node));
        let own: i64 = ranked.map(|node| digraph.traffic(node)).sum();
        Linear {
            of_busiest,
            of_cost,
            unreceived: (own * energy.receive_cost).into(),
            divisor,
            limit: node.cutoff * divisor,
        }
    }

    fn report(&self, linear: Linear, numerator: i128, node: &mut BoundRequest<'_, '_>) {
        node.cost = Some((numerator / linear.divisor) << self.base.shift);
    }

    /// One step of the probe. Gives the least energy that the busiest node can have.
    fn bisect(
        &mut self,
        Probe { range }: Probe,
        greatest: i64,
        meter: &mut Meter<'_>,
    ) -> Pass<i64> {
        let [mut least, mut enough] = [range[0], range[1].min(greatest)];
        let middle = least.midpoint(enough);
        match self.solve(middle, false, meter)? {
            Solved::Paused => {}
            Solved::Infeasible => least = middle + 1,
            Solved::Optimal => enough = middle,
        }
        self.probe = (least < enough).then_some(Probe {
            range: [least, enough],
        });
        Ok(least)
    }

    /// Works on the flow in which no node has more energy than `busiest`, with or without prices.
    fn solve(&mut self, busiest: i64, is_priced: bool, meter: &mut Meter<'_>) -> Pass<Solved> {
        let (base, capacities) = (&mut self.base, &mut *self.flow.capacities);
        let (digraph, problem) = (&base.digraph, &base.digraph.problem);
        meter.charge(300 * digraph.links);
        meter.stats.trees += 1;
        let pause = meter.stats.work + (STEP_WORK + 3000 * digraph.links) as u64;
        let all_traffic: i64 = digraph.non_roots().map(|node| digraph.traffic(node)).sum();
        capacities.fill(-1);
        for arc in crate::bits::ones(base.choices.open) {
            let node = digraph.head(arc);
            capacities[arc] = load::most_sent(problem, node).min(all_traffic);
            if problem.is_energy() && price(base, arc) > 0 {
                let unreceived = digraph.traffic(node) * problem.energy.receive_cost;
                capacities[arc] = capacities[arc].min((busiest + unreceived) / price(base, arc));
            }
        }
        let mut node = base.propagation();
        if !node.measure_room(&|arc| capacities[arc], meter)? {
            return Ok(Solved::Infeasible);
        }
        for arc in crate::bits::ones(node.choices.open) {
            capacities[arc] = match node.room_over(arc, capacities[arc]) {
                ..0 => -1,
                room => room + node.scratch.load[node.digraph.head(arc)],
            };
        }
        let base = &self.base;
        (self.flow).pose(&base.digraph, |arc| i64::from(is_priced) * price(base, arc));
        Ok(self.flow.transport.solve(pause, meter))
    }

    /// An arc carries its head's least load at least, for which it needs the room and the slack.
    fn drop_arcs(&mut self, slack: i128, meter: &Meter<'_>) {
        let base = &mut self.base;
        for (arc, &capacity) in self.flow.capacities.iter().enumerate() {
            let load = i128::from(base.scratch.load[base.digraph.head(arc)]);
            if capacity < 0 || load * i128::from(self.flow.reduced_cost(arc)) > slack {
                (base.choices).drop_arc(arc, meter.because(Reason::LoadBound));
            }
        }
    }

    /// Makes the base's cheapest tree one of the arcs with the most flow, and offers it. False if
    /// the open arcs have no tree.
    fn round(&mut self, node: &mut BoundRequest<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        let (base, flow) = (&mut self.base, &self.flow);
        let (digraph, tree) = (&base.digraph, &mut base.cheapest);
        let key = |arc: usize, _| base.choices.is_open(arc).then(|| -flow.on(arc));
        if !tree.grow(digraph, &mut base.heap, 0, key, meter)? {
            return Ok(false);
        }
        tree.add_up(&digraph.problem, node.totals);
        base.is_cheapest_allowed = rules::allow(digraph, tree);
        if base.is_cheapest_allowed {
            (node.incumbents).consider(node.totals, &|links| tree.write_links(links));
        }
        Ok(true)
    }

    /// On the busiest node's energy if its range hides much of the slack, and otherwise on a node
    /// whose traffic is split.
    fn choose_branch(&mut self, range: [i64; 2], linear: Linear, slack: i128) -> BoundStep {
        let width = linear.of_busiest * i128::from(range[1] - range[0]);
        let halves = linear.of_cost > 0 && 4 * width > slack;
        let variable = if halves && self.last + 2 < 4 * MOST_HALVINGS {
            self.push(range);
            self.base.variables()
        } else if let Some(arc) = self.most_split() {
            arc
        } else {
            let branch = self.base.branch_on_fault(None);
            return branch.map_or(BoundStep::Pruned(Reason::Exhausted), BoundStep::Branch);
        };
        BoundStep::Branch(Branch {
            variable: variable as Index,
            usage: 1.0,
        })
    }

    /// The fullest arc of the split node that sends most, weighed by its conflicts.
    fn most_split(&self) -> Option<usize> {
        let (digraph, mut best) = (&self.base.digraph, None);
        for node in digraph.non_roots() {
            let arcs = digraph.arcs_from(node).map(|arc| arc ^ 1);
            let sent: i64 = arcs.clone().map(|arc| self.flow.on(arc)).sum();
            let fullest = arcs.max_by_key(|&arc| self.flow.on(arc))?;
            let score = sent as f32 * self.conflicts[node];
            if self.flow.on(fullest) < sent && best.is_none_or(|(best, _)| score > best) {
                best = Some((score, fullest));
            }
        }
        best.map(|(_, arc)| arc)
    }
}

/// Of a unit of traffic.
fn price(base: &super::RootedDomain<'_>, arc: usize) -> i64 {
    let is_paid = base.digraph.problem.energy.ranks(base.digraph.head(arc));
    i64::from(is_paid) * base.prices[arc / 2]
}

/// The greatest energy in a range that keeps the bound within `slack` of that for the least.
fn narrowed([least, greatest]: [i64; 2], slack: i128, linear: Linear) -> i64 {
    let rise = slack
        .checked_div(linear.of_busiest)
        .unwrap_or(i64::MAX.into());
    (i128::from(least) + rise).min(greatest.into()) as i64
}
