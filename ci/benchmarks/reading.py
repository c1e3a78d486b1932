"""How the time and memory of reading grow with a log, and what a large table takes."""

import os
import random
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from .command import SCRATCH, Owatree
from .markdown import table

SEEDS = (1, 2, 3)
START = 1_700_000_000


@dataclass(frozen=True)
class Cost:
    """Processor seconds and peak megabytes."""

    seconds: float
    megabytes: float


def _log(nodes: int, sweeps: int, seed: int) -> Path:
    """A mesh in which each node hears about six others, measured both ways every ten minutes."""
    draw, path = random.Random(seed), SCRATCH / f"log-{nodes}-{sweeps}.csv"
    links = {
        (other, node): draw.uniform(0.5, 0.95)
        for node in range(1, nodes)
        for other in draw.sample(range(node), min(node, 3))
    }
    SCRATCH.mkdir(parents=True, exist_ok=True)
    with path.open("w") as file:
        file.write("time,source,target,pdr\n")
        for time in range(START, START + 600 * sweeps, 600):
            file.writelines(
                f"{time},n{one},n{other},{ratio + draw.uniform(-0.05, 0.05):.2f}\n"
                for (a, b), ratio in links.items()
                for one, other in ((a, b), (b, a))
            )
    return path


def _run(owatree: Owatree, verb: str, file: Path, options: str, is_piped: bool = False) -> Cost:
    command = [sys.executable, "-S", str(Path(__file__).with_name("peak.py")), str(owatree.binary)]
    command += [verb, "-" if is_piped else str(file), *options.split()]
    with file.open("rb") as stream:
        before = os.times()
        done = subprocess.run(
            command, stdin=stream, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
        )
        after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    return Cost(seconds, int(done.stderr.split()[-1]) / 1e6)


def _row(work: str, runs: list[list[Cost]]) -> list[object]:
    cells: list[object] = [work]
    for unit, places in (("seconds", 2), ("megabytes", 0)):
        small, large = (median(getattr(run[at], unit) for run in runs) for at in (0, 1))
        cells += [f"{small:.{places}f}", f"{large:.{places}f}", f"{large / small:.1f}"]
    return cells


def growth(owatree: Owatree, _cap: float) -> Iterator[str]:
    def pair(verb: str, options: str, *sizes: tuple[int, int]) -> list[list[Cost]]:
        return [[_run(owatree, verb, _log(*it, seed), options) for it in sizes] for seed in SEEDS]

    def rows() -> Iterator[list[object]]:
        last = pair("solve", "--last 24h", (100, 400), (100, 4000))
        yield _row("`solve --last 24h`, 0.23 and 2.3 million rows", last)
        folds = pair("backtest", "--root n0 --train 1h --test 10m", (20, 600), (20, 6000))
        yield _row("`backtest`, 600 and 6,000 folds", folds)
        nodes = pair("route", "--root n0", (300, 50), (3000, 50))
        yield _row("`route`, 300 and 3,000 nodes", nodes)
        logs = (_log(100, 4000, seed) for seed in SEEDS)
        ways = [
            [_run(owatree, "route", log, "--root n0", it) for it in (True, False)] for log in logs
        ]
        yield _row("`route` on 2.3 million rows, from a pipe and a file", ways)
        families = (("clique", 1000, 3), ("sparse", 1_000_000, 10_000_000, 3))
        tables = [
            [_run(owatree, "convert", owatree.generate(*family, seed), "") for family in families]
            for seed in SEEDS
        ]
        yield _row("`convert`, half a million and 10 million links", tables)

    yield from table(["Work", "Seconds", "", "Factor", "Megabytes", "", "Factor"], rows())
