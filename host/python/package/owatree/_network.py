"""A network that has been read, and the way between its links and the caller's."""

from collections.abc import Hashable, Mapping, Set
from copy import copy
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Self

from . import _inputs, _owatree
from ._cells import is_collection, is_missing, values
from ._errors import AmbiguousLinkError, InputError, NoSuchLinkError, OptionError
from ._places import Cells

# The labels of its ends, and its row.
Link = tuple[str, str, int | None]


class _NoSuchKeyError(Exception):
    pass


class Edge(tuple[Any, Any]):
    """A link of a tree. It is the pair `(source, target)`, and also knows which link that is."""

    row: int
    """Its place among the input's links, counted from 1."""
    costs: list[float]
    """Its cost in each scenario."""
    key: Hashable | None
    """Its key in a multigraph."""

    @classmethod
    def _of(cls, ends: tuple[Any, Any], row: int, costs: list[float], key: Hashable) -> Self:
        edge = cls(ends)
        edge.row, edge.costs, edge.key = row, costs, key
        return edge

    @property
    def source(self) -> Any:
        """The first end, which an arc leaves."""
        return self[0]

    @property
    def target(self) -> Any:
        """The second end."""
        return self[1]


class Links:
    """Names the caller's links for the library, and finds their rows."""

    def __init__(self, given: _inputs.Input, directed: str | None) -> None:
        self.input, self.directed = given, directed
        # Measured links are one for each pair of ends, and have rows of their own.
        self.is_measured = False

    @cached_property
    def _rows(self) -> dict[tuple[Any, Any], list[int]]:
        rows: dict[tuple[Any, Any], list[int]] = {}
        for row, ends in enumerate(zip(*self.input.ends, strict=True), 1):
            rows.setdefault(ends, []).append(row)
        return rows

    def rows(self, one: Any, other: Any) -> list[int]:
        """The input's rows with these ends."""
        back = [] if self.directed or one == other else self._rows.get((other, one), [])
        return sorted(self._rows.get((one, other), []) + back)

    def indices(self, edges: list[Edge]) -> Any:
        places, label = self.input.places, self.input.labels.label
        if places is None:
            return list(map(self._index, edges))
        links = ((label(one), label(other)) for one, other in edges)
        return places.cells(links) if isinstance(places, Cells) else places.pairs(links)

    def _index(self, edge: Edge) -> int:
        given, at = self.input, edge.row - 1
        is_file = len(given.ends[0]) == 0
        # The library does not count the rows that it passes over, such as a repeated header.
        if self.is_measured or not (is_file or edge == tuple(end[at] for end in given.ends)):
            rows = self.rows(*edge) or self.rows(*edge[::-1])
            places = {given.edge_places[row - 1] if given.edge_places else row - 1 for row in rows}
            if len(places) != 1:
                raise InputError(
                    f"the link {edge!r} is not one row of the input, so it has no index; "
                    "edges has its ends and costs"
                )
            return places.pop()
        return given.edge_places[at] if given.edge_places else at

    def parallel(self) -> tuple[Any, Any] | None:
        """Ends that several rows have, in the same order."""
        return next((ends for ends, rows in self._rows.items() if len(rows) > 1), None)

    def name(self, keyword: str, link: Any) -> Link:
        parts = values(link) if is_collection(link) else []
        if parts and isinstance(parts[-1], Mapping):
            parts.pop()
        if len(parts) not in (2, 3):
            raise OptionError(f"{keyword} takes a list of pairs of nodes, and {link!r} is no pair")
        one, other = map(self.input.labels.label, parts[:2])
        keys = self.input.keys
        if isinstance(link, Edge):
            if keys is None or link.key is None:
                return one, other, link.row
            parts.append(link.key)
        if keys is not None:
            return one, other, self._keyed_row(keyword, parts, keys)
        if len(parts) == 2:
            return one, other, None
        row = parts[2]
        if not isinstance(row, Integral) or isinstance(row, bool) or not 0 < int(row) < 2**32:
            raise OptionError(f"{keyword}: the third part of {link!r} is no row, counted from 1")
        rows = [] if self.is_measured else self.rows(*parts[:2])
        if rows and row not in rows:
            raise NoSuchLinkError(
                f"{keyword}: the third part of {link!r} is a row, and those with these ends "
                f"are {rows}; give one of them, or only the ends"
            )
        return one, other, int(row)

    def _keyed_row(self, keyword: str, parts: list[Any], keys: Any) -> int | None:
        rows = self.rows(*parts[:2])
        fitting = [row for row in rows if parts[2:] in ([], [keys[row - 1]])]
        if rows and not fitting:
            raise _NoSuchKeyError(f"{keyword}: there is no link {tuple(parts)!r}")
        if len(parts) == 2 and len(rows) > 1 and not self.is_measured:
            raise AmbiguousLinkError(
                f"{keyword}: there are several links {tuple(parts)!r}, with the keys "
                f"{[keys[row - 1] for row in rows]}; name one as (source, target, key)"
            )
        return fitting[0] if fitting else None

    def names(self, keyword: str, links: Any, notes: list[str] | None = None) -> list[Link]:
        """With `notes`, a key that is gone is noted and left out. The library knows no keys."""
        if not is_collection(links):
            raise OptionError(f"{keyword} takes a list of pairs of nodes, not {links!r}")
        names = []
        for link in links:
            try:
                names.append(self.name(keyword, link))
            except _NoSuchKeyError as error:
                if notes is None:
                    raise NoSuchLinkError(*error.args) from None
                notes.append(f"{error}, so it was left out")
        return names

    def tree(self, keyword: str, tree: Any, notes: list[str] | None = None) -> list[Link]:
        """From a plan, a point, a graph, a mapping of nodes to parents, a frame, or links."""
        if _inputs.is_graph(tree):
            has_keys = tree.is_multigraph() and self.input.keys is not None
            tree = tree.edges(keys=True) if has_keys else tree.edges()
        elif hasattr(tree, "to_networkx"):
            if tree.reason is not None:
                raise OptionError(f"{keyword}: the plan has no tree, since it is {tree.status}")
            tree = tree.edges
        elif isinstance(tree, dict) and hasattr(tree, "edges"):
            tree = tree.edges
        elif hasattr(tree, "columns"):
            table = _inputs.frame_columns(tree)
            ends = _owatree.named_ends([str(name) for name, _ in table]) or range(len(table))[:2]
            pairs = list(zip(*(table[end][1] for end in ends), strict=True))
            if self.directed == "down" and "parent" in [table[end][0] for end in ends[1:]]:
                pairs = [pair[::-1] for pair in pairs]
            rows = dict(table).get("row", [None] * len(pairs))
            tree = [
                pair if is_missing(row) else Edge._of(pair, _row(keyword, row), [], None)
                for pair, row in zip(pairs, rows, strict=True)
                if not any(map(is_missing, pair))
            ]
        elif isinstance(tree, Mapping) and not isinstance(tree, Set):
            pairs = [pair for pair in tree.items() if not is_missing(pair[1])]
            tree = [pair[::-1] for pair in pairs] if self.directed == "down" else pairs
        return self.names(keyword, tree, notes)


