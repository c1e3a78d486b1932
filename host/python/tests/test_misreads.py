"""Inputs that could be taken for something else are read rightly, or refused."""

from collections import namedtuple
from datetime import UTC, datetime
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import owatree
from owatree import OptionError, Planner, ReadError, evaluate, solve

ROWS = [(0, 1, 1), (1, 2, 2), (0, 2, 9)]
SOURCES, TARGETS, COSTS = map(list, zip(*ROWS, strict=True))
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "day"])
UNNAMED = FRAME.set_axis(["n1", "n2", "y"], axis=1)
MATRIX = [[0, 1, 2, 3], [1, 0, 1, 2], [2, 1, 0, 1], [3, 2, 1, 0]]


def multigraph(name="w", **figures):
    parallel = [("a", "b", key, {name: figure}) for key, figure in figures.items()]
    return nx.MultiGraph([*parallel, ("b", "c", "only", {name: 1})])


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (FRAME.set_index("source"), {}),
        (FRAME.set_index("source", drop=False), {}),
        (FRAME.rename(columns={"source": "x"}), {"source": "x"}),
        (UNNAMED.reset_index(), {}),
        (pd.DataFrame(ROWS), {}),
        (pl.DataFrame(ROWS, orient="row"), {}),
        (list(FRAME.itertuples()), {}),
        (list(UNNAMED.itertuples()), {}),
        ([namedtuple("Link", "cost u v")(cost, u, v) for u, v, cost in ROWS], {}),
        ({(0, 1): [1], (1, 2): [2]}, {}),
        ((np.array(SOURCES), np.array(TARGETS), COSTS), {}),
        ((FRAME.source, FRAME.target, FRAME[["day"]]), {}),
        ((FRAME[["source", "target"]], FRAME.day), {}),
        (([row[:2] for row in ROWS], COSTS), {}),
        ((SOURCES[:2], TARGETS[:2], COSTS[:2]), {}),
        ((SOURCES, TARGETS, COSTS), {"layout": "columns"}),
        (tuple(np.array(ROWS).T), {}),
        (tuple(np.array(ROWS)), {"layout": "links"}),
        (tuple(np.array(ROWS[:2])), {}),
        ([(u, v, 7, {"w": cost}) for u, v, cost in ROWS], {"scenarios": "w"}),
    ],
)
def test_one_network_in_many_forms(network, options):
    plan = solve(network, **options)
    assert (plan.edges, plan.totals) == ([(0, 1), (1, 2)], [3])


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (MATRIX, "matrix"),
        (pl.DataFrame(MATRIX), "matrix"),
        (pd.DataFrame(MATRIX, columns=list("abcd")), "matrix"),
        (pd.DataFrame(MATRIX, list("abcd"), list("abcd")).reset_index(), "matrix"),
        (pd.DataFrame({"id": [1, 2, 3], "x": [2, 3, 1], "y": [5, 6, 7]}), "positions"),
        ((SOURCES, TARGETS, COSTS), 'layout="columns"'),
        (list(map(np.array, (SOURCES, TARGETS, COSTS))), 'layout="columns"'),
        ((SOURCES, TARGETS, tuple(COSTS)), 'layout="columns"'),
        (tuple(np.array(ROWS)), 'layout="links"'),
        ([(1, 2, 5, {"len": 1})], "a cost or a multigraph's key"),
        (multigraph(x=1).edges, "no costs"),
        (multigraph(x=1).edges("a", keys=True), "no costs"),
        (multigraph("pdr", wifi=0.5, wire=0.9), "would be averaged"),
    ],
)
def test_lookalikes_are_refused(network, words):
    with pytest.raises(ReadError, match=words):
        solve(network)


def test_guesses_are_noted():
    assert '"n1") and column 3 ("n2")' in " ".join(solve(UNNAMED.reset_index()).notes)
    graph = nx.Graph([(1, 2, {"w": 1, "name": "7"})])
    assert 'the text in "name"' in solve(graph).to_dict()["notes"][0]
    assert solve(graph, scenarios="name").notes == []


