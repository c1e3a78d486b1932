"""A peer for limits on degree: degree_cuts LINKS NODES. It takes a simple graph and one cost.

This is branch, cut and price on HiGHS's simplex. The LP starts with the cheapest links at each
node, and gains subtour and blossom inequalities and the links of negative reduced cost.
Prints the optimum and the seconds, without reading.
"""

import heapq
import math
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, TypeAlias

import numpy
from scipy.sparse import csgraph, csr_array

from .highs_model import INFINITY, Model, read_rows

Array: TypeAlias = Any
# A variable, its link's ends, and its value.
Used = tuple[int, int, int, float]
# A set of nodes, further variables, and the most that those and the links inside add up to.
Cut = tuple[Sequence[int], Sequence[int], int]
TOLERANCE = 1e-6
LEAST_EXCESS = 1e-3
FIRST_LINKS = 6
# Maximum flows take whole capacities.
FLOW_UNIT = 10**5


def components(nodes: int, links: Iterable[Used]) -> list[int]:
    ends = numpy.array([link[1:3] for link in links], int).reshape(-1, 2).T
    graph = csr_array((numpy.ones(ends.shape[1]), tuple(ends)), (nodes, nodes))
    return list(csgraph.connected_components(graph, directed=False)[1].tolist())


def merged_subtours(nodes: int, used: Sequence[Used]) -> Iterator[Cut]:
    """Merges nodes along the fullest links, and tests each set on the way."""
    part, members = list(range(nodes)), [[node] for node in range(nodes)]
    inside, has_cut = [0.0] * nodes, [False] * nodes
    between: list[dict[int, float]] = [defaultdict(float) for _ in range(nodes)]
    for _, one, other, value in used:
        between[one][other] = between[other][one] = value
    for _, one, other, _ in sorted(used, key=lambda link: -link[3]):
        small, large = sorted((part[one], part[other]), key=lambda it: len(members[it]))
        if small == large:
            continue
        inside[large] += inside[small] + between[large].pop(small)
        for third, value in between[small].items():
            if third != large:
                between[large][third] += value
                between[third][large] += between[third].pop(small)
        for node in members[small]:
            part[node] = large
        members[large] += members[small]
        has_cut[large] |= has_cut[small]
        if inside[large] > len(members[large]) - 1 + LEAST_EXCESS and not has_cut[large]:
            # What is merged with it later would give the same cut again, only weaker.
            inside[large] = len(members[large]) - 1
            yield list(members[large]), (), len(members[large]) - 1


def exact_subtours(nodes: int, used: Sequence[Used]) -> Iterator[Cut]:
    """Padberg and Wolsey's minimum cuts, after the whole links are contracted."""
    part = numpy.array(components(nodes, (link for link in used if link[3] > 1 - TOLERANCE)))
    parts = part.max() + 1
    source, sink = parts, parts + 1
    halves = numpy.zeros((parts + 2, parts + 2))
    for _, one, other, value in used:
        if part[one] != part[other]:
            halves[[part[one], part[other]], [part[other], part[one]]] += value / 2
    worth = 1 - halves.sum(axis=1)[:parts]
    halves[:parts, sink], halves[source, :parts] = worth.clip(0), (-worth).clip(0)
    capacities = (halves * FLOW_UNIT).round().astype(numpy.int32)
    for forced in numpy.flatnonzero(worth < 0):
        capacities[source, forced] = parts * FLOW_UNIT
        flow = csgraph.maximum_flow(csr_array(capacities), source, sink).flow.toarray()
        reached = csgraph.breadth_first_order(csr_array(capacities > flow), source)[0]
        chosen = set(numpy.flatnonzero(numpy.isin(part, reached)).tolist())
        within = sum(value for _, one, other, value in used if one in chosen and other in chosen)
        if within > len(chosen) - 1 + LEAST_EXCESS:
            yield list(chosen), (), len(chosen) - 1
        capacities[source, forced], capacities[forced, sink] = 0, parts * FLOW_UNIT


def blossoms(limits: Sequence[int], used: Sequence[Used]) -> Iterator[Cut]:
    """A handle is a component of the fractional links, and its teeth are the fuller ones out."""
    for margin in (TOLERANCE, 0.3):
        part = components(len(limits), (link for link in used if margin < link[3] < 1 - margin))
        handles, teeth = defaultdict(list), defaultdict(list)
        sums: dict[int, float] = defaultdict(float)
        for node, own in enumerate(part):
            handles[own].append(node)
        for variable, one, other, value in used:
            if part[one] == part[other]:
                sums[part[one]] += value
            elif value > 0.5:
                for own in (part[one], part[other]):
                    teeth[own].append(variable)
                    sums[own] += value
        for own, handle in handles.items():
            most = (sum(limits[node] for node in handle) + len(teeth[own])) // 2
            if sums[own] > most + LEAST_EXCESS:
                yield handle, teeth[own], most


