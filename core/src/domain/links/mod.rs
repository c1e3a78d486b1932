//! The domain of a plain problem: spanning trees, scored by their links.
//!
//! A taken link is contracted and a dropped one is set aside, so the work at a node is in
//! proportion to the links that are still open there.

mod anneal;
mod compact;
mod dominance;
pub(crate) mod few_trees;
mod kruskal;
mod listing;
mod reduced_cost;
mod rooting;
mod soft_maximum;
mod state;
mod sweep;

use bytemuck::{Pod, Zeroable};

use self::anneal::Annealer;
use self::compact::Compact;
use self::few_trees::FewTrees;
use self::listing::{Balancer, Listing};
use self::rooting::Rooting;
use self::sweep::Packing;
use crate::check::Offered;
use crate::domain::Base;
use crate::domain::roles::{
    Branch, Dimensions, Domain, DualSolution, Listed, Mark, PrimalHeuristic, Purpose, Relaxation,
    Relaxed,
};
use crate::dual::{Columns, Prices};
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::stage::StageObjective;
use crate::target::{Index, NONE};
use crate::techniques::{Part, Techniques};
use crate::trace::{Cause, Deduction, Pruned, Reason};
use crate::union_find::UnionFind;
use crate::{Instance, Violation, bits};

/// Up to this many links, sets of all of them are short enough never to be renumbered.  
const FEW_LINKS: usize = 256;

/// A link that is neither taken nor dropped.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Open {
    pub(crate) link: Index,
    /// Its number in sets.
    pub(crate) variable: Index,
    /// The parts that it joins, numbered from 0 by the last `propagate`.
    pub(crate) ends: [Index; 2],
}

/// A contracted link, and the part that it put under another.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Taken {
    link: Index,
    absorbed: Index,
}

fn write_taken(taken: &[Taken], set: &mut [u64]) {
    (taken.iter()).for_each(|taken| bits::insert(set, taken.link as usize));
}

pub(crate) struct LinkDomain<'a> {
    problem: Instance<'a>,
    /// The open links, then the closed ones from the latest: the tail is the trail for undoing.
    links: &'a mut [Open],
    open: usize,
    taken: &'a mut [Taken],
    taken_count: usize,
    taken_totals: &'a mut [i64],
    /// The nodes joined by taken links, and by being roots.
    joined: UnionFind<'a>,
    parts: usize,
    /// Whether the required links cannot all be in one tree.
    contradictory: bool,
    variable_count: usize,
    /// The link of each variable, unless variables and links have the same numbers.
    variable_links: &'a mut [Index],
    taken_variables: &'a mut [u64],
    dropped_variables: &'a mut [u64],
    /// Each open link's price and position. The last cheapest tree is first, sorted.
    entries: &'a mut [i64],
    packing: Packing,
    compact: Part<Compact<'a>, { Techniques::COMPACT_KRUSKAL.room() }>,
    tree_size: usize,
    /// An open link of the last cheapest tree that the reduction left open.
    fallback: Index,
    scratch: UnionFind<'a>,
    /// One number a node, for whichever pass is running.
    labels: &'a mut [Index],
    rooting: Rooting<'a>,
    change: &'a mut [i64],
    /// The open links before this position are still to be tested by the optimality conditions.
    untested: usize,
    annealer: Part<Annealer<'a>, { Techniques::PLAIN_ANNEALING.room() }>,
    listing: Part<Listing<'a>, { Techniques::LISTING.room() }>,
    few_trees: Part<FewTrees<'a>, { Techniques::FEW_TREES.room() }>,
    balancer: Part<Balancer<'a>, { Techniques::BALANCING.room() }>,
}

