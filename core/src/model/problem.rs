//! A graph, a criterion and the rules that a tree must obey, checked once.

use super::rule::{Rule, RuleSet};
use crate::domain::Form;
use crate::linked::Linked;
use crate::target::IS_LEAN;
use crate::wide::product;
use crate::{Criterion, Error, Graph};

/// The greatest magnitude that a scenario's total may be able to reach.
///
/// A graph passes if its largest cost magnitude, times one less than its nodes, is within this;
/// for [`Objective::Paths`], times all traffic too. Under a limit on length it must also pass with
/// the scenarios in place of the traffic.
pub const MAX_TOTAL: i64 = 1 << 59;

/// What is summed in each scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Objective {
    /// The tree's links.
    #[default]
    Links,
    /// Every node's path to its root, times its traffic.
    Paths,
}

/// A problem whose numbers are known to be in range.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    graph: Graph<'a>,
    criterion: Criterion<'a>,
    roots: &'a [u32],
    objective: Objective,
    traffic: Option<&'a [u32]>,
    pub(crate) rules: RuleSet<'a>,
    /// Every tree's totals lie in this range.
    total_range: (i64, i64),
    is_plain: bool,
    plain_form: Linked<Form>,
    /// `None` if the builder was given nothing that a plain problem lacks.
    rooted: Option<Linked<Rooted>>,
}

/// What only problems with path costs or limits need. See [`crate::linked`].
struct Rooted {
    check: fn(&mut Problem<'_>) -> Result<i64, Error>,
    form: &'static Form,
}

/// Collects a problem's rules; see [`Problem::builder`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ProblemBuilder<'a>(Problem<'a>);

impl<'a> Problem<'a> {
    /// Starts from the plain problem: any spanning tree, scored by its links.
    pub fn builder(graph: Graph<'a>, criterion: Criterion<'a>) -> ProblemBuilder<'a> {
        Self::builder_in(&Form::LINKS, graph, criterion)
    }

    /// The same, for a program that leaves out the faster code for plain problems.
    #[doc(hidden)]
    pub fn rooted_builder(graph: Graph<'a>, criterion: Criterion<'a>) -> ProblemBuilder<'a> {
        Self::builder_in(&Form::ROOTED, graph, criterion)
    }

    fn builder_in(
        form: &'static Form,
        graph: Graph<'a>,
        criterion: Criterion<'a>,
    ) -> ProblemBuilder<'a> {
        ProblemBuilder(Self {
            graph,
            criterion,
            roots: &[],
            objective: Objective::Links,
            traffic: None,
            rules: RuleSet::default(),
            total_range: (0, 0),
            is_plain: true,
            plain_form: Linked(form),
            rooted: None,
        })
    }

    /// A builder for a problem like this one.
    pub fn to_builder(&self) -> ProblemBuilder<'a> {
        ProblemBuilder(*self)
    }

    /// The graph.
    pub fn graph(&self) -> &Graph<'a> {
        &self.graph
    }

    /// The criterion.
    pub fn criterion(&self) -> &Criterion<'a> {
        &self.criterion
    }

    /// The links that every tree must have.
    pub fn required(&self) -> &'a [u32] {
        self.rules.required
    }

    /// The links that no tree may have.
    pub fn forbidden(&self) -> &'a [u32] {
        self.rules.forbidden
    }

    /// The roots, if any.
    pub fn roots(&self) -> &'a [u32] {
        self.roots
    }

    /// What is summed.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// Each node's traffic, unless it is 1 for all.
    pub fn traffic(&self) -> Option<&'a [u32]> {
        self.traffic
    }

    /// The most hops from a root.
    pub fn max_depth(&self) -> Option<u32> {
        self.rules.max_depth
    }

    /// The most children of any node.
    pub fn max_children(&self) -> Option<u32> {
        self.rules.max_children
    }

    /// The nodes that may have no children.
    pub fn leaves(&self) -> &'a [u32] {
        self.rules.leaves
    }

    /// The present links, and how many others a tree may have.
    pub fn max_changes(&self) -> Option<(&'a [u32], u32)> {
        self.rules.max_changes
    }

    /// Whether every spanning tree that obeys the required and forbidden links is allowed, and is
    /// scored by its links alone. Only then is any exchange of two links as good as its costs.
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    #[doc(hidden)]
    pub fn rules(&self) -> impl Iterator<Item = Rule<'a>> {
        self.rules.iter()
    }

    pub(crate) fn form(&self) -> &'static Form {
        (self.rooted.filter(|_| !self.is_plain)).map_or(self.plain_form.0, |rooted| rooted.0.form)
    }

    fn needs_root(&self) -> bool {
        self.objective == Objective::Paths || self.rules().any(Rule::needs_root)
    }

    #[inline]
    pub(crate) fn traffic_of(&self, node: usize) -> i64 {
        self.traffic.map_or(1, |by_node| by_node[node].into())
    }

    #[inline]
    pub(crate) fn limits_length(&self) -> bool {
        !IS_LEAN && !self.rules.length_by_node.is_empty()
    }

    /// Whether a tree's depth, or a count of its links, can be over `limit`.
    #[inline]
    pub(crate) fn can_exceed(&self, limit: usize) -> bool {
        limit < self.graph.nodes() - 1
    }

    /// The nodes that trees hang from. With no root, only links are counted, and any node will do.
    pub(crate) fn roots_or_first(&self) -> &'a [u32] {
        match self.roots {
            [] => &[0],
            roots => roots,
        }
    }

    pub(crate) fn total_range(&self) -> (i64, i64) {
        self.total_range
    }
}

