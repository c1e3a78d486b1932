"""The paper's instance classes and the known optima in optima.tsv."""

import csv
from dataclasses import dataclass
from pathlib import Path

from .command import Owatree, Run

WEIGHTS = {
    3: "0.6,0.3,0.1",
    5: "0.5,0.3,0.1,0.06,0.04",
    10: "0.25,0.2,0.15,0.1,0.09,0.08,0.06,0.04,0.02,0.01",
}


@dataclass(frozen=True)
class Cliques:
    """Random cliques of one size, judged by one list of weights."""

    nodes: int
    weights: str

    @property
    def scenarios(self) -> int:
        return self.weights.count(",") + 1

    def __str__(self) -> str:
        usual = self.weights == WEIGHTS.get(self.scenarios)
        weights = "" if usual else f", weights {self.weights}"
        return f"n = {self.nodes}, p = {self.scenarios}{weights}"

    def instance(self, owatree: Owatree, seed: int) -> Path:
        return owatree.generate("clique", self.nodes, self.scenarios, seed)

    def solve(
        self, owatree: Owatree, seed: int, *options: object, measure_memory: bool = False
    ) -> Run:
        """Solves one instance, and checks the result if its optimum is known."""
        instance = self.instance(owatree, seed)
        run = owatree.solve(
            instance, "--weights", self.weights, *options, measure_memory=measure_memory
        )
        instance.unlink()
        for classes in OPTIMA.values():
            if seed in classes.get(self, {}):
                run.check(classes[self][seed], f"{self}, seed {seed}")
        return run


def read_optima() -> dict[str, dict[Cliques, dict[int, float]]]:
    """Optima by set (`paper` or `beyond`), class and seed."""
    optima: dict[str, dict[Cliques, dict[int, float]]] = {}
    with Path(__file__).with_name("optima.tsv").open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            classes = optima.setdefault(row["set"], {})
            seeds = classes.setdefault(Cliques(int(row["n"]), row["weights"]), {})
            seeds[int(row["seed"])] = float(row["optimum"])
    return optima


OPTIMA = read_optima()
