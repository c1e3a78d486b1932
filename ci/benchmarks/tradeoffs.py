"""Fronts, budgets, sensitivity and samples, each beside the plain solves that it saves."""

import json
import math
import random
import subprocess
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from statistics import median
from typing import Any

from .command import ROOT, SCRATCH, Owatree, WrongAnswerError
from .markdown import figure, proved, table

DATA = ROOT.parent / "shared" / "data"
SEEDS = (1, 2, 3)
PATHS = ("--root", 1, "--objective", "paths")
# The loop of budgets is timed on at most so many points.
LOOPED = 300


def result(owatree: Owatree, verb: str, instance: Path, *options: object) -> dict[str, Any]:
    command = [str(owatree.binary), verb, str(instance), "--json", *map(str, options)]
    return dict(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def loop_seconds(owatree: Owatree, instance: Path, points: list[Any], *options: object) -> float:
    """One solve for each point, with budgets on all scenarios but the first. It is given the
    points, and so proves less than a real loop would."""
    sample, seconds = points[:: math.ceil(len(points) / LOOPED)], 0.0
    for first, *others in (point["totals"] for point in sample):
        budgets = [f"--budget=s{at}={total}" for at, total in enumerate(others, 2)]
        run = owatree.solve(instance, *options, *budgets)
        run.check(first, f"{instance.stem} with {budgets}")
        seconds += run.seconds
    return seconds * len(points) / len(sample)


def fronts(owatree: Owatree, cap: float) -> Iterator[str]:
    def row(name: str, instance: Path, *options: object) -> list[object]:
        front = result(owatree, "front", instance, "--time-limit", cap, *options)
        points, published = front["points"], instance.with_suffix(".front.csv")
        found = [",".join(map(str, point["totals"])) for point in points]
        if published.exists() and found != published.read_text().split()[1:]:
            raise WrongAnswerError(f"{name}: the front is not the published one")
        loop = loop_seconds(owatree, instance, points, *options)
        count = f"{len(points):,}" + ", not all" * (front["status"] != "optimal")
        return [name, count, figure(front["seconds"]), figure(loop)]

    def rows() -> Iterator[list[object]]:
        for published in sorted(DATA.glob("fronts/*.front.csv"), key=lambda it: it.stat().st_size):
            name = published.name.removesuffix(".front.csv")
            yield row(f"`{name}`", published.with_name(f"{name}.csv"))
        for family, nodes in (("anticorrelated", 9), ("anticorrelated", 12), ("clique", 16)):
            for seed in SEEDS:
                yield row(f"`{family} {nodes} 3 {seed}`", owatree.generate(family, nodes, 3, seed))
        clique = owatree.generate("clique", 25, 2, 1)
        yield row("`clique 25 2 1`, paths", clique, *PATHS)
        yield row("`clique 25 2 1`, degree 3", clique, "--max-degree", 3)

    yield from table(["Network", "Points", "`front` s", "A solve for each point, s"], rows())


def factor_samples(nodes: int, count: int, seed: int) -> Path:
    """Each cost is a link's own level, moved by three factors that all share and by noise."""
    draw = random.Random(seed)
    factors = [[draw.gauss() for _ in range(3)] for _ in range(count)]
    lines = ["source,target," + ",".join(f"s{at}" for at in range(1, count + 1))]
    for one, other in combinations(range(nodes), 2):
        level, loads = draw.uniform(10, 100), [draw.gauss(0, 0.3) for _ in range(3)]
        moves = (sum(map(float.__mul__, loads, it)) + draw.gauss(0, 0.1) for it in factors)
        lines.append(f"{one},{other}," + ",".join(f"{level * math.exp(it):.2f}" for it in moves))
    path = SCRATCH / f"factors-{nodes}-{count}-{seed}.csv"
    path.write_text("\n".join(lines) + "\n")
    return path


def budgets(owatree: Owatree) -> list[object]:
    plain, limited = [], []
    for instance in (owatree.generate("clique", 100, 4, seed) for seed in SEEDS):
        plain.append(owatree.solve_repeatedly(instance, "--scenarios", "s1,s2,s3").seconds)
        least = owatree.solve(instance, "--scenarios", "s4").value or 0
        free = result(owatree, "solve", instance, "--budget", "s4=1e9")["budgets"]["s4"]
        for share in (0.02, 0.1, 0.5, 0.9):
            budget = f"--budget=s4={least + share * (free - least):.0f}"
            limited.append(owatree.solve_repeatedly(instance, budget))
    slowest = figure(max(run.seconds for run in limited))
    name = "A budget on a fourth column, `clique 100 4`"
    return [name, proved(limited), slowest, f"{figure(median(plain))} without it"]


def sensitivity(owatree: Owatree, name: str, instance: Path, *options: object) -> list[object]:
    plan, loop = result(owatree, "solve", instance, "--sensitivity", *options), 0.0
    links = [link for link in plan["sensitivity"] if "bound" not in link]
    for link in (link for link in links if link["value"] is not None):
        rule = "--forbid" if link["used"] else "--require"
        run = owatree.solve(instance, *options, rule, link["row"])
        run.check(link["value"], f"{name} with {rule} {link['row']}")
        loop += run.seconds
    count = f"{len(links)} of {len(plan['sensitivity'])}"
    return [name, count, figure(plan["stats"]["seconds"]), f"{figure(loop)} for a solve a link"]


def others(owatree: Owatree, cap: float) -> Iterator[str]:
    def samples(name: str, instances: list[Path]) -> list[object]:
        options = ("--weights", "cvar:0.95", "--time-limit", min(cap, 5))
        runs = [owatree.solve(instance, *options) for instance in instances]
        gap = max(run.gap or 0 for run in runs)
        seconds = figure(max(run.seconds for run in runs))
        return [f"`cvar:0.95`, {name}", proved(runs), seconds, f"A gap of {gap:.0%}" * (gap > 0)]

    def rows() -> Iterator[list[object]]:
        yield budgets(owatree)
        if (mesh := DATA / "mesh" / "grenoble-channels16.csv").exists():
            yield sensitivity(owatree, "`--sensitivity`, Grenoble", mesh)
            yield sensitivity(owatree, "The same for paths", mesh, "--root", 47, *PATHS[2:])
        yield samples("three shared factors", [factor_samples(30, 2000, seed) for seed in SEEDS])
        for family in ("geometric", "correlated", "clique"):
            instances = [owatree.generate(family, 30, 2000, seed) for seed in SEEDS]
            yield samples(f"`{family} 30 2000`", instances)

    yield from table(["Work", "Proved", "Slowest s", "Beside"], rows())
