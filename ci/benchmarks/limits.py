"""Path costs and limits: the Grenoble mesh beside HiGHS, and generated networks."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from .command import ROOT, Owatree, Run
from .markdown import figure, table
from .peers import ask

MESH = ROOT.parent / "shared" / "data" / "mesh"
GENERATED_SECONDS = 5
TRACE = MESH / "raw" / "grenoble.k7.gz"
TRACE_OPTIONS = ["--exclude", "7,35", "--root", "47", "--objective", "paths"]
# Further options, and the optimum, which HiGHS proved on the model of `owatree export`.
TRACE_RULES = {"--weights worst --max-stretch 1.1": 37_964, "--directed up": 3_586_585 / 136}


@dataclass(frozen=True)
class Rules:
    """An objective and its limits, where 0 is no limit."""

    objective: str
    depth: int
    children: int

    def options(self, root: str) -> list[object]:
        options: list[object] = ["--objective", self.objective, "--root", root]
        for flag, limit in (("--max-depth", self.depth), ("--max-children", self.children)):
            options += [flag, limit] if limit else []
        return options

    def cells(self) -> list[object]:
        return [self.objective, self.depth or "", self.children or ""]


# The arguments of `owatree generate`, and the depth and child limits.
Network = tuple[str, tuple[int, ...], int, int]
GENERATED: list[Network] = [
    ("geometric", (30, 5), 3, 0),
    ("geometric", (50, 3), 4, 4),
    ("clique", (30, 5), 4, 3),
    ("clique", (600, 1), 3, 0),
    ("sparse", (70, 280, 5), 11, 0),
    ("sparse", (100, 400, 5), 5, 4),
    ("sparse", (200, 800, 3), 6, 4),
    ("sparse", (1000, 4000, 3), 8, 4),
    ("sparse", (10_000, 40_000, 3), 11, 4),
    ("sparse", (100_000, 400_000, 3), 14, 4),
]
# Searches of some seconds, which are mostly branching.
SHARED: list[tuple[Network, str]] = [
    (("clique", (35, 5), 4, 3), "links"),
    (("sparse", (100, 400, 5), 5, 4), "links"),
    (("sparse", (130, 520, 5), 5, 4), "paths"),
]
SEEDS = (1, 2, 3)
OBJECTIVES = ("links", "paths")
HEADER = ["Network", "Objective", "Depth", "Children"]


def shape(weights: str) -> str:
    """The name of the same weights on the command line, up to their scale."""
    entries = weights.split(",")
    return f"worst:{entries.count('1')}" if "0" in entries else "decreasing"


def race(owatree: Owatree, row: dict[str, str], cap: float, with_highs: bool) -> list[object]:
    rules = Rules(row["objective"], int(row["max_depth"]), int(row["max_children"]))
    instance = MESH / row["file"]
    options = [*rules.options(row["root"]), "--weights", row["weights"]]
    ours = owatree.solve_repeatedly(instance, *options, "--time-limit", cap)
    ours.check(int(row["optimum"]), f"{instance.stem} {options}")
    if with_highs:
        model = owatree.write("model.mps", "export", instance, "--to", "mps", *options)
        answer = ask("HiGHS", model, cap)
        if answer["value"] is not None:
            ours.check(round(answer["value"]), f"{instance.stem} {options}, against HiGHS")
        shown = figure(answer["seconds"]) if answer["proved"] else f"over {cap:g}"
    else:
        shown = row["highs_seconds"]
    return [
        instance.stem.removeprefix("grenoble-"),
        shape(row["weights"]),
        *rules.cells(),
        f"{int(row['optimum']):,}",
        figure(ours.seconds) if ours.proved else f"over {cap:g}",
        shown,
    ]


def prove_on_trace(owatree: Owatree, rules: str, optimum: float, cap: float) -> list[object]:
    run = owatree.solve_repeatedly(TRACE, *TRACE_OPTIONS, *rules.split(), "--time-limit", cap)
    run.check(optimum, f"{TRACE.name} {rules}")
    return [
        f"`{rules}`",
        f"{optimum:,.2f}",
        figure(run.seconds) if run.proved else f"over {cap:g}",
    ]


def mesh(owatree: Owatree, cap: float, with_highs: bool) -> Iterator[str]:
    optima = MESH / "optima.tsv"
    if not optima.exists():
        yield f"Skipped: {optima} is not there."
        return
    with optima.open(newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["root"]]
    source = "on the model of `owatree export`" if with_highs else "as listed with the optima"
    yield f"Seconds to a proof on one thread; HiGHS's {source}.\n"
    header = ["Scenarios", "Weights", "Objective", "Depth", "Children", "Optimum"]
    yield from table(
        [*header, "owatree", "HiGHS"],
        (race(owatree, row, cap, with_highs) for row in rows),
    )
    yield f"\nThe trace, with `{' '.join(TRACE_OPTIONS)}`.\n"
    yield from table(
        ["Options", "Optimum", "Seconds"],
        (prove_on_trace(owatree, rules, optimum, cap) for rules, optimum in TRACE_RULES.items()),
    )


def first_node(instance: Path) -> str:
    with instance.open(newline="") as file:
        return next(csv.DictReader(file))["source"]


def solve_generated(
    owatree: Owatree, network: Network, objective: str, seed: int, *options: object
) -> Run:
    family, sizes, depth, children = network
    instance = owatree.generate(family, *sizes, seed)
    rules = Rules(objective, depth, children).options(first_node(instance))
    return owatree.solve(instance, *rules, *options)


def cells(network: Network, objective: str) -> list[object]:
    family, sizes, depth, children = network
    return [f"`{' '.join(map(str, (family, *sizes)))}`", *Rules(objective, depth, children).cells()]


def outcome(run: Run) -> str:
    if run.proved:
        return f"{figure(run.seconds)} s"
    return run.status if run.gap is None else f"{run.gap:.2%}"


def generated(owatree: Owatree, cap: float) -> Iterator[str]:
    limit = ("--time-limit", min(cap, GENERATED_SECONDS))

    def rows() -> Iterator[list[object]]:
        for network, objective in product(GENERATED, OBJECTIVES):
            runs = [solve_generated(owatree, network, objective, seed, *limit) for seed in SEEDS]
            yield [*cells(network, objective), ", ".join(map(outcome, runs))]

    yield f"Rooted at the file's first node, with `--time-limit {limit[1]:g}`.\n"
    yield from table([*HEADER, "Proof or gap, by seed"], rows())


def threads(owatree: Owatree, cap: float) -> Iterator[str]:
    pairs: list[tuple[float, float]] = []

    def rows() -> Iterator[list[object]]:
        for network, objective in SHARED:
            own = []
            for seed in SEEDS:
                options = ("--time-limit", cap, "--threads")
                one, two = (
                    solve_generated(owatree, network, objective, seed, *options, count)
                    for count in (1, 2)
                )
                if one.proved and two.proved and one.value is not None:
                    two.check(one.value, f"{network}, seed {seed}, two threads")
                    own.append((one.seconds, two.seconds))
            pairs.extend(own)
            sums = [figure(sum(pair[side] for pair in own)) for side in (0, 1)]
            yield [*cells(network, objective), f"{len(own)} of {len(SEEDS)}", *sums]

    yield from table([*HEADER, "Proved", "One thread, s", "Two threads, s"], rows())
    if pairs:
        gain = sum(one for one, _ in pairs) / sum(two for _, two in pairs)
        yield f"\nSpeed-up over the proved seeds: {figure(gain)}."
