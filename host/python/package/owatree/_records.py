"""Records of the JSON with typed attributes."""

from typing import TYPE_CHECKING, Any

from ._network import Edge


class _Record(dict[str, Any]):
    """A dict too, so that it goes into `json` and data frames. A field that it lacks is None."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in self or name in self.__dir__():
                return self.get(name)
            raise AttributeError(f"{type(self).__name__} has no field {name!r}")

        def __setattr__(self, name: str, value: Any) -> None:
            self[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *type(self).__annotations__]


class Route(_Record):
    """A node's place in a rooted tree."""

    node: Any
    name: str | None
    parent: Any
    """None for a root."""
    backup: Any
    """Another parent that it could take, or None."""
    backup_protects: str | None
    """`node` if the backup's own route avoids the parent, and otherwise `link`."""
    depth: int
    children: int
    """How many it has."""
    load: float
    """The traffic that it relays for others."""
    energy: float | None
    path_costs: list[float]
    """The cost of its path to the root in each scenario."""
    delivery: list[float] | None
    """The share of its packets that arrives in each scenario."""
    hopping_delivery: float | None


class Baseline(_Record):
    """A tree to compare the plan's with, scored by the same criterion."""

    value: float | None
    totals: list[float]
    regrets: list[float] | None
    budgets: dict[str, float] | None
    busiest: dict[str, Any] | None
    """Under `objective="energy"`, the `node` with the most `energy`."""
    breaks: str | None
    """A rule that it breaks, in words."""
    edges: list[dict[str, Any]] | None
    """For `best`, each link's `source`, `target`, `row` and `costs`."""


class Alternative(_Record):
    """One of the trees that `best=K` asks for."""

    value: float | None
    totals: list[float]
    regrets: list[float] | None
    budgets: dict[str, float] | None
    busiest: dict[str, Any] | None
    edges: list[Edge]


class Reversal(_Record):
    """What it costs to reverse the choice of one link."""

    source: Any
    target: Any
    row: int
    used: bool
    value: float | None
    """The best value without the link if it is used, and otherwise with it. None without a tree."""
    bound: float | None
    """None if that is proved. Otherwise no such tree is better than this."""


class Point(_Record):
    """One trade-off of a front."""

    totals: list[float]
    rows: list[int]
    """The links of one tree with these totals, counted from 1."""
    edges: list[Edge]
    """The same as pairs of nodes, which `evaluate` takes."""
    best_for: list[str]
    """The named weights under which no point is better."""


class Stats(_Record):
    """What a solve took. Some engines add counts of their own, such as `device`."""

    seconds: float
    nodes: int
    """Those of the search tree."""
