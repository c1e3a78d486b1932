"""Graphs, frames, arrays and lists of links as columns. No library of theirs is imported first."""

import os
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from math import isnan
from numbers import Number
from typing import Any

from . import _matrices, _owatree
from ._cells import (
    Column,
    Columns,
    array_column,
    as_array,
    cell,
    column,
    is_collection,
    is_list,
    is_path,
    scenario_names,
    text,
    values,
)
from ._errors import OptionError, ReadError
from ._labels import IntegerLabels, Labels, ObjectLabels
from ._places import Points
from ._shapes import are_columns, not_a_matrix, refuse_matrix

ENDS = ("source", "target")
GUESSED = ". The ends were guessed; source and target name their columns"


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
    # The library's note on the ends, if neither their names nor an option chose them.
    guess: str = ""
    # For a matrix or points.
    places: Points | None = None
    # By row, the place among its edges of an undirected graph that was read as arcs.
    edge_places: Sequence[int] = ()
    # The keywords that have done their work here, and are not for the library.
    used: tuple[str, ...] = ()
    # A graph's own attributes, and those of its nodes. All attributes are copies.
    graph: dict[Any, Any] = field(default_factory=dict)
    nodes: dict[Any, dict[Any, Any]] = field(default_factory=dict)

    def texts(self) -> list[str]:
        """The attributes or columns whose first cell is a string."""
        return [text(name) for name, it in self.row(1).items() if isinstance(it, str)]

    def row(self, row: int) -> dict[Any, Any]:
        """A link's attributes or other columns."""
        if self.data:
            return dict(self.data[row - 1])
        return {name: cells[row - 1] for name, cells in self.others.items() if cells}


def is_graph(given: object) -> bool:
    return hasattr(given, "is_multigraph") and hasattr(given, "edges")


def is_frame(given: object) -> bool:
    return (isinstance(given, Mapping) and not is_collection(given)) or hasattr(given, "columns")


def of(given: Any, options: Mapping[str, Any]) -> Input:
    names, layout = scenario_list(options.get("scenarios")), options.get("layout")
    # A frame's columns are its attributes too, so only its type says what it is.
    is_table = hasattr(type(given), "columns") and not hasattr(type(given), "collect")
    if not is_table and (hasattr(given, "read") or hasattr(given, "collect")):
        raise TypeError(f"expected a path or what has been read, not {type(given).__name__}")
    if is_path(given):
        given = [given]
    elif isinstance(given, Iterator):
        given = list(given)
    if isinstance(given, list | tuple | set) and given and all(map(is_path, given)):
        return Input(list(map(os.fspath, given)), scenarios=names)
    if layout in ("matrix", "points") or hasattr(type(given), "tocoo"):
        _refuse_column_options(options)
        return _of_nodes(given, names, options)
    if (
        hasattr(type(given), "to_frame")
        and getattr(getattr(given, "index", None), "nlevels", 1) > 1
    ):
        given, is_table = given.to_frame("s1" if given.name is None else given.name), True
    if is_table:
        return _of_frame(given, names, options)
    is_view = type(given).__module__.startswith("networkx.") and not is_graph(given)
    if is_view and getattr(given, "_data", False) is False:
        raise ReadError("this view has no costs; give the graph, or its edges(data=True)")
    if isinstance(given, Mapping) and given and all(map(_is_pair, given)):
        given = [(*ends, costs) for ends, costs in given.items()]
    elif getattr(given, "keys", None) is True:
        # networkx's edges(keys=True, data="cost"), whose keys must not pass for costs.
        name = names[0] if names else "s1"
        given = [(*link, it if isinstance(it, Mapping) else {name: it}) for *link, it in given]
    elif getattr(getattr(given, "dtype", None), "names", None):
        given = {name: given[name] for name in given.dtype.names}
    elif hasattr(given, "dtype") or are_columns(given, layout):
        parts = [given] if hasattr(given, "dtype") else list(given)
        if all(hasattr(part, "dtype") for part in parts):
            _refuse_column_options(options)
            return _of_arrays(parts, names, layout)
        given = _joined(parts)
    elif is_collection(given) and not is_graph(given) and not is_frame(given):
        given = _table_or_links(list(given), layout)
    if is_frame(given):
        return _of_frame(given, names, options)
    _refuse_column_options(options)
    if is_graph(given):
        return _of_graph(given, names, options)
    if not isinstance(given, list):
        raise TypeError(
            f"expected a graph, a frame, arrays, links or a path, not {type(given).__name__}"
        )
    if given and all(map(is_path, given)):
        return Input(list(map(os.fspath, given)), scenarios=names)
    return _of_links(given, names, is_view)


