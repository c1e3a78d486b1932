import io
import json
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import clique, command, write_links

import owatree

LINKS = clique(7, 3)
NAMES = ["source", "target", "s1", "s2", "s3"]
TABLE = np.array(LINKS)
RECORDS = [dict(zip(NAMES, link, strict=True)) for link in LINKS]
WITH_DATA = [(*link[:2], dict(zip(NAMES[2:], link[2:], strict=True))) for link in LINKS]
FORMS = {
    "tuples": lambda: LINKS,
    "generator": lambda: (list(link) for link in LINKS),
    "named tuples": lambda: map(namedtuple("Link", NAMES)._make, LINKS),
    "lists of costs": lambda: [(*link[:2], link[2:]) for link in LINKS],
    "attributes": lambda: WITH_DATA,
    "costs by pair": lambda: {link[:2]: link[2:] for link in LINKS},
    "records": lambda: RECORDS,
    "graph": lambda: nx.Graph(WITH_DATA),
    "graph's edges": lambda: nx.MultiGraph(WITH_DATA).edges(keys=True, data=True),
    "graph with lists": lambda: nx.Graph((*link[:2], {"s": np.array(link[2:])}) for link in LINKS),
    "pandas": lambda: pd.DataFrame(RECORDS),
    "pandas, nullable": lambda: pd.DataFrame(RECORDS).convert_dtypes(),
    "pandas, ends as index": lambda: pd.DataFrame(RECORDS).set_index(NAMES[:2]),
    "pandas, joined": lambda: pd.concat({2024: pd.DataFrame(RECORDS)}),
    "pandas, ends last": lambda: pd.DataFrame(RECORDS)[NAMES[2:] + NAMES[:2]],
    "polars": lambda: pl.DataFrame(RECORDS),
    "columns": lambda: dict(zip(NAMES, TABLE.T, strict=True)),
    "array": lambda: TABLE,
    "narrow": lambda: TABLE.astype(np.int8),
    "floats": lambda: TABLE.astype(np.float32),
    "big-endian": lambda: np.asfortranarray(TABLE.astype(">u2")),
    "objects": lambda: TABLE.astype(object),
    "structured": lambda: np.rec.fromarrays(TABLE.T, names=NAMES),
    "two arrays": lambda: (TABLE[:, :2], TABLE[:, 2:]),
    "three arrays": lambda: (TABLE[:, 0], TABLE[:, 1], TABLE[:, 2:] * 1.0),
}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    path = write_links(tmp_path_factory.mktemp("inputs") / "links.csv", LINKS)
    return json.loads(command("solve", path, "--root", 0, "--json").stdout)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_commands_answer(form, expected):
    plan = owatree.solve(FORMS[form](), root=0)
    for field in ("status", "value", "bound", "totals", "scenarios"):
        assert getattr(plan, field) == expected[field]
    assert plan.parents == {int(node): int(parent) for node, parent in expected["parents"].items()}
    assert {type(node) for edge in plan.edges for node in edge} == {int}
    assert [edge.row for edge in plan.edges] == [edge["row"] for edge in expected["edges"]]


def test_paths(links_file):
    for path in (links_file, str(links_file), [links_file]):
        assert owatree.solve(path, weights="worst").value == 7
    with pytest.raises(OSError, match=r"absent\.csv"):
        owatree.solve(links_file.with_name("absent.csv"))


ALIKE = [1, "1", "1 (str)", 1.5, "1.5", (1, 2), "(1, 2)", "", '""', " 1", "\u00e9", "e\u0301"]
ALIKE += ["a,b", "=A1", "'=A1", "#x", "Total", "source", "--root", "a\nb", "\0", "\ud800", b"1"]
ALIKE += [frozenset([1]), object(), 10**5000, "nan", "-"]


@pytest.mark.parametrize("form", [list, nx.Graph, pd.DataFrame])
def test_nodes_come_back_as_they_went_in(form):
    rows = [(ALIKE[at - 1], ALIKE[at], at) for at in range(1, len(ALIKE))]
    if form is pd.DataFrame:
        network = pd.DataFrame(rows, columns=["u", "v", "cost"], dtype=object)
    else:
        network = form((one, other, {"cost": cost}) for one, other, cost in rows)
    for at, root in enumerate(ALIKE):
        plan = owatree.solve(network, root=root)
        assert len(plan.parents) == len(rows)
        for place, node in enumerate(ALIKE):
            if place != at:
                assert plan.parents[node] is ALIKE[place + (1 if place < at else -1)]


