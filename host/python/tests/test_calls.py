import doctest
import json
import pickle
import re
import runpy
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import clique, command, write_links

import owatree
from owatree import _options


def test_the_hints_follow_the_table_of_options():
    hints = runpy.run_path(str(Path(__file__).parents[1] / "hints.py"))
    assert Path(_options.__file__).read_text() == hints["module"]() + "\n", "run hints.py"


@pytest.mark.parametrize("keyword", ["state", "certificate", "current", "nodes"])
def test_an_empty_path_is_refused(links, keyword):
    with pytest.raises(owatree.OptionError, match=f"{keyword}: the path is empty"):
        owatree.solve(links, **{keyword: ""})


@pytest.mark.parametrize(
    "columns",
    [{"w": [1.5, 2.5], "p": "ab", "q": "bc"}, {"p": ["a", ""], "q": "bc", "w": [1, 2]}],
)
def test_a_fault_of_a_frame_says_that_its_ends_were_guessed(columns):
    with pytest.raises(owatree.ReadError, match=r"ends were guessed|name the ends with source"):
        owatree.solve(pd.DataFrame({name: list(cells) for name, cells in columns.items()}))


def test_a_planner_of_release_2_opens_with_its_options():
    stored = Path(__file__).parents[3] / "tests/stored/release2/planners.pickle"
    planners = pickle.loads(stored.read_bytes())
    expected = {
        "default": {"a": "gw", "b": "a", ("c", 1): "b", "d": "gw"},
        "limited": {"a": "gw", "d": "gw", "b": "a", ("c", 1): "a"},
        "choquet": {"a": "gw", "d": "gw", "b": "gw", ("c", 1): "a"},
    }
    for name, planner in planners.items():
        assert planner.routes.parents == expected[name]
        assert pickle.loads(pickle.dumps(planner)).replan().parents == expected[name]
    assert planners.keys() == expected.keys()


def test_a_planner_sums_paths_unless_told_otherwise():
    def parent_of_b(**options):
        planner = owatree.Planner(root="g", **options)
        for source, target, etx in [("a", "g", 1), ("b", "a", 1), ("b", "g", 1.5)]:
            planner.report(source, target, etx=etx)
        return planner.replan().parents["b"]

    assert (parent_of_b(), parent_of_b(objective="links")) == ("g", "a")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"weights": [Fraction(1, 2), Decimal("0.3"), 0.2]}, "--weights 0.5,0.3,0.2"),
        ({"weights": np.array([3, -1, 0]), "best": 3}, "--weights 3,-1,0 --best 3"),
        ({"weights": "worst", "regret": True}, "--weights worst --regret"),
        ({"importance": (3, 2, 1), "maximize": np.True_}, "--importance 3,2,1 --maximize"),
        ({"root": [0, 1], "max_depth": 1, "regret": False}, "--root 0 --root 1 --max-depth 1"),
        ({"root": 0, "leaf": {1, 2}, "gap": None}, "--root 0 --leaf 1 --leaf 2"),
        ({"require": [(0, 1)], "forbid": [[3, 2]]}, "--require 0,1 --forbid 2,3"),
        ({"exclude": 4, "scale": {"s2": 2.5}}, "--exclude 4 --scale s2=2.5"),
        ({"max_degree": 2, "time_limit": timedelta(hours=1)}, "--max-degree 2"),
        ({"method": "bb-linear", "no_shaving": True}, "--method bb-linear --no-shaving"),
    ],
)
def test_keywords_mean_what_flags_do(options, flags, tmp_path):
    path = write_links(tmp_path / "links.csv", clique(7, 3))
    expected = json.loads(command("solve", path, "--json", *flags.split()).stdout)
    for network in (path, clique(7, 3)):
        found = json.loads(owatree.solve(network, **options).report("json"))
        # These hold times, or messages in another spelling.
        unlike = dict.fromkeys(["stats", "notes", "baselines"])
        assert found | unlike == expected | unlike