def _of_nodes(given: Any, names: list[str], options: Mapping[str, Any]) -> Input:
    """A matrix or points."""
    made: tuple[Columns, Labels, Points]
    if is_sparse := hasattr(type(given), "tocoo"):
        made = _matrices.of_sparse(given, names, options.get("directed") is not None)
    elif is_graph(given):
        raise OptionError(f"layout={options['layout']!r} does not apply to a graph")
    elif options["layout"] == "matrix":
        made = _matrices.of_dense(given, names)
    else:
        made = _matrices.of_points(given, dict(frame_columns(given)) if is_frame(given) else {})
    columns, labels, places = made
    return Input(columns, labels, names, places=places, used=("layout",) if is_sparse else ())


def scenario_list(chosen: Any) -> list[str]:
    if isinstance(chosen, set | frozenset) and len(chosen) > 1:
        raise OptionError("scenarios takes a list in order, not a set")
    return [] if chosen is None else list(map(text, chosen if is_collection(chosen) else [chosen]))


def _table_or_links(rows: list[Any], layout: object) -> Any:
    """Rows that name their cells are a table."""
    fields = getattr(rows[0], "_fields", None) if rows else None
    if fields and all(getattr(row, "_fields", None) == fields for row in rows):
        # A table has no place for several costs in one cell.
        if is_collection(rows[0][-1]) and _owatree.named_ends(list(fields)) in (None, [0, 1]):
            return rows
        return dict(zip(fields, zip(*rows, strict=True), strict=True))
    if rows and all(isinstance(row, Mapping) for row in rows):
        keys = dict.fromkeys(chain.from_iterable(rows))
        return {key: [row.get(key) for row in rows] for key in keys}
    refuse_matrix(rows, layout)
    return rows


def _joined(parts: list[Any]) -> Any:
    """Links of columns that are not all arrays. NumPy would make one type of their nodes."""
    if len(set(lengths := list(map(len, parts)))) > 1:
        raise ReadError(f"the ends and the costs differ in length: {lengths}")
    *ends, costs = (_rows(part) if hasattr(part, "columns") else values(part) for part in parts)
    pairs = ends[0] if len(ends) == 1 else list(zip(*ends, strict=True))
    if not all(is_list(pair) and len(pair) == 2 for pair in pairs):
        raise ReadError("the ends of (ends, costs) must be pairs of nodes")
    if hasattr(parts[-1], "columns"):
        costs = [dict(zip(parts[-1].columns, row, strict=True)) for row in costs]
    return [(*pair, cost) for pair, cost in zip(pairs, costs, strict=True)]


def _rows(frame: Any) -> list[Any]:
    return list(zip(*(cells for _, cells in frame_columns(frame)), strict=True))


def _is_pair(key: object) -> bool:
    return isinstance(key, tuple) and len(key) == 2


def _refuse_column_options(options: Mapping[str, Any]) -> None:
    if options.get("source") is not None or options.get("target") is not None:
        raise OptionError("source and target name the columns of a table, and this is none")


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
    sources, targets = ([row[at] for row in rows] for at in (0, 1))
    data = [dict(row[-1]) for row in rows]
    costs, names = _attribute_columns(data, names)
    columns = Columns(
        _end_columns(labels, sources, targets) + costs,
        nodes=list(labels.by_node.values()),
        is_directed=is_directed,
    )
    keys = [row[2] for row in rows] if is_multi else None
    nodes = {node: dict(attributes) for node, attributes in graph.nodes(data=True) if attributes}
    ends = sources, targets
    made = Input(columns, labels, names, ends, keys, data, graph=dict(graph.graph), nodes=nodes)
    if arcs is not graph:
        place = {(frozenset(it[:2]), it[2:]): at for at, it in enumerate(graph.edges)}
        made.edge_places = [place[frozenset(row[:2]), row[2:-1]] for row in rows]
    return made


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
        if not is_list(next((cell for cell in cells if cell is not None), None)):
            columns.append((name, column(cells)))
            continue
        lists = [values(cell) if is_list(cell) else [cell] for cell in cells]
        parts[name] = [f"{name}{at + 1}" for at in range(max(map(len, lists)))]
        for at, part in enumerate(parts[name]):
            columns.append((part, column([row[at] if at < len(row) else None for row in lists])))
    return columns, [part for name in names for part in parts.get(name, [name])]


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
    return list(zip(scenario_names(names, len(costs), "costs of a link"), costs, strict=True))


