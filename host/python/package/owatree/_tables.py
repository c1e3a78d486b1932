"""A plan's links and routes as flat columns, with one for each scenario."""

from collections.abc import Sequence
from typing import Any

from ._network import Edge
from ._records import Route

Table = dict[str, list[Any]]

_OF_EVERY_ROUTE = ("node", "parent", "backup", "backup_protects", "depth", "children", "load")
_OF_SOME_ROUTES = ("name", "energy", "hopping_delivery")
_FIGURES = ("load", "energy", "hopping_delivery")


def _in_one_type(figures: list[Any]) -> list[Any]:
    """Whole figures are `int`, and polars refuses floats in a column that starts with one."""
    if float not in map(type, figures):
        return figures
    return [None if figure is None else float(figure) for figure in figures]


def _add_scenarios(
    table: Table, prefix: str, scenarios: list[str], rows: Sequence[list[float] | None]
) -> None:
    for at, scenario in enumerate(scenarios):
        heading = prefix + scenario
        # A scenario may be called "row".
        while heading in table:
            heading += "_"
        table[heading] = _in_one_type([row[at] if row else None for row in rows])


def of_edges(edges: list[Edge], scenarios: list[str], has_keys: bool) -> Table:
    fields = ["source", "target", *["key"] * has_keys, "row"]
    table = {field: [getattr(edge, field) for edge in edges] for field in fields}
    _add_scenarios(table, "", scenarios, [edge.costs for edge in edges])
    return table


def of_routes(routes: list[Route], edges: list[Edge], scenarios: list[str]) -> Table:
    fields = [*_OF_EVERY_ROUTE, *(it for it in _OF_SOME_ROUTES if any(it in r for r in routes))]
    table = {field: [route.get(field) for route in routes] for field in fields}
    table |= {field: _in_one_type(table[field]) for field in _FIGURES if field in table}
    between = {ends: edge for edge in edges for ends in (edge[:], edge[::-1])}
    links = [between.get((route.node, route.parent)) for route in routes]
    table["row"] = [link and link.row for link in links]
    _add_scenarios(table, "", scenarios, [link.costs if link else None for link in links])
    _add_scenarios(table, "path ", scenarios, [route.path_costs for route in routes])
    if any(route.delivery for route in routes):
        _add_scenarios(table, "delivery ", scenarios, [route.delivery for route in routes])
    return table


def frame(table: Table) -> Any:
    """pandas would make floats of numbered nodes beside the root's missing parent."""
    import pandas

    def column(cells: list[Any]) -> Any:
        kinds = set(map(type, cells))
        if int in kinds and kinds <= {int, type(None)} and None in cells:
            fits = all(abs(cell) < 2**63 for cell in cells if cell)
            return pandas.array(cells, dtype="Int64" if fits else object)
        return cells

    return pandas.DataFrame({heading: column(cells) for heading, cells in table.items()})
