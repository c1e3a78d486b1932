"""With one scenario, the answers are those of the textbook algorithms."""

import random

import networkx as nx
import pytest

import owatree

pytestmark = pytest.mark.parametrize("seed", range(20))


def seeded(kind, seed, least):
    rng, graph = random.Random(seed), kind()
    nodes = [(node // 4, node % 4) for node in range(rng.randint(2, 20))]
    pairs = [(rng.choice(nodes[:at]), nodes[at]) for at in range(1, len(nodes))]
    pairs += [rng.choices(nodes, k=2) for _ in range(3 * len(nodes))]
    for one, other in pairs:
        cost = rng.uniform(least, 50) if seed % 2 else rng.randint(least, 50)
        graph.add_edge(one, other, weight=cost)
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_minimum_and_maximum_spanning_tree(kind, seed):
    graph = seeded(kind, seed, -20)
    for maximize, best in [(False, nx.minimum_spanning_tree), (True, nx.maximum_spanning_tree)]:
        plan = owatree.solve(graph, maximize=maximize)
        tree = plan.to_networkx()
        assert plan.status == "optimal"
        assert type(tree) is kind and nx.is_tree(tree) and set(tree) == set(graph)
        assert plan.value == pytest.approx(best(graph).size("weight"))
        assert plan.value == pytest.approx(tree.size("weight"))


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_arborescence(kind, seed):
    graph = seeded(kind, seed, 1)
    rooted = graph.copy()
    rooted.remove_edges_from([*graph.in_edges((0, 0)), *nx.selfloop_edges(graph)])
    best = nx.minimum_spanning_arborescence(rooted).size("weight")
    down = owatree.solve(graph, root=(0, 0), directed="down")
    up = owatree.solve(graph.reverse(), root=(0, 0), directed="up")
    assert down.value == pytest.approx(best) and up.value == pytest.approx(best)
    assert nx.is_arborescence(down.to_networkx())
    assert nx.is_arborescence(up.to_networkx().reverse())
    again = owatree.evaluate(graph, down.to_networkx(), root=(0, 0), directed="down")
    assert again.value == down.value


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph])
def test_shortest_paths(kind, seed):
    graph = seeded(kind, seed, 0)
    directed = "down" if graph.is_directed() or seed % 3 == 0 else None
    plan = owatree.solve(graph, root=(0, 0), objective="paths", directed=directed)
    distances = nx.single_source_dijkstra_path_length(graph, (0, 0))
    assert plan.value == pytest.approx(sum(distances.values()))
    in_tree = nx.single_source_dijkstra_path_length(plan.to_networkx(), (0, 0))
    assert in_tree == pytest.approx(distances)