def _of_links(links: list[Any], names: list[str], is_view: bool) -> Input:
    if not links:
        raise ReadError("there are no links")
    rows = []
    for link in links:
        row = link if type(link) is tuple else values(link) if is_collection(link) else ()
        if len(row) < 3:
            raise ReadError(f"a link is two nodes and their costs, not {link!r}")
        rows.append((*row[:2], *values(row[2])) if len(row) == 3 and is_list(row[2]) else row)
    for link, row in zip(links, rows, strict=True):
        if len(row) != len(rows[0]):
            raise ReadError(f"the link {link!r} is not as long as the first, {links[0]!r}")
    sources, targets, *rest = map(list, zip(*rows, strict=True))
    labels = _labels_of(sources, targets)
    ends = _end_columns(labels, sources, targets)
    if 1 <= len(rest) <= 2 and all(isinstance(cell, Mapping) for cell in rest[-1]):
        keys, data = rest[0] if len(rest) == 2 else None, list(map(dict, rest[-1]))
        if keys and isinstance(keys[0], Number) and not is_view and not names:
            raise ReadError(
                f"the third part of {links[0]!r} may be a cost or a multigraph's key; put a cost "
                "among the attributes, or give scenarios to say which of those are the costs"
            )
        costs, names = _attribute_columns(data, names)
        return Input(Columns(ends + costs), labels, names, (sources, targets), keys, data)
    costs = _named(list(map(column, rest)), names)
    return Input(Columns(ends + costs), labels, [name for name, _ in costs], (sources, targets))


def _of_arrays(parts: list[Any], names: list[str], layout: object) -> Input:
    shapes = (
        "an array of rows (source, target, cost, ...), (ends, costs) or (sources, targets, costs)"
    )
    parts = list(map(as_array, parts))
    match [part.shape for part in parts]:
        case [(rows, width)] if width > 2:
            table = parts[0]
            if rows == width:
                refuse_matrix(table, layout)
            if layout != "links" and width == 3:
                _refuse_points(table)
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
        sources, targets = map(array_column, (sources, targets))
        ends = [("source", sources), ("target", targets)]
    else:
        sources, targets = sources.tolist(), targets.tolist()
        labels = objects = _labels_of(sources, targets)
        ends = _end_columns(objects, sources, targets)
    named = _named([array_column(cells) for cells in costs.reshape(rows, -1).T], names)
    return Input(Columns(ends + named), labels, [name for name, _ in named], (sources, targets))


def _refuse_points(table: Any) -> None:
    """By the checks that a table without a header gets, in its first rows."""
    if table.dtype.kind not in "iuf" or len(table) == 0:
        return
    start = [("", array_column(_whole_if_possible(it))) for it in table[:5000].T]
    try:
        _owatree.guess_ends(Columns(start, None, is_graph=False), False)
    except ReadError:
        raise ReadError(
            'the first two columns do not look like nodes; give layout="points" if the rows are '
            'positions, or layout="links" if they are links'
        ) from None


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
            way = "; make a graph of an adjacency, or a frame of columns, first"
            raise ReadError(
                f"the column {name!r} is no list, but {cells!r}{way * isinstance(cells, Mapping)}"
            )
    return [(name, values(cells)) for name, cells in frame.items()]


