"""The other criteria beside plain OWA of the same shape."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from pathlib import Path
from statistics import mean

from .cliques import WEIGHTS, Cliques
from .command import SCRATCH, Owatree, Run
from .markdown import figure, proved, table
from .plain import SEEDS, mean_time

IMPORTANCE = "0.3,0.25,0.2,0.15,0.1"
# What the capacity below becomes when all scenarios are equally important.
CAPACITY_SHAPE = "0.36,0.28,0.2,0.12,0.04"


def write_capacity() -> Path:
    """A concave function of the summed importance, which is submodular."""
    shares = {f"s{i}": Decimal(share) for i, share in enumerate(IMPORTANCE.split(","), 1)}
    lines = ["subset,capacity"]
    for size in range(1, len(shares) + 1):
        for subset in combinations(shares, size):
            lines.append(f"{'+'.join(subset)},{1 - (1 - sum(shares[s] for s in subset)) ** 2}")
    path = SCRATCH / "capacity.csv"
    path.write_text("\n".join(lines) + "\n")
    return path


def compare(owatree: Owatree, cap: float) -> Iterator[str]:
    instances = [Cliques(60, WEIGHTS[5]).instance(owatree, seed) for seed in SEEDS]
    usual = ("--weights", WEIGHTS[5])
    cases = [
        ("Regret", (*usual, "--regret"), WEIGHTS[5]),
        ("Maximising", (*usual, "--maximize"), WEIGHTS[5]),
        ("Leximax", ("--weights", "leximax"), "worst"),
        (f"WOWA, importance {IMPORTANCE}", (*usual, "--importance", IMPORTANCE), WEIGHTS[5]),
        ("Submodular capacity", ("--capacity", str(write_capacity())), CAPACITY_SHAPE),
    ]

    def solve_all(*options: str) -> list[Run]:
        return [owatree.solve_repeatedly(i, "--time-limit", cap, *options) for i in instances]

    def rows() -> Iterator[list[object]]:
        for name, options, shape in cases:
            runs, plain_runs = solve_all(*options), solve_all("--weights", shape)
            seconds, plain = (mean(run.seconds for run in each) for each in (runs, plain_runs))
            figures = map(figure, (seconds, plain, seconds / plain))
            yield [name, shape, proved(runs), *figures]

    yield "Cliques of n = 60, p = 5, seeds 1 to 5.\n"
    header = ["Criterion", "Plain weights", "Proved", "Mean s", "Plain s", "Ratio"]
    yield from table(header, rows())
    yield ""
    yield from mean_time(owatree, cap, Cliques(30, "1,2,3,4,5,6,7,8"))
