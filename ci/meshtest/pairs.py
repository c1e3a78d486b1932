"""Separate pairs of routers with one link each, to try configurations side by side."""

import itertools
import json
import subprocess
from collections.abc import Iterable, Iterator

from . import network, recipe
from .expect import require, wait_until
from .processes import Processes
from .routers import Routers, cost, script
from .topology import NODES, Link

TREE_COST = 16
SPARE_NODES = itertools.count(NODES.stop)


def both_ways(links: Iterable[Link]) -> list[Link]:
    return [ends for a, b in links for ends in ((a, b), (b, a))]


def has_route(node: int, neighbour: int) -> bool:
    return neighbour in network.next_hops(node)


class Pairs:
    def __init__(self) -> None:
        self.processes = Processes()
        self.routers = Routers(self.processes)

    def add(self, first_options: str, second_options: str) -> Link:
        a, b = next(SPARE_NODES), next(SPARE_NODES)
        network.add_node(a)
        network.add_node(b)
        network.add_link(a, b)
        self.routers.start(a, recipe.files(a, [b], first_options))
        self.routers.start(b, recipe.files(b, [a], second_options))
        return a, b

    def steer(self, ends: list[Link]) -> None:
        """Gives the first router of each link a plan that has the link."""

        def not_up() -> Iterator[str]:
            self.processes.check()
            return (f"it does not on node {a}" for a, b in ends if cost(a, b) is None)

        wait_until("Babel runs on the routers to be steered", not_up)
        for a, b in ends:
            plan = json.dumps({"parents": {str(a): str(b)}})
            subprocess.run(script(a, [b]), input=plan.encode(), stdout=subprocess.PIPE, check=True)
            require(cost(a, b) == TREE_COST, f"the plan is not in force on node {a}")

    def wait_for_routes(self, goal: str, links: list[Link]) -> None:
        def missing() -> Iterator[str]:
            self.processes.check()
            return (f"node {a} has none to {b}" for a, b in both_ways(links) if not has_route(a, b))

        wait_until(goal, missing)

    def stop(self) -> None:
        self.processes.check()
        self.processes.kill_all()
