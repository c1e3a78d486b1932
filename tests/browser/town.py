"""A community mesh as its map would publish it, with made-up names on plausible positions.

Routers stand along streets, and hear those nearby. A few have an uplink to the gateways, which
stand in data centres and give no position. One long road leads out to the farms.
"""

import json
import math
import random
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

LATITUDE, LONGITUDE = 47.9712, 9.6138
METRES_PER_DEGREE = 111_195
RANGE = 125
"""How many metres a router reaches."""

STREETS = {
    "hauptstrasse": [(-620, -90), (-250, 10), (0, 0), (330, 90), (640, 60)],
    "kirchweg": [(10, 75), (-40, 260), (60, 470)],
    "am-bach": [(-520, -190), (-300, -240), (-20, -170), (240, -260), (480, -210)],
    "lindenallee": [(-260, 90), (-340, 300), (-560, 420)],
    "schulstrasse": [(90, 290), (330, 330), (520, 230)],
    "bahnhofstrasse": [(30, -80), (60, -380), (-60, -640)],
    "neubaugebiet": [(-160, -620), (-420, -560), (-440, -420), (-200, -450)],
}
FARM_ROAD = [(740 + 105 * hop, 70 + 6 * hop * hop // 10) for hop in range(9)]
GATEWAYS = [f"gateway-{name}" for name in ("north", "south", "east", "west")]
LAST_FARM = f"aussiedlerhof-{len(FARM_ROAD)}"
TWIN = "rathaus"
"""The name of two routers."""
SCHOOL = [f"schule-raum-{room}" for room in range(1, 5)]
"""These share one position."""
MISTYPED = "kirchweg-2"
"""Its owner has swapped latitude and longitude."""
UNPLACED = "lindenallee-3"
OFFLINE = "alte-muehle"

Link = tuple[str, str]


def _houses(seeded: random.Random) -> list[tuple[str, tuple[float, float]]]:
    houses = []
    for street, corners in STREETS.items():
        points = []
        for (x1, y1), (x2, y2) in pairwise(corners):
            count = round(math.dist((x1, y1), (x2, y2)) / 42)
            points += [
                (x1 + (x2 - x1) * at / count, y1 + (y2 - y1) * at / count) for at in range(count)
            ]
        for number, (x, y) in enumerate(points, 1):
            houses.append(
                (f"{street}-{number}", (x + seeded.uniform(-14, 14), y + seeded.uniform(-14, 14)))
            )
    houses += [(f"aussiedlerhof-{number}", at) for number, at in enumerate(FARM_ROAD, 1)]
    houses += [(name, (300, 370)) for name in SCHOOL]
    return [*houses, (TWIN, (-30, 45)), (TWIN, (-55, 50)), ("ortsausgang", (660, 62))]


def snapshot() -> dict[str, list[dict[str, Any]]]:
    seeded = random.Random(1)
    houses = _houses(seeded)
    nodes: list[dict[str, Any]] = []

    def add(name: str, **members: object) -> str:
        label = f"{seeded.getrandbits(48):012x}"
        nodes.append({"node_id": label, "hostname": name, **members})
        return label

    def link(ends: Link, quality: float, kind: str) -> dict[str, Any]:
        qualities = {"source_tq": round(quality, 2), "target_tq": round(quality, 2)}
        return {"source": ends[0], "target": ends[1], "type": kind, **qualities}

    places = {}
    for name, (x, y) in houses:
        north = LATITUDE + y / METRES_PER_DEGREE
        east = LONGITUDE + x / METRES_PER_DEGREE / math.cos(math.radians(LATITUDE))
        north, east = (east, north) if name == MISTYPED else (north, east)
        location = None if name == UNPLACED else {"latitude": north, "longitude": east}
        places[add(name, location=location)] = (x, y)
    links = [
        link((one, other), 1 - distance / 600 - seeded.random() / 8, "wifi")
        for one, other in combinations(places, 2)
        if (distance := math.dist(places[one], places[other])) <= RANGE
    ]
    uplinks = [label for label, (x, _) in places.items() if x < 350][5::12]
    gateways = [add(name, is_gateway=True) for name in GATEWAYS]
    links += [link((label, gateways[at % 4]), 1, "vpn") for at, label in enumerate(uplinks)]
    add(OFFLINE, is_online=False)
    return {"nodes": nodes, "links": links}


def write_snapshot(folder: Path) -> Path:
    (folder / "town.json").write_text(json.dumps(snapshot()))
    return folder / "town.json"


def labels(name: str) -> list[str]:
    return [node["node_id"] for node in snapshot()["nodes"] if node["hostname"] == name]


def write_tree(folder: Path, parents: dict[str, str]) -> Path:
    rows = "".join(f"{node},{parent}\n" for node, parent in parents.items())
    (folder / "tree.csv").write_text(f"source,target\n{rows}")
    return folder / "tree.csv"
