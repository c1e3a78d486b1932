"""Limits on degree, beside branch, cut and price on subtour and blossom inequalities."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from . import races
from .command import SCRATCH, Owatree


@dataclass(frozen=True)
class Limited:
    """Each node draws its limit from `least` to `most`."""

    family: str
    nodes: int
    least: int
    most: int

    def __str__(self) -> str:
        limits = f"{self.least} to {self.most}" if self.least < self.most else self.most
        return f"`{self.family} {self.nodes} 1`, degree {limits}"


CLASSES = [
    Limited("clique", 100, 2, 2),
    Limited("clique", 300, 2, 2),
    Limited("geometric", 150, 2, 2),
    Limited("geometric", 300, 3, 3),
    Limited("geometric", 300, 1, 4),
    Limited("geometric", 1000, 1, 4),
    Limited("geometric", 300, 2, 2),
]


def enter(owatree: Owatree, case: Limited, seed: int) -> races.Entry:
    instance = owatree.write("degrees.csv", "generate", case.family, case.nodes, 1, seed)
    rng, nodes = random.Random(seed), SCRATCH / "degrees-nodes.csv"
    rows = (f"{node},{rng.randint(case.least, case.most)}\n" for node in range(1, case.nodes + 1))
    nodes.write_text("node,max_degree\n" + "".join(rows))
    return races.Entry(instance, ["--nodes", nodes], [nodes])


def compare(owatree: Owatree, cap: float) -> Iterator[str]:
    return races.compare(owatree, "degree_cuts", CLASSES, partial(enter, owatree), cap)