impl<'a> LinkDomain<'a> {
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>) -> Self {
        let graph = &problem.graph;
        let (nodes, links) = (graph.nodes(), graph.links());
        let on = arena.techniques;
        Self {
            problem: *problem,
            links: arena.take(links),
            open: 0,
            taken: arena.take(nodes),
            taken_count: 0,
            taken_totals: arena.take(graph.scenarios()),
            joined: UnionFind::new(arena, nodes),
            parts: nodes,
            contradictory: false,
            variable_count: links,
            variable_links: arena.take_for(
                Techniques::RENUMBERING,
                if links > FEW_LINKS { links } else { 0 },
            ),
            taken_variables: arena.take(bits::words_for(links)),
            dropped_variables: arena.take(bits::words_for(links)),
            entries: arena.take(links),
            packing: Packing::new(links),
            compact: Part::new(on.has(Techniques::COMPACT_KRUSKAL), || {
                Compact::new(arena, graph.scenarios())
            }),
            tree_size: 0,
            fallback: NONE,
            scratch: UnionFind::new(arena, nodes),
            labels: arena.take(nodes),
            rooting: Rooting::new(arena, nodes),
            change: arena.take(graph.scenarios()),
            untested: 0,
            annealer: Part::new(on.has(Techniques::PLAIN_ANNEALING), || {
                Annealer::new(arena, graph)
            }),
            listing: Part::new(on.has(Techniques::LISTING), || Listing::new(arena, graph)),
            few_trees: Part::new(on.has(Techniques::FEW_TREES), || {
                FewTrees::new(arena, graph)
            }),
            balancer: Part::new(on.has(Techniques::BALANCING), || {
                Balancer::new(arena, graph)
            }),
        }
    }

    pub(crate) fn open_links(&self) -> &[Open] {
        &self.links[..self.open]
    }

    #[cfg(feature = "paper")]
    pub(crate) fn taken_links(&self) -> impl ExactSizeIterator<Item = usize> {
        self.taken[..self.taken_count]
            .iter()
            .map(|taken| taken.link as usize)
    }

    fn ends_of(&self, link: Index) -> [Index; 2] {
        self.problem.graph.ends()[link as usize].map(|node| node as Index)
    }

    /// Leaves no link open, taken or dropped.
    fn clear(&mut self) {
        self.parts = self.joined.join_roots(&self.problem);
        (self.open, self.taken_count, self.contradictory) = (0, 0, false);
        self.variable_count = self.links.len();
        self.taken_totals.fill(0);
        self.taken_variables.fill(0);
        self.dropped_variables.fill(0);
    }

    fn push_open(&mut self, link: usize) {
        self.links[self.open] = Open {
            link: link as Index,
            variable: link as Index,
            ends: [0; 2],
        };
        self.open += 1;
    }

    /// Contracts a link, unless it would close a cycle.
    fn contract(&mut self, link: Index) -> bool {
        let [a, b] = self.ends_of(link).map(|node| self.joined.root(node));
        if a != b {
            self.taken[self.taken_count] = Taken {
                link,
                absorbed: self.joined.join(a, b),
            };
            self.taken_count += 1;
            self.parts -= 1;
            self.problem
                .graph
                .add_costs(link as usize, 1, self.taken_totals);
        }
        a != b
    }

    /// Takes or drops the open link at `position`, where the last open link moves. A link that
    /// is taken must not close a cycle with those taken before.
    #[inline]
    pub(crate) fn close(&mut self, position: usize, take: bool, cause: Cause<'_>) {
        let (link, variable) = (self.links[position].link, self.links[position].variable);
        if take {
            cause.gives(Deduction::TakeLink(link as usize));
            let contracted = self.contract(link);
            debug_assert!(contracted);
            bits::insert(self.taken_variables, variable as usize);
        } else {
            cause.gives(Deduction::DropLink(link as usize));
            bits::insert(self.dropped_variables, variable as usize);
        }
        self.open -= 1;
        self.links.swap(position, self.open);
    }

    /// The links of the last cheapest tree that were open.
    fn tree(&self) -> impl Iterator<Item = Open> {
        self.entries[..self.tree_size]
            .iter()
            .map(|&entry| self.links[self.packing.position(entry)])
    }

    fn is_closed(&self, variable: Index) -> bool {
        bits::contains(self.taken_variables, variable as usize)
            || bits::contains(self.dropped_variables, variable as usize)
    }

    fn variable_words(&self) -> usize {
        bits::words_for(self.variable_count)
    }
}

