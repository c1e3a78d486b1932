"""Holds the functions of docs/recipes.md against a search through all spanning trees."""

import random
from contextlib import chdir
from itertools import combinations
from types import SimpleNamespace

import networkx as nx
import pytest
from test_manual import ROOT, blocks

HUB = "gateway"


@pytest.fixture(scope="module")
def recipes():
    names = {}
    with chdir(ROOT):
        exec("".join(text for _, text in blocks(ROOT / "docs/recipes.md", "python")), names)
    return SimpleNamespace(**names)


@pytest.fixture(scope="module", params=["farm", *range(8)])
def links(request, recipes):
    if request.param == "farm":
        return recipes.farm
    rng = random.Random(request.param)
    # Six nodes with 11 of their 15 links are always connected.
    pairs = rng.sample(list(combinations([HUB, *"abcde"], 2)), 11)
    return [(u, v, *(rng.randint(0, 20) for _ in range(3))) for u, v in pairs]


def graph(links):
    return nx.Graph((u, v, {"costs": costs}) for u, v, *costs in links)


@pytest.fixture(scope="module")
def trees(links):
    size = len(graph(links))
    subgraphs = map(graph, combinations(links, size - 1))
    return [it for it in subgraphs if len(it) == size and nx.is_tree(it)]


def link_costs(tree):
    return [costs for *_, costs in tree.edges(data="costs")]


def totals(tree):
    return [sum(column) for column in zip(*link_costs(tree), strict=True)]


def depth(tree):
    return nx.eccentricity(tree, HUB)


def tree_of(edges, links):
    return graph(links).edge_subgraph((u, v) for u, v in edges)


def assert_best(plan, edges, allowed, links):
    """The edges are an allowed tree, and the best under the default weights."""

    def value(tree):
        return sum(rank * total for rank, total in enumerate(sorted(totals(tree)), 1))

    assert plan.status == ("optimal" if allowed else "infeasible")
    if allowed:
        tree = tree_of(edges, links)
        assert any(nx.utils.edges_equal(tree.edges, it.edges) for it in allowed)
        assert totals(tree) == plan.totals
        assert value(tree) == min(map(value, allowed))


def test_sweep(recipes, links, trees):
    for percent, plan in recipes.sweep(links):
        found = [plan.totals, *map(totals, trees)]
        values = [3 * percent * max(it) + (100 - percent) * sum(it) for it in found]
        assert values[0] == min(values[1:])


@pytest.mark.parametrize(("most_strings", "most_nodes"), [(3, 4), (3, 3), (2, 3), (1, 9), (2, 2)])
def test_strings(recipes, links, trees, most_strings, most_nodes):
    def is_allowed(tree):
        most = {node: most_strings if node == HUB else 2 for node in tree}
        return all(count <= most[node] for node, count in tree.degree) and depth(tree) <= most_nodes

    plan = recipes.strings(links, HUB, most_strings, most_nodes)
    assert_best(plan, plan.edges, list(filter(is_allowed, trees)), links)


def test_one_path(recipes, links, trees):
    plan = recipes.owatree.solve(links, max_degree=2)
    paths = [tree for tree in trees if nx.diameter(tree) == len(tree) - 1]
    assert_best(plan, plan.edges, paths, links)


@pytest.mark.parametrize("most_hops", range(1, 7))
def test_diameter(recipes, links, trees, most_hops):
    plan = recipes.within_diameter(links, most_hops)
    nodes = graph(links)
    edges = [(child, parent) for child, parent in plan.parents.items() if parent in nodes]
    centre = [child for child, parent in plan.parents.items() if parent not in nodes]
    if len(centre) == 2:
        edges.append(centre)
    assert_best(plan, edges, [tree for tree in trees if nx.diameter(tree) <= most_hops], links)


@pytest.mark.parametrize("gamma", [0, 1, 2, 4, 20])
@pytest.mark.parametrize("max_depth", [3, 9])
def test_budget_of_uncertainty(recipes, links, trees, gamma, max_depth):
    def worst_case(tree):
        extras = sorted((max(it) - min(it) for it in link_costs(tree)), reverse=True)
        return sum(map(min, link_costs(tree))) + sum(extras[:gamma])

    ranges = [(u, v, min(costs), max(costs) - min(costs)) for u, v, *costs in links]
    total, plan = recipes.robust(ranges, gamma, root=HUB, max_depth=max_depth)
    assert total == worst_case(tree_of(plan.edges, links))
    assert total == min(worst_case(tree) for tree in trees if depth(tree) <= max_depth)
