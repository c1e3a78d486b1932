"""Anticorrelated costs, which make many trees equally cheap and leave only the balancing."""

from collections.abc import Iterator
from statistics import mean

from .cliques import WEIGHTS
from .command import Owatree, Run
from .markdown import figure, proved, table
from .plain import SEEDS

SIZES = (70, 100, 200)
EARLY_SECONDS = 0.5


def anticorrelated(owatree: Owatree, cap: float) -> Iterator[str]:
    largest: list[Run] = []

    def rows() -> Iterator[list[object]]:
        for nodes in SIZES:
            for seed in SEEDS:
                instance = owatree.generate("anticorrelated", nodes, 5, seed)
                early, whole = (
                    owatree.solve(instance, "--weights", WEIGHTS[5], "--time-limit", limit)
                    for limit in (EARLY_SECONDS, cap)
                )
                if whole.proved and whole.value is not None:
                    early.check(whole.value, f"anticorrelated {nodes} 5 {seed}")
                if nodes == SIZES[-1]:
                    largest.append(whole)
                proof = figure(whole.seconds) if whole.proved else f"over {cap:g}"
                yield [nodes, seed, early.value, whole.value, proof]

    header = ["Nodes", "Seed", f"After {EARLY_SECONDS} s", "At the end", "Proof, s"]
    yield "Values for `generate anticorrelated N 5 SEED`, with the paper's weights.\n"
    yield from table(header, rows())
    seconds = mean(run.seconds for run in largest)
    yield f"\nAt n = {SIZES[-1]}, {proved(largest)} are proved, in a mean of {figure(seconds)} s."
