"""Hop limits on Euclidean cliques, beside HiGHS on the layered graph's cut model."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from . import races
from .command import Owatree
from .highs_model import read_rows


@dataclass(frozen=True)
class Euclidean:
    root: str
    nodes: int
    depth: int
    weights: str = "1"
    distance: int = 0
    """What is added to the root's links. A limit on the diameter is posed like that."""

    def arguments(self) -> list[object]:
        return ["euclidean", self.root, self.nodes, self.weights.count(",") + 1]

    def __str__(self) -> str:
        moved = f", the root {self.distance:,} further" if self.distance else ""
        return f"`{' '.join(map(str, self.arguments()))}`, depth {self.depth}{moved}"


CLASSES = [
    *(Euclidean(root, 40, depth) for root in ("centre", "corner") for depth in (3, 5)),
    Euclidean("centre", 80, 3),
    Euclidean("centre", 80, 5),
    Euclidean("corner", 80, 3),
    Euclidean("centre", 40, 4, "6,3,1"),
    Euclidean("centre", 160, 3),
    Euclidean("corner", 50, 4, distance=1000),
]
HARD = [
    Euclidean("corner", 80, 5),
    Euclidean("corner", 40, 4, "6,3,1"),
    Euclidean("corner", 160, 3),
]


def enter(owatree: Owatree, case: Euclidean, seed: int) -> races.Entry:
    instance = owatree.write("euclidean.csv", "generate", *case.arguments(), seed)
    header, links = instance.read_text().partition("\n")[0], read_rows(str(instance))
    with instance.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header.split(","))
        for one, other, *costs in links:
            extra = case.distance if 0 in (one, other) else 0
            writer.writerow([one, other, *(cost + extra for cost in costs)])
    options = ["--root", 0, "--max-depth", case.depth, "--weights", case.weights]
    return races.Entry(instance, options, [case.depth, case.weights])


def compare(owatree: Owatree, cap: float, classes: list[Euclidean]) -> Iterator[str]:
    return races.compare(owatree, "layered_cuts", classes, partial(enter, owatree), cap)
