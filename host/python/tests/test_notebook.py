"""A plan's way back into arrays and frames, and its typed records."""

import io
import json
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import clique
from scipy import sparse

import owatree
from owatree import solve

SQUARE = np.array([[0, 7, 2, 9], [7, 0, 3, 4], [2, 3, 0, 8], [9, 4, 8, 0]])


def test_indices_pass_over_the_rows_that_are_left_out():
    rows = np.array([(0, 0, 1, 1), (0, 1, np.nan, 1), (9, 1, 1, 1), *clique(6, 2)])
    frame = pd.DataFrame(rows, columns=["source", "target", "a", "b"], index=range(50, 68))
    for given in (rows, frame, rows.tolist()):
        plan = solve(given, missing="drop", exclude=9)
        assert rows[plan.indices, 2:].sum(axis=0).tolist() == plan.totals
        assert rows[plan.indices, :2].tolist() == list(map(list, plan.edges))


def test_indices_count_a_repeated_header():
    frame = pd.read_csv(io.StringIO("source,target,w\na,b,9\nsource,target,w\nb,c,1\na,c,2\n"))
    assert solve(frame).indices == [2, 3]


def test_indices_of_a_file_and_of_no_tree(links_file):
    assert solve(links_file, weights="worst").indices == [1, 2]
    assert np.ones(2)[solve([(0, 1, 1), (2, 3, 1)]).indices].size == 0


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("options", [{}, {"directed": "up", "root": 2}])
def test_indices_of_a_graph_follow_its_edges(kind, options):
    graph = kind()
    graph.add_weighted_edges_from(clique(6, 1) + clique(6, 1, seed=2))
    plan, edges = solve(graph, **options), list(graph.edges(data="weight"))
    chosen = [({one, other}, [cost]) for one, other, cost in map(edges.__getitem__, plan.indices)]
    assert chosen == [(set(edge), edge.costs) for edge in plan.edges]


def test_a_measured_link_has_an_index_only_if_it_is_one_row(log):
    assert sorted(solve(pd.DataFrame(log[:3]).drop(columns="time")).indices) == [0, 1]
    with pytest.raises(owatree.InputError, match="not one row"):
        _ = solve(log).indices


@pytest.mark.parametrize(
    "matrix",
    [
        SQUARE,
        np.tril(SQUARE),
        np.triu(SQUARE),
        np.where(np.tril(SQUARE), SQUARE, np.nan),
        np.where(np.tril(SQUARE), SQUARE, None),
        np.ma.masked_array(SQUARE, np.triu(SQUARE)),
        sparse.csr_array(SQUARE),
        sparse.csr_array(np.tril(SQUARE)),
    ],
)
@pytest.mark.parametrize("options", [{}, {"directions": "mean"}])
def test_indices_of_a_matrix_are_the_cells_of_its_costs(matrix, options):
    plan = solve(matrix, layout="matrix", **options)
    assert sorted(matrix[plan.indices]) == [2, 3, 4]


def test_indices_of_a_stack_and_of_a_frame_with_columns_in_another_order():
    stack = np.array([SQUARE, SQUARE**2])
    plan = solve(stack, layout="matrix", exclude=0)
    assert stack[:, *plan.indices].sum(axis=1).tolist() == plan.totals == [7, 25]
    frame = pd.DataFrame(SQUARE, list("abcd"), list("abcd"))[list("cadb")]
    assert sorted(frame.to_numpy()[solve(frame, layout="matrix").indices]) == [2, 3, 4]


def test_points_keep_a_distance_of_0_and_index_their_lines():
    points = np.random.default_rng(1).random((8, 2))
    points[5] = points[2]
    plan = solve(points, layout="points")
    graph = nx.Graph()
    for one, other in combinations(range(8), 2):
        graph.add_edge(one, other, weight=np.linalg.norm(points[one] - points[other]))
    assert plan.value == pytest.approx(nx.minimum_spanning_tree(graph).size("weight"))
    lengths = np.linalg.norm(np.diff(points[plan.indices], axis=1), axis=2)
    assert (lengths.sum(), lengths.min()) == (pytest.approx(plan.value), 0)


