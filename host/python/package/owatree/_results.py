"""The library's answers, with the caller's own nodes in place of labels."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from html import escape
from typing import Any, Literal, cast

from . import _owatree, _tables
from ._cells import Path
from ._errors import OptionError
from ._network import Edge, Network
from ._records import Alternative, Baseline, Point, Reversal, Route, Stats

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
_Native = _owatree.Plan | _owatree.StoredPlan | _owatree.Front | _owatree.Backtest

# The fields of the JSON that hold a node, a list of nodes, or a node for each node.
_NODE = {"source", "target", "node", "parent", "backup", "worst_node", "to"}
_NODES = {"cut_off", "dropped_nodes", "gone_nodes", "critical_nodes", "without_backup"}
_NODES |= {"unplanned", "unreachable"}
_TABLES = {"parents", "backups"}


def with_nodes(value: Any, node: Callable[[str], Any], field: str = "") -> Any:
    if isinstance(value, dict):
        if field in _TABLES:
            return {node(child): node(parent) for child, parent in value.items()}
        # Only in a step is `from` a node; in a fold it is a time.
        return {
            name: with_nodes(item, node, "node" if (field, name) == ("steps", "from") else name)
            for name, item in value.items()
        }
    if isinstance(value, list):
        return [with_nodes(item, node, field) for item in value]
    return node(value) if isinstance(value, str) and (field in _NODE or field in _NODES) else value


@dataclass(frozen=True)
class Progress:
    """How a running search stands. `value` and `gap` are None until there is a tree's value."""

    value: float | None
    bound: float
    gap: float | None
    seconds: float
    points: int | None = None
    """For `front`, how many it has so far."""


@dataclass(frozen=True)
class Proved:
    """What a certificate proves. `rows` are its tree's links, counted from 1."""

    status: str
    value: float | None
    bound: float | None
    rows: list[int]


@dataclass(frozen=True)
class Change:
    """A new plan of `route`. Changing `parents` in their order forms no loop.

    `time` is that of the last row that it knows, in ISO 8601. `reason` is `start`, `repair`,
    `join`, `gain` or `backup`. `notes` are what was assumed or dropped since the change before.
    """

    time: str
    parents: dict[Any, Any]
    backups: dict[Any, Any]
    unreachable: list[Any]
    reason: str
    notes: list[str]


class _Report:
    def __init__(
        self,
        native: _Native,
        node: Callable[[str], Any],
        notes: list[str],
    ) -> None:
        self._native = native
        self._node, self._notes = node, notes
        self._taken: dict[str, Any] = {}
        self._asked: set[str] = set()

    def _labelled(self, name: str, default: Any = None) -> Any:
        """A field with labels for its nodes. The library builds it once."""
        if name not in self._asked and name not in self._taken:
            self._taken |= self._native.fields(name, None)
            self._asked.add(name)
        return self._taken.get(name, default)

    def _field(self, name: str, default: Any = None) -> Any:
        return with_nodes(self._labelled(name, default), self._node, name)

    @property
    def notes(self) -> list[str]:
        """What was assumed, dropped, rounded or left unproved, a sentence each."""
        return [*self._labelled("notes"), *self._notes]

    def to_dict(self, exact: bool = False) -> dict[str, Any]:
        """Every field of the command's JSON. With `exact`, decimals are `Decimal`, not `float`."""
        fields = self._native.fields(None, Decimal if exact else None)
        return dict(with_nodes(fields, self._node), notes=self.notes)

    def report(self, format: str = "text") -> str:
        """A report as `text`, `json` or `html`, and for trees `csv`, `svg` or `dot`."""
        return self._native.write(format)

    def save(self, path: Path) -> None:
        """Writes the report that the extension names: whole or not at all, never over an input."""
        self._native.save(os.fspath(path))

    def __str__(self) -> str:
        return self.report()


