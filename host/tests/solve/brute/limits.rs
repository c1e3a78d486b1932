//! The limits of a case, and whether a table of parents obeys them.

use std::cell::OnceCell;

use owatree::Direction;

use super::{Case, Dice, Parents, way_up};
use crate::oracle::{Exact, exact, whole};

/// A limit for all nodes, and those that some have in its place.
#[derive(Debug, Default)]
pub(super) struct Limit {
    pub(super) general: Option<usize>,
    pub(super) own: Vec<(usize, usize)>,
}

impl Limit {
    fn allows(&self, node: usize, count: usize) -> bool {
        let own = self.own.iter().find(|own| own.0 == node).map(|own| own.1);
        own.or(self.general).is_none_or(|most| count <= most)
    }

    fn draw_own(&mut self, dice: &mut Dice, nodes: usize) {
        if dice.one_in(3) {
            let own = (0..nodes).filter_map(|node| Some((node, dice.maybe(3, 7)?.div_ceil(2))));
            self.own = own.collect();
        }
    }
}

#[derive(Debug)]
pub(super) struct Stretch {
    pub(super) factor: &'static str,
    /// The least length of each node's path.
    least: OnceCell<Vec<Option<Exact>>>,
}

impl Case {
    pub(crate) fn add_degrees(&mut self, dice: &mut Dice) {
        self.degree.general = dice.maybe(2, 2).map(|links| links + 2);
        self.degree.draw_own(dice, self.nodes);
    }

    /// Any mix of direction, stretch, degrees and single nodes' limits. The case must have a root.
    pub(crate) fn add_mesh_rules(&mut self, dice: &mut Dice) {
        if dice.one_in(2) {
            self.add_direction(dice);
        }
        if dice.one_in(2) {
            self.add_stretch(dice);
        }
        if dice.one_in(2) {
            self.add_degrees(dice);
        }
        self.depth.draw_own(dice, self.nodes);
        self.children.draw_own(dice, self.nodes);
    }

    /// Most links get a way back, at another link's costs.
    pub(crate) fn add_direction(&mut self, dice: &mut Dice) {
        self.direction = Some([Direction::Up, Direction::Down][dice.below(2)]);
        for link in 0..self.nodes - 1 {
            if !dice.one_in(12) {
                self.ends.push([self.ends[link][1], self.ends[link][0]]);
                self.costs
                    .push(self.costs[dice.below(self.costs.len())].clone());
            }
        }
    }

    pub(crate) fn add_stretch(&mut self, dice: &mut Dice) {
        self.maximize = false;
        self.costs
            .iter_mut()
            .flatten()
            .for_each(|cost| cost.retain(|sign| sign != '-'));
        self.stretch = Some(Stretch {
            factor: ["1", "1.1", "4/3", "2"][dice.below(4)],
            least: OnceCell::new(),
        });
    }

    /// Each way in which a link may be used, as parent and child.
    pub(crate) fn ways(&self, link: usize) -> Vec<[usize; 2]> {
        let [source, target] = self.ends[link];
        match self.direction {
            Some(Direction::Up) => vec![[target, source]],
            Some(Direction::Down) => vec![[source, target]],
            None => vec![[source, target], [target, source]],
        }
    }

    pub(crate) fn usable(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.ends.len()).filter(|&link| Some(link) != self.forbidden)
    }

    pub(crate) fn length(&self, link: usize) -> Exact {
        self.costs[link].iter().map(|cost| exact(cost)).sum()
    }

    fn least_lengths(&self) -> Vec<Option<Exact>> {
        let mut least = vec![None; self.nodes];
        self.roots
            .iter()
            .for_each(|&root| least[root] = Some(whole(0)));
        for link in (0..self.nodes).flat_map(|_| self.usable()) {
            for [parent, child] in self.ways(link) {
                let through = least[parent].as_ref().map(|path| path + self.length(link));
                least[child] = through.into_iter().chain(least[child].take()).min();
            }
        }
        least
    }

    pub(crate) fn obeys_limits(&self, parents: &Parents) -> bool {
        let has_shape = |node: usize| {
            let children = parents.iter().flatten().filter(|up| up.0 == node).count();
            parents[node].is_none_or(|(parent, link)| self.ways(link).contains(&[parent, node]))
                && self.depth.allows(node, way_up(parents, node).count())
                && self.children.allows(node, children)
                && (self.degree).allows(node, children + parents[node].iter().count())
                && (self.leaf != Some(node) || children == 0)
        };
        let is_short = |stretch: &Stretch, node: usize| {
            let least = &stretch.least.get_or_init(|| self.least_lengths())[node];
            let length: Exact = way_up(parents, node)
                .map(|(_, link)| self.length(link))
                .sum();
            least
                .as_ref()
                .is_some_and(|least| length <= least * exact(stretch.factor))
        };
        (0..self.nodes).all(has_shape)
            && (self.stretch.iter())
                .all(|stretch| (0..self.nodes).all(|node| is_short(stretch, node)))
    }
}