def test_a_lookalike_is_no_node():
    with pytest.raises(owatree.NoSuchNodeError, match=r"1 \(str\)"):
        owatree.solve([(1, 2, 3)], root="1")
    with pytest.raises(owatree.NoSuchNodeError, match=r"\(9, 9\)"):
        owatree.solve([((0, 0), (0, 1), 3)], root=(9, 9))
    with pytest.raises(owatree.NoSuchNodeError, match=r"1 \(str\)"):
        owatree.solve(np.array([(1, 2, 3)]), root="1")
    assert owatree.solve(np.array([(-1, 2, 3)]), root=np.float64(2)).parents == {-1: 2}
    assert owatree.solve([(1, 2, 3), (2, 3, 4)], root=(1, 3)).parents == {2: 1}


@pytest.mark.parametrize(
    ("costs", "total"),
    [
        ([0.1, 0.2], Decimal("0.3")),
        ([Decimal("0.1"), Fraction(1, 4)], Decimal("0.35")),
        ([np.float32(0.25), np.int8(3)], Decimal("3.25")),
        ([2**53 + 1, 2], 2**53 + 3),
        ([10**30, 2 * 10**30], 3 * 10**30),
        ([1e-300, 2e-300], Decimal("3e-300")),
        ([-0.0, "2.5"], Decimal("2.5")),
    ],
)
def test_numbers_are_exact(costs, total):
    rows = [(0, 1, costs[0]), (1, 2, costs[1])]
    for network in (rows, pd.DataFrame(rows, columns=["u", "v", "cost"], dtype=object)):
        assert owatree.solve(network).to_dict(exact=True)["value"] == total


def test_a_third_is_rounded_with_a_note():
    plan = owatree.solve([(0, 1, Fraction(1, 3))])
    assert plan.value == 1 / 3 and "rounded" in plan.notes[0]


@pytest.mark.parametrize("cost", [True, np.True_, "far", 2**70 + 1, 10**5000, 1j], ids=type)
def test_what_is_no_cost_is_refused(cost):
    with pytest.raises(owatree.InputError, match='"s1" of the link from "1" to "2"'):
        owatree.solve([(0, 1, 1), (1, 2, cost)])


@pytest.mark.parametrize("gap", [None, float("nan"), float("inf"), Decimal("NaN"), pd.NA])
def test_a_missing_cost_needs_a_policy(gap):
    rows = [(0, 1, 1.0, gap), (1, 2, 2.0, 2.0), (0, 2, 3.0, 3.0)]
    for network in (rows, np.array(rows), pd.DataFrame(rows, columns=["u", "v", "a", "b"])):
        with pytest.raises(owatree.ReadError, match='missing="drop"'):
            owatree.solve(network)
        assert owatree.solve(network, missing="drop").totals == [5, 5]
        assert owatree.solve(network, missing=2).totals == [3, 4]


def test_a_masked_cost_is_missing():
    costs = np.ma.array([1, 2, 3], mask=[True, False, False])
    assert owatree.solve(([0, 1, 0], [1, 2, 2], costs), missing="drop").value == 5


def test_attributes_of_a_graph():
    graph = nx.Graph(name="farm")
    graph.add_node("a", pos=(1, 2), colour="red")
    graph.add_edge("a", "b", day=1, night=2, cable="fibre", is_new=True, id=7)
    graph.add_edge("b", "c", day=3, night=4)
    plan = owatree.solve(graph)
    assert plan.scenarios == ["day", "night"] and "cable" in plan.notes[0]
    assert nx.utils.graphs_equal(plan.to_networkx(), graph)
    plan.to_networkx()["a"]["b"]["day"] = 9
    assert graph["a"]["b"]["day"] == 1
    assert owatree.solve(graph, scenarios=["night", "day"]).totals == [6, 4]
    with pytest.raises(owatree.OptionError, match=r'scenarios: none is named "dusk".*night'):
        owatree.solve(graph, scenarios="dusk")
    del graph["b"]["c"]["night"]
    with pytest.raises(owatree.ReadError, match='"night" of the link from "b" to "c"'):
        owatree.solve(graph)


def test_columns_of_a_frame():
    frame = pd.DataFrame({"kind": ["x", "y"], "a": [1, 2], "b": [2, 3], "cost": [5, 6]})
    tree = owatree.solve(frame, source="a", target="b").to_networkx()
    assert tree[2][3] == {"kind": "y", "cost": 6}