impl<'a> ProblemBuilder<'a> {
    /// Replaces the criterion.
    pub fn criterion(mut self, criterion: Criterion<'a>) -> Self {
        self.0.criterion = criterion;
        self
    }

    /// Links that every tree must have.
    pub fn required(mut self, links: &'a [u32]) -> Self {
        self.0.rules.required = links;
        self
    }

    /// Links that no tree may have.
    pub fn forbidden(mut self, links: &'a [u32]) -> Self {
        self.0.rules.forbidden = links;
        self
    }

    /// Gateways. They act as one node, so the answer is a forest with one root in each tree.
    pub fn roots(mut self, nodes: &'a [u32]) -> Self {
        self.0.roots = nodes;
        self
    }

    /// What is summed in each scenario.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.0.objective = objective;
        self.beyond_plain()
    }

    /// For [`Objective::Paths`], how many times each node's path counts.
    pub fn traffic(mut self, by_node: &'a [u32]) -> Self {
        self.0.traffic = Some(by_node);
        self
    }

    /// No node may be more than `hops` from its root.
    pub fn max_depth(mut self, hops: u32) -> Self {
        self.0.rules.max_depth = Some(hops);
        self.beyond_plain()
    }

    /// No node, nor any root, may have more than `children`.
    pub fn max_children(mut self, children: u32) -> Self {
        self.0.rules.max_children = Some(children);
        self.beyond_plain()
    }

    /// Nodes that may have no children.
    pub fn leaves(mut self, nodes: &'a [u32]) -> Self {
        self.0.rules.leaves = nodes;
        self.beyond_plain()
    }

    /// A tree may have at most `changes` links that are not among `current`.
    pub fn max_changes(mut self, current: &'a [u32], changes: u32) -> Self {
        self.0.rules.max_changes = Some((current, changes));
        self.beyond_plain()
    }

    /// Makes each link an arc, usable only with its first end as the parent. A link whose cost
    /// differs by direction is two arcs.
    pub fn directed(mut self) -> Self {
        self.0.rules.directed = true;
        self.beyond_plain()
    }

    /// No node may have more than `links`. This needs no root.
    pub fn max_degree(mut self, links: u32) -> Self {
        self.0.rules.max_degree = Some(links);
        self.beyond_plain()
    }

    /// Each node's own limit on its depth, or `u32::MAX`. It holds beside the general one.
    pub fn max_depth_by_node(mut self, hops: &'a [u32]) -> Self {
        self.0.rules.depth_by_node = hops;
        self.beyond_plain()
    }

    /// The same for children.
    pub fn max_children_by_node(mut self, children: &'a [u32]) -> Self {
        self.0.rules.children_by_node = children;
        self.beyond_plain()
    }

    /// The same for degree.
    pub fn max_degree_by_node(mut self, links: &'a [u32]) -> Self {
        self.0.rules.degree_by_node = links;
        self.beyond_plain()
    }

    /// The greatest length of each node's path from its root, or `i64::MAX`. A link's length is the
    /// sum of its costs over the scenarios, none of which may be negative.
    pub fn max_length_by_node(mut self, lengths: &'a [i64]) -> Self {
        self.0.rules.length_by_node = lengths;
        self.beyond_plain()
    }

    /// Replaces all rules.
    #[doc(hidden)]
    pub fn rules(mut self, rules: RuleSet<'a>) -> Self {
        self.0.rules = rules;
        self.beyond_plain()
    }

    /// Every method that can make a problem other than plain ends with this.
    fn beyond_plain(mut self) -> Self {
        self.0.rooted = Some(Linked(&Rooted {
            check: check_rooted,
            form: &Form::ROOTED,
        }));
        self
    }

    /// Checks every number, so that the search need not.
    ///
    /// # Errors
    /// If the parts do not fit together, or arithmetic could overflow.
    pub fn build(self) -> Result<Problem<'a>, Error> {
        let mut problem = self.0;
        let graph = &problem.graph;
        if IS_LEAN
            && (problem.objective != Objective::Paths || !problem.rules.length_by_node.is_empty())
        {
            return Err(Error::Unsupported);
        }
        problem.criterion.check(graph.scenarios())?;
        for links in [problem.rules.required, problem.rules.forbidden] {
            check_numbers(links, graph.links()).map_err(Error::NoSuchLink)?;
        }
        check_numbers(problem.roots, graph.nodes()).map_err(Error::NoSuchNode)?;
        if (problem.traffic).is_some_and(|traffic| traffic.len() != graph.nodes()) {
            return Err(Error::TrafficCount);
        }
        let repeats = (problem.rooted).map_or(Ok(1), |rooted| (rooted.0.check)(&mut problem))?;
        let (least, greatest) = problem.graph.cost_range();
        problem.total_range = (
            total_of(&problem, least, repeats)?,
            total_of(&problem, greatest, repeats)?,
        );
        Ok(problem)
    }
}

