"""What a plan gains over shortest paths: on Grenoble's second day, and on snapshots."""

import json
import time
from collections.abc import Iterator
from statistics import fmean, median
from typing import Any

from .command import Owatree
from .limits import MESH, TRACE, TRACE_OPTIONS
from .markdown import figure, table

DAYS = ["--train", "24h", "--test", "24h", "--exclude", "7,35", "--objective", "paths"]
ROOTS = [node for node in range(50) if node not in (7, 35)]
HEADLINE_ROOT = 47
CHOICES = ["", "--weights worst", "--cost loss", "--window 4h"]
SNAPSHOTS = ["freifunk-bremen-meshviewer.json", "freifunk-leipzig-meshviewer.json"]
HEADER = [
    "Options",
    "Gain in training",
    "Gain in the test",
    "Roots won, lost",
    "Gain in the worst scenario's total",
    "Delivery in the worst scenario",
]
RADIO_CHOICES = ["", "--window 4h", "--weights worst", "--weights worst --max-stretch 1.1"]
RADIO_HEADER = [
    "Planned with",
    "Fixed: delivery on the worst channel",
    "Hopping: delivery",
    "Hopping: worst node",
    "Hopping: transmissions a packet",
]

Fold = dict[str, Any]


def report(owatree: Owatree, *arguments: object) -> dict[str, Any]:
    return dict(json.loads(owatree.write("backtest.json", *arguments, "--json").read_text()))


def only_fold(owatree: Owatree, root: int, options: str) -> Fold:
    [fold] = report(owatree, "backtest", TRACE, *DAYS, "--root", root, *options.split())["folds"]
    return dict(fold)


def figures(score: dict[str, Any]) -> dict[str, float]:
    return {
        "training": score["training_value"],
        "test": score["value"],
        "worst_total": max(score["totals"]),
        "worst_scenario": score["delivery"]["worst_scenario"],
    }


def label(options: str) -> str:
    return f"`{options}`" if options else "None"


def row(options: str, folds: list[Fold]) -> list[str]:
    pairs = [(figures(fold["plan"]), figures(fold["shortest_paths"])) for fold in folds]

    def gain(name: str) -> str:
        return f"{fmean(1 - plan[name] / other[name] for plan, other in pairs):z.1%}"

    shares = (fmean(pair[tree]["worst_scenario"] for pair in pairs) for tree in (0, 1))
    gains = [fold["gain"] for fold in folds]
    return [
        label(options),
        gain("training"),
        gain("test"),
        f"{sum(gain > 0 for gain in gains)}, {sum(gain < 0 for gain in gains)}",
        gain("worst_total"),
        " against ".join(f"{share:.0%}" for share in shares),
    ]


def on_both_radios(owatree: Owatree, options: str, split: str) -> list[str]:
    """A plan from the first day, on the second day's channels."""
    planning = [*TRACE_OPTIONS, *options.split(), "--until", split]
    plan = owatree.write("first-day.json", "solve", TRACE, *planning, "--json")
    later = report(owatree, "evaluate", TRACE, *TRACE_OPTIONS, "--from", split, "--tree", plan)
    worst_channel = min(channel["mean"] for channel in later["delivery"])
    hopping = later["hopping"]
    shares = (f"{share:.1%}" for share in (worst_channel, hopping["mean"], hopping["worst"]))
    return [label(options), *shares, f"{hopping['transmissions']:.2f}"]


def compare(owatree: Owatree, _cap: float) -> Iterator[str]:
    if not TRACE.exists():
        yield "Skipped: ../shared/data is not there."
        return
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        headline = only_fold(owatree, HEADLINE_ROOT, "")
        seconds.append(time.perf_counter() - start)
    yield f"Root {HEADLINE_ROOT}, in {figure(median(seconds))} s with reading:\n"
    yield from table(HEADER, [row("", [headline])])
    yield "\nIts plans on a radio that stays on one channel, and on one that hops:\n"
    rows = (on_both_radios(owatree, choice, headline["split"]) for choice in RADIO_CHOICES)
    yield from table(RADIO_HEADER, rows)
    yield f"\nMeans over all {len(ROOTS)} roots:\n"
    rows = (row(choice, [only_fold(owatree, root, choice) for root in ROOTS]) for choice in CHOICES)
    yield from table(HEADER, rows)
    yield ""
    for name in SNAPSHOTS:
        options = ["--gateways", "--forest", "--objective", "paths"]
        plan = report(owatree, "solve", MESH / "raw" / name, *options)
        shortest = plan["baselines"]["shortest_paths"]["value"]
        yield f"{name}: the plan has {plan['value']}, and shortest paths have {shortest}."
