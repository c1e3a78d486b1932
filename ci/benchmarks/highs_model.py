"""What the specialised peers share: reading links, and a HiGHS model with an OWA objective."""

import csv
from collections.abc import Mapping, Sequence

import highspy

INFINITY = float("inf")


def read_rows(path: str) -> list[list[int]]:
    with open(path, newline="") as file:
        return [[int(cell) for cell in row] for row in list(csv.reader(file))[1:]]


class Model:
    """It has one thread, and stops only at a proof for whole values."""

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99}
        for name, setting in options.items():
            self.highs.setOptionValue(name, setting)

    def variable(self, cost: float, most: float = INFINITY, rows: Sequence[int] = ()) -> int:
        """Adds one that is not negative, with a coefficient of 1 in each of `rows`."""
        self.highs.addCol(cost, 0, most, len(rows), rows, [1] * len(rows))
        return int(self.highs.getNumCol()) - 1

    def constrain(self, low: float, terms: Mapping[int, int], high: float = INFINITY) -> None:
        self.highs.addRow(low, high, len(terms), list(terms), list(terms.values()))

    def minimise_owa(self, costs: Sequence[Sequence[int]], weights: Sequence[int]) -> None:
        """`costs` are those of the first variables. The weights must not rise."""
        totals = [self.variable(0) for _ in weights]
        for scenario, total in enumerate(totals):
            terms = {number: own[scenario] for number, own in enumerate(costs)}
            self.constrain(0, terms | {total: -1}, 0)
        # The sum of the k worst totals is the least of k times a level and their excess over it.
        for rank, (weight, after) in enumerate(zip(weights, [*weights[1:], 0], strict=True), 1):
            level = self.variable(rank * (weight - after))
            for total in totals:
                self.constrain(0, {level: 1, self.variable(weight - after): 1, total: -1})

    def make_whole(self, count: int) -> None:
        """Makes the first variables integers."""
        self.highs.changeColsIntegrality(count, range(count), [1] * count)

    def solve(self) -> float:
        """The optimum, or infinity if there is no solution."""
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return INFINITY
        return float(self.highs.getInfo().objective_function_value)