def test_cells_keep_their_meaning():
    assert solve(([1, "a"], ["a", 2], np.array([1, 2]))).edges == [(1, "a"), ("a", 2)]
    assert solve([[(0, 0), (0, 1), [1, 2]], [(0, 1), (1, 1), [3, 4]]]).totals == [4, 6]
    rows = [(1, 2, np.float32(0.1))]
    assert solve(rows).value == solve(np.array(rows, dtype="f4")).value


def test_times_and_ends_of_a_log(log):
    frame = pd.DataFrame(log)
    dated = frame.drop(columns="time").set_axis(pd.to_datetime(frame.time.values, unit="s"))
    for network in (frame.set_index("time"), dated):
        plan = solve(network, window=np.timedelta64(2, "m"), root=0)
        assert len(plan.scenarios) == 2 and plan.parents == {1: 0, 2: 1}
    with pytest.raises(OptionError, match="needs train"):
        owatree.backtest(frame, None, 60, root=0)
    with pytest.raises(OptionError, match="give the input itself"):
        owatree.backtest(owatree.read(frame), 60, 60, root=0)


@pytest.mark.parametrize("cells", [["day", np.nan], ["day", pd.NA], [11.0, np.nan]])
def test_a_gap_is_no_scenario(cells):
    with pytest.raises(ReadError, match=r"scenario.* is empty"):
        solve(pd.DataFrame({"u": 0, "v": 1, "scenario": cells, "pdr": 0.5}))


def test_attributes_are_those_that_were_solved():
    graph = nx.Graph([(1, 2, {"w": 1})], year=1)
    plan = solve(graph)
    graph[1][2]["w"] = graph.nodes[1]["w"] = graph.graph["year"] = 9
    assert nx.utils.graphs_equal(plan.to_networkx(), nx.Graph([(1, 2, {"w": 1})], year=1))
    arcs = nx.DiGraph([(1, 2, {"w": 5, "tag": "there"}), (2, 1, {"w": 1, "tag": "back"})])
    assert solve(arcs, directions="best").to_networkx()[1][2] == {"w": 1, "tag": "back"}
    assert solve(arcs, directions="mean").to_networkx()[1][2] == {"w": 3}
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 1], "pdr": [0.5, 1], "cable": "x"})
    assert solve(frame[:1]).to_networkx()[1][2] == {"pdr": 0.5, "cable": "x"}
    assert solve(frame).to_networkx()[1][2] == {"cable": "x", "costs": [256]}
    assert ("a", "b", "wifi") in solve(multigraph("pdr", wifi=0.5)).to_networkx().edges


def test_a_key_that_is_gone():
    plan, later = solve(multigraph(x=5, y=1)), multigraph(x=5, z=50)
    with pytest.raises(owatree.NoSuchLinkError, match="'y'"):
        evaluate(later, plan)
    for current in (plan, plan.to_networkx()):
        repaired = solve(later, current=current)
        assert repaired.to_dict()["changes"] == 1 and "'y'" in repaired.notes[-1]
    assert solve(later, forbid=[("a", "b", "y")], ignore_absent=True).value == 6
    with pytest.raises(owatree.AmbiguousLinkError, match=r"keys \['x', 'z'\]"):
        solve(later, forbid=[("a", "b")])


def test_rows():
    links = [(0, 1, 3), (0, 1, 1), (0, 1, 2), (1, 2, 2)]
    for network in (links, np.array(links)):
        with pytest.raises(owatree.NoSuchLinkError, match="is a row"):
            evaluate(network, [(0, 1, 1), (1, 2, 2)])
        assert solve(network, require=[(1, 0, np.int64(1))]).value == 5
    assert evaluate(links, pd.DataFrame({"u": [0, 1], "v": [1, 2], "row": [3, 4]})).value == 4


def test_nodes_that_are_gone_keep_their_type():
    plan = solve([*ROWS, (2, 3, 1)], root=0)
    assert evaluate(ROWS, plan, root=0).to_dict()["gone_nodes"] == [3]


