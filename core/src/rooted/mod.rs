//! The space of a problem with path costs or limits: trees that hang from the roots.
//!
//! Its relaxation leaves the limits out. They come back by propagation, and by splitting where the
//! cheapest tree breaks them. The items are arcs for path costs, and otherwise links.

mod anneal;
mod cheapest;
mod choices;

#[cfg(not(any(target_os = "none", owatree_small)))]
mod flows;
mod heap;
mod network;
mod propagate;
mod split;

mod tree;

use self::anneal::{Annealer, Guide};
use self::choices::Choices;

#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) use self::flows::FlowSpace;
use self::heap::Heap;
use self::network::Network;
use self::tree::Hanging;
use crate::bound::Prices;
use crate::judge::Judge;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::space::{Mark, Relaxed, Shape, Space, Split};
use crate::target::Index;
use crate::union_find::UnionFind;
use crate::{Problem, Violation, bits};

pub(crate) struct RootedSpace<'a> {
    network: Network<'a>,
    choices: Choices<'a>,
    /// The links that all trees had at the last `enter`.
    sure: &'a mut [u64],
    /// Each open link's price, in units of two to the power of `shift`.
    prices: &'a mut [i64],
    shift: u32,
    headroom: u32,
    cheapest: Hanging<'a>,
    is_cheapest_allowed: bool,
    heap: Heap<'a>,
    /// For whichever pass is running.
    scratch: Hanging<'a>,
    parts: UnionFind<'a>,
    offered: &'a mut [u64],
    annealer: Annealer<'a>,
}

impl<'a> RootedSpace<'a> {
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Self {
        let network = Network::new(arena, problem);
        let (nodes, links) = (network.nodes, network.links);
        Self {
            choices: Choices::new(arena, &network),
            sure: arena.take(bits::words_for(links)),
            prices: arena.take(links),
            shift: 0,
            headroom: network.headroom(),
            cheapest: Hanging::new(arena, nodes),
            is_cheapest_allowed: false,
            heap: Heap::new(arena, nodes),
            scratch: Hanging::new(arena, nodes),
            parts: UnionFind::new(arena, nodes),
            offered: arena.take(bits::words_for(links)),
            annealer: Annealer::new(arena, &network),
            network,
        }
    }
}

impl Space for RootedSpace<'_> {
    fn shape(&self) -> Shape {
        Shape {
            items: self.items(),
            takes: self.takes_left(),
            headroom: self.headroom,
        }
    }

    fn reset(&mut self, meter: &mut Meter<'_>) {
        self.network.build();
        self.choices.reset(&self.network);
        self.annealer.has_tree = false;
        meter.charge(100 * self.network.links);
    }

    fn mark(&self) -> Mark {
        Mark([self.choices.count as Index, 0])
    }

    fn undo(&mut self, Mark([count, _]): Mark) {
        self.choices.undo(count as usize);
    }

    fn decide(&mut self, item: Index, take: bool) {
        match (self.network.sums_paths, take) {
            (true, true) => self.choices.take_arc(&self.network, item as usize),
            (true, false) => self.choices.drop_arc(item as usize),
            (false, true) => self.choices.take_link(item as usize),
            (false, false) => self.choices.drop_link(item as usize),
        }
    }

    fn enter(&mut self, meter: &mut Meter<'_>) -> Pass<bool> {
        self.propagate(meter)
    }

    fn relax(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<Relaxed>> {
        self.price_links(prices, meter)?;
        let Some(cost) = self.grow_cheapest(meter)? else {
            return Ok(None);
        };
        meter.charge(self.network.nodes * (80 + 10 * totals.len()));
        self.cheapest.add_up(&self.network, totals);
        self.is_cheapest_allowed = self.cheapest.obeys(&self.network).is_ok();
        Ok(Some(Relaxed {
            cost: i128::from(cost) << self.shift,
            allowed: self.is_cheapest_allowed,
        }))
    }

    fn write_links(&self, links: &mut [u64]) {
        self.cheapest.write_links(links);
    }

    fn write_items(&self, items: &mut [u64]) {
        items.fill(0);
        (self.cheapest.arcs()).for_each(|(_, arc)| bits::insert(items, self.item_of(arc)));
    }

    fn admits(&self, items: &[u64]) -> bool {
        let is_within = |part: &[u64], whole: &[u64]| {
            (part.iter().zip(whole)).all(|(part, whole)| part & !whole == 0)
        };
        if self.network.sums_paths {
            is_within(items, self.choices.open)
        } else {
            is_within(self.sure, items) && bits::ones(items).all(|link| self.choices.has_link(link))
        }
    }

    fn reduce(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass {
        meter.charge(100 * self.network.links + 100 * self.network.nodes);
        let slack = i64::try_from(slack >> self.shift).unwrap_or(i64::MAX);
        if self.network.sums_paths {
            self.drop_detours(slack, meter)
        } else {
            self.drop_dear_links(slack, meter)
        }
    }

    fn items(&self) -> usize {
        self.item_of(2 * self.network.links)
    }

    fn split(&mut self, suggested: Option<Split>) -> Option<Split> {
        self.choose_split(suggested)
    }

    fn takes_left(&self) -> usize {
        self.network.nodes
    }

    /// Under limits the cheapest tree says little of where good trees lie, so there is no focus.
    fn can_improve(&self) -> bool {
        !self.needs_repair()
    }

    fn needs_repair(&self) -> bool {
        self.network.has_limits()
    }

    fn focus(&mut self, _prices: &Prices<'_>, _meter: &mut Meter<'_>) -> Pass {
        Ok(())
    }

    fn improve(&mut self, judge: &mut Judge<'_>, meter: &mut Meter<'_>) {
        let (network, scratch) = (&self.network, &mut self.scratch);
        if self.annealer.has_tree {
            self.annealer.step(network, scratch, judge, meter);
        } else {
            meter.charge(400 * network.links + 500 * network.nodes);
            let guide = Guide {
                choices: &self.choices,
                sure: self.sure,
                prices: self.prices,
            };
            self.annealer.start(network, guide, scratch, judge, meter);
        }
    }

    fn check(&mut self, links: &[u32], totals: &mut [i64]) -> Result<(), Violation> {
        self.network.build();
        let network = &self.network;
        let parts = network.join_roots(&mut self.parts);
        self.offered.fill(0);
        for &link in links {
            let ends = network.problem.graph().ends().get(link as usize);
            let ends = ends.ok_or(Violation::NoSuchLink(link))?;
            if !self.parts.union(ends.map(|node| node as Index)) {
                return Err(Violation::Cycle(link));
            }
            bits::insert(self.offered, link as usize);
        }
        if links.len() + 1 != parts {
            return Err(Violation::NotSpanning);
        }
        self.scratch.follow(network, self.offered);
        self.scratch.add_up(network, totals);
        self.scratch.obeys(network)
    }
}
