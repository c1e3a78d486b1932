"""The network: a grid of good links, with diagonals that save a hop and lose most packets."""

import random
from collections.abc import Iterable

Link = tuple[int, int]

COLUMNS, ROWS = 8, 4
NODES = range(1, COLUMNS * ROWS + 1)
ROOT = 1


def seeded_losses() -> dict[Link, float]:
    rng = random.Random(1)
    losses = {}
    for node in NODES:
        row, column = divmod(node - 1, COLUMNS)
        has_right, has_below = column + 1 < COLUMNS, row + 1 < ROWS
        if has_right:
            losses[node, node + 1] = rng.uniform(0, 0.2)
        if has_below:
            losses[node, node + COLUMNS] = rng.uniform(0, 0.2)
        if has_right and has_below and (row + column) % 2 == 0:
            losses[node, node + COLUMNS + 1] = rng.uniform(0.55, 0.65)
    return losses


LOSSES = seeded_losses()


def neighbours(node: int, links: Iterable[Link] = LOSSES) -> list[int]:
    return [a + b - node for a, b in links if node in (a, b)]


def towards(target: int, links: Iterable[Link]) -> dict[int, list[int]]:
    """For each node that the links join to the target, the nodes after it on a shortest path."""
    links = list(links)
    paths: dict[int, list[int]] = {target: []}
    queue = [target]
    for node in queue:
        for neighbour in neighbours(node, links):
            if neighbour not in paths:
                paths[neighbour] = [node, *paths[node]]
                queue.append(neighbour)
    return paths
