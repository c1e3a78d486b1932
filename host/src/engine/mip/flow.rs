//! A spanning tree as linear constraints: two arcs a link, one parent a node, and a flow that
//! carries one unit from the roots to each other node along the chosen arcs.

use owatree_core::{Objective, Problem, Rule};

use super::program::{Name, Program, Relation, Term};

/// The names of the columns and rows that limit depth.
const DEPTH: [&str; 2] = ["depth", "deeper"];
/// Up to this length, solvers' tolerances tell a path from one that is a unit longer.
pub(crate) const LONGEST_PATH: u64 = 1 << 16;

/// One direction of a link, from parent to child.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) link: usize,
    pub(crate) tail: usize,
    pub(crate) head: usize,
    /// The binary column that is 1 if the tree has this arc.
    pub(crate) chosen: usize,
    /// The column that counts how often the link's cost is paid in this direction.
    pub(crate) paid: usize,
    /// The column of the traffic that it carries, where that counts.
    pub(crate) load: usize,
    /// The link's number in names, and 1 or 2 for the direction.
    numbers: [usize; 2],
}

/// The arcs of a program, by rising link.
#[derive(Clone, Debug)]
pub(crate) struct Arcs {
    pub(crate) all: Vec<Arc>,
    pub(crate) is_root: Vec<bool>,
    /// The most that any arc's `paid` can be.
    pub(crate) most_paid: f64,
    /// Whether a chosen arc's `paid` can be 0, as under a node without traffic.
    pub(crate) may_go_unpaid: bool,
}

impl Arcs {
    /// Adds the columns and rows whose solutions are the trees that `problem` allows.
    pub(crate) fn add_to(
        program: &mut Program,
        problem: &Problem<'_>,
        link_number: &dyn Fn(usize) -> usize,
    ) -> Self {
        let mut arcs = Self::choices(program, problem, link_number);
        arcs.one_parent_each(program);
        let flows = arcs.flow(program, ["flow", "carry", "reach"], |_| 1);
        let sums_paths = problem.objective() != Objective::Links;
        if sums_paths
            || problem
                .rules()
                .any(|rule| matches!(rule, Rule::MaxLoadByNode(_)))
        {
            // A node without traffic must still be reached, so traffic is a flow of its own.
            let (loads, most_paid) = problem.traffic().map_or(flows, |traffic| {
                arcs.flow(program, ["load", "bear", "serve"], |node| traffic[node])
            });
            (arcs.all.iter_mut().zip(loads)).for_each(|(arc, load)| arc.load = load);
            if sums_paths {
                arcs.all.iter_mut().for_each(|arc| arc.paid = arc.load);
                (arcs.most_paid, arcs.may_go_unpaid) = (most_paid, problem.traffic().is_some());
            }
        }
        for rule in problem.rules() {
            arcs.add_rule(program, problem, rule, link_number);
        }
        arcs
    }

    /// The terms that sum to 1 if the tree has `link`.
    pub(crate) fn of_link(&self, link: usize) -> impl Iterator<Item = Term> {
        let from = self.all.partition_point(|arc| arc.link < link);
        let arcs = self.all[from..]
            .iter()
            .take_while(move |arc| arc.link == link);
        arcs.map(|arc| (arc.chosen, 1.0))
    }

    /// Forbidden links, loops, the way back along a one-way link, arcs into a root and arcs out of a
    /// leaf get no column.
    fn choices(
        program: &mut Program,
        problem: &Problem<'_>,
        link_number: &dyn Fn(usize) -> usize,
    ) -> Self {
        let graph = problem.graph();
        let mut is_root = members(problem.roots(), graph.nodes());
        is_root[0] |= problem.roots().is_empty();
        let is_leaf = members(problem.leaves(), graph.nodes());
        let forbidden = members(problem.forbidden(), graph.links());
        let is_directed = problem.rules().any(|rule| rule == Rule::Directed);
        let mut all = Vec::new();
        for (link, ends) in graph.ends().iter().enumerate() {
            let [a, b] = ends.map(|end| end as usize);
            for (direction, tail, head) in [(1, a, b), (2, b, a)]
                .into_iter()
                .take(2 - usize::from(is_directed))
            {
                if !(forbidden[link] || tail == head || is_root[head] || is_leaf[tail]) {
                    let numbers = [link_number(link), direction];
                    let chosen = program.binary(Name::new("arc", &numbers));
                    all.push(Arc {
                        link,
                        tail,
                        head,
                        chosen,
                        paid: chosen,
                        load: chosen,
                        numbers,
                    });
                }
            }
        }
        Self {
            all,
            is_root,
            most_paid: 1.0,
            may_go_unpaid: false,
        }
    }

