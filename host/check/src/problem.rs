//! The problem that a certificate states, and what an allowed tree is.
//!
//! Link `k` is the arcs `2k` and `2k + 1`. An arc leads from a parent, its tail, to a child, its
//! head. A *loss* is a total of costs, or the negative of a total of gains.

use crate::graph::shortest_paths;
use crate::text::Text;
use crate::{Checked, ensure};

const MOST_SCENARIOS: usize = 256;
const MOST_NODES: usize = 1 << 22;
const MOST_LINKS: usize = 1 << 24;
const MOST_COSTS: usize = 1 << 29;
const MOST_TOTAL: i64 = 1 << 59;
const MOST_MASS: i64 = 1 << 50;
/// Stands for no limit. No count or length comes near it.
pub(crate) const UNLIMITED: i128 = 1 << 100;

pub(crate) struct Node {
    pub(crate) is_root: bool,
    pub(crate) traffic: i128,
    pub(crate) max_depth: i128,
    /// By the limits on children and on degree, which counts the link to a parent too.
    pub(crate) max_children: i128,
    pub(crate) max_length: i128,
}

pub(crate) struct Problem {
    pub(crate) sums_paths: bool,
    /// 1 for costs, and -1 for gains.
    pub(crate) sign: i128,
    pub(crate) is_regret: bool,
    pub(crate) is_directed: bool,
    pub(crate) unit: String,
    pub(crate) weights: Vec<i64>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) roots: Vec<usize>,
    /// By arc.
    tails: Vec<u32>,
    /// Link by link, with the sign.
    costs: Vec<i64>,
    pub(crate) is_required: Vec<bool>,
    pub(crate) is_forbidden: Vec<bool>,
    /// All losses of all trees, and zero, lie in a range of this width.
    pub(crate) spread: i128,
    pub(crate) limits_length: bool,
    /// Whether any spanning tree will do, however it hangs from the roots.
    pub(crate) is_plain: bool,
}

impl Problem {
    pub(crate) fn read(text: &mut Text<'_>) -> Checked<Self> {
        text.next_line()?;
        let is_ours = text.accept("owatree") && text.accept("certificate");
        ensure(is_ours, "this is not an owatree certificate")?;
        // What each version adds holds for the trees of the earlier ones too.
        let is_known = ["1", "2", "3"].iter().any(|version| text.accept(version));
        ensure(is_known, "this checker knows only versions 1 to 3")?;

        text.next_line()?;
        text.expect("problem")?;
        let sums_paths = text.choice(&["links", "paths"])? == "paths";
        let are_gains = text.choice(&["costs", "gains"])? == "gains";
        let is_regret = text.choice(&["totals", "regrets"])? == "regrets";
        let is_directed = text.choice(&["undirected", "directed"])? == "directed";
        let sign = if are_gains { -1 } else { 1 };

        text.next_line()?;
        text.expect("unit")?;
        let unit = text.word()?.to_owned();
        let is_positive = |decimal: &str| {
            let digits = decimal.replacen('.', "", 1);
            digits.bytes().all(|byte| byte.is_ascii_digit()) && digits.contains(|c| c != '0')
        };
        let is_number = unit.splitn(2, '/').all(is_positive);
        ensure(is_number, "expected a positive decimal or fraction")?;

        text.next_line()?;
        text.expect("weights")?;
        let weights = text.list(MOST_SCENARIOS, |text| text.within(-MOST_MASS, MOST_MASS))?;
        let mass: i64 = weights.iter().map(|weight| weight.abs()).sum();
        ensure(!weights.is_empty(), "there are no weights")?;
        ensure(mass <= MOST_MASS, "the weights are too large")?;

        text.next_line()?;
        let mut nodes = Vec::new();
        while text.accept("node") {
            ensure(nodes.len() < MOST_NODES, "there are too many nodes")?;
            nodes.push(Node::read(text)?);
            text.next_line()?;
        }
        let roots: Vec<_> = (0..nodes.len()).filter(|&v| nodes[v].is_root).collect();
        ensure(!roots.is_empty(), "there is no root")?;

        let (mut tails, mut costs) = (Vec::new(), Vec::new());
        while text.accept("link") {
            let has_room = tails.len() < 2 * MOST_LINKS && costs.len() < MOST_COSTS;
            ensure(has_room, "there are too many links")?;
            tails.extend([text.below(nodes.len())?, text.below(nodes.len())?].map(|v| v as u32));
            for _ in &weights {
                costs.push(sign * text.within(-MOST_TOTAL, MOST_TOTAL)?);
            }
            text.next_line()?;
        }

        // A total counts each link of a tree once, or once for all traffic below it.
        let traffic: i128 = nodes.iter().map(|node| node.traffic).sum();
        let repeats = if sums_paths { traffic.max(1) } else { 1 };
        let terms = repeats * (nodes.len() as i128 - 1).max(1);
        let least = i128::from(costs.iter().copied().fold(0, i64::min));
        let greatest = i128::from(costs.iter().copied().fold(0, i64::max));
        let fits = greatest.max(-least) <= i128::from(MOST_TOTAL) / terms;
        ensure(fits, "the costs are too large")?;
        let limits_length = nodes.iter().any(|node| node.max_length < UNLIMITED);
        let are_lengths = costs.iter().all(|&cost| sign * cost >= 0);
        ensure(
            are_lengths || !(sums_paths || limits_length),
            "paths take no negative costs",
        )?;
        ensure(!(sums_paths && are_gains), "a sum of paths takes no gains")?;

        let is_free = |node: &Node| node.max_depth.min(node.max_children) > UNLIMITED / 2;
        Ok(Self {
            is_required: read_links(text, "require", tails.len() / 2)?,
            is_forbidden: read_links(text, "forbid", tails.len() / 2)?,
            is_plain: !(sums_paths || is_directed || limits_length) && nodes.iter().all(is_free),
            spread: (greatest - least) * terms,
            sign: sign.into(),
            sums_paths,
            is_regret,
            is_directed,
            unit,
            weights,
            nodes,
            roots,
            tails,
            costs,
            limits_length,
        })
    }

