"""Graphs, frames, arrays and lists of links as columns. No library of theirs is imported first."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from . import _owatree
from ._cells import Column, Columns, array_column, column, is_collection, is_path, text, values
from ._errors import OptionError, ReadError
from ._labels import IntegerLabels, Labels, ObjectLabels


@dataclass
class Input:
    """What the library reads, and what it takes to give the caller's own objects back."""

    source: list[str] | Columns
    labels: Labels = field(default_factory=Labels)
    scenarios: list[str] = field(default_factory=list)
    # By row: the two ends, the key in a multigraph, and the attributes.
    ends: tuple[Sequence[Any], Sequence[Any]] = ((), ())
    keys: Sequence[Any] | None = None
    data: Sequence[Mapping[Any, Any]] = ()
    # A frame's other columns.
    others: dict[Any, list[Any]] = field(default_factory=dict)
    graph: Any = None


def is_graph(given: object) -> bool:
    return hasattr(given, "is_multigraph") and hasattr(given, "edges")


def is_frame(given: object) -> bool:
    return (isinstance(given, Mapping) and not is_collection(given)) or hasattr(given, "columns")


def of(given: Any, options: Mapping[str, Any]) -> Input:
    chosen = options.get("scenarios")
    chosen = [] if chosen is None else list(chosen) if is_collection(chosen) else [chosen]
    names = list(map(text, chosen))
    if hasattr(given, "read") or hasattr(given, "collect"):
        raise TypeError(f"expected a path or what has been read, not {type(given).__name__}")
    if isinstance(given, dict) and given and all(map(_is_pair, given)):
        given = [(*ends, costs) for ends, costs in given.items()]
    elif getattr(given, "keys", None) is True:
        # networkx's edges(keys=True, data="cost"), whose keys must not pass for costs.
        name = names[0] if names else "s1"
        given = [(*link, it if isinstance(it, Mapping) else {name: it}) for *link, it in given]
    elif getattr(getattr(given, "dtype", None), "names", None):
        given = {name: given[name] for name in given.dtype.names}
    elif hasattr(given, "dtype") or _are_arrays(given):
        _refuse_column_options(options)
        return _of_arrays(given, names, options.get("layout") == "links")
    elif is_collection(given) and not is_graph(given) and not is_frame(given):
        given = list(given)
        if given and all(isinstance(row, Mapping) for row in given):
            keys = dict.fromkeys(chain.from_iterable(given))
            given = {key: [row.get(key) for row in given] for key in keys}
    if is_frame(given):
        return _of_frame(given, names, options.get("source"), options.get("target"))
    _refuse_column_options(options)
    if is_graph(given):
        return _of_graph(given, names, options)
    if is_path(given):
        given = [given]
    if not isinstance(given, list):
        raise TypeError(
            f"expected a graph, a frame, arrays, links or a path, not {type(given).__name__}"
        )
    if given and all(map(is_path, given)):
        return Input(list(map(os.fspath, given)), scenarios=names)
    return _of_links(given, names)


def _is_pair(key: object) -> bool:
    return isinstance(key, tuple) and len(key) == 2


def _refuse_column_options(options: Mapping[str, Any]) -> None:
    if options.get("source") is not None or options.get("target") is not None:
        raise OptionError("source and target name the columns of a frame, and this is none")


def _of_graph(graph: Any, names: list[str], options: Mapping[str, Any]) -> Input:
    is_directed, wants_arcs = graph.is_directed(), options.get("directed") is not None
    if is_directed and not wants_arcs and options.get("directions") is None:
        raise OptionError(
            'the graph is directed; give directed="down" if arcs lead away from the root, '
            'directed="up" if towards it, or directions="mean" to make links of them'
        )
    arcs = graph.to_directed(as_view=True) if wants_arcs and not is_directed else graph
    is_multi = graph.is_multigraph()
    # `iter` keeps `list` from counting the edges first, which takes as long.
    rows = list(iter(arcs.edges(keys=True, data=True) if is_multi else arcs.edges(data=True)))
    labels = ObjectLabels(graph)
    sources, targets, data = ([row[at] for row in rows] for at in (0, 1, -1))
    costs, names = _attribute_columns(data, names)
    columns = Columns(
        _end_columns(labels, sources, targets) + costs,
        nodes=list(labels.by_node.values()),
        is_directed=is_directed,
    )
    keys = [row[2] for row in rows] if is_multi else None
    return Input(columns, labels, names, (sources, targets), keys, data, graph=graph)


