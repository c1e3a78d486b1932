"""Runs the owatree command and reads its JSON."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SCRATCH = ROOT / "target" / "bench"
NO_TREE_YET = 4


class WrongAnswerError(Exception):
    """Two results that must agree do not."""


@dataclass(frozen=True)
class Run:
    """The result of one `owatree solve`."""

    status: str
    value: float | None
    bound: float | None
    gap: float | None
    stats: dict[str, Any]
    peak_megabytes: float | None
    command_seconds: float
    """From the start of the process to its end, reading included."""

    @property
    def proved(self) -> bool:
        return self.status == "optimal"

    @property
    def seconds(self) -> float:
        """The time of the solve, without reading."""
        return float(self.stats["seconds"])

    def check(self, optimum: float, what: str) -> None:
        """Fails unless the optimum lies between the bound and the value, or equals a proved one."""
        margin = 1e-6 * max(1.0, abs(optimum))
        too_good = self.value is not None and self.value < optimum - margin
        bound = self.value if self.proved else self.bound
        if too_good or (bound is not None and bound > optimum + margin):
            raise WrongAnswerError(
                f"{what}: expected {optimum}, but owatree says {self.status} "
                f"with value {self.value} and bound {self.bound}"
            )


@dataclass(frozen=True)
class Owatree:
    """The command under test."""

    binary: Path

    @staticmethod
    def build(profile: str = "release", *options: str) -> "Owatree":
        command = ["cargo", "build", "--profile", profile, "--quiet", "--message-format=json"]
        command += options
        log = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
        artifacts = (json.loads(line).get("executable") for line in log.splitlines())
        return Owatree(next(Path(a) for a in artifacts if a and Path(a).stem == "owatree"))

    def write(self, name: str, *arguments: object) -> Path:
        """Saves the standard output of a subcommand as a scratch file."""
        SCRATCH.mkdir(parents=True, exist_ok=True)
        command = [str(self.binary), *map(str, arguments)]
        with (SCRATCH / name).open("wb") as file:
            done = subprocess.run(command, stdout=file, stderr=subprocess.PIPE, text=True)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(command)} failed: {done.stderr.strip()}")
        return SCRATCH / name

    def generate(self, family: str, *sizes: int) -> Path:
        name = "-".join([family, *map(str, sizes)]) + ".csv"
        return self.write(name, "generate", family, *sizes)

    def solve(self, instance: Path, *options: object, measure_memory: bool = False) -> Run:
        command = [str(self.binary), "solve", str(instance), "--json", *map(str, options)]
        if measure_memory:
            command = [sys.executable, "-S", str(Path(__file__).with_name("peak.py")), *command]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True)
        command_seconds = time.perf_counter() - start
        if done.returncode not in (0, NO_TREE_YET):
            raise RuntimeError(f"{' '.join(command)} failed: {done.stderr.strip()}")
        result = json.loads(done.stdout)
        return Run(
            status=result["status"],
            value=result.get("value"),
            bound=result.get("bound"),
            gap=result.get("gap"),
            stats=result["stats"],
            peak_megabytes=int(done.stderr.split()[-1]) / 1e6 if measure_memory else None,
            command_seconds=command_seconds,
        )

    def solve_repeatedly(self, instance: Path, *options: object) -> Run:
        """The run of median time out of five, or a single run if it takes over a second."""
        runs = [self.solve(instance, *options)]
        if runs[0].seconds < 1:
            runs += [self.solve(instance, *options) for _ in range(4)]
        middle = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        return replace(middle, command_seconds=median(run.command_seconds for run in runs))
