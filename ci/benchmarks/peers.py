"""owatree beside HiGHS, SCIP and CP-SAT, which get the model of `owatree export`."""

import json
import math
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from . import solvers
from .cliques import WEIGHTS, Cliques
from .command import Owatree, Run, WrongAnswerError
from .markdown import figure, table

HEADLINE = [
    Cliques(60, WEIGHTS[3]),
    Cliques(100, WEIGHTS[3]),
    Cliques(40, WEIGHTS[5]),
    Cliques(20, WEIGHTS[10]),
    Cliques(20, "0.5,0,0,0,0.5"),
]
SMALL = [Cliques(12, WEIGHTS[3]), Cliques(8, WEIGHTS[10]), Cliques(8, "0.5,0,0,0,0.5")]
SEEDS = range(1, 6)


@dataclass(frozen=True)
class Race:
    """One instance: our run, and the first peer to a proof with its seconds, or else the cap."""

    ours: Run
    winner: str | None
    seconds: float


def whole_weights(weights: str) -> str:
    """The least whole multiple of the weights: CP-SAT needs it, and the others prune on it."""
    fractions = [Fraction(weight) for weight in weights.split(",")]
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    return ",".join(str(fraction * scale) for fraction in fractions)


def ask(name: str, model: Path, cap: float) -> solvers.Answer:
    command = [sys.executable, solvers.__file__, name, str(model), str(cap)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    answer: solvers.Answer = json.loads(output.splitlines()[-1])
    return answer


def race(owatree: Owatree, cliques: Cliques, seed: int, cap: float) -> Race:
    instance = cliques.instance(owatree, seed)
    weights = ("--weights", whole_weights(cliques.weights))
    ours = owatree.solve_repeatedly(instance, *weights)
    if not ours.proved:
        raise WrongAnswerError(f"{cliques}, seed {seed}: owatree stopped without a proof")
    model = owatree.write("model.mps", "export", instance, "--to", "mps", *weights)
    best = Race(ours, None, cap)
    for name in solvers.SOLVERS:
        answer = ask(name, model, best.seconds)
        if answer["value"] is not None:
            ours.check(round(answer["value"]), f"{cliques}, seed {seed}, against {name}")
        if answer["proved"] and answer["seconds"] < best.seconds:
            best = Race(ours, name, answer["seconds"])
    return best


def compare(owatree: Owatree, cap: float, classes: Sequence[Cliques]) -> Iterator[str]:
    ratios: list[float] = []
    command_ratios: list[float] = []

    def rows() -> Iterator[list[object]]:
        for cliques in classes:
            races = [race(owatree, cliques, seed, cap) for seed in SEEDS]
            wins = Counter(race.winner or f"none in {cap:g} s" for race in races)
            peer = geometric_mean(race.seconds for race in races)
            solve = geometric_mean(race.ours.seconds for race in races)
            command = geometric_mean(race.ours.command_seconds for race in races)
            least = min(race.seconds / race.ours.seconds for race in races)
            ratios.append(peer / solve)
            command_ratios.append(peer / command)
            winners = ", ".join(f"{name} {count}" for name, count in wins.most_common())
            numbers = (peer, solve, command, peer / solve, least, peer / command)
            yield [cliques, winners, *map(figure, numbers)]

    packages = ", ".join(f"{name} {version(name)}" for name in ("highspy", "pyscipopt", "ortools"))
    yield f"Seconds to a proof on one thread, as geometric means over seeds 1 to {SEEDS[-1]}."
    yield f"The peers are {packages}. They run in that order, each capped at the best time so far."
    yield "Only the whole command's time includes starting a process and reading the input.\n"
    times = ["Best peer, s", "Solve, s", "Whole command, s"]
    leads = ["Peer / solve", "Least seed", "Peer / command"]
    yield from table(["Class", "Seeds won", *times, *leads], rows())
    yield "\nEvery peer that finished agrees with owatree's optimum."
    for what, each in (("solve", ratios), ("whole command", command_ratios)):
        mean, least = figure(geometric_mean(each)), figure(min(each))
        yield f"Against the {what}, the geometric mean is {mean}, and the least class {least}."
