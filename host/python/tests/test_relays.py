"""Energy, loads, hopping and the roll-out."""

import pickle

import owatree

LINKS = [("a", "gw", 1), ("b", "gw", 1)]
LINKS += [(node, relay, etx) for node in "cdef" for relay, etx in (("a", 1), ("b", 1.25))]


def planner_of(**options):
    planner = owatree.Planner([11, 26], root="gw", hopping=True, **options)
    for source, target, etx in LINKS:
        planner.report(source, target, etx=etx)
    return planner


def children(parents):
    return [list(parents.values()).count(relay) for relay in "ab"]


def test_solve_spares_the_busiest_relay():
    plan = owatree.solve(LINKS, root="gw", objective="energy", weights="worst", receive_cost=1)
    assert (plan.status, plan.value, children(plan.parents)) == ("optimal", 5, [2, 2])
    assert children(owatree.solve(LINKS, root="gw", max_load=3).parents) == [3, 1]


def test_a_planner_knows_mains_power_and_loads():
    planner = planner_of(objective="energy")
    assert children(planner.replan().parents) == [2, 2]
    planner.set_node("b", mains=True, max_load=3)
    assert children(pickle.loads(pickle.dumps(planner)).replan().parents) == [1, 3]


def test_a_planner_says_what_it_knows():
    planner = planner_of()
    planner.report("g", "c", etx=1, scenario=11)
    planner.report("g", "c", etx=4, scenario=26)
    planner.replan()
    assert planner.estimate("g", "c") == owatree.Estimate(205 / 128, True)
    assert (planner.estimate("g", "a"), planner.route_cost("c")) == (None, 2)
    planner.node_down("c")
    assert [planner.why_unreachable(node) for node in "acg"] == [None, "down", "cut_off"]


def test_a_move_waits_until_it_closes_no_loop():
    planner = planner_of()
    planner.replan()
    for node, parent in {"a": "c", "b": "gw", "c": "b"}.items():
        planner.confirm(node, parent)
    assert planner.moves() == planner.moves() == [owatree.Move("a", "gw", 1)]
    planner.confirm("a", "gw", 1)
    assert planner.moves() == [owatree.Move("c", "a", 1)]
