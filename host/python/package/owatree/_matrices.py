"""Matrices and points, whose rows are nodes. Those of an array count from 0."""

from collections.abc import Mapping
from typing import Any

from ._cells import Columns, array_column, column, text
from ._errors import OptionError, ReadError
from ._labels import IntegerLabels, Labels, ObjectLabels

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


def _numbers(given: Any) -> Any:
    import numpy as np

    try:
        cells = np.asanyarray(given)
    except ValueError:
        raise ReadError("the rows differ in length") from None
    return np.asarray(cells) if isinstance(cells, np.matrix) else cells


def _names(names: list[str], count: int) -> list[str]:
    if names and len(names) != count:
        raise OptionError(f"scenarios must name all {count} matrices, not {len(names)}")
    return names or [f"s{at + 1}" for at in range(count)]


def of_dense(given: Any, names: list[str]) -> tuple[Columns, Labels]:
    """A square, or a stack of them."""
    if hasattr(given, "loc") and set(given.index) == set(given.columns):
        given = given[list(given.index)]
    cells = _numbers(given)
    if cells.ndim not in (2, 3) or cells.shape[-1] != cells.shape[-2] or cells.size == 0:
        raise ReadError(f"a matrix is a square or a stack of them, not of the shape {cells.shape}")
    size = cells.shape[-1]
    labels, nodes = _labelled(given, size)
    columns = [("", array_column(it)) for it in cells.reshape(-1, size).T]
    scenarios = _names(names, cells.size // size**2)
    return Columns(columns, None, nodes, scenarios, is_graph=False), labels


def of_sparse(given: Any, names: list[str], has_arcs: bool) -> tuple[Columns, Labels]:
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
    headings = ["source", "target", *_names(names, 1)]
    columns = [(name, column([link[at] for link in links])) for at, name in enumerate(headings)]
    return Columns(columns, nodes=nodes, is_directed=True), IntegerLabels()


def of_points(given: Any, frame: Mapping[Any, list[Any]]) -> tuple[Columns, Labels]:
    """The named columns of a frame, positions by node, or else an array of coordinates."""
    names = {text(name).lower()[:3] for name in frame}
    if isinstance(given, Mapping) and not (names >= {"x", "y"} or names >= {"lat", "lon"}):
        points, objects = of_points(list(frame.values()), {})[0], ObjectLabels(frame)
        points.nodes = list(objects.by_node.values())
        return points, objects
    if any(isinstance(name, str) for name in frame):
        columns = [(text(name), column(cells)) for name, cells in frame.items()]
    elif (cells := _numbers(given)).ndim == 2 and cells.shape[1] in (2, 3):
        columns = list(zip("xyz", map(array_column, cells.T), strict=False))
    else:
        raise ReadError(f"points have two or three coordinates each, not the shape {cells.shape}")
    labels, nodes = _labelled(given, len(columns[0][1]))
    return Columns(columns, None, nodes, is_graph=False), labels
