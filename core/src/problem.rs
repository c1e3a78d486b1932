//! Posing a problem. What its builder is given decides which domains a program links.

use crate::domain::Form;
use crate::linked::Linked;
use crate::model::energy::Energy;
use crate::model::instance::{Instance, RootedCheck, check_rooted};
use crate::{Criterion, EnergyWeights, Error, Graph, Objective, Rule, RuleSet};

/// A problem whose numbers are known to be in range.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub(crate) instance: Instance<'a>,
    plain_form: Linked<Form>,
    /// `None` if the builder was given nothing that a plain problem lacks.
    rooted: Option<Linked<Rooted>>,
}

/// What only problems with path costs or limits need. See [`crate::linked`].
struct Rooted {
    check: RootedCheck,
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
            instance: Instance::plain(graph, criterion),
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
        &self.instance.graph
    }

    /// The criterion.
    pub fn criterion(&self) -> &Criterion<'a> {
        &self.instance.criterion
    }

    /// The links that every tree must have.
    pub fn required(&self) -> &'a [u32] {
        self.instance.rules.required
    }

    /// The links that no tree may have.
    pub fn forbidden(&self) -> &'a [u32] {
        self.instance.rules.forbidden
    }

    /// The roots, if any.
    pub fn roots(&self) -> &'a [u32] {
        self.instance.roots
    }

    /// What is summed.
    pub fn objective(&self) -> Objective {
        self.instance.objective
    }

    /// Each node's traffic, unless it is 1 for all.
    pub fn traffic(&self) -> Option<&'a [u32]> {
        self.instance.traffic
    }

    /// The weights, the cost of receiving and the nodes on mains power, under that objective.
    pub fn energy(&self) -> Option<(EnergyWeights, i64, &'a [bool])> {
        let energy = &self.instance.energy;
        (self.instance.is_energy()).then_some((energy.weights, energy.receive_cost, energy.mains))
    }

    /// The limits on the totals of the graph's last columns, which are no scenarios.
    pub fn budgets(&self) -> &'a [i64] {
        self.instance.columns.get().budgets
    }

    /// What a link adds to a path, under a limit on length.
    #[doc(hidden)]
    pub fn length(&self, link: usize) -> i64 {
        self.instance.length(link)
    }

    /// The nodes that may have no children.
    pub fn leaves(&self) -> &'a [u32] {
        self.instance.rules.leaves
    }

    /// Whether every spanning tree that obeys the required and forbidden links and the budgets is
    /// allowed, and is scored by its links alone. Only then is any exchange of two links as good as its costs.
    pub fn is_plain(&self) -> bool {
        self.instance.is_plain
    }

    #[doc(hidden)]
    pub fn rules(&self) -> impl Iterator<Item = Rule<'a>> {
        self.instance.rules.iter()
    }

    pub(crate) fn form(&self) -> &'static Form {
        (self.rooted.filter(|_| !self.instance.is_plain))
            .map_or(self.plain_form.0, |rooted| rooted.0.form)
    }
}

impl<'a> ProblemBuilder<'a> {
    /// Replaces the criterion.
    pub fn criterion(mut self, criterion: Criterion<'a>) -> Self {
        self.0.instance.criterion = criterion;
        self
    }

    /// Links that every tree must have.
    pub fn required(mut self, links: &'a [u32]) -> Self {
        self.0.instance.rules.required = links;
        self
    }

    /// Links that no tree may have.
    pub fn forbidden(mut self, links: &'a [u32]) -> Self {
        self.0.instance.rules.forbidden = links;
        self
    }

    /// Gateways. They act as one node, so the answer is a forest with one root in each tree.
    pub fn roots(mut self, nodes: &'a [u32]) -> Self {
        self.0.instance.roots = nodes;
        self
    }

