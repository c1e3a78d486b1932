"""What it costs to write and to check a certificate, beside the plain solve."""

import csv
import json
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from .cliques import OPTIMA
from .command import SCRATCH, Owatree, WrongAnswerError
from .limits import MESH, Rules
from .markdown import figure, table

REPEATS = 5


@dataclass(frozen=True)
class Cost:
    """Seconds to solve, to solve with a certificate and to check it; and its size."""

    inner: list[float]
    whole: list[float]
    kilobytes: float


def timed(owatree: Owatree, arguments: list[object], optimum: float) -> tuple[float, float]:
    """The seconds that the command reports, and those that all of it takes."""
    command = [str(owatree.binary), *map(str, arguments), "--json"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    whole = time.perf_counter() - start
    result = json.loads(done.stdout) if done.returncode == 0 else {}
    if result.get("status") != "optimal" or abs(result["value"] - optimum) > 1e-6 * optimum:
        raise WrongAnswerError(f"{' '.join(command)} does not prove {optimum}: {done.stderr}")
    return result["stats"]["seconds"], whole


def measure(owatree: Owatree, instance: Path, options: list[object], optimum: float) -> Cost:
    proof = SCRATCH / "certificate.txt"
    certified = [instance, *options, "--certificate", proof]
    commands = [["solve", instance, *options], ["solve", *certified], ["check", *certified]]
    # In turns, so that a busy spell slows all three alike.
    runs = [[timed(owatree, command, optimum) for command in commands] for _ in range(REPEATS)]
    inner, whole = ([median(run[at][kind] for run in runs) for at in range(3)] for kind in (0, 1))
    return Cost(inner, whole, proof.stat().st_size / 1000)


def paper(owatree: Owatree) -> list[Cost]:
    return [
        measure(owatree, cliques.instance(owatree, seed), ["--weights", cliques.weights], optimum)
        for cliques, optima in OPTIMA["paper"].items()
        for seed, optimum in optima.items()
    ]


def mesh(owatree: Owatree, has_limits: bool) -> list[Cost]:
    with (MESH / "optima.tsv").open(newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    costs = []
    for row in rows:
        rules = Rules(row["objective"], int(row["max_depth"]), int(row["max_children"]))
        if has_limits == bool(rules.depth or rules.children):
            options = [*(rules.options(row["root"]) if row["root"] else []), "--weights"]
            options.append(row["weights"])
            costs.append(measure(owatree, MESH / row["file"], options, int(row["optimum"])))
    return costs


def cells(times: list[list[float]]) -> list[str]:
    """The summed seconds, then each ratio of the sums with the worst single one."""
    sums = [sum(each[at] for each in times) for at in range(3)]
    ratios = [sums[at + 1] / sums[at] for at in range(2)]
    worst = [max(each[at + 1] / each[at] for each in times) for at in range(2)]
    shown = [f"{ratio:.2f} ({most:.2f})" for ratio, most in zip(ratios, worst, strict=True)]
    return [*map(figure, sums), *shown]


def compare(owatree: Owatree, _cap: float) -> Iterator[str]:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    sets = {"`paper`": paper(owatree)}
    if MESH.exists():
        sets["Mesh, no limits"] = mesh(owatree, has_limits=False)
        sets["Mesh, limits"] = mesh(owatree, has_limits=True)
    else:
        yield f"The mesh is skipped: {MESH} is not there.\n"
    header = ["Rows", "Solve s", "Certify s", "Check s", "Certify / solve", "Check / certify"]
    yield f"Sums of each row's median of {REPEATS} runs, and the worst row's ratio in brackets.\n"
    yield "Without reading the input or saving the certificate:\n"
    yield from table(header, ([name, *cells([c.inner for c in of])] for name, of in sets.items()))
    yield "\nThe whole commands:\n"
    yield from table(header, ([name, *cells([c.whole for c in of])] for name, of in sets.items()))
    yield ""
    sizes = {name: [cost.kilobytes for cost in costs] for name, costs in sets.items()}
    yield from table(
        ["Rows", "Count", "Median kB", "Largest kB"],
        ([name, len(kb), figure(median(kb)), figure(max(kb))] for name, kb in sizes.items()),
    )
