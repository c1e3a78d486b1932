//! Seeded small requests, and all their trees by enumeration.

mod limits;
mod posing;

use owatree::{Direction, Figure};

use self::limits::{Limit, Stretch};
use crate::oracle::{Exact, Formula, exact, whole};

pub(crate) struct Dice(u64);

impl Dice {
    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// One time in `count`, a number below `limit`.
    fn maybe(&mut self, count: usize, limit: usize) -> Option<usize> {
        self.one_in(count).then(|| self.below(limit))
    }

    fn number(&mut self, style: Style, signed: bool) -> String {
        let sign = if signed && self.one_in(3) { "-" } else { "" };
        match style {
            Style::Tied => format!("{sign}{}", self.below(2)),
            Style::Round => format!("{sign}{}", 500 * self.below(20)),
            Style::Short => format!("{sign}{}.{}", self.below(9), self.below(100)),
            Style::Fraction => format!("{sign}{}/{}", self.below(9), 1 + self.below(9)),
            Style::Long => format!(
                "{sign}{}.{:08}{:08}e{}",
                1 + self.below(9),
                self.below(100_000_000),
                self.below(100_000_000),
                self.below(3)
            ),
        }
    }

    fn numbers(&mut self, count: usize, signed: bool) -> Vec<String> {
        let style = [Style::Round, Style::Short, Style::Fraction, Style::Long][self.below(4)];
        (0..count).map(|_| self.number(style, signed)).collect()
    }
}

#[derive(Clone, Copy)]
enum Style {
    Tied,
    Round,
    Short,
    Fraction,
    Long,
}

/// Node `k` has the label `nk`, and link `k` is row `k + 1`.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) nodes: usize,
    pub(crate) ends: Vec<[usize; 2]>,
    costs: Vec<Vec<String>>,
    pub(crate) formula: Formula,
    pub(crate) regret: bool,
    pub(crate) maximize: bool,
    required: Option<usize>,
    pub(crate) forbidden: Option<usize>,
    pub(crate) roots: Vec<usize>,
    /// Present under the `paths` objective.
    traffic: Option<Vec<String>>,
    direction: Option<Direction>,
    depth: Limit,
    children: Limit,
    degree: Limit,
    stretch: Option<Stretch>,
    dead_cost: Option<&'static str>,
    leaf: Option<usize>,
    pub(crate) current: Option<Vec<usize>>,
    pub(crate) max_changes: Option<usize>,
    /// Each one's costs by link, and its limit. Budget `k` has the column `bk`.
    pub(crate) budgets: Vec<(Vec<String>, String)>,
}

/// Each node's parent and the link to it.
pub(crate) type Parents = Vec<Option<(usize, usize)>>;

impl Case {
    /// A case without roots or a present tree.
    pub(crate) fn plain(seed: u64) -> (Self, Dice) {
        Self::sized(seed, 4, 4)
    }

