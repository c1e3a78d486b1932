"""Limits on stretch in sparse networks, beside HiGHS on a model of the paths' lengths."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from . import races
from .command import Owatree


@dataclass(frozen=True)
class Stretched:
    nodes: int
    stretch: str
    weights: str = "1"

    def sizes(self) -> tuple[int, int, int]:
        return self.nodes, 4 * self.nodes, self.weights.count(",") + 1

    def __str__(self) -> str:
        return f"`sparse {' '.join(map(str, self.sizes()))}`, stretch {self.stretch}"


CLASSES = [
    Stretched(300, "1.1"),
    Stretched(300, "1.2", "3,2,1"),
    Stretched(300, "1.4"),
    Stretched(1000, "1.2"),
]


def enter(owatree: Owatree, case: Stretched, seed: int) -> races.Entry:
    instance = owatree.generate("sparse", *case.sizes(), seed)
    options = ["--root", 1, "--max-stretch", case.stretch, "--weights", case.weights]
    return races.Entry(instance, options, [1, case.stretch, case.weights])


def compare(owatree: Owatree, cap: float) -> Iterator[str]:
    return races.compare(owatree, "length_states", CLASSES, partial(enter, owatree), cap)
