"""A peer for limits on stretch: length_states FILE ROOT STRETCH WHOLE_WEIGHTS.

A state is a node and the length of a path to it that is within the node's limit. HiGHS chooses
one arc into each node, from a state that a chosen arc leads to. Lengths must be positive.
Prints the optimum and the seconds, without reading.
"""

import heapq
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from .highs_model import Model, read_rows

# For each node, its neighbours and the costs of the links to them.
Neighbours = dict[int, list[tuple[int, Sequence[int]]]]


def distances(neighbours: Neighbours, root: int) -> dict[int, int]:
    least: dict[int, int] = {}
    queue = [(0, root)]
    while queue:
        length, node = heapq.heappop(queue)
        if node not in least:
            least[node] = length
            for other, costs in neighbours[node]:
                heapq.heappush(queue, (length + sum(costs), other))
    return least


def solve(neighbours: Neighbours, root: int, stretch: Fraction, weights: Sequence[int]) -> int:
    limits = {node: int(stretch * least) for node, least in distances(neighbours, root).items()}
    model, costs_of = Model(), list[Sequence[int]]()
    into_node: dict[int, dict[int, int]] = defaultdict(dict)
    # For each state, the variables that lead to it and the nodes that they come from.
    into_state: dict[tuple[int, int], dict[int, int]] = {(0, root): {}}
    queue = [(0, root)]
    while queue:
        length, node = state = heapq.heappop(queue)
        for other, costs in neighbours[node]:
            # No node hangs from its own child.
            before = {way: 1 for way, tail in into_state[state].items() if tail != other}
            after = (length + sum(costs), other)
            if after[0] > limits[other] or not (before or node == root):
                continue
            arc = model.variable(0, 1)
            costs_of.append(costs)
            into_node[other][arc] = 1
            if after not in into_state:
                heapq.heappush(queue, after)
            into_state.setdefault(after, {})[arc] = node
            if node != root:
                model.constrain(0, before | {arc: -1})
    for terms in into_node.values():
        model.constrain(1, terms, 1)
    model.make_whole(len(costs_of))
    model.minimise_owa(costs_of, weights)
    return round(model.solve())


def main(path: str, root: str, stretch: str, weights: str) -> None:
    neighbours: Neighbours = defaultdict(list)
    for one, other, *costs in read_rows(path):
        neighbours[one].append((other, costs))
        neighbours[other].append((one, costs))
    start = time.process_time()
    optimum = solve(neighbours, int(root), Fraction(stretch), [int(w) for w in weights.split(",")])
    print(optimum, time.process_time() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
