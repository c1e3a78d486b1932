"""owatree beside HiGHS, SCIP and CP-SAT, which get the model of `owatree export`."""

import json
import math
import subprocess
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from . import solvers
from .cliques import WEIGHTS, Cliques
from .command import Owatree, WrongAnswerError
from .markdown import figure, table, verdict

HEADLINE = [
    Cliques(60, WEIGHTS[3]),
    Cliques(100, WEIGHTS[3]),
    Cliques(40, WEIGHTS[5]),
    Cliques(20, WEIGHTS[10]),
    Cliques(20, "0.5,0,0,0,0.5"),
]
SMALL = [Cliques(12, WEIGHTS[3]), Cliques(8, WEIGHTS[10]), Cliques(8, "0.5,0,0,0,0.5")]
SEED = 1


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


def race(owatree: Owatree, cliques: Cliques, cap: float) -> tuple[list[str], float]:
    """One row of the table, and the best peer's time over ours."""
    instance = cliques.instance(owatree, SEED)
    weights = ("--weights", whole_weights(cliques.weights))
    ours = owatree.solve_repeatedly(instance, *weights)
    if not ours.proved:
        raise WrongAnswerError(f"{cliques}: owatree stopped without a proof")
    model = owatree.write("model.mps", "export", instance, "--to", "mps", *weights)
    answers = {name: ask(name, model, cap) for name in solvers.SOLVERS}
    for name, answer in answers.items():
        if answer["value"] is not None:
            ours.check(round(answer["value"]), f"{cliques}, against {name}")

    times = [figure(a["seconds"]) if a["proved"] else f"over {cap:g}" for a in answers.values()]
    finished = [answer["seconds"] for answer in answers.values() if answer["proved"]]
    ratio = min(finished, default=cap) / ours.seconds
    shown = figure(ratio) if finished else f"over {figure(ratio)}"
    return [str(cliques), *times, figure(ours.seconds), shown], ratio


def compare(owatree: Owatree, cap: float, classes: Sequence[Cliques]) -> Iterator[str]:
    ratios: list[float] = []

    def rows() -> Iterator[list[str]]:
        for cliques in classes:
            row, ratio = race(owatree, cliques, cap)
            ratios.append(ratio)
            yield row

    packages = ", ".join(f"{name} {version(name)}" for name in ("highspy", "pyscipopt", "ortools"))
    yield f"Seconds to a proof on one thread, seed {SEED}; {packages}.\n"
    yield from table(["Instance", *solvers.SOLVERS, "owatree", "Best peer / owatree"], rows())
    mean, least = geometric_mean(ratios), min(ratios)
    yield "\nEvery peer that finished agrees with owatree's optimum."
    yield f"The ratios have a geometric mean of {figure(mean)}, and the least is {figure(least)}."
    if classes == HEADLINE:
        yield f"Goal of 1,000: {verdict(mean >= 1000)}. None under 150: {verdict(least >= 150)}."