impl Domain for LinkDomain<'_> {
    fn dimensions(&self) -> Dimensions {
        let graph = &self.problem.graph;
        Dimensions {
            variables: graph.links(),
            takes: graph.nodes(),
            headroom: self.packing.position_bits(),
        }
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        let problem = self.problem;
        self.clear();
        for &link in problem.rules.forbidden {
            bits::insert(self.dropped_variables, link as usize);
        }
        for &link in problem.rules.required {
            if !bits::contains(self.taken_variables, link as usize) {
                bits::insert(self.taken_variables, link as usize);
                let forbidden = bits::contains(self.dropped_variables, link as usize);
                self.contradictory |= forbidden || !self.contract(link as Index);
            }
        }
        for link in 0..self.links.len() {
            if !self.is_closed(link as Index) {
                self.push_open(link);
            }
        }
        if let Some(annealer) = self.annealer.get_mut() {
            annealer.unload();
        }
        if let Some(balancer) = self.balancer.get_mut() {
            balancer.unload();
        }
        meter.charge(30 * self.links.len());
    }

    fn mark(&self) -> Mark {
        Mark([self.open as Index, self.taken_count as Index])
    }

    fn undo(&mut self, Mark([open, taken]): Mark) {
        debug_assert!(self.open <= open as usize && self.taken_count >= taken as usize);
        for reopened in &self.links[self.open..open as usize] {
            bits::remove(self.taken_variables, reopened.variable as usize);
            bits::remove(self.dropped_variables, reopened.variable as usize);
        }
        for undone in self.taken[taken as usize..self.taken_count].iter().rev() {
            self.joined.split(undone.absorbed);
            self.problem
                .graph
                .add_costs(undone.link as usize, -1, self.taken_totals);
        }
        self.parts += self.taken_count - taken as usize;
        (self.open, self.taken_count) = (open as usize, taken as usize);
        debug_assert!(self.is_consistent());
    }

    fn is_consistent(&self) -> bool {
        let (graph, taken) = (&self.problem.graph, &self.taken[..self.taken_count]);
        let cost = |scenario| -> i64 {
            taken
                .iter()
                .map(|taken| graph.cost(taken.link as usize, scenario))
                .sum()
        };
        let is_root = |&node: &Index| self.joined.parent(node) == node;
        (0..graph.nodes() as Index).filter(is_root).count() == self.parts
            && (0..graph.scenarios()).all(|scenario| cost(scenario) == self.taken_totals[scenario])
            && !(self.open_links().iter()).any(|open| self.is_closed(open.variable))
    }

    fn decide(&mut self, variable: Index, take: bool, cause: Cause<'_>) {
        if let Some(position) = self
            .open_links()
            .iter()
            .position(|open| open.variable == variable)
        {
            self.close(position, take, cause);
        }
    }

    /// Numbers the parts afresh and drops the links inside them.
    fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        meter.charge(70 * self.open + 50);
        if let Some(compact) = self.compact.get_mut() {
            compact.is_loaded = false;
        }
        for position in (0..self.open).rev() {
            meter.poll(position)?;
            let ends = self
                .ends_of(self.links[position].link)
                .map(|node| self.joined.root(node));
            self.links[position].ends = ends;
            self.labels[ends[0] as usize] = NONE;
            self.labels[ends[1] as usize] = NONE;
            if ends[0] == ends[1] {
                self.close(position, false, meter.because(Reason::Connectivity));
            }
        }
        let mut count: Index = 0;
        for (done, open) in self.links[..self.open].iter_mut().enumerate() {
            meter.poll(done)?;
            for end in &mut open.ends {
                let label = &mut self.labels[*end as usize];
                let fresh = *label == NONE;
                *label = if fresh { count } else { *label };
                count += Index::from(fresh);
                *end = *label;
            }
        }
        let has_trees = !self.contradictory && (self.parts == 1 || count as usize == self.parts);
        Ok(has_trees
            .then_some(())
            .ok_or_else(|| meter.because(Reason::Connectivity).prunes()))
    }

    fn lasting_number(&self, variable: Index) -> usize {
        self.variable_links
            .get(variable as usize)
            .copied()
            .unwrap_or(variable) as usize
    }

    fn renumber(&mut self) -> bool {
        if self.variable_links.is_empty() {
            return false;
        }
        for (position, open) in self.links[..self.open].iter_mut().enumerate() {
            open.variable = position as Index;
            self.variable_links[position] = open.link;
        }
        self.variable_count = self.open;
        let words = self.variable_words();
        self.taken_variables[..words].fill(0);
        self.dropped_variables[..words].fill(0);
        true
    }

    fn takes_left(&self) -> usize {
        self.parts - 1
    }
}

