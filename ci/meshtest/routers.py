"""BIRD on each node, and beside it the operator's script that applies the plans."""

import os
import sys

from .network import inside, interface
from .processes import FOLDER, Processes
from .topology import neighbours

SCRIPT = "docs/examples/bird_plan.py"
CONFIGURATION = """\
log stderr {{ warning, error, fatal, bug }};
router id {node};
protocol device {{ }}
protocol direct {{ ipv6; interface "lo"; }}
protocol kernel {{ ipv6 {{ export where source = RTS_BABEL; }}; }}
protocol babel {{
    ipv6 {{ import all; export all; }};
    include "{plan}";
    interface "to*" {{ type wired; hello interval 500 ms; rxcost 1024; }};
}}
"""


class Routers:
    def __init__(self, processes: Processes) -> None:
        self.processes = processes
        self.last_line: dict[int, str] = {}

    def start(self, node: int) -> None:
        main, plan = FOLDER / f"bird{node}.conf", FOLDER / f"plan{node}.conf"
        plan.touch()
        main.write_text(CONFIGURATION.format(node=node, plan=plan))
        control = FOLDER / f"bird{node}.ctl"
        with inside(node):
            self.processes.start(f"bird{node}", os.environ["BIRD"], "-f", "-c", main, "-s", control)

    def steer(self, node: int) -> None:
        """Call it once BIRD has made a route: before it has started, SIGHUP would end it."""
        bird = self.processes.running[f"bird{node}"]
        self.processes.start(
            f"script{node}",
            *(sys.executable, SCRIPT, str(node)),
            *(f"{other}={interface(other)}" for other in neighbours(node)),
            f"--output={FOLDER}/plan{node}.conf",
            f"--reload=kill -HUP {bird.pid}",
        )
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
