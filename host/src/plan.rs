//! The answer to a request, in the network's own units.

use std::sync::Arc;
use std::time::Duration;

use owatree_core::{Status, Violation};

use crate::analysis::delivery::Arrivals;
use crate::graph::RootedTree;
use crate::model::check::Breach;
use crate::{
    Certificate, Changes, Figure, LinkName, Message, Network, PacketDelivery, Routes, Spelling,
};

/// A tree and its score.
#[derive(Clone, Debug)]
pub struct Tree {
    pub(crate) links: Vec<u32>,
    pub(crate) value: Figure,
    pub(crate) totals: Vec<Figure>,
    pub(crate) regrets: Option<Vec<Figure>>,
    pub(crate) spending: Vec<Figure>,
    pub(crate) busiest: Option<(u32, Figure)>,
    /// Whether it is what remains of a given tree, and misses some nodes.
    pub(crate) is_partial: bool,
}

impl Tree {
    /// Under [`Objective::Energy`](crate::Objective::Energy), the ranked node with the most energy, and that.
    pub fn busiest(&self) -> Option<(u32, &Figure)> {
        self.busiest.as_ref().map(|(node, energy)| (*node, energy))
    }

    /// The numbers of its links in the network, rising.
    pub fn links(&self) -> &[u32] {
        &self.links
    }

    /// The criterion's value. Unless there is a [`Plan::value`] it is a guess at regrets, or leaves
    /// out the nodes that are [cut off](Plan::cut_off), as the totals then do.
    pub fn value(&self) -> &Figure {
        &self.value
    }

    /// Each scenario's total.
    pub fn totals(&self) -> &[Figure] {
        &self.totals
    }

    /// Under regret, each total less its scenario's best.
    pub fn regrets(&self) -> Option<&[Figure]> {
        self.regrets.as_deref()
    }

    /// Its total in the column of each of the plan's [budgets](Plan::budgets).
    pub fn spending(&self) -> &[Figure] {
        &self.spending
    }

    /// What the criterion is applied to.
    pub(crate) fn judged(&self) -> &[Figure] {
        self.regrets().unwrap_or(&self.totals)
    }
}

/// What it costs to reverse the choice of one link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reversal {
    /// Its number in the network.
    pub link: u32,
    /// Whether the plan's tree has it.
    pub is_used: bool,
    /// The best value without the link if it is used, and otherwise with it. `None` if no such tree
    /// was found. Under regret it is measured from the plan's best totals.
    pub value: Option<Figure>,
    /// Present unless that is proved: no such tree has a better value than this.
    pub bound: Option<Figure>,
}

/// Where a [`Baseline`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BaselineKind {
    /// The search's best tree, where the plan's own is a given or a kept one.
    Best,
    /// The present tree, with the repairs that it needs.
    Current,
    /// Kruskal's algorithm on each link's mean cost.
    MeanKruskal,
    /// The shortest paths to the roots on each link's mean cost.
    ShortestPaths,
}

/// A tree to compare the plan's with.
#[derive(Clone, Debug)]
pub struct Baseline {
    pub(crate) kind: BaselineKind,
    pub(crate) is_repaired: bool,
    pub(crate) tree: Tree,
    pub(crate) breaks: Option<Breach>,
}

impl Baseline {
    pub(crate) fn best(tree: Tree) -> Self {
        Self {
            kind: BaselineKind::Best,
            is_repaired: false,
            tree,
            breaks: None,
        }
    }

    /// Where it comes from.
    pub fn kind(&self) -> BaselineKind {
        self.kind
    }

    /// A few words for a person.
    pub fn name(&self) -> &'static str {
        match self.kind {
            BaselineKind::Best => "Best tree found",
            BaselineKind::Current if self.is_repaired => "Repaired present tree",
            BaselineKind::Current => "Present tree",
            BaselineKind::MeanKruskal => "Kruskal on mean costs",
            BaselineKind::ShortestPaths => "Shortest-path tree",
        }
    }

    /// The tree, scored by the same criterion.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// A rule of the request that it breaks, in words. Such a tree may score better than the best.
    pub fn breaks(&self) -> Option<&str> {
        Some(&self.breaks.as_ref()?.words)
    }

    /// What [`breaks`](Self::breaks) says, for a program.
    pub fn violation(&self) -> Option<Violation> {
        Some(self.breaks.as_ref()?.violation)
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It was complete. The status may still be feasible, as for a given or a kept tree.
    Proof,
    /// It reached the [gap](crate::Request::gap).
    Gap,
    /// It reached the [time limit](crate::Request::time_limit).
    Time,
    /// It reached the [node limit](crate::Request::node_limit).
    Nodes,
    /// It was [cancelled](crate::Request::cancel_on), as by Ctrl-C.
    Signal,
    /// A [front](crate::Request::front) would have needed too much memory.
    Memory,
    /// The engine ended it without a proof, though no limit was reached.
    Engine,
}