class _Searched(_Report):
    def __init__(self, native: _Native, network: Network, notes: list[str]) -> None:
        super().__init__(native, network._links.input.labels.node, network._notes + notes)
        self.network = network
        """The network that was solved."""

    @property
    def status(self) -> Status:
        """`optimal` and `infeasible` are proved. `feasible` has a tree, and `unknown` has none."""
        status: Status = self._labelled("status")
        return status

    @property
    def stop(self) -> str:
        """Why the search ended: `proof`, `gap`, `time`, `nodes`, `signal`, `memory` or `engine`."""
        return str(self._labelled("stop"))

    @property
    def reason(self) -> str | None:
        """Why there is no tree, in words."""
        return cast("str | None", self._labelled("reason"))

    @property
    def scenarios(self) -> list[str]:
        """The scenarios' names."""
        return self.network.scenarios

    def _repr_svg_(self) -> str | None:
        return self.report("svg") if self.reason is None else None


class Plan(_Searched):
    """The answer of `solve` or `evaluate`. `print(plan)` gives the command's report.

    Whole figures are `int`, and others the nearest `float`.
    """

    _native: _owatree.Plan | _owatree.StoredPlan

    @property
    def obstacle(self) -> str | None:
        """If infeasible: `disconnected`, `unreachable`, `unavoidable`, `no_room`, `rules`."""
        return self._native.obstacle()

    @property
    def breaks(self) -> str | None:
        """A rule that an evaluated tree breaks, in words."""
        return cast("str | None", self._labelled("breaks"))

    @property
    def value(self) -> float | None:
        """The tree's value by the criterion. None without a whole tree."""
        return cast("float | None", self._labelled("value"))

    @property
    def bound(self) -> float | None:
        """No allowed tree has a better value."""
        return cast("float | None", self._labelled("bound"))

    @property
    def gap(self) -> float | None:
        """`|value - bound| / max(|value|, |bound|)`."""
        return cast("float | None", self._labelled("gap"))

    @property
    def totals(self) -> list[float]:
        """The tree's total in each scenario. Empty without a tree."""
        return list(self._labelled("totals") or [])

    @cached_property
    def edges(self) -> list[Edge]:
        """The tree's links, as pairs of nodes in the input's order. Empty without a tree."""
        return list(map(self.network._edge, self._labelled("edges")))

    @property
    def indices(self) -> Any:
        """The places of `edges` in the input, from 0, as in `costs[plan.indices]`.

        It is a list of numbers. For a matrix it is the rows and the columns of the links' cells,
        and for points a list of pairs of rows.
        """
        return self.network._links.indices(self.edges)

    @cached_property
    def parents(self) -> dict[Any, Any]:
        """The parent of each node but the roots. Empty without a root or a tree."""
        return dict(self._field("parents", {}))

    @cached_property
    def routes(self) -> list[Route]:
        """A record for each node, with its parent, backup, depth, path costs, load and energy."""
        return list(map(Route, self._field("routes", [])))

    @cached_property
    def baselines(self) -> dict[str, Baseline]:
        """The `value` and `totals` of `mean_kruskal`, `shortest_paths`, `current` and `best`."""
        return {name: Baseline(tree) for name, tree in self._field("baselines").items()}

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """Under `best=K`, the `value`, `totals` and `edges` of each tree, from the best down."""
        trees, edge = self._labelled("alternatives", []), self.network._edge
        return [Alternative(tree, edges=list(map(edge, tree["edges"]))) for tree in trees]

    @property
    def budgets(self) -> dict[str, float]:
        """The tree's total in each column that has a `budget`."""
        return dict(self._labelled("budgets", {}))

    @cached_property
    def sensitivity(self) -> list[Reversal]:
        """Under `sensitivity=True`, a record for each link of the network."""
        return list(map(Reversal, self._field("sensitivity", [])))

    @cached_property
    def steps(self) -> list[dict[str, Any]]:
        """The changes that lead from the `current` tree, in an order that forms no loop."""
        return list(self._field("steps", []))

    @property
    def stats(self) -> Stats:
        """The search's `seconds` and `nodes`."""
        return Stats(self._field("stats"))

    @property
    def certificate(self) -> bytes | None:
        """The proof for `check`, if `solve` was given a `certificate`."""
        return self._native.certificate()

    def to_columns(self, table: Literal["edges", "routes"] = "edges") -> dict[str, list[Any]]:
        """The links or the routes as columns for any data frame, with their costs by scenario."""
        if table == "routes":
            return _tables.of_routes(self.routes, self.edges, self.scenarios)
        if table != "edges":
            raise OptionError(f'table={table!r}: give "edges" or "routes"')
        has_keys = self.network._links.input.keys is not None
        return _tables.of_edges(self.edges, self.scenarios, has_keys)

    def to_pandas(self, table: Literal["edges", "routes"] = "edges") -> Any:
        """The same as a pandas frame."""
        return _tables.frame(self.to_columns(table))

    def to_networkx(self) -> Any:
        """The tree as a networkx graph, with copies of the input's attributes.

        It is a multigraph if the input was, and directed under `directed`. Links from a file or
        an array get their costs as attributes. Without a tree it has only the nodes.
        A link made of several rows has the attributes on which they agree, and its costs: under
        the scenarios' names, or as the list `costs` if they are in other units.
        """
        import networkx

        links = self.network._links
        is_multi = links.input.keys is not None
        kind = "Multi" * is_multi + "Di" * bool(links.directed) + "Graph"
        tree = getattr(networkx, kind)()
        tree.add_nodes_from(self.network.nodes)
        tree.graph.update(links.input.graph)
        for node, attributes in links.input.nodes.items():
            if node in tree:
                tree.nodes[node].update(attributes)
        tree.add_edges_from(
            (*edge, *[edge.key] * is_multi, self.network._attributes(edge)) for edge in self.edges
        )
        return tree

    def __repr__(self) -> str:
        if self.reason is not None:
            return f"<owatree.Plan: {self.status}: {self.reason}>"
        figures = f"value {self.value}, bound {self.bound}, {len(self.edges)} edges"
        return f"<owatree.Plan: {self.status}, {figures}>"

    def __str__(self) -> str:
        return self.report() if self.reason is None else f"{self.status}: {self.reason}"


