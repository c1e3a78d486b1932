"""Seeded meshviewer snapshots with all that makes a report hard to draw."""

import json
import math
import random
from pathlib import Path
from typing import Any

HOSTILE = [
    "</script><script>console.error(1)</script>",
    '"><img src=x.png onerror=console.error(2)>',
    "<!-- <script> R&D &amp; 'q' `${1}` \\",
    "שער הכפר 7 بوابة",
    "long-" + "W" * 600 + "-end",
    "__proto__",
]
SCENARIOS = ["calm", "<b>rain", "storm"]
ISLAND = 4
"""The last nodes reach no gateway."""
FAR = "far-away"
UNPLACED = "no-position"


def write_snapshots(folder: Path, size: int) -> list[Path]:
    """Writes one file a scenario. The first nodes have hostile labels, the next hostile names."""
    seeded = random.Random(size)
    points = [(seeded.gauss(0, 1), seeded.gauss(0, 1)) for _ in range(size)]
    points[-1] = points[-2]
    labels = HOSTILE + [f"n{node:04}" for node in range(len(HOSTILE), size)]
    names = ["", *HOSTILE[1:], *(f"{name} roof" for name in HOSTILE), FAR, UNPLACED, "Mühle"]
    names += [f"house-{node}" for node in range(len(names), size)]
    mainland = range(size - ISLAND)
    gateways = range(20, 21 + size // 250)
    nodes: list[dict[str, Any]] = []
    for node, (x, y) in enumerate(points):
        nodes.append(
            {"node_id": labels[node], "hostname": names[node], "is_gateway": node in gateways}
        )
        if names[node] == FAR:
            nodes[-1]["location"] = {"latitude": -33.9, "longitude": 151.2}
        elif names[node] != UNPLACED and node % 9 != 7:
            nodes[-1]["location"] = {"latitude": 53 + y / 100, "longitude": 8.8 + x / 60}

    # Each node links to the nearest one or two before it, which leaves critical relays.
    order = [*gateways, *(node for node in mainland if node not in gateways)]
    pairs = [(node, node + 1) for node in range(size - ISLAND, size - 1)]
    for at, node in enumerate(order[1:], 1):
        nearest = sorted(order[:at], key=lambda other: math.dist(points[node], points[other]))
        pairs += [(node, other) for other in nearest[: seeded.choice([1, 1, 2])]]

    paths = [folder / f"{name}.json" for name in SCENARIOS]
    for weather, path in enumerate(paths):
        links = []
        for source, target in pairs:
            is_lost = path.stem == "storm" and (source == size - 2 or seeded.random() < 0.03)
            quality = round(1 - seeded.random() * (0.2 + 0.15 * weather), 2)
            ends = {"source": labels[source], "target": labels[target], "type": "wifi"}
            if not is_lost:
                links.append({**ends, "source_tq": quality, "target_tq": quality})
        path.write_text(json.dumps({"nodes": nodes, "links": links}))
    return paths