impl Columns for LinkDomain<'_> {
    fn variables(&self) -> usize {
        self.variable_count
    }

    fn write_variables(&self, variables: &mut [u64]) {
        variables.copy_from_slice(&self.taken_variables[..self.variable_words()]);
        self.tree()
            .for_each(|open| bits::insert(variables, open.variable as usize));
    }

    #[inline(always)]
    fn admits(&self, variables: &[u64]) -> bool {
        let mut words = variables
            .iter()
            .zip(&*self.taken_variables)
            .zip(&*self.dropped_variables);
        words.all(|((tree, taken), dropped)| taken & !tree | dropped & tree == 0)
    }
}

impl Relaxation for LinkDomain<'_> {
    fn relax(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<Relaxed>> {
        Ok(self.kruskal(prices, totals, meter)?.map(|cost| Relaxed {
            cost,
            allowed: true,
        }))
    }

    fn is_smooth(&self) -> bool {
        true
    }

    fn write_links(&self, links: &mut [u64]) {
        write_taken(&self.taken[..self.taken_count], links);
        self.tree()
            .for_each(|open| bits::insert(links, open.link as usize));
    }

    fn fix_by_reduced_cost(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass {
        self.close_by_reduced_cost(slack, meter)
    }

    fn choose_branch(&mut self, suggested: Option<Branch>) -> Option<Branch> {
        let fallback = (self.fallback != NONE).then_some(Branch {
            variable: self.fallback,
            usage: 1.0,
        });
        suggested
            .filter(|branch| !self.is_closed(branch.variable))
            .or(fallback)
    }

    fn begin_listing(&mut self, solution: DualSolution<'_, '_>, meter: &mut Meter<'_>) -> bool {
        (self.listing.get_mut())
            .is_some_and(|listing| listing.begin_node(&self.problem.graph, solution, meter))
    }

    fn list(
        &mut self,
        cutoff: i128,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> Listed {
        self.list_block(cutoff, incumbents, meter)
    }

    fn score_all(&mut self, incumbents: &mut Incumbents<'_>, meter: &mut Meter<'_>) -> bool {
        Techniques::FEW_TREES.is_built() && self.score_few_trees(incumbents, meter)
    }

    fn fix_by_dominance(
        &mut self,
        objective: &StageObjective<'_>,
        done: usize,
        budget: u64,
        meter: &mut Meter<'_>,
    ) -> Pass<bool> {
        self.apply_conditions(objective, done, budget, meter)
    }
}

impl PrimalHeuristic for LinkDomain<'_> {
    fn purpose(&self) -> Purpose {
        match self.annealer.get().is_some() || self.balancer.get().is_some() {
            true => Purpose::Balance,
            false => Purpose::None,
        }
    }

    fn open_variables(&self) -> usize {
        self.open
    }

    fn focus(&mut self, solution: DualSolution<'_, '_>, meter: &mut Meter<'_>) -> Pass {
        if self.propagate(meter)?.is_ok() {
            self.load_annealer(&solution, meter)?;
            self.load_balancer(solution, meter);
        }
        Ok(())
    }

    fn improve(&mut self, incumbents: &mut Incumbents<'_>, meter: &mut Meter<'_>) {
        let graph = &self.problem.graph;
        let is_soft = self.annealer.get().is_some_and(Annealer::is_soft);
        if (self.balancer.get_mut())
            .is_some_and(|balancer| !is_soft && balancer.takes_step(graph, incumbents, meter))
        {
            return;
        }
        match self
            .annealer
            .get_mut()
            .filter(|annealer| annealer.is_loaded())
        {
            Some(annealer) => annealer.step(graph, incumbents, meter),
            // The turn counts all the same, or it would never end.
            None => meter.stats.work += anneal::step_work(graph),
        }
    }
}

impl Base for LinkDomain<'_> {
    fn check(&mut self, links: &[u32], offered: &mut Offered<'_>) -> Result<(), Violation> {
        offered.take_plain(&self.problem, links, &mut self.scratch)
    }
}
