"""Racing owatree against one of the specialised peers in this folder."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import TypeVar

from .command import ROOT, Owatree
from .markdown import figure, table

SEEDS = (1, 2, 3)
Class = TypeVar("Class")


@dataclass(frozen=True)
class Entry:
    """One instance, with owatree's options and the peer's arguments after the file."""

    instance: Path
    options: Sequence[object]
    arguments: Sequence[object]


def ask(peer: str, entry: Entry, cap: float) -> tuple[int, float] | None:
    """The peer's optimum and seconds, unless it takes more than `cap` seconds."""
    command = [sys.executable, "-B", "-m", f"{__package__}.{peer}", str(entry.instance)]
    command += map(str, entry.arguments)
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    try:
        output = subprocess.check_output(command, timeout=cap, cwd=ROOT / "ci", env=environment)
    except subprocess.TimeoutExpired:
        return None
    optimum, seconds = output.split()
    return int(optimum), float(seconds)


def race(owatree: Owatree, peer: str, entry: Entry, cap: float) -> tuple[float, float]:
    """Our seconds to a proof and the peer's, each at most `cap`."""
    ours = owatree.solve_repeatedly(entry.instance, *entry.options, "--time-limit", cap)
    optimum, seconds = ask(peer, entry, cap) or (None, cap)
    if optimum is not None:
        ours.check(optimum, f"{entry}, against {peer}")
    return ours.seconds if ours.proved else cap, seconds


def compare(
    owatree: Owatree,
    peer: str,
    classes: Iterable[Class],
    enter: Callable[[Class, int], Entry],
    cap: float,
) -> Iterator[str]:
    """A row for each class, whose instance for a seed `enter` writes."""
    ratios: list[float] = []

    def by_seed(times: Iterable[float]) -> str:
        return ", ".join(figure(seconds) if seconds < cap else "none" for seconds in times)

    def rows() -> Iterator[list[object]]:
        for each in classes:
            races = [race(owatree, peer, enter(each, seed), cap) for seed in SEEDS]
            own = [theirs / ours for ours, theirs in races]
            ratios.extend(own)
            yield [each, *map(by_seed, zip(*races, strict=True)), figure(geometric_mean(own))]

    yield f"Seconds to a proof for seeds 1 to {SEEDS[-1]}. A run that has none counts as {cap:g}.\n"
    yield from table(["Instances", "owatree", f"`{peer}.py`", "Peer / owatree"], rows())
    mean, least = geometric_mean(ratios), min(ratios)
    yield f"\nThe ratios have a geometric mean of {figure(mean)}, and the least is {figure(least)}."
