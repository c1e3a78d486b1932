"""Where links lie in an input whose rows are nodes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal


@dataclass
class Points:
    # The label of each row.
    nodes: list[str]

    def pairs(self, links: Iterable[tuple[str, str]]) -> list[tuple[int, int]]:
        """The rows of each link's ends."""
        row = {label: at for at, label in enumerate(self.nodes)}
        return [(row[one], row[other]) for one, other in links]


@dataclass
class Cells(Points):
    # Each row's column, if they are in another order.
    columns: list[int] | None = None
    # The only triangle with costs.
    triangle: Literal["upper", "lower"] | None = None
    # The entries of a sparse matrix that have no mirror image.
    one_way: set[tuple[int, int]] = field(default_factory=set)

    def cells(self, links: Iterable[tuple[str, str]]) -> tuple[list[int], list[int]]:
        """The rows and the columns of the cells that hold the links' costs."""
        rows, columns = [], []
        for row, column in self.pairs(links):
            is_blank = self.triangle == ("lower" if row < column else "upper")
            if is_blank or (column, row) in self.one_way:
                row, column = column, row
            rows.append(row)
            columns.append(self.columns[column] if self.columns else column)
        return rows, columns
