"""The running network: readings go to the planner, and its plans to the routers."""

import time
from collections.abc import Callable, Iterable, Iterator

from . import checks, network, planner, recipe
from .expect import wait_until
from .packets import Prober
from .processes import Processes
from .routers import Routers
from .topology import Link, neighbours

ROUND_SECONDS = 1


class Mesh:
    def __init__(self) -> None:
        self.processes = Processes()
        self.routers = Routers(self.processes)
        self.prober = Prober()
        self.plan = planner.Plan()
        # What truly works. Only the checks see it; the planner has the probes.
        self.nodes: set[int] = set()
        self.links: set[Link] = set()
        self.next_round = 0.0

    def add(self, node: int) -> None:
        network.add_node(node)
        links = [(other, node) for other in neighbours(node) if other in self.nodes]
        for link in links:
            network.add_link(*link)
        self.nodes.add(node)
        self.links.update(links)
        self.prober.add(node, links)
        self.routers.start(node, recipe.files(node, neighbours(node)))

    def cut(self, a: int, b: int) -> None:
        network.cut(a, b)
        self.links -= {(a, b), (b, a)}

    def silence(self, node: int) -> None:
        """The node hangs, with its links still up."""
        self.routers.kill(node)
        self.prober.remove(node)
        network.stop_forwarding(node)
        self.nodes.remove(node)
        self.links = {link for link in self.links if node not in link}

    def exchange(self) -> None:
        if time.monotonic() >= self.next_round:
            self.processes.write("route", self.prober.measure())
            self.next_round = time.monotonic() + ROUND_SECONDS
        self.plan = planner.latest_plan()
        self.routers.send(self.plan.line)

    def faults(self) -> Iterator[str]:
        yield from checks.plan_spans(self.plan, self.nodes, self.links)
        yield from checks.routes_follow(self.plan, self.nodes)
        yield from checks.packets_arrive(self.nodes, set(self.plan.parents.items()))

    def run_until(self, goal: str, faults: Callable[[], Iterable[str]]) -> None:
        def exchange_and_check() -> Iterable[str]:
            self.processes.check()
            if "route" in self.processes.running:
                self.exchange()
            return faults()

        wait_until(goal, exchange_and_check)