@pytest.mark.parametrize("nodes", [["far", "a", "b"], [20, 0, 1]])
def test_points_that_a_column_names(nodes):
    table = {"name": nodes, "x": [9.5, 0, 1], "y": [0, 0, 0]}
    frame = pd.DataFrame(table)
    for given in (table, frame, frame.set_index("name"), pl.DataFrame(table)):
        plan = solve(given, layout="points", root=nodes[0])
        assert plan.parents == {nodes[2]: nodes[0], nodes[1]: nodes[2]}
        assert plan.indices == [(0, 2), (1, 2)]


def test_links_go_into_a_frame_with_their_costs(links):
    plan = solve(links, scenarios=["day", "row"], weights="worst")
    expected = {
        "source": ["gateway", "barn"],
        "target": ["well", "well"],
        "row": [2, 3],
        "day": [4, 2],
        "row_": [4, 3],
    }
    assert plan.to_columns() == plan.to_pandas().to_dict("list") == expected
    assert owatree.evaluate(links, plan.to_pandas(), weights="worst").status == "optimal"
    graph = nx.MultiGraph([(0, 1, "dear", {"w": 2}), (0, 1, "cheap", {"w": 1})])
    assert solve(graph).to_columns()["key"] == ["cheap"]
    with pytest.raises(owatree.OptionError, match="routes"):
        plan.to_columns("nodes")


def test_routes_go_into_a_frame_with_their_costs(log):
    plan = solve(log, root=0, objective="paths")
    frame, [name] = plan.to_pandas("routes"), plan.scenarios
    assert (frame["parent"].tolist(), frame["parent"].dtype) == ([pd.NA, 0, 1], "Int64")
    assert frame[name].sum() == sum(edge.costs[0] for edge in plan.edges)
    assert frame[f"path {name}"].sum() == plan.value
    assert frame[f"delivery {name}"].tolist() == [route.delivery[0] for route in plan.routes]
    assert pl.DataFrame(plan.to_columns("routes"))["depth"].to_list() == [0, 1, 2]
    assert owatree.evaluate(log, frame, root=0, objective="paths").status == "optimal"
    assert solve(log).to_pandas("routes").empty


def test_records_have_attributes_and_are_still_dicts(links):
    plan = solve(links, root="gateway", weights="worst", best=2)
    route, fields = plan.routes[-1], plan.to_dict()
    assert (route.node, route.parent, route.path_costs) == ("barn", "well", [6, 7])
    assert (route.delivery, plan.baselines["mean_kruskal"].breaks) == (None, None)
    assert plan.baselines["shortest_paths"].totals == [5, 13]
    assert (plan.stats.nodes, plan.alternatives[0].edges) == (fields["stats"]["nodes"], plan.edges)
    for name in ("routes", "baselines", "stats"):
        assert json.loads(json.dumps(getattr(plan, name))) == fields[name]
    assert pl.DataFrame(plan.routes)["depth"].to_list() == [0, 1, 2]
    with pytest.raises(AttributeError, match="dept"):
        _ = route.dept


def test_every_field_of_a_record_is_declared(log):
    hopping = [row | {"channel": channel} for row in log for channel in (11, 12)]
    options = {"root": 0, "nodes": {1: {"name": "barn"}}}
    plans = [
        solve(hopping, objective="energy", best=2, **options),
        owatree.evaluate(hopping, {1: 0, 2: 0}, regret=True, max_depth=1, **options),
    ]
    for plan in plans:
        for record in [*plan.routes, *plan.baselines.values(), *plan.alternatives, plan.stats]:
            assert record.keys() <= type(record).__annotations__.keys()
