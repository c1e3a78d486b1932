#!/usr/bin/env python3
"""Makes one router's BIRD follow the plans that `owatree route --json` prints.

Reads plans from standard input. Whenever this router's links in the tree change, it rewrites a
file for BIRD's Babel protocol to include, and has BIRD read it.
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

# With 1024 on the other interfaces, a path of up to 63 hops in the tree beats any other link.
TREE_COST = 16
# Babel refuses a route whose sequence number lags, so the tree must keep up with any shortcut.
OPTIONS = "type wired; hello interval 500 ms; update interval 100 ms;"


def link(text: str) -> tuple[str, str]:
    neighbour, _, interface = text.rpartition("=")
    # BIRD would read quotes and wildcards as more than a name.
    if not neighbour or not re.fullmatch(r"[\w.@-]+", interface, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not NEIGHBOUR=INTERFACE")
    return neighbour, interface


def tree_neighbours(line: bytes, node: str) -> set[str]:
    """The node's parent and children."""
    plan = json.loads(line)
    parents = plan.get("parents") if isinstance(plan, dict) else None
    if not isinstance(parents, dict) or not all(isinstance(p, str) for p in parents.values()):
        raise ValueError('it has no table "parents" of names')
    children = {child for child, parent in parents.items() if parent == node}
    return children | ({parents[node]} if node in parents else set())


def configuration(interfaces: Iterable[str], options: str) -> str:
    return "".join(
        f'interface "{name}" {{ {options} rxcost {TREE_COST}; }};\n' for name in sorted(interfaces)
    )


def replace(path: Path, text: str) -> None:
    """Writes the file so that BIRD never sees half of it."""
    draft = path.with_name(path.name + ".new")
    draft.write_text(text)
    draft.chmod(0o644)
    draft.replace(path)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("node", help="this router's name in the readings")
    add("links", nargs="+", type=link, metavar="NEIGHBOUR=INTERFACE")
    add("--output", type=Path, default="/etc/bird/owatree.conf", help="default: %(default)s")
    add("--options", default=OPTIONS, help="for the tree's interfaces; default: %(default)s")
    add("--reload", default="birdc configure", help="a shell command; default: %(default)s")
    return parser.parse_args()


def follow(args: argparse.Namespace) -> None:
    interfaces = dict(args.links)
    in_force = None
    for number, line in enumerate(sys.stdin.buffer, 1):
        if not line.strip():
            continue
        try:
            neighbours = tree_neighbours(line, args.node)
        except ValueError as error:
            sys.exit(f"bird_plan: line {number} is not a plan: {error}")
        if neighbours == in_force:
            continue
        if not neighbours:
            print(f"bird_plan: {args.node!r} is not in the tree", file=sys.stderr)
        for unknown in sorted(neighbours - interfaces.keys()):
            print(f"bird_plan: no interface is given for {unknown!r}", file=sys.stderr)
        names = {interfaces[neighbour] for neighbour in neighbours & interfaces.keys()}
        replace(args.output, configuration(names, args.options))
        if subprocess.run(args.reload, shell=True, stdin=subprocess.DEVNULL).returncode == 0:
            in_force = neighbours
        else:
            in_force = None
            print("bird_plan: the reload failed; the next plan tries again", file=sys.stderr)


if __name__ == "__main__":
    try:
        follow(arguments())
    except OSError as error:
        sys.exit(f"bird_plan: {error}")