def _row(keyword: str, row: Any) -> int:
    """A column with gaps holds its rows as floats."""
    if not isinstance(row, Real) or not 0 < float(row) < 2**32 or row % 1:
        raise OptionError(f"{keyword}: {row!r} is no row, counted from 1")
    return round(float(row))


class Network:
    """What `read` gives. It stands for its input in any call, thread or process."""

    def __init__(
        self, native: _owatree.Network, links: Links, maximize: bool, are_chosen: bool
    ) -> None:
        self._native, self._links, self._maximize = native, links, maximize
        # Whether the caller named the scenarios, which a budget then leaves among them.
        self._are_chosen = are_chosen
        self._notes: list[str] = []

    @property
    def nodes(self) -> list[Any]:
        """The nodes. Those of a file are strings."""
        return list(map(self._links.input.labels.node, self._native.labels()))

    @property
    def scenarios(self) -> list[str]:
        """The scenarios' names, in the order of costs and totals."""
        return self._native.scenarios()

    @property
    def notes(self) -> list[str]:
        """What was assumed or dropped in reading."""
        return self._native.notes() + self._notes

    def to_csv(self) -> str:
        """The links and costs as the plain CSV, which `owatree convert` prints."""
        return self._native.csv()

    def __repr__(self) -> str:
        nodes, links = self._native.size()
        return f"<owatree.Network: {nodes} nodes, {links} links, scenarios {self.scenarios}>"

    def _for_budgets(self, columns: list[str]) -> Self:
        if self._are_chosen or not columns:
            return self
        made = copy(self)
        made._native = self._native.with_aside(columns)
        return made

    def _edge(self, link: Mapping[str, Any]) -> Edge:
        given = self._links.input
        ends = given.labels.node(link["source"]), given.labels.node(link["target"])
        key = None
        if given.keys:
            row = self._links.rows(*ends)[0] if self._links.is_measured else link["row"]
            key = given.keys[row - 1]
        return Edge._of(ends, link["row"], list(link["costs"]), key)

    def _attributes(self, edge: Edge) -> dict[Any, Any]:
        links, costs = self._links, dict(zip(self.scenarios, edge.costs, strict=True))
        if not links.input.data and not links.input.others:
            return costs
        if not links.is_measured:
            return links.input.row(edge.row)
        rows = list(map(links.input.row, links.rows(*edge) or links.rows(*edge[::-1])))
        for row in rows:
            if len(rows) == 1 or all(_same(row.get(name), it) for name, it in costs.items()):
                return row
        # The link is a blend of its rows, so it has only what they agree on.
        shared = {
            name: it
            for name, it in rows[0].items()
            if all(_same(row.get(name), it) for row in rows)
        }
        for name, cost in costs.items():
            figures = [row[name] for row in rows if isinstance(row.get(name), Real)]
            # Costs that were made of qualities must not pass for them.
            if not figures or not min(figures) <= cost <= max(figures):
                return shared | {"costs": edge.costs}
        return shared | costs


def _same(one: object, other: object) -> bool:
    """Arrays and pandas's NA give no plain answer to `==`."""
    try:
        return one is other or bool(one == other)
    except (TypeError, ValueError):
        return False
