"""The image under QEMU, behind `owatree route --device`."""

import json
import os
from dataclasses import dataclass, field

from .processes import FOLDER, Processes
from .topology import ROOT

SOCKET = FOLDER / "board"
PLANS = FOLDER / "plans"


@dataclass
class Plan:
    line: str = ""
    parents: dict[int, int] = field(default_factory=dict)
    unreachable: set[int] = field(default_factory=set)


def start_board(processes: Processes) -> None:
    processes.start("board", "ci/qemu", SOCKET)


def start_route(processes: Processes) -> None:
    # The least gain keeps the probes' noise from changing the tree.
    options = f"- --root {ROOT} --objective paths --min-gain 3% --json --device {SOCKET}"
    processes.start("route", os.environ["OWATREE"], "route", *options.split(), output=PLANS)
    processes.write("route", "time,source,target,pdr\n")


def latest_plan() -> Plan:
    *lines, _unfinished = PLANS.read_text().split("\n")
    if not lines:
        return Plan()
    plan = json.loads(lines[-1])
    parents = {int(node): int(parent) for node, parent in plan["parents"].items()}
    return Plan(lines[-1] + "\n", parents, set(map(int, plan["unreachable"])))