    pub(crate) fn scenarios(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn links(&self) -> usize {
        self.tails.len() / 2
    }

    pub(crate) fn tail(&self, arc: usize) -> usize {
        self.tails[arc] as usize
    }

    pub(crate) fn head(&self, arc: usize) -> usize {
        self.tail(arc ^ 1)
    }

    pub(crate) fn costs(&self, link: usize) -> &[i64] {
        &self.costs[link * self.scenarios()..][..self.scenarios()]
    }

    pub(crate) fn length(&self, link: usize) -> i128 {
        self.costs(link)
            .iter()
            .map(|&cost| self.sign * i128::from(cost))
            .sum()
    }

    /// How many links a tree has: one into each node but the roots.
    pub(crate) fn tree_size(&self) -> usize {
        self.nodes.len() - self.roots.len()
    }

    /// Each scenario's loss, if the links are an allowed tree.
    pub(crate) fn losses(&self, links: &[usize]) -> Checked<Vec<i128>> {
        let arcs: Vec<_> = links.iter().flat_map(|k| [2 * k, 2 * k + 1]).collect();
        let tree = shortest_paths(self, &arcs, |_| 1).filter(|_| links.len() == self.tree_size());
        let tree = tree.ok_or("the links are not a spanning tree")?;

        let required = |link: &usize| self.is_required[*link];
        let missing = (0..self.links()).filter(required).count()
            - links.iter().copied().filter(required).count();
        ensure(missing == 0, "the tree lacks a required link")?;

        let mut children = vec![0; self.nodes.len()];
        let mut lengths = vec![0; self.nodes.len()];
        for &arc in &tree.arcs {
            ensure(!self.is_forbidden[arc / 2], "the tree has a forbidden link")?;
            let is_forwards = !self.is_directed || arc % 2 == 0;
            ensure(is_forwards, "the tree goes against a link's direction")?;
            children[self.tail(arc)] += 1;
            lengths[self.head(arc)] = lengths[self.tail(arc)] + self.length(arc / 2);
        }
        for (v, node) in self.nodes.iter().enumerate() {
            ensure(tree.distances[v] <= node.max_depth, "the tree is too deep")?;
            let has_room = children[v] <= node.max_children;
            ensure(has_room, "the tree has too many links at a node")?;
            ensure(lengths[v] <= node.max_length, "a path is too long")?;
        }

        let mut loads: Vec<_> = self.nodes.iter().map(|node| node.traffic).collect();
        let mut losses = vec![0; self.scenarios()];
        for &arc in tree.arcs.iter().rev() {
            let load = loads[self.head(arc)];
            loads[self.tail(arc)] += load;
            for (loss, &cost) in losses.iter_mut().zip(self.costs(arc / 2)) {
                *loss += i128::from(cost) * if self.sums_paths { load } else { 1 };
            }
        }
        Ok(losses)
    }
}

impl Node {
    fn read(text: &mut Text<'_>) -> Checked<Self> {
        let is_root = text.choice(&["root", "other"])? == "root";
        let traffic = text.within(0, u32::MAX.into())?.into();
        let mut limit = || match text.accept("-") {
            true => Ok(UNLIMITED),
            false => text.within(i64::MIN, i64::MAX).map(i128::from),
        };
        let [max_depth, children, degree, max_length] = [limit()?, limit()?, limit()?, limit()?];
        Ok(Self {
            is_root,
            traffic,
            max_depth,
            max_children: children.min(degree - i128::from(!is_root)),
            max_length,
        })
    }
}

/// Which of all `links` a line names.
fn read_links(text: &mut Text<'_>, keyword: &'static str, links: usize) -> Checked<Vec<bool>> {
    text.expect(keyword)?;
    let mut is_named = vec![false; links];
    while text.has_word() {
        is_named[text.below(links)?] = true;
    }
    text.next_line()?;
    Ok(is_named)
}
