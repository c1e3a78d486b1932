//! Lists the trees whose weighted sum is within some slack of the least, but for dominated ones.
//!
//! Kruskal's algorithm takes the links by their price, and here it may also pass a link over, which
//! exchanges it for the one that then joins its ends. Trees that have joined the same nodes so far
//! go on alike. Of two such, one that is dominated stays so whatever follows, and is dropped.

use foldhash::HashMap;

use super::explore::has_room_for;
use crate::model::Model;
use crate::solve::greedy::kruskal;

/// Many links of one price join the nodes in too many ways. The search then does better.
const MOST_PARTITIONS: usize = 1 << 16;
/// The most totals that a listing makes, which bounds its time and its memory.
pub(super) const MOST_CELLS: usize = 1 << 24;
/// With three scenarios or more, a tree is compared with only so many of those sorted before it.
const COMPARED: usize = 12;

/// The points whose weighted sum, rounded down by a shift, is at most a level.
#[derive(Clone)]
pub(super) struct HalfSpace {
    pub(super) weights: Vec<i64>,
    shift: u32,
    pub(super) level: i128,
}

impl HalfSpace {
    fn price(&self, losses: impl Iterator<Item = i64>) -> i128 {
        let terms = losses
            .zip(&self.weights)
            .map(|(loss, &weight)| i128::from(loss) * i128::from(weight));
        terms.sum::<i128>() >> self.shift
    }

    /// How far a point lies beyond it. The prices of a tree's links, each rounded down, sum to no
    /// more than its point's, so a listing up to the level has every tree whose excess is at most 0.
    pub(super) fn excess(&self, point: &[i64]) -> i128 {
        self.price(point.iter().copied()) - self.level
    }
}

/// The links under one weighted sum.
pub(super) struct Priced<'a> {
    model: &'a Model<'a>,
    prices: Vec<i64>,
    /// The cheapest tree, and the half-space that ends at its price.
    pub(super) tree: Vec<u32>,
    pub(super) least: HalfSpace,
}

/// A tree is the cheapest one after a chain of these.
struct Exchange {
    before: Option<u32>,
    dropped: u32,
    added: u32,
}

/// Some trees. Each has its losses, then its price above the least, and then the number of its last
/// exchange or -1.
#[derive(Default)]
struct Labels {
    cells: Vec<i64>,
    /// How many cells there were when the dominated trees were last dropped.
    sifted: usize,
}

pub(super) struct Listing<'a> {
    cheapest: &'a [u32],
    exchanges: Vec<Exchange>,
    width: usize,
    labels: Vec<i64>,
}

/// A link's integer cost in a scenario, or the negative of its gain.
pub(super) fn loss(model: &Model<'_>, link: u32, scenario: usize) -> i64 {
    model.costs.get(link, scenario) * if model.criterion.maximize { -1 } else { 1 }
}

impl<'a> Priced<'a> {
    pub(super) fn new(model: &'a Model<'a>, weights: &[f64]) -> Self {
        let greatest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let whole = |weight: &f64| (weight / greatest * (1_u64 << 32) as f64).round() as i64;
        let weights: Vec<i64> = weights.iter().map(whole).collect();
        let most = i128::from(model.costs.size() + 1)
            * weights.iter().map(|&it| i128::from(it)).sum::<i128>();
        let most = most * model.network.node_count() as i128;
        let mut least = HalfSpace {
            shift: (i128::BITS - most.leading_zeros()).saturating_sub(60),
            weights,
            level: 0,
        };
        let price = |link| {
            least.price(
                (0..)
                    .map(|at| loss(model, link, at))
                    .take(least.weights.len()),
            ) as i64
        };
        let prices: Vec<i64> = (0..model.network.link_count() as u32).map(price).collect();
        let tree = kruskal(&model.rules, |link| prices[link as usize]);
        least.level = tree
            .iter()
            .map(|&link| i128::from(prices[link as usize]))
            .sum();
        Self {
            model,
            prices,
            tree,
            least,
        }
    }

    fn price(&self, link: u32) -> i64 {
        self.prices[link as usize]
    }

    /// The links that a tree within the slack may have, in Kruskal's order. One whose ends are
    /// joined by links that are all cheaper by more than the slack could be exchanged for one of them.
    fn candidates(&self, slack: i64) -> Vec<u32> {
        let rules = &self.model.rules;
        let free = &self.tree[rules.required.len()..];
        let most = free
            .last()
            .map_or(i64::MIN, |&link| self.price(link) + slack);
        let mut links: Vec<u32> = rules
            .usable()
            .filter(|&link| self.price(link) <= most)
            .collect();
        links.sort_unstable_by_key(|&link| (self.price(link), link));
        let (mut parts, mut cheaper) = (
            rules.parts(rules.required.iter().copied()),
            free.iter().peekable(),
        );
        links.retain(|&link| {
            while let Some(&other) =
                cheaper.next_if(|&&other| self.price(other) + slack < self.price(link))
            {
                parts.join(rules.ends(other));
            }
            parts.are_apart(rules.ends(link))
        });
        links
    }

