#!/usr/bin/env python3
"""Makes one router's BIRD follow the plans that `owatree route --json` prints.

Reads plans from standard input. Whenever this router's links in the tree change, it rewrites the
cost file that each interface's stanza includes, and has BIRD read them. The stanzas are the
operator's: it neither reads nor writes them, so it cannot drop an option or reveal a key.
"""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path

# With 1024 on the other interfaces, a path of up to 63 hops in the tree beats any other link.
TREE_COST = 16
# Babel refuses a route whose sequence number lags, so the tree must keep up with any shortcut.
UPDATE_MS = 100
SUFFIX = ".cost"
SET_UP = (
    "give each interface a stanza of its own that ends by including {folder}/INTERFACE.cost, "
    "and create those files empty (see docs/stacks.md)"
)
UPGRADE = (
    "release 2's included file overrides your interface options, authentication too. To upgrade, "
    f"delete {{old}} and the line that includes it, {SET_UP}. Then reload BIRD"
)


def link(text: str) -> tuple[str, str]:
    neighbour, _, interface = text.rpartition("=")
    # BIRD would read quotes and wildcards as more than a name.
    if not neighbour or not re.fullmatch(r"[\w.@-]+", interface, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not NEIGHBOUR=INTERFACE")
    return neighbour, interface


def milliseconds(text: str) -> int:
    if not 10 <= int(text) <= 655_000:
        raise argparse.ArgumentTypeError("BIRD takes 10 to 655000 ms")
    return int(text)


def tree_neighbours(line: bytes, node: str) -> set[str]:
    """The node's parent and children."""
    plan = json.loads(line)
    parents = plan.get("parents") if isinstance(plan, dict) else None
    if not isinstance(parents, dict) or not all(isinstance(p, str) for p in parents.values()):
        raise ValueError('it has no table "parents" of names')
    children = {child for child, parent in parents.items() if parent == node}
    return children | ({parents[node]} if node in parents else set())


def check_set_up(args: argparse.Namespace) -> None:
    # Its stanzas would match first. Once it is gone, BIRD refuses to include it.
    old = args.output or args.folder.parent / "owatree.conf"
    if args.output or args.options is not None or old.exists():
        upgrade = UPGRADE.format(old=old, folder=args.folder)
        sys.exit(f"bird_plan: {upgrade}, and run this without --output and --options")
    for _, interface in args.links:
        path = args.folder / (interface + SUFFIX)
        if not path.is_file():
            sys.exit(f"bird_plan: {path} is missing: {SET_UP.format(folder=args.folder)}")


def write_costs(folder: Path, tree: set[str], update_ms: int) -> None:
    """Empties every other cost file, as an earlier run may have known other interfaces."""
    options = f"rxcost {TREE_COST}; update interval {update_ms} ms;\n"
    for path in sorted(folder.glob("*" + SUFFIX)):
        replace(path, options if path.stem in tree else "")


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
    add("--folder", type=Path, default="/etc/bird/owatree", help="default: %(default)s")
    add(
        "--update-interval",
        type=milliseconds,
        default=UPDATE_MS,
        metavar="MS",
        help="on the tree's interfaces; default: %(default)s",
    )
    add("--reload", default="birdc configure", help="a shell command; default: %(default)s")
    # Release 2's flags. Left unknown, they would be echoed, with any password in them.
    add("--output", help=argparse.SUPPRESS)
    add("--options", help=argparse.SUPPRESS)
    return parser.parse_args()


def follow(args: argparse.Namespace) -> None:
    check_set_up(args)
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
        write_costs(args.folder, names, args.update_interval)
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
