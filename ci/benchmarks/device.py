"""Measures the image under QEMU. Flash or RAM over its ceiling fails the run."""

import argparse
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from . import planner, relays, sites
from .command import ROOT, SCRATCH, Owatree, WrongAnswerError
from .markdown import figure, table

GRENOBLE = ROOT.parent / "shared" / "data" / "mesh" / "grenoble-channels16.csv"
PAPER_WEIGHTS = ("--weights", "0.6,0.3,0.1")
SEEDS = range(1, 6)
KIB = 1024
MILLION = 1_000_000


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    fits: bool = True


@dataclass(frozen=True)
class Cost:
    """What one solve cost the board."""

    instructions: int
    longest_step: int
    arena_bytes: int
    stack_bytes: int
    server_stack_bytes: int

    @property
    def search_stack(self) -> int:
        return self.stack_bytes - self.server_stack_bytes

    @property
    def ram(self) -> int:
        return self.arena_bytes + self.search_stack


@dataclass(frozen=True)
class Board:
    """The emulated board, and the command that drives it."""

    owatree: Owatree
    socket: Path

    def measure(self, instance: Path, *options: object, nodes: int | None = None) -> Cost:
        """Runs to a proof, which must agree with the host's, or for so many search nodes."""
        limit = [] if nodes is None else ["--node-limit", str(nodes)]
        run = self.owatree.solve(instance, *options, *limit, "--device", self.socket)
        if nodes is None:
            on_host = self.owatree.solve(instance, *options)
            if not run.proved or run.value != on_host.value:
                raise WrongAnswerError(f"{instance}: the board says {run}, the host {on_host}")
        return Cost(**run.stats["device"])


@contextmanager
def emulator() -> Iterator[Path]:
    subprocess.run([ROOT / "ci" / "qemu", "--prepare"], check=True)
    with tempfile.TemporaryDirectory() as directory:
        socket = Path(directory) / "uart"
        command = [ROOT / "ci" / "qemu", socket]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as qemu:
            try:
                while not socket.exists():
                    if qemu.poll() is not None:
                        raise RuntimeError(f"ci/qemu ended: {qemu.communicate()[1].decode()}")
                    time.sleep(0.05)
                yield socket
            finally:
                qemu.terminate()


def mesh(seed: int) -> Path:
    """64 nodes, 256 links and 16 scenarios, with costs anywhere in 16 bits."""
    rng = random.Random(seed)
    links = {(rng.randrange(node), node) for node in range(1, 64)}
    while len(links) < 256:
        low, high = sorted(rng.sample(range(64), 2))
        links.add((low, high))
    rows: list[Sequence[object]] = [["source", "target", *(f"s{s}" for s in range(16))]]
    rows += [[*link, *(rng.randrange(1 << 16) for _ in range(16))] for link in sorted(links)]
    SCRATCH.mkdir(parents=True, exist_ok=True)
    path = SCRATCH / f"device-mesh-{seed}.csv"
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def flash_bytes(program: Path | str) -> int:
    code, data = subprocess.check_output(["size", program], text=True).splitlines()[1].split()[:2]
    return int(code) + int(data)


def image_bytes(variant: str) -> int:
    return flash_bytes(subprocess.check_output([ROOT / "ci" / "image", variant], text=True).strip())


def example_bytes(*options: str) -> int:
    """The C example, which plans paths under limits, with its start-up code."""
    with tempfile.NamedTemporaryFile() as program:
        example = ROOT / "firmware" / "c" / "examples" / "router.c"
        subprocess.run([ROOT / "ci" / "c", *options, "--link", program.name, example], check=True)
        return flash_bytes(program.name)


def kib(size: float) -> str:
    return f"{size / KIB:.1f} KiB"


def millions(count: float) -> str:
    return f"{figure(count / MILLION)} million"


def mean_instructions(what: str, costs: Sequence[Cost], note: str = "") -> Row:
    return Row(what, millions(statistics.fmean(cost.instructions for cost in costs)) + note)


def longest_step(what: str, costs: Sequence[Cost]) -> Row:
    return Row(what, f"{max(cost.longest_step for cost in costs):,}")


def at_most(what: str, size: int, ceiling_kib: int, note: str = "") -> Row:
    return Row(what, f"{size:,} bytes{note}", size <= ceiling_kib * KIB)


