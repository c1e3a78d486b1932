"""The test's steps."""

import os
import signal
import sys
from collections import Counter

from . import authentication, checks, loss, network, planner
from .expect import require
from .mesh import Mesh
from .processes import print_logs
from .topology import NODES, ROOT, neighbours, towards

NEWCOMER = 13
LONGEST_RUN_SECONDS = 600
RECOVERED = "plan, kernel routes and packets agree"


def busiest_relay(mesh: Mesh) -> int:
    paths = towards(ROOT, mesh.plan.parents.items()).values()
    return Counter(relay for path in paths for relay in path[:-1]).most_common(1)[0][0]


def start(mesh: Mesh) -> None:
    planner.start_board(mesh.processes)
    for node in NODES:
        if node != NEWCOMER:
            mesh.add(node)
    mesh.run_until("the board is up", lambda: [] if planner.SOCKET.exists() else ["no socket"])
    planner.start_route(mesh.processes)
    mesh.run_until(
        f"Babel alone takes the fewest hops, on {len(mesh.nodes)} nodes, {len(mesh.links)} links",
        lambda: checks.packets_arrive(mesh.nodes, mesh.links),
    )
    mesh.run_until(
        "the board has a plan", lambda: checks.plan_spans(mesh.plan, mesh.nodes, mesh.links)
    )


def steer(mesh: Mesh) -> None:
    fewest, planned = towards(ROOT, mesh.links), towards(ROOT, mesh.plan.parents.items())
    detours = sum(len(planned[node]) > len(fewest[node]) for node in mesh.nodes)
    require(detours, "Babel could choose this plan by itself")
    require(any(checks.routes_follow(mesh.plan, mesh.nodes)), "routes match before any steering")
    for node in mesh.nodes:
        mesh.routers.steer(node, neighbours(node))
    mesh.run_until(f"{RECOVERED}; {detours} nodes take more hops to avoid losses", mesh.faults)


def cut_a_link(mesh: Mesh) -> None:
    relay = busiest_relay(mesh)
    parent = mesh.plan.parents[relay]
    mesh.cut(relay, parent)
    mesh.run_until(f"{RECOVERED} after the link {relay}-{parent} is cut", mesh.faults)


def silence_a_relay(mesh: Mesh) -> None:
    relay = busiest_relay(mesh)
    mesh.silence(relay)
    mesh.run_until(f"{RECOVERED} after relay {relay} falls silent", mesh.faults)
    require(mesh.plan.unreachable == {relay}, f"unreachable are {mesh.plan.unreachable}")


def join_a_node(mesh: Mesh) -> None:
    mesh.add(NEWCOMER)
    mesh.run_until(
        f"BIRD is up on node {NEWCOMER}",
        lambda: [] if network.next_hops(NEWCOMER) else ["it has no route"],
    )
    mesh.routers.steer(NEWCOMER, neighbours(NEWCOMER))
    mesh.run_until(f"{RECOVERED} after node {NEWCOMER} joins", mesh.faults)


def give_up(*_: object) -> None:
    raise TimeoutError(f"still running after {LONGEST_RUN_SECONDS} s")


def main() -> None:
    if os.getpid() != 1:
        sys.exit("Run this through ci/mesh, which isolates it from the machine's network.")
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(LONGEST_RUN_SECONDS)
    mesh = Mesh()
    try:
        authentication.check()
        loss.check()
        for step in start, steer, cut_a_link, silence_a_relay, join_a_node:
            step(mesh)
    except Exception:
        print_logs()
        print(f"the last plan: {mesh.plan.line}")
        raise


if __name__ == "__main__":
    main()