    /// What is summed in each scenario.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.0.instance.objective = objective;
        self.beyond_plain()
    }

    /// Ranks the nodes by their energy: the traffic that each sends, its own included, times the
    /// cost of the link to its parent, plus `receive_cost` times the traffic that it receives.
    ///
    /// Roots are not ranked, nor are the nodes on `mains` power; that list has an entry for each
    /// node, or none. The graph must have one scenario, and the criterion be `owa(&[1])`. A tree's
    /// one total is then its value.
    ///
    /// ```
    /// use owatree_core::{Checker, Criterion, EnergyWeights, Graph, Problem};
    ///
    /// let graph = Graph::new(3, &[[0, 1], [1, 2]], 1, &[3_u16, 5][..])?;
    /// let builder = Problem::builder(graph, Criterion::owa(&[1])).roots(&[0]);
    /// let problem = builder.energy(EnergyWeights::Worst(1), 2, &[]).build()?;
    ///
    /// let mut memory = vec![0; Checker::memory_words(&problem)];
    /// // Node 1 sends two packets and receives one.
    /// assert_eq!(Checker::new(&problem, &mut memory)?.check(&[0, 1]), Ok(&[2 * 3 + 2][..]));
    /// # Ok::<(), owatree_core::Error>(())
    /// ```
    pub fn energy(mut self, weights: EnergyWeights, receive_cost: i64, mains: &'a [bool]) -> Self {
        self.0.instance.energy = Energy {
            weights,
            receive_cost,
            mains,
        };
        self.objective(Objective::Energy)
    }

    /// What each node sends, which counts for paths, energy and loads.
    pub fn traffic(mut self, by_node: &'a [u32]) -> Self {
        self.0.instance.traffic = Some(by_node);
        self
    }

    /// No node may be more than `hops` from its root.
    pub fn max_depth(mut self, hops: u32) -> Self {
        self.0.instance.rules.max_depth = Some(hops);
        self.beyond_plain()
    }

    /// No node, nor any root, may have more than `children`.
    pub fn max_children(mut self, children: u32) -> Self {
        self.0.instance.rules.max_children = Some(children);
        self.beyond_plain()
    }

    /// Nodes that may have no children.
    pub fn leaves(mut self, nodes: &'a [u32]) -> Self {
        self.0.instance.rules.leaves = nodes;
        self.beyond_plain()
    }

    /// A tree may have at most `changes` links that are not among `current`.
    pub fn max_changes(mut self, current: &'a [u32], changes: u32) -> Self {
        self.0.instance.rules.max_changes = Some((current, changes));
        self.beyond_plain()
    }

    /// Makes each link an arc, usable only with its first end as the parent. A link whose cost
    /// differs by direction is two arcs.
    pub fn directed(mut self) -> Self {
        self.0.instance.rules.directed = true;
        self.beyond_plain()
    }

    /// No node may have more than `links`. This needs no root.
    pub fn max_degree(mut self, links: u32) -> Self {
        self.0.instance.rules.max_degree = Some(links);
        self.beyond_plain()
    }

    /// Each node's own limit on its depth, or `u32::MAX`. It holds beside the general one.
    pub fn max_depth_by_node(mut self, hops: &'a [u32]) -> Self {
        self.0.instance.rules.depth_by_node = hops;
        self.beyond_plain()
    }

    /// The same for children.
    pub fn max_children_by_node(mut self, children: &'a [u32]) -> Self {
        self.0.instance.rules.children_by_node = children;
        self.beyond_plain()
    }

    /// The same for degree.
    pub fn max_degree_by_node(mut self, links: &'a [u32]) -> Self {
        self.0.instance.rules.degree_by_node = links;
        self.beyond_plain()
    }

    /// The greatest length of each node's path from its root, or `i64::MAX`. A link's length is the
    /// sum of its costs over the scenarios, none of which may be negative.
    pub fn max_length_by_node(mut self, lengths: &'a [i64]) -> Self {
        self.0.instance.rules.length_by_node = lengths;
        self.beyond_plain()
    }

    /// The most traffic that each node relays for others, or `i64::MAX`. Roots have no limit.
    pub fn max_load_by_node(mut self, loads: &'a [i64]) -> Self {
        self.0.instance.rules.load_by_node = loads;
        self.beyond_plain()
    }

    /// Makes the graph's last columns budgets in place of scenarios: a tree's total in each must be at
    /// most its limit, or for gains at least. The search is quickest if all columns are of about one size.
    #[cfg(not(any(target_os = "none", owatree_small)))]
    pub fn budgets(mut self, limits: &'a [i64]) -> Self {
        self.0.instance.columns.0[0].budgets = limits;
        self
    }

    /// Measures each scenario's total from a given number, as regret does from the best.
    #[doc(hidden)]
    #[cfg(not(any(target_os = "none", owatree_small)))]
    pub fn origin(mut self, totals: &'a [i64]) -> Self {
        self.0.instance.columns.0[0].origin = totals;
        self
    }

    /// Gives each link a length that need not follow from its costs.
    #[doc(hidden)]
    #[cfg(not(any(target_os = "none", owatree_small)))]
    pub fn lengths(mut self, by_link: &'a [i64]) -> Self {
        self.0.instance.columns.0[0].lengths = by_link;
        self
    }

    /// Replaces the graph by one of the same links.
    #[doc(hidden)]
    pub fn graph(mut self, graph: Graph<'a>) -> Self {
        self.0.instance.graph = graph;
        self
    }

    /// Replaces all rules.
    #[doc(hidden)]
    pub fn rules(mut self, rules: RuleSet<'a>) -> Self {
        self.0.instance.rules = rules;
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
        let rooted = problem.rooted.map(|rooted| rooted.0.check);
        problem.instance.check(rooted)?;
        Ok(problem)
    }
}