def test_side_tables(links, tmp_path):
    paths = {"root": "gateway", "objective": "paths", "weights": "worst"}
    (tmp_path / "traffic.csv").write_text("node,traffic\nbarn,1/2\n")
    for traffic in ({"barn": Fraction(1, 2)}, pd.Series({"barn": 0.5}), tmp_path / "traffic.csv"):
        assert owatree.solve(links, traffic=traffic, **paths).value == 7.5
    frame = pd.DataFrame({"node": ["gateway", "well"], "root": [True, None], "leaf": [None, True]})
    for nodes in ({"gateway": {"root": True}, "well": {"leaf": True}}, frame):
        assert owatree.solve(links, nodes=nodes).parents["barn"] == "gateway"
    assert "Farmhouse" in str(owatree.solve(links, nodes={"barn": {"name": "Farmhouse"}}, **paths))
    capacity = {"s1": 1, "s2": 1, ("s1", "s2"): 1}
    assert owatree.solve(links, capacity=capacity).value == 7
    assert owatree.solve(links, masses={"s1": 1}).value == 3


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"max_dept": 2}, TypeError, "did you mean 'max_depth'"),
        ({"max_depth": 2}, owatree.OptionError, "max_depth needs a root"),
        ({"max_depth": -1}, owatree.OptionError, "max_depth=-1: "),
        ({"max_depth": True}, owatree.OptionError, "max_depth=True"),
        ({"max_degree": 2**80}, owatree.OptionError, "max_degree="),
        ({"regret": "no"}, owatree.OptionError, 'regret="no": give True or False'),
        ({"objective": "path"}, owatree.OptionError, "one of links, paths"),
        ({"time_limit": float("nan")}, owatree.OptionError, "time_limit="),
        ({"shaving": "image", "no_shaving": True}, owatree.OptionError, "with no_shaving"),
        ({"weights": "wrost"}, owatree.OptionError, "weights="),
        ({"weights": {0.7, 0.3}}, owatree.OptionError, "weights takes a list"),
        ({"weights": [1, 2, 3]}, owatree.CriterionError, "weights"),
        ({"scenarios": ["day"]}, owatree.OptionError, "scenarios must name all 2"),
        ({"root": "shed"}, owatree.NoSuchNodeError, 'root: there is no node "shed"'),
        ({"gateways": True}, owatree.InputError, "gateways: .* root"),
        ({"forbid": ("barn", "well")}, owatree.OptionError, "list of pairs"),
        ({"traffic": {"barn": "much"}}, owatree.OptionError, "traffic of barn"),
        ({"nodes": {"barn": {"leaf": 7}}}, owatree.ReadError, "leaf"),
        ({"window": "1h"}, owatree.OptionError, "window does not apply"),
        ({"progress": 3}, owatree.OptionError, "progress"),
        ({"state": True}, owatree.OptionError, "state takes a path"),
    ],
)
def test_errors_name_arguments(links, options, error, words):
    with pytest.raises(error, match=words) as raised:
        owatree.solve(links, **options)
    assert "--" not in str(raised.value)
    assert type(pickle.loads(pickle.dumps(raised.value))) is raised.type


def test_reasons_name_arguments(links):
    plan = owatree.solve(links, max_degree=1)
    assert plan.obstacle == "no_room" and plan.reason.startswith("max_degree=1")
    with pytest.raises(owatree.OptionError, match="current: the plan has no tree"):
        owatree.solve(links, current=plan)


def test_a_network_is_read_once(links):
    network = owatree.read(links, scenarios=["day", "night"])
    assert network.nodes == ["gateway", "barn", "well"]
    assert network.to_csv().startswith("source,target,day,night\n")
    assert [owatree.solve(network, weights=name).value for name in ("mean", "worst")] == [6.5, 7]
    with pytest.raises(owatree.OptionError, match="give exclude to read"):
        owatree.solve(network, exclude="barn")


def test_trees_in_every_form(links, tmp_path):
    options = {"root": "gateway", "weights": "worst"}
    star = owatree.solve(links, max_depth=1, **options)
    star.save(tmp_path / "star.csv")
    graph, frame = star.to_networkx(), pd.DataFrame(star.routes)
    edges = pickle.loads(pickle.dumps(star.edges))
    for tree in (star, edges, star.parents, graph, graph.edges, frame, tmp_path / "star.csv"):
        scored = owatree.evaluate(links, tree, **options)
        assert (scored.status, scored.value, scored.bound) == ("feasible", 13, 7)
        steps = owatree.solve(links, current=tree, **options).steps
        assert steps == [{"node": "barn", "from": "gateway", "to": "well", "row": 3}]
    assert owatree.solve(links, current=star, min_gain="50%", **options).value == 13
    with pytest.raises(owatree.NotATreeError):
        owatree.evaluate(links, [link[:2] for link in links])


