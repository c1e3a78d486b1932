"""A peer for hop limits: layered_cuts FILE DEPTH WHOLE_WEIGHTS. The root is node 0.

HiGHS solves the directed cut model of a Steiner arborescence in the layered graph, after Gouveia,
Simonetti and Uchoa. Wong's dual ascent gives the first cuts, and maximum flows the others.
The model stays an LP until no cut is violated. Prints the optimum and the seconds, without reading.
"""

import heapq
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from .highs_model import Model, read_rows

# A node and its depth. A node's terminal is its copy at the greatest depth.
Place = tuple[int, int]
ROOT: Place = (0, 0)
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Arc:
    tail: Place
    head: Place
    costs: Sequence[int]


class LayeredGraph:
    def __init__(self, links: dict[tuple[int, int], list[int]], depth: int) -> None:
        nodes = sorted({head for _, head in links} - {0})
        free = [0] * len(links[0, nodes[0]])
        self.terminals = [(node, depth) for node in nodes]
        self.arcs = [Arc(ROOT, (node, 1), links[0, node]) for node in nodes]
        for layer in range(1, depth):
            self.arcs += [Arc((node, layer), (node, depth), free) for node in nodes]
        for (tail, head), costs in links.items():
            # The head's own link to the root would do as well as an arc that is nowhere cheaper.
            if tail and head and any(a < b for a, b in zip(costs, links[0, head], strict=True)):
                self.arcs += [Arc((tail, at), (head, at + 1), costs) for at in range(1, depth)]
        self.entering: dict[Place, list[tuple[int, Place]]] = {
            place: [] for arc in self.arcs for place in (arc.tail, arc.head)
        }
        for number, arc in enumerate(self.arcs):
            self.entering[arc.head].append((number, arc.tail))

    def cut(self, inside: Iterable[Place]) -> list[int]:
        places = set(inside)
        entering = (entry for place in places for entry in self.entering[place])
        return [number for number, tail in entering if tail not in places]


def search(start: Place, before: Callable[[Place], Iterable[Place]]) -> dict[Place, Place]:
    """The places that lead to `start`, each with the next on its way. Stops at the root."""
    onward, queue = {start: start}, [start]
    for place in queue:
        for other in before(place):
            if other not in onward:
                onward[other] = place
                queue.append(other)
        if ROOT in onward:
            break
    return onward


def ascent_cuts(graph: LayeredGraph) -> Iterator[list[int]]:
    reduced = [sum(arc.costs) for arc in graph.arcs]
    paid: dict[Place, list[Place]] = {
        place: [tail for number, tail in entries if reduced[number] == 0]
        for place, entries in graph.entering.items()
    }
    queue = [(0, terminal) for terminal in graph.terminals]
    while queue:
        _, terminal = heapq.heappop(queue)
        inside = search(terminal, paid.__getitem__)
        if ROOT in inside:
            continue
        cut = graph.cut(inside)
        # Small cuts first give the better bound.
        if not queue or len(cut) <= 1.1 * queue[0][0] + 1:
            least = min(reduced[number] for number in cut)
            for number in cut:
                reduced[number] -= least
                if reduced[number] == 0:
                    paid[graph.arcs[number].head].append(graph.arcs[number].tail)
            yield cut
        heapq.heappush(queue, (len(cut), terminal))


def violated_cuts(graph: LayeredGraph, values: Sequence[float]) -> Iterator[list[int]]:
    used = [(arc, x) for arc, x in zip(graph.arcs, values, strict=True) if x > TOLERANCE]

    def side_of(terminal: Place) -> Iterable[Place]:
        """The terminal's side of a minimum cut, unless a whole unit can flow to it."""
        room: dict[Place, dict[Place, float]] = {place: {} for place in graph.entering}
        for arc, value in used:
            room[arc.head][arc.tail] = room[arc.head].get(arc.tail, 0) + value
        flow = 0.0
        while flow < 0.999:
            onward = search(terminal, lambda at: (t for t, x in room[at].items() if x > TOLERANCE))
            if ROOT not in onward:
                return onward
            way = [(ROOT, onward[ROOT])]
            while way[-1][1] != terminal:
                way.append((way[-1][1], onward[way[-1][1]]))
            amount = min(room[head][tail] for tail, head in way)
            for tail, head in way:
                room[head][tail] -= amount
                room[tail][head] = room[tail].get(head, 0) + amount
            flow += amount
        return ()

    return (graph.cut(side) for side in map(side_of, graph.terminals) if side)


def solve(graph: LayeredGraph, weights: Sequence[int]) -> int:
    model, count = Model(), len(graph.arcs)
    model.highs.addVars(count, [0] * count, [1] * count)
    model.minimise_owa([arc.costs for arc in graph.arcs], weights)
    parents: dict[int, dict[int, int]] = {}
    for number, arc in enumerate(graph.arcs):
        if arc.tail[0] != arc.head[0]:
            parents.setdefault(arc.head[0], {})[number] = 1
    for terms in parents.values():
        model.constrain(1, terms, 1)

    cuts = list(ascent_cuts(graph))
    while True:
        for cut in cuts:
            model.constrain(1, dict.fromkeys(cut, 1))
        bound = model.solve()
        values = model.highs.getSolution().col_value[:count]
        cuts = list(violated_cuts(graph, values))
        if not cuts and all(abs(x - round(x)) < 100 * TOLERANCE for x in values):
            return round(bound)
        if not cuts:
            model.make_whole(count)


def main(path: str, depth: str, weights: str) -> None:
    links: dict[tuple[int, int], list[int]] = {}
    for one, other, *costs in read_rows(path):
        links[one, other] = links[other, one] = costs
    start = time.process_time()
    optimum = solve(LayeredGraph(links, int(depth)), [int(w) for w in weights.split(",")])
    print(optimum, time.process_time() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
