//! The first lines of a certificate, which state the problem.

use owatree_core::{Aggregation, Objective, Problem, Rule};

/// A node's limits on depth, children, degree and length.
type Limits = [Option<i64>; 4];
const DEPTH: usize = 0;
const CHILDREN: usize = 1;
const DEGREE: usize = 2;
const LENGTH: usize = 3;

/// `None` if no certificate can state the criterion or a rule.
pub(crate) fn statement(problem: &Problem<'_>, unit: &str) -> Option<String> {
    let (graph, criterion) = (problem.graph(), problem.criterion());
    let (Aggregation::Owa(weights), None) = (criterion.aggregation(), problem.energy()) else {
        return None;
    };
    let either = |holds: bool, yes, no| if holds { yes } else { no };
    let is_directed = problem.rules().any(|rule| rule == Rule::Directed);
    let limits = limits(problem)?;
    let mut text = format!(
        "owatree certificate 3\nproblem {} {} {} {}\nunit {unit}\n",
        either(problem.objective() == Objective::Paths, "paths", "links"),
        either(criterion.is_maximized(), "gains", "costs"),
        either(criterion.is_regret(), "regrets", "totals"),
        either(is_directed, "directed", "undirected"),
    );
    line(&mut text, "weights", weights.iter().copied().map(Some));

    // Without a root no rule depends on one, so any node will do.
    let mut is_root = vec![false; graph.nodes()];
    is_root[0] = problem.roots().is_empty();
    (problem.roots().iter()).for_each(|&root| is_root[root as usize] = true);
    for (node, limits) in limits.into_iter().enumerate() {
        let traffic = problem.traffic().map_or(1, |by_node| by_node[node].into());
        let keyword = either(is_root[node], "node root", "node other");
        line(
            &mut text,
            keyword,
            [Some(traffic)].into_iter().chain(limits),
        );
    }
    for (link, ends) in graph.ends().iter().enumerate() {
        let costs = (0..graph.scenarios()).map(|scenario| graph.cost(link, scenario));
        let numbers = ends.map(i64::from).into_iter().chain(costs);
        line(&mut text, "link", numbers.map(Some));
    }
    for (keyword, links) in [
        ("require", problem.required()),
        ("forbid", problem.forbidden()),
    ] {
        let mut links = links.to_vec();
        links.sort_unstable();
        links.dedup();
        line(
            &mut text,
            keyword,
            links.into_iter().map(|link| Some(link.into())),
        );
    }
    Some(text)
}

fn line(text: &mut String, keyword: &str, numbers: impl Iterator<Item = Option<i64>>) {
    let mut digits = itoa::Buffer::new();
    text.push_str(keyword);
    for number in numbers {
        text.push(' ');
        text.push_str(number.map_or("-", |number| digits.format(number)));
    }
    text.push('\n');
}

fn limits(problem: &Problem<'_>) -> Option<Vec<Limits>> {
    let mut all = vec![[None; 4]; problem.graph().nodes()];
    let mut tighten = |kind: usize, of_node: &dyn Fn(usize) -> Option<i64>| {
        for (node, limits) in all.iter_mut().enumerate() {
            limits[kind] = limits[kind].into_iter().chain(of_node(node)).min();
        }
    };
    let count = |most: u32| (most != u32::MAX).then_some(i64::from(most));
    for rule in problem.rules() {
        match rule {
            Rule::MaxDepth(most) => tighten(DEPTH, &|_| count(most)),
            Rule::MaxChildren(most) => tighten(CHILDREN, &|_| count(most)),
            Rule::MaxDegree(most) => tighten(DEGREE, &|_| count(most)),
            Rule::MaxDepthByNode(most) => tighten(DEPTH, &|node| count(most[node])),
            Rule::MaxChildrenByNode(most) => tighten(CHILDREN, &|node| count(most[node])),
            Rule::MaxDegreeByNode(most) => tighten(DEGREE, &|node| count(most[node])),
            Rule::MaxLengthByNode(most) => tighten(LENGTH, &|node| Some(most[node])),
            Rule::Leaves(_) | Rule::Required(_) | Rule::Forbidden(_) | Rule::Directed => {}
            Rule::MaxChanges { .. } | Rule::MaxLoadByNode(_) => return None,
        }
    }
    for &leaf in problem.leaves() {
        all[leaf as usize][CHILDREN] = Some(0);
    }
    Some(all)
}