def _index_columns(frame: Any, source: object) -> list[tuple[Any, list[Any]]]:
    """The levels of a pandas index that say something. One that only counts rows is no cost."""
    if (index := getattr(frame, "index", None)) is None:
        return []
    keys = [*index.names, *frame.columns]
    has_ends = source is not None or _owatree.named_ends(list(map(text, keys)))
    table = []
    for at, name in enumerate(index.names):
        level = index.get_level_values(at)
        if name is None and level.dtype.kind == "M":
            name = "time"
        elif name is None and index.nlevels > 1 and not has_ends:
            name = f"level_{at}"
        if name is not None and name not in frame.columns:
            table.append((name, values(level)))
    return table


def _chosen_ends(keys: list[Any], options: Mapping[str, Any]) -> list[int] | None:
    """By `source` and `target`, and by the columns' names for one that is not given."""
    chosen = {end: options[end] for end in ENDS if end in options}
    for keyword, key in chosen.items():
        if key not in keys or options.get("source") == options.get("target"):
            raise OptionError(f"{keyword}={key!r}: give another of the columns {keys}")
    places = {keys.index(key): keyword for keyword, key in chosen.items()}
    headings = [
        places.get(at) or ("" if text(key).lower() in chosen else text(key))
        for at, key in enumerate(keys)
    ]
    if len(places) == 2:
        return list(places)
    ends = _owatree.named_ends(headings)
    if not places.keys() <= set(ends or ()):
        raise OptionError(f"give both source and target, from the columns {keys}")
    return ends


def _table_column(cells: list[Any]) -> Column:
    """NaN is an empty cell, as in the frame's CSV, and so never the name of a scenario."""
    made = column(cells)
    has_gaps = isinstance(made, array) and made.typecode == "d" and any(map(isnan, made))
    return list(map(cell, cells)) if has_gaps else made


def _in_one_type(*ends: list[Any]) -> list[list[Any]]:
    """`read_csv` makes text of a column's numbers if it has one name, and not of the other's."""
    if set(map(type, chain(*ends))) != {int, str}:
        return list(ends)
    numbers = {text(end): end for end in set(chain(*ends)) if type(end) is int}
    return [[numbers.get(end, end) for end in cells] for cells in ends]


def _of_frame(frame: Any, names: list[str], options: Mapping[str, Any]) -> Input:
    body = frame_columns(frame)
    table = _index_columns(frame, options.get("source")) + body
    keys = [key for key, _ in table]
    headings = list(map(text, keys))
    guess = ""
    if not (ends := _chosen_ends(keys, options)):
        if len(keys) < 3:
            raise ReadError(f"expected columns for a link's two ends and its costs, not {keys}")
        labelled, layout = [key for key, _ in body], options.get("layout")
        is_square = hasattr(frame, "index") and list(frame.index) == labelled
        is_numbered = keys == list(range(len(keys)))
        if is_square and not is_numbered and layout != "links":
            raise not_a_matrix()
        refuse_matrix([cells for _, cells in body], layout)
        if is_numbered:
            # Numbers that pandas gave the columns would pass for the nodes of a matrix.
            ends = [0, 1]
            headings[:2] = "source", "target"
        else:
            cells = [_table_column(cells) for _, cells in table]
            whole = Columns(list(zip(headings, cells, strict=True)), None, is_graph=False)
            if (guessed := _owatree.guess_ends(whole, layout == "links")) is None:
                raise not_a_matrix()
            ends, guess = guessed
    sources, targets = (table[end][1] for end in ends)
    if hasattr(type(frame), "columns"):
        sources, targets = _in_one_type(sources, targets)
    for end in ends if guess else ():
        if "" in (texts := list(map(cell, table[end][1]))):
            raise ReadError(f"row {texts.index('') + 1} has no end in {keys[end]!r}{GUESSED}")
    labels = _labels_of(sources, targets)
    columns = {
        at: it for at, (_, it) in zip(ends, _end_columns(labels, sources, targets), strict=True)
    }
    others = {at: pair for at, pair in enumerate(table) if at not in ends}
    columns |= {at: _table_column(cells) for at, (_, cells) in others.items()}
    listed = Columns([(headings[at], columns[at]) for at in sorted(columns)], ends, is_graph=False)
    pairs, rest = (sources, targets), dict(others.values())
    return Input(listed, labels, names, pairs, others=rest, guess=guess, used=ENDS)