/// Why no tree exists. Nodes and links go by their numbers in the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The links that are not forbidden leave the network in several parts.
    Disconnected,
    /// Every way from a root to this node goes against an arc, or passes a node that may have no
    /// children.
    Unreachable(u32),
    /// Any tree that obeys the other rules would have this violation.
    Unavoidable(Violation),
    /// The limits on depth, children or degree have room for too few nodes or links.
    NoRoom,
    /// A search proved that no tree obeys all the rules together.
    Rules,
}

/// Counts that only one engine has: the name of the group, then each count with its name.
pub(crate) type CountGroup = (&'static str, Vec<(&'static str, u64)>);

/// What a solve took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The time from the request to the plan.
    pub elapsed: Duration,
    /// Nodes of the search tree.
    pub nodes: u64,
    pub(crate) groups: Vec<CountGroup>,
}

impl Stats {
    /// A count that only some engines have, named as in the JSON: `("device", "stack_bytes")`.
    pub fn count(&self, group: &str, name: &str) -> Option<u64> {
        let (_, counts) = self.groups.iter().find(|(known, _)| *known == group)?;
        counts
            .iter()
            .find_map(|&(known, count)| (known == name).then_some(count))
    }
}

/// What an evaluated tree has lost since it was planned.
#[derive(Clone, Debug, Default)]
pub(crate) struct Losses {
    pub(crate) links: Vec<LinkName>,
    pub(crate) nodes: Vec<String>,
    pub(crate) cut_off: Vec<u32>,
    /// What [`Routes`] would say, for a tree that misses nodes and so has none.
    pub(crate) delivery: Arrivals,
    pub(crate) hopping: Option<PacketDelivery>,
}

/// The answer to a [`Request`](crate::Request).
#[derive(Clone, Debug)]
pub struct Plan<'n> {
    pub(crate) network: &'n Network,
    pub(crate) criterion: String,
    pub(crate) maximize: bool,
    pub(crate) status: Status,
    pub(crate) stop: Stop,
    pub(crate) obstacle: Option<Obstacle>,
    pub(crate) reason: Option<Message>,
    pub(crate) tree: Option<Tree>,
    pub(crate) breaks: Option<Breach>,
    /// Present exactly for an evaluated tree.
    pub(crate) losses: Option<Losses>,
    pub(crate) bound: Option<Figure>,
    pub(crate) best_totals: Option<Vec<Figure>>,
    /// False if regrets are measured from best totals that are not proved.
    pub(crate) knows_values: bool,
    pub(crate) budgets: Vec<(String, Figure)>,
    pub(crate) sensitivity: Vec<Reversal>,
    pub(crate) alternatives: Vec<Tree>,
    pub(crate) baselines: Vec<Baseline>,
    pub(crate) routes: Option<Routes>,
    pub(crate) changes: Option<Changes>,
    pub(crate) notes: Vec<Message>,
    pub(crate) stats: Stats,
    pub(crate) certificate: Option<Arc<Certificate>>,
}

