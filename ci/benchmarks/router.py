"""The planner beside RPL's MRHOF, on radios that hop. Each tree is scored on the next sweep."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from statistics import fmean

from . import sites
from .command import Owatree
from .limits import TRACE
from .markdown import table
from .sites import Arc, Sweep

TRIES = 4
SMOOTHING, SWITCH_THRESHOLD, MAX_LINK, DEAD_LINK = 0.1, 1.5, 4, 16
"""In transmissions, with the threshold and the limit of RFC 6719."""
GRENOBLE_ROOTS = ["0", "10", "20", "30", "40", "47"]
HEADER = ["Network", "Routed by", "Delivered", "Transmissions", "Busiest node", "Changes an hour"]

Tree = dict[str, str]
Plans = list[tuple[datetime, Tree]]


def way(tree: Tree, node: str, root: str) -> list[Arc] | None:
    hops: list[Arc] = []
    while node in tree and len(hops) <= len(tree):
        hops.append((node, node := tree[node]))
    return hops if node == root else None


def mrhof(sweeps: list[Sweep], root: str) -> Plans:
    """It starts from shortest paths, settles at once, and never takes a descendant for a parent."""
    etx: dict[Arc, float] = {}
    tree: Tree = {}
    plans: Plans = []
    silent: Counter[str] = Counter()
    for sweep in sweeps:
        for arc in etx.keys() | sweep.succeeds.keys():
            sample = 1 / max(sweep.succeeds.get(arc, 0), 1 / DEAD_LINK)
            etx[arc] = sample + (1 - SMOOTHING) * (etx.get(arc, sample) - sample)
        heard = {node for node, _ in sweep.arrives}
        silent = Counter({node: silent[node] + 1 for node, _ in etx if node not in heard})
        usable = {
            arc: cost
            for arc, cost in sorted(etx.items())
            if cost <= MAX_LINK and arc[0] != root and max(silent[arc[0]], silent[arc[1]]) < 3
        }
        tree = {node: parent for node, parent in tree.items() if (node, parent) in usable}
        while move := next_move(tree, usable, root, SWITCH_THRESHOLD if plans else 0):
            tree[move[0]] = move[1]
        plans.append((sweep.end, dict(tree)))
    return plans


def next_move(tree: Tree, usable: dict[Arc, float], root: str, threshold: float) -> Arc | None:
    """Of the changes that gain over the threshold, the one nearest to the root."""
    ways = ((node, way(tree, node, root)) for node in [root, *tree])
    ranks = {node: sum(usable[arc] for arc in hops) for node, hops in ways if hops is not None}
    offers = [
        (rank, (node, parent))
        for (node, parent), cost in usable.items()
        if parent in ranks
        and (rank := ranks[parent] + cost) + threshold + 1e-9 < ranks.get(node, float("inf"))
    ]
    return min(offers)[1] if offers else None


def planned(owatree: Owatree, trace: Path, root: str, objective: str) -> Plans:
    options = ["--root", root, "--hopping", "--objective", objective, "--json"]
    lines = owatree.write("plans.jsonl", "route", trace, *options).read_text().splitlines()
    return [
        (datetime.fromisoformat(plan["time"][:19]), plan["parents"])
        for plan in map(json.loads, lines)
    ]


def score(sweeps: list[Sweep], plans: Plans, root: str) -> list[float]:
    """Each node that works in two sweeps in a row sends one packet in the second."""
    sent = delivered = transmissions = 0.0
    frames: dict[str, float] = {}
    for before, sweep in pairwise(sweeps):
        tree = [{}, *(tree for time, tree in plans if time <= before.end)][-1]
        working = [{a for (a, _), share in it.succeeds.items() if share} for it in (before, sweep)]
        for node in (working[0] & working[1]) - {root}:
            hops = way(tree, node, root)
            left = float(hops is not None)
            for child, parent in hops or []:
                arrives, succeeds = (
                    it.get((child, parent), 0) for it in (sweep.arrives, sweep.succeeds)
                )
                tries = left * sum((1 - succeeds) ** done for done in range(TRIES))
                frames[child] = frames.get(child, 0) + tries
                frames[parent] = frames.get(parent, 0) + tries * arrives
                transmissions, left = transmissions + tries, left * (1 - (1 - arrives) ** TRIES)
            sent, delivered = sent + 1, delivered + left
    changes = sum(
        old.get(node, parent) != parent
        for (_, old), (time, new) in pairwise(plans)
        if time > sweeps[0].end
        for node, parent in new.items()
    )
    busiest = max(count for node, count in frames.items() if node != root) / (len(sweeps) - 1)
    hours = (sweeps[-1].end - sweeps[0].end).total_seconds() / 3600
    return [delivered / sent, transmissions / delivered, busiest, changes / hours]


def rows(owatree: Owatree, name: str, cases: list[tuple[Path, str]]) -> Iterator[list[str]]:
    read = {trace: sites.sweeps(trace) for trace in {trace for trace, _ in cases}}
    for rule in ["MRHOF", "paths", "energy"]:
        scores = []
        for trace, root in cases:
            is_ours = rule != "MRHOF"
            plans = planned(owatree, trace, root, rule) if is_ours else mrhof(read[trace], root)
            scores.append(score(read[trace], plans, root))
        share, transmissions, busiest, changes = map(fmean, zip(*scores, strict=True))
        figures = [f"{share:.2%}", f"{transmissions:.2f}", f"{busiest:.1f}", f"{changes:.2f}"]
        yield [name, f"`{rule}`" if rule != "MRHOF" else rule, *figures]


def busiest_relay(trace: Path) -> int:
    tree = mrhof(sites.sweeps(trace)[:1], "0")[0][1]
    relays = Counter(relay for node in tree for relay, _ in (way(tree, node, "0") or [])[1:])
    return int(relays.most_common(1)[0][0])


def all_rows(owatree: Owatree) -> Iterator[list[str]]:
    if TRACE.exists():
        yield from rows(owatree, "Grenoble, 6 roots", [(TRACE, root) for root in GRENOBLE_ROOTS])
        yield from rows(owatree, "Grenoble, root 0", [(TRACE, "0")])
    for shape in sites.SHAPES:
        traces = {seed: sites.trace(shape, 50, 10, seed) for seed in range(1, 4)}
        yield from rows(owatree, shape.title(), [(trace, "0") for trace in traces.values()])
        if shape == "field":
            dying = (
                sites.trace(shape, 50, 10, seed, busiest_relay(it)) for seed, it in traces.items()
            )
            yield from rows(owatree, "Field, where a relay dies", [(trace, "0") for trace in dying])


def compare(owatree: Owatree, _cap: float) -> Iterator[str]:
    yield from table(HEADER, all_rows(owatree))