def _attribute_columns(
    data: Sequence[Mapping[Any, Any]], names: list[str]
) -> tuple[list[tuple[str, Column]], list[str]]:
    """The columns, and the scenarios to pick. A list of costs gives a column for each item."""
    if not data:
        return [(name, column([])) for name in names or ["s1"]], names
    keys = {key: text(key) for key in dict.fromkeys(chain.from_iterable(data))}
    if set(names) <= set(keys.values()):
        keys = {key: name for key, name in keys.items() if name in names or not names}
    columns, parts = [], {}
    for key, name in keys.items():
        cells = [attributes.get(key) for attributes in data]
        if not _is_list(next((cell for cell in cells if cell is not None), None)):
            columns.append((name, column(cells)))
            continue
        lists = [values(cell) if _is_list(cell) else [cell] for cell in cells]
        parts[name] = [f"{name}{at + 1}" for at in range(max(map(len, lists)))]
        for at, part in enumerate(parts[name]):
            columns.append((part, column([row[at] if at < len(row) else None for row in lists])))
    return columns, [part for name in names for part in parts.get(name, [name])]


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


def _end_columns(
    labels: ObjectLabels, sources: Iterable[Any], targets: Iterable[Any]
) -> list[tuple[str, Column]]:
    label = labels.by_node.__getitem__
    return [("source", list(map(label, sources))), ("target", list(map(label, targets)))]


def _labels_of(sources: list[Any], targets: list[Any]) -> ObjectLabels:
    if len(sources) != len(targets):
        raise ReadError(f"there are {len(sources)} sources and {len(targets)} targets")
    return ObjectLabels(chain.from_iterable(zip(sources, targets, strict=True)))


def _named(costs: list[Column], names: list[str]) -> list[tuple[str, Column]]:
    """Costs without names of their own take those of `scenarios`."""
    if names and len(names) != len(costs):
        raise OptionError(f"scenarios must name all {len(costs)} costs of a link, not {len(names)}")
    return list(zip(names or (f"s{at + 1}" for at in range(len(costs))), costs, strict=True))


def _of_links(links: list[Any], names: list[str]) -> Input:
    if not links:
        raise ReadError("there are no links")
    rows = []
    for link in links:
        row = link if type(link) is tuple else values(link) if is_collection(link) else ()
        if len(row) < 3:
            raise ReadError(f"a link is two nodes and their costs, not {link!r}")
        rows.append((*row[:2], *values(row[2])) if len(row) == 3 and _is_list(row[2]) else row)
    for link, row in zip(links, rows, strict=True):
        if len(row) != len(rows[0]):
            raise ReadError(f"the link {link!r} is not as long as the first, {links[0]!r}")
    sources, targets, *rest = map(list, zip(*rows, strict=True))
    labels = _labels_of(sources, targets)
    ends = _end_columns(labels, sources, targets)
    if 1 <= len(rest) <= 2 and all(isinstance(cell, Mapping) for cell in rest[-1]):
        costs, names = _attribute_columns(rest[-1], names)
        keys = rest[0] if len(rest) == 2 else None
        return Input(Columns(ends + costs), labels, names, (sources, targets), keys, rest[-1])
    if not names:
        names = list(getattr(links[0], "_fields", ())[2:]) if len(links[0]) == len(rows[0]) else []
    costs = _named(list(map(column, rest)), names)
    return Input(Columns(ends + costs), labels, [name for name, _ in costs], (sources, targets))


def _are_arrays(given: object) -> bool:
    return isinstance(given, tuple) and len(given) in (2, 3) and hasattr(given[-1], "dtype")


