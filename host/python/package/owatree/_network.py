"""A network that has been read, and the way between its links and the caller's."""

from collections.abc import Hashable, Mapping, Set
from functools import cached_property
from typing import Any, Self

from . import _inputs, _owatree
from ._cells import is_collection, is_missing, values
from ._errors import NoSuchLinkError, OptionError

# The labels of its ends, and its row.
Link = tuple[str, str, int | None]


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

    @cached_property
    def rows(self) -> dict[tuple[Any, Any, Any], int]:
        """By the ends and the key. With a key of None, the first row between those ends."""
        rows: dict[tuple[Any, Any, Any], int] = {}
        keys = self.input.keys
        for at, (source, target) in enumerate(zip(*self.input.ends, strict=True)):
            for key in (None, keys[at]) if keys else (None,):
                rows.setdefault((source, target, key), at + 1)
                if not self.directed:
                    rows.setdefault((target, source, key), at + 1)
        return rows

    def name(self, keyword: str, link: Any) -> Link:
        parts = values(link) if is_collection(link) else []
        if parts and isinstance(parts[-1], Mapping):
            parts.pop()
        if len(parts) not in (2, 3):
            raise OptionError(f"{keyword} takes a list of pairs of nodes, and {link!r} is no pair")
        one, other = map(self.input.labels.label, parts[:2])
        if isinstance(link, Edge):
            by_key = link.key is not None and self.rows.get((link.source, link.target, link.key))
            return one, other, by_key or link.row
        if len(parts) == 2:
            return one, other, None
        if self.input.keys is not None:
            if (row := self.rows.get((parts[0], parts[1], parts[2]))) is None:
                raise NoSuchLinkError(f"{keyword}: there is no link {tuple(parts)!r}")
            return one, other, row
        if type(parts[2]) is not int or not 0 < parts[2] < 2**32:
            raise OptionError(f"{keyword}: the third part of {link!r} is no row, counted from 1")
        return one, other, parts[2]

    def names(self, keyword: str, links: Any) -> list[Link]:
        if not is_collection(links):
            raise OptionError(f"{keyword} takes a list of pairs of nodes, not {links!r}")
        return [self.name(keyword, link) for link in links]

    def tree(self, keyword: str, tree: Any) -> list[Link]:
        """From a plan, a graph, a mapping of nodes to parents, a frame, or links."""
        if _inputs.is_graph(tree):
            has_keys = tree.is_multigraph() and self.input.keys is not None
            tree = tree.edges(keys=True) if has_keys else tree.edges()
        elif hasattr(tree, "to_networkx"):
            if tree.reason is not None:
                raise OptionError(f"{keyword}: the plan has no tree, since it is {tree.status}")
            tree = tree.edges
        elif hasattr(tree, "columns"):
            table = _inputs.frame_columns(tree)
            ends = _owatree.named_ends([str(name) for name, _ in table]) or range(len(table))[:2]
            tree = zip(*(table[end][1] for end in ends), strict=True)
            tree = [pair for pair in tree if not any(map(is_missing, pair))]
            if "parent" in [table[end][0] for end in ends[1:]]:
                return self.tree(keyword, dict(tree))
        elif isinstance(tree, Mapping) and not isinstance(tree, Set):
            pairs = [pair for pair in tree.items() if not is_missing(pair[1])]
            tree = [pair[::-1] for pair in pairs] if self.directed == "down" else pairs
        return self.names(keyword, tree)


class Network:
    """What `read` gives. It stands for its input in any number of calls, on any thread."""

    def __init__(self, native: _owatree.Network, links: Links, maximize: bool) -> None:
        self._native, self._links, self._maximize = native, links, maximize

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
        return self._native.notes()

    def to_csv(self) -> str:
        """The links and costs as the plain CSV, which `owatree convert` prints."""
        return self._native.csv()

    def __repr__(self) -> str:
        nodes, links = self._native.size()
        return f"<owatree.Network: {nodes} nodes, {links} links, scenarios {self.scenarios}>"

    def _edge(self, link: Mapping[str, Any]) -> Edge:
        given = self._links.input
        is_keyed = given.keys is not None and not self._native.is_measured()
        key = given.keys[link["row"] - 1] if given.keys and is_keyed else None
        ends = given.labels.node(link["source"]), given.labels.node(link["target"])
        return Edge._of(ends, link["row"], list(link["costs"]), key)

    def _attributes(self, edge: Edge) -> dict[Any, Any]:
        given, is_measured = self._links.input, self._native.is_measured()
        if given.data:
            rows, (one, other) = self._links.rows if is_measured else {}, edge
            row = rows.get((one, other, None)) or rows.get((other, one, None)) or edge.row
            return dict(given.data[row - 1])
        if given.others and not is_measured:
            return {name: cells[edge.row - 1] for name, cells in given.others.items()}
        return dict(zip(self.scenarios, edge.costs, strict=True))