def flash_rows() -> Iterator[Row]:
    yield at_most("Flash, the least program for a plain problem", image_bytes("least"), 48)
    yield at_most("Flash, the C example with the lean library", example_bytes("--lean"), 80)
    yield at_most("Flash, the C example with the full library", example_bytes(), 100)
    yield at_most("Flash, whole image", max(image_bytes("silicon"), image_bytes("qemu")), 160)


def planner_rows(board: Board) -> Iterator[Row]:
    if not GRENOBLE.exists():
        yield Row("The planner on Grenoble", f"not run: {GRENOBLE} is missing")
        return
    trials = [planner.run(case) for case in planner.rooted_cases()]
    memory, stack = (max(trial.counts[name] for trial in trials) for name in ("memory", "stack"))
    yield at_most("The planner's RAM", memory + stack, 48, f", of which {stack:,} are stack")
    excess = max(trial.excess_after(170 * MILLION) for trial in trials)
    yield Row("Its excess after 170 million instructions", f"{excess:.2%}")
    yield Row("Its first plan", millions(max(trial.plans[0][0] for trial in trials)))
    yield Row("Its longest step", f"{max(trial.counts['longest_step'] for trial in trials):,}")

    networks = [(GRENOBLE, 47), (GRENOBLE, 0)]
    networks += [(relays.network(board.owatree, shape, 48, 1), 0) for shape in sites.SHAPES]
    trials = [planner.run(planner.energy_case(board.owatree, *case)) for case in networks]
    memory = max(trial.counts["memory"] + trial.counts["stack"] for trial in trials[:2])
    yield at_most("Under `energy`: its RAM", memory, 48)
    excess = max(trial.excess_after(170 * MILLION) for trial in trials)
    yield Row("Under `energy`: its excess after 170 million instructions", f"{excess:.2%}")

    excesses = planner.replay(board.owatree, board.socket)
    later = max(excesses[1:], default=excesses[0])
    note = f"{later:.2%}; {excesses[0]:.1%} on the first sweep's readings alone"
    yield Row("The trace replayed: excess after the first sweep", note)
    yield Row("The trace replayed: changes in 8 sweeps", str(len(excesses) - 1))


def solver_rows(board: Board) -> Iterator[Row]:
    meshes = [board.measure(mesh(seed), "--device-memory", 26 * KIB, nodes=200) for seed in SEEDS]
    most = max(meshes, key=lambda cost: cost.ram)
    note = f", of which {kib(most.search_stack)} is the search's stack;"
    note += f" the request server's stack adds {kib(most.server_stack_bytes)}"
    yield at_most("RAM for 64 nodes, 256 links and 16 scenarios", most.ram, 26, note)

    what = "Instructions for the Grenoble mesh: 48 nodes, 196 links, 16 channels"
    if GRENOBLE.exists():
        yield mean_instructions(what, [board.measure(GRENOBLE)])
    else:
        yield Row(what, f"not run: {GRENOBLE} is missing")

    def cliques(nodes: int) -> list[Cost]:
        instances = (board.owatree.generate("clique", nodes, 3, seed) for seed in SEEDS)
        return [board.measure(instance, *PAPER_WEIGHTS) for instance in instances]

    small = cliques(20)
    yield mean_instructions("Mean instructions for cliques of 20 nodes", small)
    yield longest_step("Longest step on those cliques", small)
    yield longest_step("Longest step at 64 nodes, 256 links and 16 scenarios", meshes)
    large = cliques(60)
    fit = f", in {kib(max(cost.ram for cost in large))} of RAM"
    yield mean_instructions("Mean instructions for cliques of 60 nodes", large, fit)


def main() -> None:
    argparse.ArgumentParser("ci/bench-device", description=__doc__).parse_args()
    # The host only sends and checks, so its own speed does not matter.
    owatree = Owatree.build("dev")
    with emulator() as socket:
        board = Board(owatree, socket)
        rows = list(chain(flash_rows(), planner_rows(board), solver_rows(board)))
    print(*table(["What", "Measured"], ((row.what, row.measured) for row in rows)), sep="\n")
    if too_large := [row.what for row in rows if not row.fits]:
        raise SystemExit(f"over the ceiling: {'; '.join(too_large)}")


if __name__ == "__main__":
    main()
