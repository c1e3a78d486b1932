"""Plans and networks as pickles, and in other processes."""

import json
import multiprocessing
import pickle
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from conftest import clique

import owatree
from owatree import read, solve

FORMATS = ("text", "json", "csv", "dot", "svg", "html")


def copied(original):
    return pickle.loads(pickle.dumps(original))


def test_the_pickles_of_release_3_open():
    stored = Path(__file__).parents[3] / "tests/stored/release3/plans.pickle"
    network, plan, front = pickle.loads(stored.read_bytes())
    assert solve(network, weights="mean").value == 6.75
    assert (plan.value, plan.parents, plan.budgets) == (7.5, {"b": "gw", "a": "b"}, {"price": 3})
    assert [link.value for link in plan.sensitivity] == [12, 12, None]
    assert "Optimal: value 7.5" in plan.report("text")
    assert [point.totals for point in front.points] == [[3, 12], [6, 7.5]]


def test_a_pool_takes_networks_and_gives_plans():
    networks = [read(clique(7, 3, seed)) for seed in range(3)]
    job = partial(solve, weights="worst", root=0)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        plans = pool.map_async(job, networks).get(timeout=120)
    for plan, own in zip(plans, map(job, networks), strict=True):
        assert (plan.value, plan.parents, plan.indices) == (own.value, own.parents, own.indices)


@pytest.mark.parametrize("options", [{}, {"max_depth": 1, "regret": True}, {"best": 2}])
def test_a_copy_of_a_plan_says_all_that_the_plan_does(options):
    graph = nx.MultiGraph()
    for one, other, *costs in clique(5, 2):
        graph.add_edge((one, "é\n"), (other, "é\n"), a=costs[0] / 7, b=costs[1], cable="tin")
    plan = solve(graph, root=(0, "é\n"), **options)
    copy = copied(copied(plan))
    assert [copy.report(it) for it in FORMATS] == [plan.report(it) for it in FORMATS]
    for exact in (False, True):
        assert repr(copy.to_dict(exact)) == repr(plan.to_dict(exact))
    assert type(copy.to_dict(exact=True)["stats"]["seconds"]) is Decimal
    for name in ("edges", "routes", "baselines", "alternatives", "stats", "notes", "indices"):
        assert getattr(copy, name) == getattr(plan, name)
    assert nx.utils.graphs_equal(copy.to_networkx(), plan.to_networkx())
    assert copied(plan).routes[1].parent == (0, "é\n")


def test_a_copy_keeps_its_proof_and_spares_its_input(links_file, tmp_path):
    copy = copied(solve(links_file, certificate=True))
    assert owatree.check(copy.network, copy.certificate).status == "optimal"
    copy.save(tmp_path / "plan.csv")
    assert owatree.evaluate(copy.network, tmp_path / "plan.csv").status == "optimal"
    for plan in (copy, solve(copy.network)):
        with pytest.raises(owatree.InputError, match="also an input"):
            plan.save(links_file)
    with pytest.raises(owatree.OptionError, match="give one of text"):
        copy.report("pdf")


def test_a_copy_of_a_plan_without_a_tree(tmp_path):
    copy = copied(solve([(0, 1, 1), (2, 3, 1)]))
    assert (copy.status, copy.obstacle, copy.edges) == ("infeasible", "disconnected", [])
    with pytest.raises(owatree.InputError, match="there is no tree"):
        copy.save(tmp_path / "plan.csv")


def assert_same_plans(network, **options):
    copy = copied(network)
    assert (copy.nodes, copy.notes, copy.to_csv()) == (
        network.nodes,
        network.notes,
        network.to_csv(),
    )
    plans = [solve(it, **options) for it in (network, copy)]
    assert plans[0].status == "optimal"
    one, other = (plan.to_dict(exact=True) | {"stats": None} for plan in plans)
    assert one == other
    one, other = (plan.report("html").partition("<figure")[2] for plan in plans)
    assert one == other


def test_a_copy_of_a_network_needs_no_file(tmp_path):
    nodes = [
        {"node_id": "g", "is_gateway": True, "location": {"latitude": 0.1 + 0.2, "longitude": 9}},
        {"node_id": "a", "hostname": "barn"},
        {"node_id": "b"},
        {"node_id": "c", "hostname": "mill", "is_online": False},
    ]
    links = [
        {"source": one, "target": other, "source_tq": 0.1 * at, "target_tq": 1 / 3}
        for at, (one, other) in enumerate(["ga", "ab", "gb"], 5)
    ]
    path = tmp_path / "meshviewer.json"
    path.write_text(json.dumps({"nodes": nodes, "links": links}))
    network = read(path, tries=2)
    path.unlink()
    assert any("(directions)" in note for note in network.notes)
    assert_same_plans(network, gateways=True, objective="energy")


@pytest.mark.parametrize("directed", [None, "up", "down"])
def test_a_copy_of_a_network_keeps_its_arcs_and_its_digits(directed):
    graph = nx.Graph()
    graph.add_weighted_edges_from((*ends, Fraction(cost, 3)) for *ends, cost in clique(5, 1))
    graph.nodes[1]["pos"] = (0.1, 1e-7)
    assert_same_plans(read(graph, directed=directed, dead_cost=5), root=0)


def test_a_copy_of_a_network_keeps_its_channels(log):
    rows = [row | {"channel": channel} for row in log for channel in (11, 12)]
    assert_same_plans(read(rows), root=0)
