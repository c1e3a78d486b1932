"""Small problems on which a search can stall: by their criterion, their ties or their numbers."""

import csv
from collections.abc import Iterator
from pathlib import Path

from .command import ROOT, SCRATCH, Owatree, Run
from .markdown import figure, table
from .plain import HEADER, SEEDS

CASES = ROOT / "host" / "tests" / "solve" / "slow"
# What each cost is multiplied by, and what is then added.
RESCALINGS = [(100_000, 0), (1, 1_000_000), (1920, 128)]
RESCALED = [
    (("clique", 20, 10), "worst"),
    (("ties", 20, 10), "worst"),
    (("clique", 15, 12), "median"),
    (("anticorrelated", 30, 3), "decreasing"),
]


def cases(owatree: Owatree, cap: float) -> Iterator[list[object]]:
    with (CASES / "answers.tsv").open() as answers:
        for row in csv.DictReader(answers, delimiter="\t"):
            name = row["file"]
            options = ["--time-limit", min(cap, 10), *row["options"].split()]
            run = owatree.solve_repeatedly(CASES / name, *options)
            run.check(float(row["optimum"]), name)
            yield [f"`{name}`", outcome(run)]


def medians(owatree: Owatree) -> Iterator[list[object]]:
    for seed in SEEDS:
        instance = owatree.generate("sparse", 40, 120, 24, seed)
        run = owatree.solve(instance, "--weights", "median", "--time-limit", 10)
        work = f"`sparse 40 120 24 {seed}`, median, 10 s"
        yield [work, outcome(run)]


def outcome(run: Run) -> str:
    if run.proved:
        return f"proved in {figure(run.seconds)} s"
    return "no tree" if run.gap is None else f"a gap of {figure(100 * run.gap)}%"


def rescale(instance: Path, factor: int, offset: int) -> Path:
    header, *links = csv.reader(instance.read_text().splitlines())
    rows = [[*link[:2], *(int(cost) * factor + offset for cost in link[2:])] for link in links]
    path = SCRATCH / "rescaled.csv"
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def units(owatree: Owatree, cap: float) -> Iterator[list[object]]:
    for (family, nodes, scenarios), weights in RESCALED:
        name = f"`{family} {nodes} {scenarios}`, {weights}"
        options = ("--weights", weights, "--time-limit", cap)
        counts = [0] * (1 + len(RESCALINGS))
        for seed in SEEDS:
            instance = owatree.generate(family, nodes, scenarios, seed)
            plain = owatree.solve(instance, *options)
            counts[0] += plain.stats["nodes"]
            for column, (factor, offset) in enumerate(RESCALINGS, 1):
                run = owatree.solve(rescale(instance, factor, offset), *options)
                if plain.proved and plain.value is not None:
                    run.check(plain.value * factor + offset * (nodes - 1), f"{name}, seed {seed}")
                counts[column] += run.stats["nodes"]
        yield [name, *map(figure, counts)]


def compare(owatree: Owatree, cap: float) -> Iterator[str]:
    yield from table(HEADER, [*cases(owatree, cap), *medians(owatree)])
    yield "\nNodes over seeds 1 to 5, with each cost changed.\n"
    changes = [f"Times {factor:,} plus {offset:,}" for factor, offset in RESCALINGS]
    yield from table(["Instances", "As it is", *changes], units(owatree, cap))
