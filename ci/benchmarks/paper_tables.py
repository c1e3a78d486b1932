"""Runs the paper's experiments and rewrites the results in docs/paper.md."""

import argparse
import math
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from statistics import mean, stdev

from .cliques import Cliques
from .command import ROOT, Owatree, Run, WrongAnswerError
from .markdown import figure, processor, table
from .paper_checks import PUBLISHED, is_hurwicz, proofs

PAGE = ROOT / "docs" / "paper.md"
MARKER = "<!-- ci/paper-tables writes the rest of this page. -->\n"
PAPER_SAMPLE = 30
MOST_STANDARD_ERRORS = 3
STOP_AFTER_COLOURING = ("--method", "bb-image", "--node-limit", "1")
NO_SHAVING = ("--no-shaving", "--start-trees", "0")
# Each column's title, its name in paper-figures.tsv, and its flags.
SOLVES = [
    ("Bare MIP", "bare_mip_s", ("--method", "mip", "--no-preprocessing", *NO_SHAVING)),
    ("`mip`", "mip_s", ("--method", "mip")),
    ("`bb-image`", "bb_image_s", ("--method", "bb-image")),
    ("`bb-linear`", "bb_linear_s", ("--method", "bb-linear")),
]


def beside(ours: float, cliques: Cliques, column: str) -> str:
    shown = figure(ours) if column.endswith("_s") else f"{ours:.1f}"
    return f"{shown} ({PUBLISHED[cliques][column]})"


def colouring(runs: list[Run], cliques: Cliques, phase: str, prefix: str) -> list[str]:
    """The blue, red and seconds cells of a phase."""
    cells = [
        beside(mean(run.stats[phase][colour] for run in runs), cliques, f"{prefix}_{colour}")
        for colour in ("blue", "red")
    ]
    return [*cells, beside(mean(run.seconds for run in runs), cliques, f"{prefix}_s")]


class Experiments:
    def __init__(self, owatree: Owatree, seeds: int, cap: float) -> None:
        self.owatree = owatree
        self.seeds = range(1, seeds + 1)
        self.cap = cap
        self.failures: list[str] = []

    def preprocessing_row(self, cliques: Cliques) -> list[object]:
        options = (*STOP_AFTER_COLOURING, *NO_SHAVING)
        runs = [cliques.solve(self.owatree, seed + 1, *options) for seed in range(PAPER_SAMPLE)]
        red = [run.stats["preprocessing"]["red"] for run in runs]
        # Both means come from samples of this size; the paper's spread is taken to be ours.
        error = stdev(red) * math.sqrt(2 / PAPER_SAMPLE)
        distance = (mean(red) - float(PUBLISHED[cliques]["pp_red"])) / error
        if abs(distance) > MOST_STANDARD_ERRORS:
            self.failures.append(f"the red count of {cliques}")
        return [cliques, *colouring(runs, cliques, "preprocessing", "pp"), f"{distance:+.1f}"]

    def shaving_cells(self, cliques: Cliques, *options: str) -> list[str]:
        options += STOP_AFTER_COLOURING
        runs = [cliques.solve(self.owatree, seed, *options) for seed in self.seeds]
        return colouring(runs, cliques, "shaving", "sh")

    def solve_cell(self, cliques: Cliques, column: str, *options: str) -> str:
        if PUBLISHED[cliques][column] == "-":
            return ""
        seconds = []
        for seed in self.seeds:
            run = cliques.solve(self.owatree, seed, "--time-limit", self.cap, *options)
            if not run.proved:
                return f"stopped ({PUBLISHED[cliques][column]})"
            seconds.append(run.seconds)
        return beside(mean(seconds), cliques, column)

    def falling_row(self, cliques: Cliques) -> list[object]:
        solves = [self.solve_cell(cliques, column, *flags) for _, column, flags in SOLVES]
        return [cliques.nodes, *self.shaving_cells(cliques), *solves]

    def hurwicz_row(self, cliques: Cliques) -> list[object]:
        solve = self.solve_cell(cliques, "bb_image_s", "--method", "bb-image", "--no-preprocessing")
        alpha = cliques.weights.partition(",")[0]
        shaving = self.shaving_cells(cliques, "--no-preprocessing")
        return [cliques.scenarios, alpha, cliques.nodes, *shaving, solve]

    def results(self) -> Iterator[str]:
        falling = [cliques for cliques in PUBLISHED if not is_hurwicz(cliques)]
        sample = f"seeds 1 to {len(self.seeds)}"
        yield f"\nMeasured on one core of: {processor()}.\n"
        yield f"### Proofs\n\nMeans over {sample}. Every optimum agrees with `auto`.\n"
        yield from proofs(self.owatree, self.seeds, self.failures)

        yield f"\n### Preprocessing\n\nMeans over seeds 1 to {PAPER_SAMPLE}. The last column is our"
        yield "red count less the paper's, in standard errors of that difference.\n"
        header = ["Class", "Blue", "Red", "Seconds", "Difference"]
        yield from table(header, map(self.preprocessing_row, falling))

        yield f"\n### Shaving and solving\n\nMeans over {sample}, in seconds from the start."
        yield f"`stopped` means that some seed had no proof after {self.cap:g} s."
        yield "A cell is empty where the paper has no figure."
        for weights, classes in groupby(falling, key=lambda cliques: cliques.weights):
            yield f"\nWeights {weights.replace(',', ', ')}:\n"
            header = ["n", "Blue", "Red", "Shaving", *(title for title, _, _ in SOLVES)]
            yield from table(header, map(self.falling_row, classes))
        yield "\nHurwicz weights, with `--no-preprocessing` as in the paper:\n"
        header = ["p", "Weight on the worst", "n", "Blue", "Red", "Shaving", "`bb-image`"]
        yield from table(header, map(self.hurwicz_row, filter(is_hurwicz, PUBLISHED)))


def main() -> None:
    parser = argparse.ArgumentParser(prog="ci/paper-tables", description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="seeds to a timed class (default: 5)")
    parser.add_argument("--cap", type=float, default=2, help="seconds to a solve (default: 2)")
    parser.add_argument("--binary", type=Path, help="time this owatree, not a fresh build")
    arguments = parser.parse_args()
    owatree = Owatree(arguments.binary.resolve()) if arguments.binary else Owatree.build()

    experiments = Experiments(owatree, arguments.seeds, arguments.cap)
    page = PAGE.read_text().partition(MARKER)[0] + MARKER
    for line in experiments.results():
        print(line, flush=True)
        page += line + "\n"
    PAGE.write_text(page)
    if experiments.failures:
        sys.exit("not reproduced: " + "; ".join(experiments.failures))


if __name__ == "__main__":
    try:
        main()
    except WrongAnswerError as error:
        sys.exit(f"wrong answer: {error}")