class Relaxation:
    """The rows are each node's degree, the count of links, and then the cuts."""

    def __init__(self, costs: Array, limits: Sequence[int]) -> None:
        self.costs, self.limits, self.nodes = costs, limits, len(limits)
        self.model = Model()
        for limit in limits:
            self.model.constrain(1, {}, limit)
        self.model.constrain(self.nodes - 1, {}, self.nodes - 1)
        # Dear variables that stand for missing links keep the LP solvable until those are priced.
        dear = self.nodes * costs[costs < INFINITY].max()
        for row in range(self.nodes + 1):
            self.model.variable(dear, rows=[row])
        self.first = self.nodes + 1
        self.ends = numpy.zeros((0, 2), int)
        self.sets = numpy.zeros((0, self.nodes), bool)
        self.add_cheapest(costs, INFINITY)

    def add_cheapest(self, reduced: Array, below: float) -> bool:
        """Takes in each node's cheapest links, if they are `below`; false if there is none."""
        most = min(FIRST_LINKS, self.nodes - 1)
        nearest = numpy.argpartition(reduced, most, axis=1)[:, :most]
        nodes, ranks = numpy.nonzero(numpy.take_along_axis(reduced, nearest, 1) < below)
        ends = numpy.unique(numpy.sort(numpy.c_[nodes, nearest[nodes, ranks]]), axis=0)
        for one, other in ends.tolist():
            cuts = self.nodes + 1 + numpy.flatnonzero(self.sets[:, one] & self.sets[:, other])
            self.model.variable(self.costs[one, other], 1, [one, other, self.nodes, *cuts.tolist()])
            self.costs[one, other] = self.costs[other, one] = INFINITY
        self.ends = numpy.r_[self.ends, ends]
        return len(ends) > 0

    def add_cuts(self, cuts: Iterable[Cut]) -> bool:
        sets = []
        for members, teeth, most in cuts:
            sets.append(numpy.zeros(self.nodes, bool))
            sets[-1][members] = True
            inside = self.first + numpy.flatnonzero(sets[-1][self.ends].all(axis=1))
            self.model.constrain(-INFINITY, dict.fromkeys([*inside.tolist(), *teeth], 1), most)
        self.sets = numpy.vstack([self.sets, *sets])
        return bool(sets)

    def price(self, duals: Array) -> bool:
        of_nodes, of_count, of_cuts = numpy.split(duals, [self.nodes, self.nodes + 1])
        binding = self.sets[of_cuts != 0]
        paid = (binding.T * of_cuts[of_cuts != 0]) @ binding + of_count
        return self.add_cheapest(self.costs - paid - of_nodes - of_nodes[:, None], -TOLERANCE)

    def solve(self, decisions: dict[int, int]) -> tuple[float, list[Used]]:
        """The bound and the solution with some variables fixed."""
        for variable, value in decisions.items():
            self.model.highs.changeColBounds(variable, value, value)
        used: list[Used] = []
        while (bound := self.model.solve()) < INFINITY:
            solution = self.model.highs.getSolution()
            values = numpy.array(solution.col_value)[self.first :]
            at = numpy.flatnonzero(values > TOLERANCE)
            columns = (self.first + at, self.ends[at, 0], self.ends[at, 1], values[at])
            used = list(zip(*(column.tolist() for column in columns), strict=True))
            if not (
                self.add_cuts(merged_subtours(self.nodes, used))
                or self.price(numpy.array(solution.row_dual))
                or self.add_cuts([*exact_subtours(self.nodes, used), *blossoms(self.limits, used)])
            ):
                break
        for variable in decisions:
            self.model.highs.changeColBounds(variable, 0, 1)
        return bound, used


def solve(relaxation: Relaxation) -> int:
    """Takes the node of least bound, and the newest of those, so the first tree is the best."""
    queue: list[tuple[int, int, dict[int, int], list[Used]]] = []
    age = count(0, -1)

    def bound(decisions: dict[int, int]) -> None:
        value, used = relaxation.solve(decisions)
        if value < INFINITY:
            heapq.heappush(queue, (math.ceil(value - LEAST_EXCESS), next(age), decisions, used))

    bound({})
    while True:
        value, _, decisions, used = heapq.heappop(queue)
        variable, _, _, share = min(used, key=lambda link: abs(link[3] - 0.5))
        if share > 1 - 100 * TOLERANCE or share < 100 * TOLERANCE:
            return value
        bound(decisions | {variable: 0})
        bound(decisions | {variable: 1})


def main(links_path: str, nodes_path: str) -> None:
    links, nodes = numpy.array(read_rows(links_path)), sorted(read_rows(nodes_path))
    start = time.process_time()
    one, other = links[:, :2].T - nodes[0][0]
    costs = numpy.full((len(nodes), len(nodes)), INFINITY)
    costs[one, other] = costs[other, one] = links[:, 2]
    limits = [limit for _, limit in nodes]
    is_leaf = numpy.array(limits) == 1
    costs[numpy.ix_(is_leaf, is_leaf)] = INFINITY
    print(solve(Relaxation(costs, limits)), time.process_time() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