    pub(crate) fn non_roots(&self) -> impl Iterator<Item = usize> {
        (0..self.is_root.len()).filter(|&node| !self.is_root[node])
    }

    /// The chosen arcs, grouped by one of their ends.
    fn by_node(&self, end: impl Fn(&Arc) -> usize) -> Vec<Vec<Term>> {
        let mut groups = vec![Vec::new(); self.is_root.len()];
        self.all
            .iter()
            .for_each(|arc| groups[end(arc)].push((arc.chosen, 1.0)));
        groups
    }

    fn one_parent_each(&self, program: &mut Program) {
        let entering = self.by_node(|arc| arc.head);
        for node in self.non_roots() {
            let name = Name::new("parent", &[node + 1]);
            program.constrain(name, entering[node].iter().copied(), Relation::Equal, 1.0);
        }
        for link in self.all.chunk_by(|a, b| a.link == b.link) {
            if let [there, back] = link {
                let both = [(there.chosen, 1.0), (back.chosen, 1.0)];
                let name = Name::new("oneway", &there.numbers[..1]);
                program.constrain(name, both, Relation::AtMost, 1.0);
            }
        }
    }

    /// Adds a flow that meets `demand`. Returns each arc's column, and the whole demand.
    fn flow(
        &self,
        program: &mut Program,
        [amount, capacity, balance]: [&'static str; 3],
        demand: impl Fn(usize) -> u32,
    ) -> (Vec<usize>, f64) {
        let whole: f64 = self.non_roots().map(|node| f64::from(demand(node))).sum();
        let mut net_inflow = vec![Vec::new(); self.is_root.len()];
        let mut columns = Vec::with_capacity(self.all.len());
        for arc in &self.all {
            let kept_by_tail = if self.is_root[arc.tail] {
                0
            } else {
                demand(arc.tail)
            };
            let most = whole - f64::from(kept_by_tail);
            let column = program.continuous(Name::new(amount, &arc.numbers), 0.0, (0.0, most));
            let terms = [(column, 1.0), (arc.chosen, -most)];
            program.constrain(
                Name::new(capacity, &arc.numbers),
                terms,
                Relation::AtMost,
                0.0,
            );
            net_inflow[arc.head].push((column, 1.0));
            net_inflow[arc.tail].push((column, -1.0));
            columns.push(column);
        }
        for node in self.non_roots() {
            let (name, terms) = (Name::new(balance, &[node + 1]), net_inflow[node].drain(..));
            program.constrain(name, terms, Relation::Equal, demand(node).into());
        }
        (columns, whole)
    }

    fn add_rule(
        &self,
        program: &mut Program,
        problem: &Problem<'_>,
        rule: Rule<'_>,
        link_number: &dyn Fn(usize) -> usize,
    ) {
        match rule {
            // Their arcs have no columns.
            Rule::Forbidden(_) | Rule::Leaves(_) | Rule::Directed => {}
            Rule::Required(links) => {
                for link in distinct(links) {
                    let name = Name::new("require", &[link_number(link)]);
                    program.constrain(name, self.of_link(link), Relation::Equal, 1.0);
                }
            }
            Rule::MaxChildren(most) => self.limit_children(program, |_| most),
            Rule::MaxChildrenByNode(most) => self.limit_children(program, |node| most[node]),
            Rule::MaxDegree(most) => self.limit_degree(program, |_| most),
            Rule::MaxDegreeByNode(most) => self.limit_degree(program, |node| most[node]),
            Rule::MaxChanges { current, most } => {
                let current = distinct(current);
                let new = self.all.iter().filter(|arc| !current.contains(&arc.link));
                let (name, terms) = (Name::new("changes", &[]), new.map(|arc| (arc.chosen, 1.0)));
                program.constrain(name, terms, Relation::AtMost, most.into());
            }
            Rule::MaxDepth(most) => self.limit_paths(program, DEPTH, |_| 1, |_| most.into()),
            Rule::MaxDepthByNode(most) => {
                self.limit_paths(program, DEPTH, |_| 1, |node| most[node].into())
            }
            // Only one arc into a node is chosen, so the limit holds for each.
            Rule::MaxLoadByNode(most) => {
                for arc in &self.all {
                    let own = problem.traffic().map_or(1, |traffic| traffic[arc.head]);
                    let most = most[arc.head] as f64 + f64::from(own);
                    if most < program.columns[arc.load].bounds.1 {
                        let terms = [(arc.load, 1.0), (arc.chosen, -most)];
                        program.constrain(
                            Name::new("relay", &arc.numbers),
                            terms,
                            Relation::AtMost,
                            0.0,
                        );
                    }
                }
            }
            Rule::MaxLengthByNode(most) => {
                let length = |link| problem.length(link);
                self.limit_paths(program, ["length", "longer"], length, |node| most[node]);
            }
        }
    }

    fn limit_children(&self, program: &mut Program, most: impl Fn(usize) -> u32) {
        limit_arcs(program, "children", self.by_node(|arc| arc.tail), most);
    }

    fn limit_degree(&self, program: &mut Program, most: impl Fn(usize) -> u32) {
        let mut touching = self.by_node(|arc| arc.tail);
        for (leaving, entering) in touching.iter_mut().zip(self.by_node(|arc| arc.head)) {
            leaving.extend(entering);
        }
        limit_arcs(program, "degree", touching, most);
    }

    /// Miller, Tucker and Zemlin's rows: a chosen arc's head lies its `length` beyond its tail.
    fn limit_paths(
        &self,
        program: &mut Program,
        [column, row]: [&'static str; 2],
        length: impl Fn(usize) -> i64,
        most: impl Fn(usize) -> i64,
    ) {
        let nodes = self.is_root.len();
        let longest_arc = self
            .all
            .iter()
            .map(|arc| length(arc.link))
            .max()
            .unwrap_or(0);
        let most = |node: usize| match self.is_root[node] {
            true => 0,
            false => most(node).min(longest_arc * (nodes as i64 - 1)),
        };
        // A power of two keeps large lengths in the solvers' range without rounding them.
        let longest = (0..nodes).map(most).max().unwrap_or(0).unsigned_abs();
        let unit = (longest / LONGEST_PATH).next_power_of_two() as f64;
        let columns: Vec<usize> = (0..nodes)
            .map(|node| {
                program.continuous(
                    Name::new(column, &[node + 1]),
                    0.0,
                    (0.0, most(node) as f64 / unit),
                )
            })
            .collect();
        for arc in &self.all {
            // Any length beyond the head's limit rules the arc out as well as a huge one would.
            let length = length(arc.link).min(most(arc.head) + (unit as i64));
            let slack = most(arc.tail) as f64 / unit;
            let terms = [
                (columns[arc.tail], 1.0),
                (columns[arc.head], -1.0),
                (arc.chosen, slack + length as f64 / unit),
            ];
            program.constrain(Name::new(row, &arc.numbers), terms, Relation::AtMost, slack);
        }
    }
}

/// Holds the sum of each node's terms to its limit, if it has one.
fn limit_arcs(
    program: &mut Program,
    row: &'static str,
    by_node: Vec<Vec<Term>>,
    most: impl Fn(usize) -> u32,
) {
    for (node, terms) in by_node
        .into_iter()
        .enumerate()
        .filter(|&(node, _)| most(node) < u32::MAX)
    {
        program.constrain(
            Name::new(row, &[node + 1]),
            terms,
            Relation::AtMost,
            most(node).into(),
        );
    }
}

fn members(items: &[u32], count: usize) -> Vec<bool> {
    let mut is_member = vec![false; count];
    items
        .iter()
        .for_each(|&item| is_member[item as usize] = true);
    is_member
}

fn distinct(items: &[u32]) -> std::collections::BTreeSet<usize> {
    items.iter().map(|&item| item as usize).collect()
}
