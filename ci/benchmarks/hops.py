"""Hop limits on Euclidean cliques, beside HiGHS on the layered graph's cut model."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from .command import ROOT, Owatree
from .markdown import figure, table, verdict

OWN_PEER = Path(__file__).with_name("layered_cuts.py")
# Another script of the same method, which the goal names.
SHARED_PEER = ROOT.parent / "shared" / "bench" / "layered.py"
SEEDS = (1, 2, 3)
GOAL_RATIO = 10
HARD_GOAL_SECONDS = 60


@dataclass(frozen=True)
class Euclidean:
    root: str
    nodes: int
    depth: int
    weights: str = "1"

    def arguments(self, seed: int) -> list[object]:
        return [self.root, self.nodes, self.weights.count(",") + 1, seed]

    def __str__(self) -> str:
        return f"`{' '.join(map(str, self.arguments(0)[:-1]))}`, depth {self.depth}"


USUAL = [
    *(Euclidean(root, 40, depth) for root in ("centre", "corner") for depth in (3, 5)),
    Euclidean("centre", 80, 3),
    Euclidean("centre", 80, 5),
    Euclidean("corner", 80, 3),
    Euclidean("centre", 40, 4, "6,3,1"),
    Euclidean("centre", 160, 3),
]
HARD = [
    Euclidean("corner", 80, 5),
    Euclidean("corner", 40, 4, "6,3,1"),
    Euclidean("corner", 160, 3),
]


def ask(script: Path, arguments: list[object], cap: float) -> list[str] | None:
    """The words that a peer prints, unless it takes more than `cap` seconds."""
    command = [sys.executable, "-B", str(script), *map(str, arguments)]
    try:
        return subprocess.check_output(command, text=True, timeout=cap).split()
    except subprocess.TimeoutExpired:
        return None


def race(owatree: Owatree, case: Euclidean, seed: int, cap: float, asks: bool) -> list[float]:
    """Our seconds, and then each peer's if it `asks` them. No proof is infinity."""
    instance = owatree.write("euclidean.csv", "generate", "euclidean", *case.arguments(seed))
    options = ["--root", 0, "--max-depth", case.depth, "--weights", case.weights]
    ours = owatree.solve_repeatedly(instance, *options, "--time-limit", HARD_GOAL_SECONDS)
    seconds = [ours.seconds if ours.proved else float("inf")]
    # Each peer's arguments, and where it prints the optimum. The seconds come last.
    own_arguments: list[object] = [instance]
    peers = [(OWN_PEER, own_arguments, 0), (SHARED_PEER, case.arguments(seed), 6)]
    for script, arguments, place in peers:
        if asks and script.exists():
            words = ask(script, [*arguments, case.depth, case.weights], cap)
            seconds.append(float(words[-1]) if words else float("inf"))
            if words:
                ours.check(int(words[place]), f"{case}, seed {seed}, against {script.name}")
    return seconds


def by_seed(times: list[float]) -> str:
    return ", ".join(figure(seconds) if seconds < float("inf") else "none" for seconds in times)


def compare(owatree: Owatree, cap: float) -> Iterator[str]:
    ratios: list[float] = []

    def rows() -> Iterator[list[object]]:
        for case in USUAL:
            races = [race(owatree, case, seed, cap, asks=True) for seed in SEEDS]
            own = [min(*peers, cap) / ours for ours, *peers in races]
            ratios.extend(own)
            columns = (by_seed(list(column)) for column in zip(*races, strict=True))
            yield [case, *columns, figure(geometric_mean(own)) if all(own) else "0"]

    names = [script.name for script in (OWN_PEER, SHARED_PEER) if script.exists()]
    if not SHARED_PEER.exists():
        yield f"{SHARED_PEER} is not there, so there is only one peer."
    yield f"Seconds to a proof for seeds {by_seed(list(SEEDS))}."
    yield f"A peer that has none counts as {cap:g}.\n"
    yield from table(["`generate euclidean`", "owatree", *names, "Best peer / owatree"], rows())
    mean, least = geometric_mean(ratios) if all(ratios) else 0, min(ratios)
    yield f"\nThe ratios have a geometric mean of {figure(mean)}, and the least is {figure(least)}."
    yield f"Goal of {GOAL_RATIO}: {verdict(mean >= GOAL_RATIO)}."
    yield f"Each faster: {verdict(least > 1)}.\n"

    def hard_rows() -> Iterator[list[object]]:
        for case in HARD:
            races = [race(owatree, case, seed, cap, asks=seed == SEEDS[0]) for seed in SEEDS]
            ours = [seconds[0] for seconds in races]
            peers = (by_seed([seconds]) for seconds in races[0][1:])
            yield [case, by_seed(ours), *peers, verdict(max(ours) <= HARD_GOAL_SECONDS)]

    header = ["Harder; the peers get the first seed", "owatree", *names]
    yield from table([*header, f"Goal of {HARD_GOAL_SECONDS} s"], hard_rows())
