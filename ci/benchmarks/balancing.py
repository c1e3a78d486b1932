"""Anticorrelated costs, which make many trees equally cheap and leave only the balancing."""

from collections.abc import Iterator
from statistics import mean

from .cliques import WEIGHTS
from .command import Owatree, Run
from .goals import SEEDS
from .markdown import figure, proved, table, verdict

SIZES = (70, 100, 200)
EARLY_SECONDS = 0.5
PROOF_SECONDS = 1
# By nodes and seed: the best values that a separate program found by joining lists of exchanges.
TARGETS = {
    (70, 1): 3100.86,
    (100, 1): 4436.96,
    (100, 2): 4444.5,
    (200, 1): 8901.76,
    (200, 2): 8905.96,
}


def anticorrelated(owatree: Owatree, cap: float) -> Iterator[str]:
    reached: list[bool] = []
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
                target = TARGETS.get((nodes, seed))
                if target is not None:
                    reached.append(early.value is not None and early.value <= target)
                if nodes == SIZES[-1]:
                    largest.append(whole)
                proof = figure(whole.seconds) if whole.proved else f"over {cap:g}"
                yield [nodes, seed, target or "", early.value, whole.value, proof]

    header = ["Nodes", "Seed", "Target", f"After {EARLY_SECONDS} s", "At the end", "Proof, s"]
    yield "Values for `generate anticorrelated N 5 SEED`, with the paper's weights.\n"
    yield from table(header, rows())
    seconds = mean(run.seconds for run in largest)
    met = seconds <= PROOF_SECONDS and all(run.proved for run in largest)
    yield f"\nEach target reached after {EARLY_SECONDS} s: {verdict(all(reached))}."
    yield f"At n = {SIZES[-1]}, {proved(largest)} are proved, in a mean of {figure(seconds)} s."
    yield f"Goal of {PROOF_SECONDS} s: {verdict(met)}."