def test_qualities_are_never_minimised():
    graph = nx.Graph([(0, 1, {"pdr": 0.2}), (0, 2, {"pdr": 0.9}), (2, 1, {"pdr": 0.8})])
    for maximize in (False, True):
        tree = owatree.solve(graph, maximize=maximize).to_networkx()
        assert sorted(ratio for *_, ratio in tree.edges(data="pdr")) == [0.8, 0.9]
        with pytest.raises(owatree.OptionError, match="maximize"):
            owatree.solve(owatree.read(graph, maximize=maximize), maximize=not maximize)


def test_isolated_nodes():
    graph = nx.Graph([(0, 1, {"cost": 2})])
    graph.add_node("alone")
    plan = owatree.solve(graph)
    assert (plan.status, plan.obstacle, plan.value) == ("infeasible", "disconnected", None)
    assert (plan.edges, plan.parents, plan.totals) == ([], {}, [])
    assert "alone" in plan.reason and plan.reason in str(plan) and plan._repr_svg_() is None
    assert set(owatree.solve(graph, forest=True).to_networkx()) == {0, 1, "alone"}
    assert owatree.solve(graph, exclude="alone").to_dict()["dropped_nodes"] == ["alone"]
    assert owatree.solve(nx.empty_graph(1)).value == 0


def test_parallel_links():
    graph = nx.MultiGraph()
    graph.add_edge(0, 0, key="loop", cost=0)
    graph.add_edge(0, 1, key="copper", cost=1)
    graph.add_edge(0, 1, key="fibre", cost=2)
    plan = owatree.solve(graph, forbid=[(1, 0, "copper")])
    assert list(plan.to_networkx().edges(keys=True, data="cost")) == [(0, 1, "fibre", 2)]
    with pytest.raises(owatree.AmbiguousLinkError):
        owatree.solve(graph, forbid=[(0, 1)])
    with pytest.raises(owatree.NoSuchLinkError):
        owatree.solve(graph, forbid=[(0, 1, "radio")])
    graph.remove_edge(0, 0)
    assert owatree.solve(nx.MultiGraph([(0, 1, {"w": 5})]).edges(keys=True, data="w")).totals == [5]
    graph.add_edge(0, 1, key="radio", cost=3)
    assert owatree.evaluate(graph, plan).value == 2
    assert owatree.solve([(0, 1, 1), (0, 1, 2)], require=[(0, 1, 2)]).value == 2


def test_a_directed_graph_needs_a_direction():
    graph = nx.DiGraph([(0, 1, {"cost": 2}), (1, 0, {"cost": 4})])
    with pytest.raises(owatree.OptionError, match='directed="down"'):
        owatree.solve(graph, root=0)
    assert owatree.solve(graph, directions="mean").value == 3
    assert owatree.evaluate(graph, {1: 0}, root=0, directed="down").value == 2
    assert owatree.evaluate(graph, {1: 0}, root=0, directed="up").value == 4


@pytest.mark.parametrize(
    ("network", "words"),
    [
        ([], "no links"),
        (nx.Graph(), "no usable links"),
        (nx.path_graph(3), "no costs"),
        ([(0, 1)], "two nodes and their costs"),
        ([(0, 1, 2), (1, 2, 3, 4)], "not as long"),
        ([([0], 1, 2)], "hashable"),
        ([(0, None, 2)], "None for an end"),
        (np.array([[0, np.nan, 2]]), "nan for an end"),
        (np.zeros((2, 2, 2)), "shapes"),
        (np.zeros((0, 3)), "no links"),
        (np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]]), "matrix"),
        (nx.to_pandas_adjacency(nx.path_graph(4)), "matrix"),
        ({"source": [0], "target": [1], "cost": [1, 2]}, "differ in length"),
        (pd.DataFrame({"u": [0, 1], "v": [1, None], "cost": [1, 2]}), "for an end"),
    ],
)
def test_bad_networks(network, words):
    with pytest.raises(owatree.ReadError, match=words):
        owatree.solve(network)


@pytest.mark.parametrize("network", [None, 7, b"links.csv", io.StringIO(), pl.LazyFrame()])
def test_what_is_no_network(network):
    with pytest.raises(TypeError, match="expected a"):
        owatree.solve(network)
