"""Energy and limits on load, beside general solvers on the exported model."""

from collections.abc import Iterator
from pathlib import Path

from . import sites
from .command import Owatree, Run
from .markdown import figure, table
from .peers import ask

ENERGY = ["--root", 0, "--objective", "energy", "--receive-cost", 128]
PEER_SECONDS = 30


def network(owatree: Owatree, shape: str, nodes: int, seed: int) -> Path:
    trace, name = sites.trace(shape, nodes, 1, seed), f"{shape}-{nodes}-{seed}.csv"
    return owatree.write(name, "convert", trace, "--hopping", "--max-cost", 512)


def outcome(run: Run) -> str:
    if run.proved:
        return f"{figure(run.value or 0)}, proved in {figure(run.seconds)} s"
    return f"{figure(run.value or 0)}, a gap of {run.gap:.1%}"


def race(owatree: Owatree, instance: Path, peer: str, *options: object) -> list[str]:
    ours = owatree.solve(instance, *options, "--time-limit", 3)
    theirs = ask(
        peer, owatree.write("relays.mps", "export", instance, *options, "--to", "mps"), PEER_SECONDS
    )
    if theirs["proved"] and theirs["value"] is not None:
        ours.check(theirs["value"], instance.name)
    found = "No tree" if theirs["value"] is None else figure(theirs["value"])
    ending = f"proved in {figure(theirs['seconds'])} s" if theirs["proved"] else "not proved"
    return [instance.stem, outcome(ours), f"{found}, {ending}"]


def tightest_load(owatree: Owatree, instance: Path) -> int:
    """The least limit that has a tree: the least energy where links cost nothing."""
    options = ["--root", 0, "--objective", "energy", "--weights", "worst", "--receive-cost", 1]
    return round(
        owatree.solve(instance, *options, "--scale", "all=0", "--time-limit", 3).value or 0
    )


def compare(owatree: Owatree, _cap: float) -> Iterator[str]:
    small = [network(owatree, shape, 50, seed) for shape in sites.SHAPES for seed in (1, 2)]
    yield "The busiest node's energy:\n"
    rows = (race(owatree, it, "CP-SAT", *ENERGY, "--weights", "worst") for it in small)
    yield from table(["Network", "owatree, in 3 s", f"CP-SAT, in {PEER_SECONDS} s"], rows)
    yield "\nPaths, under a limit on load that is one over the least with a tree:\n"
    paths = ["--root", 0, "--objective", "paths", "--max-load"]
    rows = (race(owatree, it, "HiGHS", *paths, tightest_load(owatree, it) + 1) for it in small)
    yield from table(["Network", "owatree", "HiGHS"], rows)


def large(owatree: Owatree, _cap: float) -> Iterator[str]:
    def row(instance: Path) -> list[str]:
        limit = [*ENERGY, "--time-limit", 10, "--weights"]
        runs = (owatree.solve(instance, *limit, weights) for weights in ("centdian", "worst"))
        return [instance.stem, *map(outcome, runs)]

    instances = (network(owatree, shape, 1000, 1) for shape in sites.SHAPES)
    yield from table(["Network", "`centdian`, in 10 s", "`worst`, in 10 s"], map(row, instances))
