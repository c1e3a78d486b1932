"""Matrices and points, whose rows are nodes. Those of an array count from 0."""

from collections.abc import Mapping
from math import isfinite
from typing import Any, Literal

from . import _owatree
from ._cells import Column, Columns, array_column, as_array, column, scenario_names, text
from ._errors import ReadError
from ._labels import IntegerLabels, Labels, ObjectLabels
from ._places import Cells, Points

_MOST_NODES = 1_000_000


def _numbered(count: int) -> list[str]:
    if count > _MOST_NODES:
        raise ReadError(f"more than the limit of {_MOST_NODES} nodes")
    return list(map(str, range(count)))


def _labelled(given: Any, count: int) -> tuple[Labels, list[str]]:
    """By a pandas index, or else by number."""
    if not hasattr(given, "loc"):
        return IntegerLabels(), _numbered(count)
    labels = ObjectLabels(given.index)
    if len(labels.by_node) != count:
        raise ReadError("the index lists a node twice")
    return labels, list(labels.by_node.values())


def _matrix_column(cells: Any) -> Column:
    """Missing cells are spelled out, since the library passes over a row of empty ones."""
    made = array_column(cells)
    return [cell or "NaN" for cell in made] if isinstance(made, list) else made


def _triangle(cells: Any) -> Literal["upper", "lower"] | None:
    """The one that has all the costs, if the library takes the other for its mirror image."""
    import numpy as np

    if cells.dtype.kind in "iuf":
        is_cost = np.ma.filled(np.isfinite(cells) & (cells != 0), False)
    else:
        is_cost = np.vectorize(_is_cost, otypes=[bool])(np.asarray(cells))
    has_upper, has_lower = np.triu(is_cost, 1).any(), np.tril(is_cost, -1).any()
    return None if has_upper == has_lower else "upper" if has_upper else "lower"


def _is_cost(cell: Any) -> bool:
    try:
        return isfinite(float(cell)) and float(cell) != 0
    except (TypeError, ValueError):
        return False


def of_dense(given: Any, names: list[str]) -> tuple[Columns, Labels, Cells]:
    """A square, or a stack of them."""
    moved = None
    if hasattr(given, "loc") and set(given.index) == set(given.columns):
        place = {name: at for at, name in enumerate(given.columns)}
        given, moved = given[list(given.index)], [place[node] for node in given.index]
    cells = as_array(given)
    if cells.ndim not in (2, 3) or cells.shape[-1] != cells.shape[-2] or cells.size == 0:
        raise ReadError(f"a matrix is a square or a stack of them, not of the shape {cells.shape}")
    size = cells.shape[-1]
    labels, nodes = _labelled(given, size)
    columns = [("", _matrix_column(it)) for it in cells.reshape(-1, size).T]
    scenarios = scenario_names(names, cells.size // size**2, "matrices")
    places = Cells(nodes, moved, _triangle(cells))
    return Columns(columns, None, nodes, scenarios, is_graph=False), labels, places


def of_sparse(given: Any, names: list[str], has_arcs: bool) -> tuple[Columns, Labels, Cells]:
    """An absent entry is no link, and one that repeats its mirror image is no second one."""
    if len(given.shape) != 2 or given.shape[0] != given.shape[1]:
        raise ReadError(f"a matrix is a square, not of the shape {given.shape}")
    nodes = _numbered(given.shape[0])
    entries = given.tocsr().tocoo()
    ends = zip(entries.row.tolist(), entries.col.tolist(), strict=True)
    costs = dict(zip(ends, entries.data.tolist(), strict=True))
    links = [
        (one, other, cost)
        for (one, other), cost in costs.items()
        if one < other or (one > other and (has_arcs or costs.get((other, one)) != cost))
    ]
    headings = ["source", "target", *scenario_names(names, 1, "matrices")]
    columns = [(name, column([link[at] for link in links])) for at, name in enumerate(headings)]
    places = Cells(nodes, one_way={ends for ends in costs if ends[::-1] not in costs})
    return Columns(columns, nodes=nodes, is_directed=True), IntegerLabels(), places


def of_points(given: Any, frame: Mapping[Any, list[Any]]) -> tuple[Columns, Labels, Points]:
    """The named columns of a frame, positions by node, or else an array of coordinates."""
    names = {text(name).lower()[:3] for name in frame}
    if isinstance(given, Mapping) and not (names >= {"x", "y"} or names >= {"lat", "lon"}):
        points, objects = of_points(list(frame.values()), {})[0], ObjectLabels(frame)
        points.nodes = list(objects.by_node.values())
        return points, objects, Points(points.nodes)
    if any(isinstance(name, str) for name in frame):
        columns = [(text(name), column(cells)) for name, cells in frame.items()]
        if (at := _owatree.point_labels(Columns(columns, None, is_graph=False))) is not None:
            objects = ObjectLabels(named := list(frame.values())[at])
            nodes = list(map(objects.label, named))
            columns[at] = columns[at][0], nodes
            return Columns(columns, None, is_graph=False), objects, Points(nodes)
    elif (cells := as_array(given)).ndim == 2 and cells.shape[1] in (2, 3):
        columns = list(zip("xyz", map(array_column, cells.T), strict=False))
    else:
        raise ReadError(f"points have two or three coordinates each, not the shape {cells.shape}")
    labels, nodes = _labelled(given, len(columns[0][1]))
    return Columns(columns, None, nodes, is_graph=False), labels, Points(nodes)