impl<'n> Plan<'n> {
    /// The network whose nodes and links the plan names by number.
    pub fn network(&self) -> &'n Network {
        self.network
    }

    /// What is known about the tree.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Why there is no tree, in words.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Why there is no tree, for a program. There is one exactly if the status is infeasible.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }

    /// The tree, unless the status is infeasible or unknown.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    /// A rule that an [evaluated](crate::Request::evaluate) tree breaks, in words.
    pub fn breaks(&self) -> Option<&str> {
        Some(&self.breaks.as_ref()?.words)
    }

    /// What [`breaks`](Self::breaks) says, for a program.
    pub fn violation(&self) -> Option<Violation> {
        Some(self.breaks.as_ref()?.violation)
    }

    /// The links of an evaluated tree that the network lacks.
    pub fn gone_links(&self) -> &[LinkName] {
        self.losses.as_ref().map_or(&[], |losses| &losses.links)
    }

    /// The labels of those links' ends that the network lacks.
    pub fn gone_nodes(&self) -> &[String] {
        self.losses.as_ref().map_or(&[], |losses| &losses.nodes)
    }

    /// The nodes that an evaluated tree does not reach, rising. If there are any, the plan's tree
    /// is the part that is left, and has neither a value nor routes.
    pub fn cut_off(&self) -> &[u32] {
        self.losses.as_ref().map_or(&[], |losses| &losses.cut_off)
    }

    /// The tree's value. There is none if nodes are [cut off](Self::cut_off), nor under regret
    /// until each scenario's best total is proved.
    pub fn value(&self) -> Option<&Figure> {
        self.value_of(self.tree()?)
    }

    /// The value of one of this plan's trees, if values are known.
    pub(crate) fn value_of<'t>(&self, tree: &'t Tree) -> Option<&'t Figure> {
        (self.knows_values && !tree.is_partial).then_some(&tree.value)
    }

    /// No allowed tree has a better value than this.
    pub fn bound(&self) -> Option<&Figure> {
        self.bound.as_ref()
    }

    /// `|value - bound| / max(|value|, |bound|)`, and 0 when they are equal.
    pub fn gap(&self) -> Option<f64> {
        Some(gap(self.value()?, self.bound()?))
    }

    /// Under regret, the best total that each scenario allows or, without a [value](Self::value),
    /// the best that was found.
    pub fn best_totals(&self) -> Option<&[Figure]> {
        self.best_totals.as_deref()
    }

    /// If several trees were asked for, those found, from the plan's own downwards.
    pub fn alternatives(&self) -> &[Tree] {
        &self.alternatives
    }

    /// The column and the limit of each [budget](crate::Request::budget).
    pub fn budgets(&self) -> &[(String, Figure)] {
        &self.budgets
    }

    /// If it was [asked for](crate::Request::sensitivity), an entry for each link, in order.
    pub fn sensitivity(&self) -> &[Reversal] {
        &self.sensitivity
    }

    /// Trees to compare with.
    pub fn baselines(&self) -> &[Baseline] {
        &self.baselines
    }

    /// The parent table, if there is a tree and a root.
    pub fn routes(&self) -> Option<&Routes> {
        self.routes.as_ref()
    }

    /// As [`Routes::delivery`], and also for a tree that [misses nodes](Self::cut_off), which then
    /// deliver nothing.
    pub fn delivery(&self) -> &[PacketDelivery] {
        self.arrivals().map_or(&[], |all| &all.by_scenario)
    }

    /// Present if there is a tree with a root, even one that misses nodes.
    pub(crate) fn arrivals(&self) -> Option<&Arrivals> {
        let of_rest = || Some(&self.losses.as_ref()?.delivery);
        (self
            .routes()
            .map(|routes| &routes.arrivals)
            .or_else(of_rest))
        .filter(|all| !all.gateways.is_empty())
    }

    /// The tree as it hangs from its roots, if it has any.
    pub(crate) fn shape(&self) -> Option<RootedTree> {
        let (network, arrivals) = (self.network, self.arrivals()?);
        let roots = [&arrivals.gateways[..], &arrivals.stand_ins].concat();
        let links = self.tree()?.links();
        Some(RootedTree::of(
            network.node_count(),
            network.ends(),
            links,
            &roots,
        ))
    }

    /// The same for [`Routes::hopping`].
    pub fn hopping(&self) -> Option<&PacketDelivery> {
        (self.routes().and_then(Routes::hopping)).or_else(|| self.losses.as_ref()?.hopping.as_ref())
    }

    /// The way from the present tree, if one was given.
    pub fn changes(&self) -> Option<&Changes> {
        self.changes.as_ref()
    }

    /// The tree's links that deliver nothing in some scenarios, with those scenarios.
    ///
    /// There are none unless the network [knows which are dead](Network::knows_dead_links).
    pub fn dead_links(&self) -> Vec<(u32, Vec<usize>)> {
        let network = self.network;
        let Some(tree) = self
            .tree()
            .filter(|_| network.knows_dead_links() && !self.maximize)
        else {
            return Vec::new();
        };
        let dead_in = |&link: &u32| {
            let scenarios = 0..network.scenarios().len();
            let scenarios: Vec<_> = scenarios.filter(|&at| network.is_dead(link, at)).collect();
            (!scenarios.is_empty()).then_some((link, scenarios))
        };
        tree.links.iter().filter_map(dead_in).collect()
    }

    /// What was assumed or dropped in reading, and then what was rounded, assumed or left unproved
    /// in solving. A sentence each.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// The proof of the status and the bound, if one was [asked for](crate::Request::certify).
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_deref()
    }

    /// What the solve took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Has its notes, reasons and reports name options as another front end does.
    pub fn spell(&mut self, spelling: Spelling) {
        let of_baselines = self.baselines.iter_mut().flat_map(|it| &mut it.breaks);
        let breaches = of_baselines.chain(&mut self.breaks).map(|it| &mut it.words);
        for message in breaches.chain(&mut self.notes).chain(&mut self.reason) {
            *message = message.spelled(spelling);
        }
    }

    /// The value of a tree that misses nodes, over those that it reaches. Regret has none.
    pub(crate) fn partial_value(&self) -> Option<&Figure> {
        let tree = self
            .tree()
            .filter(|tree| tree.is_partial && self.best_totals.is_none())?;
        Some(&tree.value)
    }

    /// The criterion in words.
    pub(crate) fn criterion(&self) -> &str {
        &self.criterion
    }

    pub(crate) fn is_maximized(&self) -> bool {
        self.maximize
    }
}

pub(crate) fn gap(value: &Figure, bound: &Figure) -> f64 {
    if value == bound {
        return 0.0;
    }
    (&(value - bound).abs() / &value.abs().max(bound.abs())).to_f64()
}