/// Checks what a plain problem lacks, and gives the most times that a total counts one link.
fn check_rooted(problem: &mut Problem<'_>) -> Result<i64, Error> {
    problem.is_plain = problem.objective == Objective::Links && problem.rules().all(Rule::is_plain);
    let (graph, rules) = (&problem.graph, &problem.rules);
    if let Some((current, _)) = rules.max_changes {
        check_numbers(current, graph.links()).map_err(Error::NoSuchLink)?;
    }
    check_numbers(rules.leaves, graph.nodes()).map_err(Error::NoSuchNode)?;
    let counts = [
        rules.children_by_node.len(),
        rules.degree_by_node.len(),
        rules.depth_by_node.len(),
        rules.length_by_node.len(),
    ];
    if counts
        .iter()
        .any(|&count| count != 0 && count != graph.nodes())
    {
        return Err(Error::LimitCount);
    }
    if problem.needs_root() && problem.roots.is_empty() {
        return Err(Error::NeedsRoot);
    }
    let (least, greatest) = graph.cost_range();
    if problem.limits_length() {
        if least < 0 {
            return Err(Error::NegativePaths);
        }
        total_of(problem, greatest, graph.scenarios() as i64)?;
    }
    if problem.objective == Objective::Links {
        return Ok(1);
    }
    if least < 0 || problem.criterion.is_maximized() || !problem.criterion.is_monotone() {
        return Err(Error::NegativePaths);
    }
    Ok((0..graph.nodes())
        .map(|node| problem.traffic_of(node))
        .sum::<i64>()
        .max(1))
}

/// The total of a tree whose links all have this cost and count this often, if it is in range.
#[inline(never)]
fn total_of(problem: &Problem<'_>, cost: i64, repeats: i64) -> Result<i64, Error> {
    // At least 1, so that single costs and their differences are in range too.
    let links = (problem.graph.nodes() as i64 - 1).max(1);
    let mut total = cost;
    for factor in [repeats, links] {
        // Each product is known to fit before the next.
        let wide = product(total, factor.into());
        total = wide as i64;
        if i128::from(total) != wide || total.unsigned_abs() > MAX_TOTAL as u64 {
            return Err(Error::CostRange);
        }
    }
    Ok(total)
}

fn check_numbers(numbers: &[u32], count: usize) -> Result<(), u32> {
    numbers
        .iter()
        .find(|&&number| number as usize >= count)
        .map_or(Ok(()), |&number| Err(number))
}