def test_labels_and_order(links):
    expected = solve(links, importance=[0.1, 0.9]).value
    for shares in (
        pd.Series({"s2": 0.9, "s1": 0.1}),
        {"s2": 0.9, "s1": 0.1},
        pd.Series([0.1, 0.9]),
    ):
        assert solve(links, importance=shares).value == expected
    with pytest.raises(owatree.CriterionError, match="labels"):
        solve(links, importance=pd.Series({"day": 0.9, "s1": 0.1}))
    with pytest.raises(OptionError, match="not a set"):
        solve(links, scenarios={"day", "night"})


def test_fractions():
    half = Fraction(1, 2)
    options = {"scale": {"s1": half}, "missing": half, "max_cost": 9 * half, "dead_cost": 9 * half}
    assert solve([(0, 1, 3), (1, 2, None)], **options).value == 2


def test_help_lists_every_keyword():
    assert "device_memory" in solve.__doc__


def test_nodes_of_a_planner():
    with pytest.raises(OptionError, match="one node or several"):
        Planner(root=("a", "b"))
    for roots in (range(2), np.arange(2)):
        planner = Planner(root=roots)
        planner.set_node(1, max_children=4)
        planner.report(2, 1, etx=1, time=datetime(2024, 1, 1, tzinfo=UTC))
        assert planner.replan().parents == {2: 1}
    for node in ([1], None, float("nan")):
        with pytest.raises(OptionError, match="no node"):
            planner.report(node, 1, etx=1)
    planner.report(3, 2, etx=1)
    planner.replan()
    planner.remove_node(2)
    assert (planner.routes.parents, planner.routes.unreachable) == ({}, [3])
    with pytest.raises(owatree.NoSuchNodeError):
        planner.node_down(2)


def test_a_frame_reads_as_its_csv_whatever_its_types_and_names():
    mixed = pd.DataFrame({"source": [1, 2, 2], "target": ["gw", "1", "gw"], "read": [2, 3, 9]})
    assert owatree.solve(mixed).value == 5
    assert owatree.solve(mixed.groupby(["source", "target"])["read"].mean()).scenarios == ["read"]


def test_points_and_matrices_count_from_0():
    points = np.array([[0.5, 0, 0], [0.5, 3, 4], [0.5, 3, 16]])
    with pytest.raises(owatree.ReadError, match='layout="points"'):
        owatree.solve(points)
    plan = owatree.solve(points, layout="points", root=0)
    assert (plan.value, plan.parents) == (17, {1: 0, 2: 1})
    square = np.array([[0, 4, np.inf], [4, 0, 3], [np.inf, 3, 0]])
    plan = owatree.solve([square, 2 * square], layout="matrix", scenarios=["a", "b"], root=0)
    assert (plan.scenarios, plan.totals, plan.parents) == (["a", "b"], [7, 14], {1: 0, 2: 1})
    named = pd.DataFrame(square, index=list("xyz"), columns=list("xyz"))[list("zyx")]
    assert owatree.solve(named, layout="matrix", root="x").parents == {"y": "x", "z": "y"}


def test_a_sparse_matrix_needs_each_link_in_one_direction():
    assert owatree.solve(sparse.dok_array([[0, 8, 0], [8, 0, 0], [3, 2, 0]])).value == 5
    uneven = sparse.csr_array([[0, 8], [2, 0]])
    with pytest.raises(owatree.ReadError, match="directions"):
        owatree.solve(uneven)
    assert owatree.solve(uneven, directions="mean").value == 5


def test_positions_by_node_and_whole_coordinates_are_points():
    assert solve({"a": (0, 0), "b": (3, 4), "c": (6, 8)}, layout="points", root="a").value == 10
    with pytest.raises(ReadError, match='layout="points"'):
        solve(np.random.default_rng(1).integers(0, 1000, (40, 3)), forest=True)
    with pytest.raises(ReadError, match="limit"):
        solve(sparse.coo_array(([1], ([0], [1])), shape=(10**9, 10**9)))