class Front(_Searched):
    """The answer of `front`. It is `optimal` if whole, and a notebook shows its plot."""

    @cached_property
    def points(self) -> list[Point]:
        """The totals that no tree dominates, from the best in the first scenario on."""
        edges = {link["row"]: self.network._edge(link) for link in self._labelled("edges")}
        points = self._labelled("points")
        return [Point(point, edges=[edges[row] for row in point["rows"]]) for point in points]

    def __repr__(self) -> str:
        return f"<owatree.Front: {self.status}, {len(self.points)} points>"


class Backtest(_Report):
    """The answer of `backtest`. `print` gives the command's report."""

    @property
    def verdict(self) -> str:
        """`gain`, `unclear`, `no_gain`, `loss` or `unknown`."""
        return str(self._labelled("summary")["verdict"])

    @property
    def summary(self) -> dict[str, Any]:
        """The `verdict` and its `text`, the mean `gain`, `wins`, `losses` and `ties`."""
        return dict(self._field("summary"))

    @cached_property
    def folds(self) -> list[dict[str, Any]]:
        """Each fold's periods and `gain`, with its `plan` and its `shortest_paths`."""
        return list(self._field("folds"))

    def __repr__(self) -> str:
        return f"<owatree.Backtest: {self.verdict}, {len(self.folds)} folds>"

    def _repr_html_(self) -> str:
        page = escape(self.report("html"))
        return f'<iframe sandbox srcdoc="{page}" width="100%" height="600"></iframe>'
