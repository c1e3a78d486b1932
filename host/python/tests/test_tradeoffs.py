"""Budgets, fronts, sensitivity and samples, with the caller's own nodes and columns."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import owatree

LINKS = [(0, 1, 1, 9, 50), (0, 1, 4, 4, 20), (0, 1, 9, 1, 10), (0, 1, 5, 5, 1), (1, 2, 0, 0, 0)]
NAMES = ["day", "night", "price"]
FRAME = pd.DataFrame(LINKS, columns=["source", "target", *NAMES])


def graph():
    made = nx.MultiGraph()
    made.add_edges_from((u, v, dict(zip(NAMES, costs, strict=True))) for u, v, *costs in LINKS)
    return made


@pytest.mark.parametrize("make", [FRAME.copy, graph, lambda: owatree.read(FRAME)])
def test_a_budget_takes_its_column_out_of_the_criterion(make):
    plan = owatree.solve(make(), budget={"price": 15})
    assert (plan.scenarios, plan.totals, plan.budgets) == (["day", "night"], [5, 5], {"price": 1})
    assert plan.to_networkx().number_of_edges() == 2


@pytest.mark.parametrize("given", [FRAME, graph(), LINKS])
def test_scenarios_decide_whether_the_column_stays(given):
    assert owatree.solve(given, scenarios=NAMES[:2], budget={"price": 15}).totals == [5, 5]
    assert owatree.solve(given, scenarios=NAMES, budget={"price": 15}).totals == [5, 5, 1]


def test_columns_without_names_have_numbers():
    assert owatree.solve(np.array(LINKS), budget={"s3": 20}).totals == [4, 4]
    with pytest.raises(owatree.OptionError, match="budget: none is named"):
        owatree.solve(LINKS, budget={"price": 20})


def test_a_point_is_a_tree_that_evaluate_takes(tmp_path):
    front = owatree.front(graph(), scenarios=NAMES[:2])
    assert front.status == "optimal"
    assert [point.totals for point in front.points] == [[1, 9], [4, 4], [9, 1]]
    for point in front.points:
        assert owatree.evaluate(graph(), point, scenarios=NAMES[:2]).totals == point.totals
    assert pickle.loads(pickle.dumps(front)).points == front.points
    assert "worst" in front.points[1].best_for
    assert front._repr_svg_().startswith("<svg")
    front.save(tmp_path / "front.csv")
    assert pd.read_csv(tmp_path / "front.csv")["night"].tolist() == [9, 4, 1]
    assert len(owatree.front(FRAME, budget={"price": 50}, lorenz=True).points) == 1
    with pytest.raises(TypeError, match="weights"):
        owatree.front(FRAME, weights="worst")


def test_progress_counts_the_points_and_can_stop_the_search():
    def stop(progress):
        if progress.points:
            raise StopIteration

    costs = np.random.default_rng(1).integers(1, 100, (435, 5))
    ends = np.array(list(itertools.combinations(range(30), 2)))
    front = owatree.front((ends, costs), progress=stop)
    assert front.status == "feasible"
    assert front.points


def test_sensitivity_is_what_forbid_and_require_give():
    links = [(u, v, (u * v) % 7, (u + v) % 5) for u, v in itertools.combinations(range(1, 6), 2)]
    reversals = owatree.solve(links, sensitivity=True).sensitivity
    assert len(reversals) == len(links)
    for it in reversals:
        rule = {"forbid" if it.used else "require": [(it.source, it.target)]}
        assert it.value == owatree.solve(links, **rule).value


def test_cvar_is_the_mean_of_the_worst_samples():
    costs = np.random.default_rng(1).lognormal(size=(6, 1000))
    ends = list(itertools.combinations(range(4), 2))
    trees = itertools.combinations(range(6), 3)
    trees = [list(it) for it in trees if len({end for link in it for end in ends[link]}) == 4]
    best = min(np.sort(costs[tree].sum(axis=0))[-50:].mean() for tree in trees)
    plan = owatree.solve((np.array(ends), costs), weights="cvar:0.95")
    assert (plan.status, plan.value) == ("optimal", pytest.approx(best))
