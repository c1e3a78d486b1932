"""The paper's own figures, and the claims that docs/paper.md makes against them."""

import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from .cliques import OPTIMA, WEIGHTS, Cliques
from .command import Owatree
from .markdown import figure, proved, table

# The most nodes at which `mip` must beat the paper, by number of scenarios.
MIP_NODES = {3: 60, 5: 30, 10: 15}


def read_figures() -> dict[Cliques, dict[str, str]]:
    """The means in the tables of Galand and Spanjaard, with `-` where they give none."""
    with Path(__file__).with_name("paper-figures.tsv").open(newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {Cliques(int(row["n"]), row["weights"]): row for row in rows}


PUBLISHED = read_figures()


def is_hurwicz(cliques: Cliques) -> bool:
    return ",0," in cliques.weights


def claims() -> Iterator[tuple[Cliques, str]]:
    """Each class, with a method that must prove it in less than the paper's mean time."""
    for cliques in OPTIMA["paper"]:
        if not is_hurwicz(cliques) and cliques.nodes <= MIP_NODES[cliques.scenarios]:
            yield cliques, "mip"
    yield Cliques(30, WEIGHTS[3]), "bb-image"
    yield Cliques(30, WEIGHTS[3]), "bb-linear"
    for cliques in PUBLISHED:
        if is_hurwicz(cliques) and cliques.nodes == 15:
            yield cliques, "bb-image"


def proofs(owatree: Owatree, seeds: range, failures: list[str]) -> Iterator[str]:
    def rows() -> Iterator[list[object]]:
        for cliques, method in claims():
            theirs = float(PUBLISHED[cliques][method.replace("-", "_") + "_s"])
            options = ("--method", method, "--time-limit", theirs * len(seeds))
            runs = [cliques.solve(owatree, seed, *options) for seed in seeds]
            for seed, run in zip(seeds, runs, strict=True):
                reference = cliques.solve(owatree, seed)
                run.check(reference.value or 0, f"{cliques}, seed {seed}, {method} against auto")
            ours = mean(run.seconds for run in runs)
            if not all(run.proved for run in runs) or ours >= theirs:
                failures.append(f"{method} on {cliques}")
            yield [cliques, f"`{method}`", proved(runs), figure(ours), theirs]

    return table(["Class", "Method", "Proved", "Mean s", "Paper's s"], rows())
