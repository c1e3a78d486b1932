"""Measures the planner, linked from C and run under QEMU, on the rooted Grenoble rows."""

import csv
import gzip
import json
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean

from .command import ROOT, Owatree, WrongAnswerError

MESH = ROOT.parent / "shared" / "data" / "mesh"
MEASURE = ROOT / "firmware" / "c" / "tests" / "measure.c"

OBJECTIVES = {
    "links": "OWATREE_SUM_LINKS",
    "paths": "OWATREE_SUM_PATHS",
    "energy": "OWATREE_ENERGY",
}
RECEIVE_COST = 128

Parents = dict[int, int]


@dataclass(frozen=True)
class Case:
    """A row of optima.tsv, with its network."""

    costs: dict[tuple[int, int], list[int]]
    objective: str
    root: int
    max_depth: int
    max_children: int
    weights: list[int]
    optimum: float

    @property
    def nodes(self) -> set[int]:
        return {node for ends in self.costs for node in ends}

    def header(self) -> str:
        sizes = {
            "NODES": len(self.nodes),
            "LINKS": len(self.costs),
            "SCENARIOS": len(self.weights),
            "ROOT": self.root,
            "MAX_DEPTH": self.max_depth,
            "MAX_CHILDREN": self.max_children,
            "OBJECTIVE": OBJECTIVES[self.objective],
        }
        tables = {
            "int64_t weights[]": map(str, self.weights),
            "uint16_t ends[][2]": (f"{{{a}, {b}}}" for a, b in self.costs),
            "uint16_t costs[]": (str(cost) for row in self.costs.values() for cost in row),
        }
        lines = ["#include <stdint.h>", *(f"#define {name} {n}" for name, n in sizes.items())]
        lines += [
            f"static const {name} = {{{', '.join(items)}}};" for name, items in tables.items()
        ]
        return "\n".join(lines) + "\n"

    def excess(self, parents: Parents) -> float | None:
        """Over the optimum, by the file's own costs. None unless every node has a route."""
        if len(parents) < len(self.nodes) - 1:
            return None
        totals = [0] * len(self.weights)
        energies = dict.fromkeys(self.nodes, 0.0)
        for start in parents:
            path = [start]
            while path[-1] != self.root:
                path.append(parents[path[-1]])
            children = sum(parent == path[1] for parent in parents.values())
            if 0 < self.max_depth < len(path) - 1 or 0 < self.max_children < children:
                raise WrongAnswerError(f"a plan breaks a limit at node {start}")
            hops = list(pairwise(path))
            for a, b in hops if self.objective == "paths" else hops[:1]:
                row = self.costs.get((a, b)) or self.costs[b, a]
                totals = [total + cost for total, cost in zip(totals, row, strict=True)]
            for a, b in hops:
                energies[a] += fmean(self.costs.get((a, b)) or self.costs[b, a])
                energies[b] += RECEIVE_COST
        if self.objective == "energy":
            del energies[self.root]
            return (max(energies.values()) + fmean(energies.values())) / 2 / self.optimum - 1
        ranked = zip(self.weights, sorted(totals, reverse=True), strict=True)
        return sum(weight * total for weight, total in ranked) / self.optimum - 1


@dataclass(frozen=True)
class Trial:
    """What planning for a case cost, and each whole plan's instruction count and excess."""

    case: Case
    plans: list[tuple[int, float]]
    counts: dict[str, int]

    def excess_after(self, instructions: int) -> float:
        return [float("inf"), *(excess for at, excess in self.plans if at <= instructions)][-1]


def read_costs(path: Path) -> dict[tuple[int, int], list[int]]:
    with path.open(newline="") as file:
        rows = [[int(cell) for cell in row] for row in list(csv.reader(file))[1:]]
    return {(row[0], row[1]): row[2:] for row in rows}


def rooted_cases() -> Iterator[Case]:
    with (MESH / "optima.tsv").open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if row["root"]:
                yield Case(
                    read_costs(MESH / row["file"]),
                    row["objective"],
                    int(row["root"]),
                    int(row["max_depth"]),
                    int(row["max_children"]),
                    [int(weight) for weight in row["weights"].split(",")],
                    int(row["optimum"]),
                )


def energy_case(owatree: Owatree, network: Path, root: int) -> Case:
    """With the host's best value under the default weights."""
    options = ["--root", root, "--objective", "energy", "--receive-cost", RECEIVE_COST]
    costs, best = read_costs(network), owatree.solve(network, *options, "--time-limit", 5)
    weights = [1] * len(next(iter(costs.values())))
    return Case(costs, "energy", root, 0, 0, weights, best.value or 0)


def run(case: Case) -> Trial:
    with tempfile.TemporaryDirectory() as directory:
        program = Path(directory) / "measure"
        (Path(directory) / "network.h").write_text(case.header())
        subprocess.run(
            [ROOT / "ci" / "c", "--link", program, MEASURE, f"-I{directory}"], check=True
        )
        output = subprocess.check_output([ROOT / "ci" / "c", "--run", program], text=True)
    plans, counts = [], {}
    for name, count, *routes in map(str.split, output.splitlines()):
        if name != "plan":
            counts[name] = int(count)
            continue
        pairs = (route.split(":") for route in routes)
        excess = case.excess({int(node): int(parent) for node, parent in pairs})
        if excess is not None:
            plans.append((int(count), excess))
    return Trial(case, plans, counts)


def replay(owatree: Owatree, device: Path) -> list[float]:
    """The excess of each plan that the board makes of the trace's first 8 sweeps."""
    trace = MESH / "raw" / "grenoble.k7.gz"
    with gzip.open(trace, "rt") as file:
        rows = list(csv.DictReader(file.readlines()[1:]))
    starts = [b["datetime"] for a, b in pairwise(rows) if int(b["channel"]) < int(a["channel"])]
    case = next(rooted_cases())
    command = [str(owatree.binary), "route", str(trace), "--json", "--device", str(device)]
    command += ["--root", str(case.root), "--objective", case.objective]
    command += ["--exclude", "7,35", "--until", starts[7]]
    excesses = []
    for line in subprocess.run(command, check=True, capture_output=True).stdout.splitlines():
        parents = json.loads(line)["parents"]
        excess = case.excess({int(node): int(parent) for node, parent in parents.items()})
        excesses.append(float("inf") if excess is None else excess)
    return excesses
