"""Made-up K7 traces of radio meshes, and any trace as its sweeps over the channels."""

import csv
import gzip
import json
import math
import random
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations
from pathlib import Path

from .command import SCRATCH

CHANNELS = range(11, 27)
SHAPES = {"hall": (60, 2), "field": (330, 1), "tunnel": (150, 10)}
"""The square metres for each node, and the length over the width."""

Arc = tuple[str, str]


def delivery(signal: float) -> float:
    """Of an 802.15.4 radio, from dBm."""
    return 1 / (1 + math.exp((-93.5 - signal) / 1.5))


def trace(shape: str, nodes: int, sweeps: int, seed: int, dying: int | None = None) -> Path:
    """Node 0 is the gateway, and `dying` falls silent halfway. A channel takes ten minutes."""
    rng, (area, ratio) = random.Random(seed), SHAPES[shape]
    width = math.sqrt(area * nodes / ratio)
    places = [(rng.uniform(0, width * ratio), rng.uniform(0, width)) for _ in range(nodes)]
    places[0] = (width * ratio / 4, width / 2)
    signals = {}
    for a, b in combinations(range(nodes), 2):
        level = rng.gauss(-45 - 30 * math.log10(1 + math.dist(places[a], places[b])), 4)
        if level > -102:
            signals[a, b] = [rng.gauss(level, 3.5) for _ in CHANNELS]
    SCRATCH.mkdir(parents=True, exist_ok=True)
    path = SCRATCH / f"{shape}-{nodes}-{sweeps}-{seed}-{dying}.k7.gz"
    with gzip.open(path, "wt", compresslevel=1) as file:
        print(json.dumps({"node_count": nodes, "channels": list(CHANNELS)}), file=file)
        print("datetime,src,dst,channel,mean_rssi,pdr,tx_count", file=file)
        for sweep in range(sweeps):
            gone = dying if 2 * sweep >= sweeps else None
            fading = {pair: rng.gauss(0, 1) for pair in signals if gone not in pair}
            arcs = sorted((*ends, pair) for pair in fading for ends in (pair, pair[::-1]))
            for turn, channel in enumerate(CHANNELS):
                start = datetime(2026, 1, 1) + timedelta(minutes=10 * (16 * sweep + turn))
                for a, b, pair in arcs:
                    signal = rng.gauss(signals[pair][turn] + fading[pair], 0.5)
                    if share := round(delivery(signal), 2):
                        time = (start + timedelta(seconds=500 * a // nodes)).isoformat()
                        print(f"{time},{a},{b},{channel},{signal:.1f},{share},100", file=file)
    return path


@dataclass(frozen=True)
class Sweep:
    """For a radio that hops: each arc's chance that a try arrives, and that it is acknowledged."""

    end: datetime
    arrives: dict[Arc, float]
    succeeds: dict[Arc, float]


def sweeps(path: Path) -> list[Sweep]:
    """The whole sweeps of a trace that measures one channel after another."""
    with gzip.open(path, "rt") as file:
        rows = [row for row in csv.DictReader(file.readlines()[1:]) if row["channel"]]
    turns: list[tuple[dict[Arc, float], dict[str, str]]] = []
    for row in sorted(rows, key=lambda row: row["datetime"]):
        if not turns or turns[-1][1]["channel"] != row["channel"]:
            turns.append(({}, row))
        turns[-1] = (turns[-1][0], row)
        turns[-1][0][row["src"], row["dst"]] = float(row["pdr"])
    found = []
    for last in range(len(CHANNELS), len(turns) + 1, len(CHANNELS)):
        end = datetime.fromisoformat(turns[last - 1][1]["datetime"][:19])
        sweep = Sweep(end, defaultdict(float), defaultdict(float))
        for ratios, _ in turns[last - len(CHANNELS) : last]:
            for (a, b), ratio in ratios.items():
                sweep.arrives[a, b] += ratio / len(CHANNELS)
                sweep.succeeds[a, b] += ratio * ratios.get((b, a), 0) / len(CHANNELS)
        found.append(sweep)
    return found