    /// `losses` are those of the cheapest tree. `None` if it grows too large, or must stop.
    pub(super) fn list(
        &self,
        losses: &[i64],
        slack: i128,
        most_cells: usize,
        should_stop: impl Fn() -> bool,
    ) -> Option<Listing<'_>> {
        // No two trees' prices differ by this much.
        let slack = slack.min(1 << 62) as i64;
        let (rules, width, links) = (&self.model.rules, losses.len(), self.candidates(slack));
        let mut parts = rules.parts(rules.required.iter().copied());
        let leaders = rules
            .nodes()
            .map(|node| u16::try_from(parts.leader(node)).ok());
        let mut partitions: HashMap<Box<[u16]>, Labels> = HashMap::default();
        partitions.insert(
            leaders.collect::<Option<_>>()?,
            Labels::of([losses, &[0, -1]].concat()),
        );
        let (mut exchanges, mut scratch, mut assured_cells) = (Vec::new(), Vec::new(), 1 << 14);
        for (place, &link) in links.iter().enumerate() {
            let ends = rules.ends(link);
            let apart: Vec<_> = partitions
                .extract_if(|parts, _| are_apart(parts, ends))
                .collect();
            for (mut parts, labels) in apart {
                let spent = labels
                    .cells
                    .chunks(width + 2)
                    .map(|label| label[width])
                    .min()?;
                scratch.clear();
                scratch.extend_from_slice(&parts);
                let replacement = links[place + 1..]
                    .iter()
                    .take_while(|&&other| self.price(other) - self.price(link) <= slack - spent)
                    .find(|&&other| {
                        join(&mut scratch, rules.ends(other)) && !are_apart(&scratch, ends)
                    });
                if let Some(&added) = replacement {
                    let without =
                        self.exchange(&labels.cells, [link, added], slack, &mut exchanges);
                    partitions.insert(parts.clone(), Labels::of(without));
                }
                join(&mut parts, ends);
                partitions.entry(parts).or_default().add(labels, width);
                if partitions.len() > MOST_PARTITIONS || exchanges.len() * width > most_cells {
                    return None;
                } else if exchanges.len() * width > assured_cells {
                    assured_cells *= 2;
                    has_room_for(64 * assured_cells).then_some(())?;
                }
            }
            (!should_stop()).then_some(())?;
        }
        Some(Listing {
            cheapest: &self.tree,
            exchanges,
            width,
            labels: partitions.into_values().next()?.cells,
        })
    }

    /// Those of the trees that stay within the slack when one link replaces another.
    fn exchange(
        &self,
        labels: &[i64],
        [dropped, added]: [u32; 2],
        slack: i64,
        exchanges: &mut Vec<Exchange>,
    ) -> Vec<i64> {
        let width = self.least.weights.len();
        let rise = self.price(added) - self.price(dropped);
        let mut changed = Vec::new();
        for label in labels
            .chunks(width + 2)
            .filter(|label| label[width] + rise <= slack)
        {
            let moved =
                |at| label[at] + loss(self.model, added, at) - loss(self.model, dropped, at);
            changed.extend((0..width).map(moved));
            changed.extend([label[width] + rise, exchanges.len() as i64]);
            let before = u32::try_from(label[width + 1]).ok();
            exchanges.push(Exchange {
                before,
                dropped,
                added,
            });
        }
        changed
    }
}

fn are_apart(leaders: &[u16], [one, other]: [u32; 2]) -> bool {
    leaders[one as usize] != leaders[other as usize]
}

/// Tells whether the two were apart. A part's leader is its first node.
fn join(leaders: &mut [u16], ends: [u32; 2]) -> bool {
    let [one, other] = ends.map(|end| leaders[end as usize]);
    let (first, last) = (one.min(other), one.max(other));
    if first != last {
        (leaders.iter_mut())
            .for_each(|leader| *leader = if *leader == last { first } else { *leader });
    }
    first != last
}

impl Labels {
    fn of(cells: Vec<i64>) -> Self {
        let sifted = cells.len();
        Self { cells, sifted }
    }

    /// Dominated trees are dropped only when the list has doubled, which keeps that near-linear.
    fn add(&mut self, mut other: Self, width: usize) {
        if other.cells.len() > self.cells.len() {
            std::mem::swap(self, &mut other);
        }
        self.cells.append(&mut other.cells);
        if self.cells.len() < 2 * self.sifted {
            return;
        }
        let mut labels: Vec<_> = self.cells.chunks(width + 2).collect();
        labels.sort_by_key(|label| &label[..width]);
        // With two scenarios, a tree that any earlier one dominates is dominated by the last.
        let (compared, mut kept) = (
            if width > 2 { COMPARED } else { 1 },
            Vec::with_capacity(self.cells.len()),
        );
        for label in labels {
            let dominates = |other: &[i64]| (1..width).all(|at| other[at] <= label[at]);
            if !kept.rchunks(width + 2).take(compared).any(dominates) {
                kept.extend_from_slice(label);
            }
        }
        *self = Self::of(kept);
    }
}

impl Listing<'_> {
    /// Each tree's losses, and a way to its links. The cheapest come first, so each comes after those
    /// that dominate it. Ties are in no order, so that they split boxes evenly.
    pub(super) fn trees(
        &self,
        by: &HalfSpace,
    ) -> impl Iterator<Item = (&[i64], impl FnOnce() -> Vec<u32>)> {
        let mut labels: Vec<_> = self.labels.chunks(self.width + 2).collect();
        labels.sort_by_cached_key(|label| {
            let (losses, last) = (&label[..self.width], label[self.width + 1]);
            (
                by.excess(losses),
                losses.iter().sum::<i64>(),
                last.reverse_bits(),
            )
        });
        (labels.into_iter())
            .map(|label| (&label[..self.width], || self.links(label[self.width + 1])))
    }

    fn links(&self, last: i64) -> Vec<u32> {
        let earlier = |&at: &u32| self.exchanges[at as usize].before;
        let chain: Vec<_> = std::iter::successors(u32::try_from(last).ok(), earlier).collect();
        let mut tree = self.cheapest.to_vec();
        for exchange in chain.iter().rev().map(|&at| &self.exchanges[at as usize]) {
            tree.retain(|&link| link != exchange.dropped);
            tree.push(exchange.added);
        }
        tree
    }
}