def test_reports(links_file, tmp_path):
    plan = owatree.solve(links_file, root="gateway", best=2)
    assert "Optimal" in str(plan) and "optimal" in repr(plan)
    assert "barn" in "".join(ElementTree.fromstring(plan._repr_svg_()).itertext())
    assert plan.alternatives[0]["edges"] == plan.edges != plan.alternatives[1]["edges"]
    plan.save(tmp_path / "plan.html")
    assert "<svg" in (tmp_path / "plan.html").read_text()
    before = links_file.read_bytes()
    with pytest.raises(owatree.InputError, match="also an input"):
        plan.save(links_file)
    assert links_file.read_bytes() == before


def test_state(links, tmp_path):
    state = tmp_path / "state.json"
    first = owatree.solve(links, weights="worst", forbid=[("barn", "well")], state=state)
    assert owatree.solve(links, weights="worst", min_gain="50%", state=state).edges == first.edges


def test_certificates(links, links_file, tmp_path):
    proof = owatree.solve(links, weights="worst", certificate=True).certificate
    assert owatree.check(links, proof, weights="worst") == owatree.Proved("optimal", 7, 7, [2, 3])
    for wrong, weights in [(proof, "mean"), (proof[:-9], "worst")]:
        with pytest.raises(owatree.UnprovedError):
            owatree.check(links, wrong, weights=weights)
    path = tmp_path / "proof.txt"
    owatree.solve(links, certificate=path)
    assert owatree.check(links, path).status == "optimal"
    assert command("check", links_file, "--certificate", path).returncode == 0
    assert owatree.solve(links).certificate is None


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, list])
def test_logs(log, kind, tmp_path):
    for row in log if kind is not list else []:
        row["time"] = datetime.fromtimestamp(row["time"], UTC)
    options, parents = {"root": 0, "objective": "paths"}, {1: 0, 2: 1}
    start = datetime.fromtimestamp(1_700_000_060, UTC)
    assert owatree.solve(kind(log), from_=start, window=60, **options).parents == parents
    result = owatree.backtest(kind(log), train=timedelta(minutes=2), test="1m", **options)
    assert result.verdict == "no_gain" and "iframe" in result._repr_html_()
    assert [fold["plan"]["parents"] for fold in result.folds] == [parents] * 2
    result.save(tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text())["summary"] == result.summary
    changes = list(owatree.route(kind(log), **options))
    assert (changes[0].reason, changes[-1].parents, changes[-1].backups) == (
        "start",
        parents,
        {2: 0},
    )
    with pytest.raises(owatree.OptionError, match="needs a root"):
        next(owatree.route(kind(log)))


def test_planner():
    planner = owatree.Planner(["day", "night"], root=[(0, 0)], objective="paths", weights="worst")
    assert planner.report("barn", (0, 0), ratio=0.95)
    planner.report("well", "barn", attempts=8, acks=8)
    planner.report("well", (0, 0), rssi=-60, scenario="day")
    planner.report("well", (0, 0), etx=6, scenario="night")
    routes = planner.replan()
    assert routes.parents == {"barn": (0, 0), "well": "barn"} and routes.status == "optimal"
    copy = pickle.loads(pickle.dumps(planner))
    planner.node_down("barn")
    assert (planner.routes.parents, planner.routes.unreachable) == ({"well": (0, 0)}, ["barn"])
    assert planner.routes.number > routes.number
    copy.report("mill", "well", etx=1)
    assert copy.replan().parents == routes.parents | {"mill": "well"}
    copy.set_link("well", "barn", "forbidden")
    assert copy.replan().parents["well"] == (0, 0)
    for reading in ({}, {"ratio": 2}, {"etx": float("nan")}, {"etx": 1, "scenario": "dusk"}):
        with pytest.raises(owatree.InputError):
            planner.report("well", "barn", **reading)
    with pytest.raises(owatree.NoSuchNodeError):
        planner.node_down("shed")
    assert not owatree.Planner(root=0, max_nodes=1).report(1, 0, etx=1)


def test_docstrings():
    for name in owatree.__all__:
        assert getattr(owatree, name).__doc__
    failed, tried = doctest.testmod(owatree)
    assert failed == 0 < tried


def test_the_sweep_example(tmp_path):
    script = Path(__file__).parents[1] / "examples" / "sweep.py"
    output = subprocess.check_output([sys.executable, script, tmp_path / "sweep.png"], text=True)
    worst_before, worst_after, mean_before, mean_after = map(int, re.findall(r"\d+", output))
    assert worst_after < worst_before and mean_after > mean_before
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")