    /// The same, with fewer than `more_nodes` nodes beyond three, and up to `more_links` links beyond a tree.
    pub(crate) fn sized(seed: u64, more_nodes: usize, more_links: usize) -> (Self, Dice) {
        let mut dice = Dice(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (nodes, scenarios) = (3 + dice.below(more_nodes), 1 + dice.below(3));
        let mut ends: Vec<_> = (1..nodes).map(|node| [node, dice.below(node)]).collect();
        for _ in 0..1 + dice.below(more_links) {
            let node = dice.below(nodes);
            ends.push([node, (node + 1 + dice.below(nodes - 1)) % nodes]);
        }
        let mut case = Self {
            nodes,
            required: dice.maybe(4, ends.len()),
            forbidden: dice.maybe(4, ends.len()),
            costs: vec![vec![String::new(); scenarios]; ends.len()],
            ends,
            formula: Formula::Leximax,
            regret: dice.one_in(3),
            maximize: dice.one_in(3),
            roots: Vec::new(),
            traffic: None,
            direction: None,
            depth: Limit::default(),
            children: Limit::default(),
            degree: Limit::default(),
            stretch: None,
            dead_cost: None,
            leaf: None,
            current: None,
            max_changes: None,
            budgets: Vec::new(),
        };
        let signed = dice.one_in(3);
        case.draw_numbers(&mut dice, signed);
        (case, dice)
    }

    fn draw_numbers(&mut self, dice: &mut Dice, signed: bool) {
        let style = [Style::Tied, Style::Round, Style::Short, Style::Long][dice.below(4)];
        self.costs
            .iter_mut()
            .flatten()
            .for_each(|cost| *cost = dice.number(style, signed));
        let scenarios = self.costs[0].len();
        let weights = dice.numbers(scenarios, signed).join(",");
        self.formula = match dice.below(5) {
            0 => Formula::Leximax,
            1 => {
                let mut importance = dice.numbers(scenarios, false);
                importance[0] = "0.5".to_owned();
                Formula::Wowa {
                    weights,
                    importance: importance.join(","),
                }
            }
            2 => Formula::Masses(
                (1..)
                    .zip(dice.numbers((1 << scenarios) - 1, false))
                    .collect(),
            ),
            _ => Formula::Owa(weights),
        };
    }

    /// Makes one cost so large that the others, which get decimals, are rounded for the search.
    pub(crate) fn add_sentinel(&mut self, dice: &mut Dice) {
        let (style, digits) = [(Style::Short, 15), (Style::Long, 9)][dice.below(2)];
        for cost in self.costs.iter_mut().flatten() {
            *cost = dice.number(style, false);
        }
        if let Some(traffic) = &mut self.traffic {
            traffic.fill("1".to_owned());
        }
        let digits = digits
            + (2 - usize::from(self.stretch.is_some())) * usize::from(self.traffic.is_none());
        let (link, scenario) = (dice.below(self.ends.len()), dice.below(self.costs[0].len()));
        self.costs[link][scenario] = format!("1{}", "0".repeat(digits));
    }

    /// Replaces the criterion by one that is monotone and ignores some rank or scenario.
    pub(crate) fn add_zero_weights(&mut self, dice: &mut Dice) {
        let scenarios = self.costs[0].len();
        let mut few = |count| {
            (0..count)
                .map(|_| dice.below(2).to_string())
                .collect::<Vec<_>>()
        };
        let (weights, masses) = (few(scenarios).join(","), few((1 << scenarios) - 1));
        self.formula = match dice.below(3) {
            0 => Formula::Masses((1..).zip(masses).collect()),
            1 => Formula::Wowa {
                weights,
                importance: ["3", "1", "2"][..scenarios].join(","),
            },
            _ => Formula::Owa(weights),
        };
        for cost in self.costs.iter_mut().flatten() {
            *cost = dice.below(4).to_string();
        }
    }

    /// Any mix of roots, paths, limits and a present tree.
    pub(crate) fn add_any_rules(&mut self, dice: &mut Dice) {
        if dice.one_in(3) {
            self.add_current(dice);
        }
        if !dice.one_in(3) {
            self.add_roots(dice);
            self.add_paths_and_limits(dice);
            if dice.one_in(2) {
                self.add_mesh_rules(dice);
            }
        } else if dice.one_in(2) {
            self.add_degrees(dice);
        }
    }

    pub(crate) fn add_roots(&mut self, dice: &mut Dice) {
        self.roots = vec![dice.below(self.nodes)];
        self.roots.extend(
            dice.maybe(3, self.nodes)
                .filter(|&node| node != self.roots[0]),
        );
    }

    pub(crate) fn add_paths_and_limits(&mut self, dice: &mut Dice) {
        if dice.one_in(2) {
            self.traffic = Some(dice.numbers(self.nodes, false));
            self.maximize = false;
            self.draw_numbers(dice, false);
        }
        self.depth.general = dice.maybe(3, 3).map(|hops| hops + 1);
        self.children.general = dice.maybe(3, 2).map(|children| children + 1);
        self.leaf = dice.maybe(4, self.nodes);
    }

    /// A present tree, which may lack a link.
    pub(crate) fn add_current(&mut self, dice: &mut Dice) {
        let gone = dice.maybe(2, self.nodes - 1);
        self.current = Some(
            (0..self.nodes - 1)
                .filter(|&link| Some(link) != gone)
                .collect(),
        );
        self.max_changes = dice.maybe(2, 3);
    }

    /// One or two, at or just under some tree's total. They come after all other rules.
    pub(crate) fn add_budgets(&mut self, dice: &mut Dice) {
        let trees: Vec<_> = self.spanning_trees().collect();
        for _ in 0..1 + dice.below(2) {
            let style = [Style::Tied, Style::Round, Style::Short, Style::Long][dice.below(4)];
            let signed = !self.sums_paths() && dice.one_in(3);
            let costs: Vec<_> = self
                .ends
                .iter()
                .map(|_| dice.number(style, signed))
                .collect();
            let total = self.total(&trees[dice.below(trees.len())], |link| &costs[link]);
            let limit = total - exact(["0", "0", "1e-25"][dice.below(3)]);
            self.budgets.push((costs, limit.to_string()));
        }
    }

    /// More scenarios than the core takes, under weights that never rise.
    pub(crate) fn add_samples(&mut self, dice: &mut Dice) {
        let (count, style) = (
            257 + dice.below(9),
            [Style::Tied, Style::Short, Style::Long][dice.below(3)],
        );
        for costs in &mut self.costs {
            *costs = (0..count).map(|_| dice.number(style, false)).collect();
        }
        let (steps, least) = (
            [dice.below(9), dice.below(count)],
            -i32::from(!self.sums_paths() && dice.one_in(4)),
        );
        let weight = |rank| {
            least
                + steps
                    .iter()
                    .map(|&step| i32::from(rank <= step))
                    .sum::<i32>()
        };
        self.formula = Formula::Owa(
            (0..count)
                .map(|rank| weight(rank).to_string())
                .collect::<Vec<_>>()
                .join(","),
        );
    }

    pub(crate) fn as_loss(&self, figure: &Figure) -> Figure {
        if self.maximize {
            -figure
        } else {
            figure.clone()
        }
    }

    pub(crate) fn has_long_numbers(&self) -> bool {
        let budgets: Vec<_> = self.budgets.iter().map(|(costs, _)| costs).collect();
        let all = format!(
            "{:?}{:?}{:?}{budgets:?}",
            self.costs, self.formula, self.traffic
        );
        all.split(|c: char| !c.is_ascii_digit())
            .any(|digits| digits.len() > 10)
    }

    /// Short costs, of which about one in nine is dead.
    pub(crate) fn add_dead_links(&mut self, dice: &mut Dice) {
        for cost in self.costs.iter_mut().flatten() {
            *cost = dice.number(Style::Short, false);
        }
        (self.dead_cost, self.maximize) = (Some("8"), false);
    }

    pub(crate) fn is_dead(&self, link: usize) -> bool {
        let is_as_dear = |dead| {
            self.costs[link]
                .iter()
                .any(|cost| exact(cost) >= exact(dead))
        };
        self.dead_cost.is_some_and(is_as_dear)
    }

    pub(crate) fn sums_paths(&self) -> bool {
        self.traffic.is_some()
    }

    pub(crate) fn traffic_of(&self, nodes: impl Iterator<Item = usize>) -> Exact {
        let sent = |node: usize| {
            self.traffic
                .as_ref()
                .map_or(whole(1), |traffic| exact(&traffic[node]))
        };
        nodes.map(sent).sum()
    }

    fn tops(&self) -> &[usize] {
        if self.roots.is_empty() {
            &[0]
        } else {
            &self.roots
        }
    }

    /// The parents over `links`, and which nodes reach a root.
    pub(crate) fn hang(&self, links: &[usize]) -> (Parents, Vec<bool>) {
        let mut parents = vec![None; self.nodes];
        let mut reached: Vec<bool> = (0..self.nodes)
            .map(|node| self.tops().contains(&node))
            .collect();
        for &link in links.iter().cycle().take(links.len() * self.nodes) {
            let [one, other] = self.ends[link];
            if reached[one] != reached[other] {
                let (parent, child) = if reached[one] {
                    (one, other)
                } else {
                    (other, one)
                };
                (parents[child], reached[child]) = (Some((parent, link)), true);
            }
        }
        (parents, reached)
    }

    pub(crate) fn new_links(&self, tree: &[usize]) -> usize {
        self.current.as_ref().map_or(0, |current| {
            tree.iter().filter(|link| !current.contains(link)).count()
        })
    }

    /// Every tree, whatever the rules.
    pub(crate) fn spanning_trees(&self) -> impl Iterator<Item = Vec<usize>> {
        let links = self.ends.len();
        (0_usize..1 << links)
            .filter(|mask| mask.count_ones() as usize == self.nodes - self.tops().len())
            .map(move |mask| (0..links).filter(|link| mask >> link & 1 == 1).collect())
            .filter(|tree: &Vec<usize>| !self.hang(tree).1.contains(&false))
    }

    pub(crate) fn allows(&self, tree: &[usize]) -> bool {
        self.required.is_none_or(|link| tree.contains(&link))
            && self.forbidden.is_none_or(|link| !tree.contains(&link))
            && self
                .max_changes
                .is_none_or(|most| self.new_links(tree) <= most)
            && self.obeys_limits(&self.hang(tree).0)
            && (self.budgets.iter())
                .all(|(costs, limit)| self.total(tree, |link| &costs[link]) <= exact(limit))
    }

    /// Every allowed tree.
    pub(crate) fn trees(&self) -> Vec<Vec<usize>> {
        self.spanning_trees()
            .filter(|tree| self.allows(tree))
            .collect()
    }

    pub(crate) fn path_costs(&self, parents: &Parents, node: usize) -> Vec<Exact> {
        let cost = |scenario: usize| {
            way_up(parents, node)
                .map(|(_, link)| exact(&self.costs[link][scenario]))
                .sum()
        };
        (0..self.costs[0].len()).map(cost).collect()
    }

    /// How often a total counts each of a tree's links.
    fn times(&self, tree: &[usize]) -> Vec<Exact> {
        let parents = self.hang(tree).0;
        let times = |&link: &usize| match &self.traffic {
            None => whole(1),
            Some(traffic) => {
                let users = (0..self.nodes)
                    .filter(|&node| way_up(&parents, node).any(|(_, used)| used == link));
                users.map(|node| exact(&traffic[node])).sum()
            }
        };
        tree.iter().map(times).collect()
    }

    pub(crate) fn total<'c>(&self, tree: &[usize], cost: impl Fn(usize) -> &'c str) -> Exact {
        weighed(tree, &self.times(tree), cost)
    }

    pub(crate) fn totals(&self, tree: &[usize]) -> Vec<Exact> {
        let times = self.times(tree);
        let total = |scenario: usize| weighed(tree, &times, |link| &self.costs[link][scenario]);
        (0..self.costs[0].len()).map(total).collect()
    }
}

fn weighed<'c>(tree: &[usize], times: &[Exact], cost: impl Fn(usize) -> &'c str) -> Exact {
    (tree
        .iter()
        .zip(times)
        .map(|(&link, times)| times * exact(cost(link))))
    .sum()
}

pub(crate) fn label(node: usize) -> String {
    format!("n{node}")
}

/// Each ancestor with the link that leads to it.
pub(crate) fn way_up(parents: &Parents, node: usize) -> impl Iterator<Item = (usize, usize)> {
    std::iter::successors(parents[node], |&(parent, _)| parents[parent])
}