def _of_arrays(given: Any, names: list[str], are_links: bool) -> Input:
    import numpy as np

    shapes = (
        "an array of rows (source, target, cost, ...), (ends, costs) or (sources, targets, costs)"
    )
    parts = [np.asanyarray(part) for part in (given if isinstance(given, tuple) else [given])]
    parts = [np.asarray(part) if isinstance(part, np.matrix) else part for part in parts]
    match [part.shape for part in parts]:
        case [(rows, width)] if width > 2:
            table = parts[0]
            if rows == width and not are_links and _is_like_matrix(table):
                raise ReadError(
                    "the array looks like a matrix of costs; make a graph of it, as with "
                    'networkx.from_numpy_array, or give layout="links" if its rows are links'
                )
            sources, targets, costs = table[:, 0], table[:, 1], table[:, 2:]
        case [(rows, 2), (same, *more)] if rows == same and len(more) <= 1:
            sources, targets, costs = parts[0][:, 0], parts[0][:, 1], parts[1]
        case [(rows,), (again,), (same, *more)] if rows == again == same and len(more) <= 1:
            sources, targets, costs = parts
        case found:
            raise ReadError(f"expected {shapes}, and found the shapes {found}")
    if rows == 0:
        raise ReadError("there are no links")
    sources, targets = map(_whole_if_possible, (sources, targets))
    if all(end.dtype.kind == "i" and not hasattr(end, "mask") for end in (sources, targets)):
        labels: Labels = IntegerLabels()
        ends = [("source", array_column(sources)), ("target", array_column(targets))]
    else:
        sources, targets = sources.tolist(), targets.tolist()
        labels = objects = _labels_of(sources, targets)
        ends = _end_columns(objects, sources, targets)
    named = _named([array_column(cells) for cells in costs.reshape(rows, -1).T], names)
    return Input(Columns(ends + named), labels, [name for name, _ in named])


def _is_like_matrix(square: Any) -> bool:
    import numpy as np

    if square.dtype.kind not in "iuf":
        return False
    diagonal = square.diagonal()
    is_blank = bool(np.all((diagonal == 0) | ~np.isfinite(diagonal)))
    return is_blank or np.array_equal(square, square.T, equal_nan=True)


def _whole_if_possible(ends: Any) -> Any:
    """An array of floats has made floats of its nodes too."""
    if ends.dtype.kind in "uf" and (abs(ends) < 2**53).all():
        whole = ends.astype("=i8")
        return whole if (whole == ends).all() else ends
    return ends


def frame_columns(frame: Any) -> list[tuple[Any, list[Any]]]:
    if hasattr(frame, "get_columns"):
        return [(series.name, series.to_list()) for series in frame.get_columns()]
    if not hasattr(frame, "items"):
        raise TypeError(f"expected a pandas or polars DataFrame, not {type(frame).__name__}")
    for name, cells in frame.items():
        if not is_collection(cells):
            raise ReadError(f"the column {name!r} is no list, but {cells!r}")
    return [(name, values(cells)) for name, cells in frame.items()]


def _of_frame(frame: Any, names: list[str], source: object, target: object) -> Input:
    index = getattr(frame, "index", None)
    if index is not None and (index.nlevels > 1 or index.dtype.kind == "M"):
        # The index may hold the ends or the times, but a level that only counts rows is no cost.
        has_ends = source in frame.columns or _owatree.named_ends(list(map(text, frame.columns)))
        is_kept = not has_ends or index.nlevels == 1
        levels = [at for at, name in enumerate(index.names) if is_kept or name is not None]
        frame = frame.reset_index(levels)
    table = frame_columns(frame)
    keys = [key for key, _ in table]
    headings = list(map(text, keys))
    if source is not None or target is not None:
        for keyword, key in (("source", source), ("target", target)):
            if key not in keys or source == target:
                raise OptionError(f"{keyword}={key!r}: give another of the columns {keys}")
        ends = [keys.index(source), keys.index(target)]
    elif named := _owatree.named_ends(headings):
        ends = named
    elif len(keys) < 3 or (index is not None and list(index) == keys):
        raise ReadError(
            "expected a row for each link, with its ends and its costs; "
            "source and target name the ends' columns, and a matrix needs to be a graph first"
        )
    else:
        ends = [0, 1]
    sources, targets = (table[end][1] for end in ends)
    labels = _labels_of(sources, targets)
    columns = dict(zip(ends, _end_columns(labels, sources, targets), strict=True))
    others = {at: pair for at, pair in enumerate(table) if at not in ends}
    for at, (_, cells) in others.items():
        is_taken = headings[at].lower() in ("source", "target")
        columns[at] = (headings[at] + " column" * is_taken, column(cells))
    listed = Columns([columns[at] for at in sorted(columns)], ends, is_frame=True)
    return Input(listed, labels, names, (sources, targets), others=dict(others.values()))
