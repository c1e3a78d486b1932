"""BIRD on each node, and beside it the operator's script that applies the plans."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable

from .network import inside, interface
from .processes import FOLDER, Processes

SCRIPT = "docs/examples/bird_plan.py"


def birdc(node: int, *words: str) -> list[str]:
    return [os.environ["BIRDC"], "-s", f"{FOLDER}/bird{node}.ctl", *words]


def script(node: int, neighbours: Iterable[int]) -> list[str]:
    return [
        *(sys.executable, SCRIPT, str(node)),
        *(f"{other}={interface(other)}" for other in neighbours),
        f"--folder={FOLDER}/bird{node}/owatree",
        f"--reload={shlex.join(birdc(node, 'configure'))}",
    ]


def cost(node: int, neighbour: int) -> int | None:
    """The cost that BIRD has in force on an interface, once Babel runs there."""
    shown = subprocess.run(birdc(node, "show babel interfaces"), capture_output=True, text=True)
    for row in map(str.split, shown.stdout.splitlines()):
        if row[:2] == [interface(neighbour), "Up"]:
            return int(row[3])
    return None


class Routers:
    def __init__(self, processes: Processes) -> None:
        self.processes = processes
        self.last_line: dict[int, str] = {}

    def start(self, node: int, files: dict[str, str]) -> None:
        folder = FOLDER / f"bird{node}"
        (folder / "owatree").mkdir(parents=True)
        for name, text in files.items():
            (folder / name).write_text(text)
        options = "-d", "-c", folder / "bird.conf", "-s", FOLDER / f"bird{node}.ctl"
        with inside(node):
            self.processes.start(f"bird{node}", os.environ["BIRD"], *options)

    def steer(self, node: int, neighbours: Iterable[int]) -> None:
        """Call it once BIRD is up, or the first reload fails."""
        self.processes.start(f"script{node}", *script(node, neighbours))
        self.last_line[node] = ""

    def kill(self, node: int) -> None:
        """BIRD gets no chance to tell its neighbours."""
        self.processes.kill(f"script{node}")
        self.processes.kill(f"bird{node}")
        del self.last_line[node]

    def send(self, line: str) -> None:
        for node, last in self.last_line.items():
            if line != last:
                self.processes.write(f"script{node}", line)
                self.last_line[node] = line
