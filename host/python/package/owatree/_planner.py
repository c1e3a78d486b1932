"""The planner that a router runs, for readings that come one at a time."""

import itertools
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal, Unpack

from . import _arguments, _inputs, _owatree
from ._cells import is_collection, is_missing, text, values
from ._errors import NoSuchNodeError, OptionError, OutOfRangeError
from ._network import Links
from ._options import Planning

_MOST_SHORT, _MOST_LONG = 2**16 - 1, 2**32 - 1


@dataclass(frozen=True)
class Routes:
    """The plan in force. Changing `parents` in their order forms no loop.

    `number` rises with each change, and `reason` is the weightiest for the last. `status` is
    `optimal` if a search has proved the plan the best that the working links allow.
    """

    number: int
    reason: str
    status: str
    parents: dict[Any, Any]
    backups: dict[Any, Any]
    unreachable: list[Any]


@dataclass(frozen=True)
class Estimate:
    """A link's expected transmissions, and whether a plan may count on it."""

    etx: float
    is_working: bool


@dataclass(frozen=True)
class Move:
    """An order to a node, which must ignore it unless `number` is above all that it has taken."""

    node: Any
    parent: Any
    number: int


def _fixed(keyword: str, value: Any, least: float, most: float, factor: int = 1) -> int:
    """A number in the planner's units."""
    try:
        if least <= value <= most and not isinstance(value, bool):
            return round(float(value) * factor)
    except (TypeError, ArithmeticError):
        pass
    raise OutOfRangeError(f"{keyword}={value!r}: give a number from {least} to {most}")


def _count(keyword: str, value: Any, least: int, most: int) -> int:
    if (count := _fixed(keyword, value, least, most)) != value:
        raise OutOfRangeError(f"{keyword}={value!r}: give a whole number")
    return count


def _check(*nodes: object) -> None:
    for node in nodes:
        try:
            hash(node)
        except TypeError:
            raise OptionError(f"{node!r} is not hashable, and so is no node") from None
        if is_missing(node):
            raise OptionError(f"{node!r} is no node")


def _roots(root: Any) -> list[Any]:
    # There are no nodes yet to tell which is meant.
    if isinstance(root, tuple | frozenset):
        raise OptionError(
            f"root={root!r} may be one node or several; give [{root!r}] or {list(root)!r}"
        )
    return [] if root is None else values(root) if is_collection(root) else [root]


class Planner:
    """Keeps a mesh's tree while nodes fail and join. It can be pickled, estimates and all.

    >>> planner = Planner(root="gateway")
    >>> for source, target, etx in [("barn", "gateway", 1.1), ("well", "barn", 1.2)]:
    ...     _ = planner.report(source, target, etx=etx)
    >>> planner.replan().parents
    {'barn': 'gateway', 'well': 'barn'}

    `scenarios` is their number or their names, and `root` a node or a list of nodes; one that is a
    tuple goes in a list. The other arguments are those of `route`, with costs in transmissions.
    With `hopping`, the scenarios are the channels. A method that may add a node or link returns
    False if the planner was full, so that it dropped something.
    """

    def __init__(
        self,
        scenarios: int | Iterable[Hashable] = 1,
        *,
        root: Any = None,
        max_nodes: int = 1024,
        max_links: int = 16_384,
        **options: Unpack[Planning],
    ) -> None:
        if isinstance(scenarios, set | frozenset):
            raise OptionError("scenarios takes a list in order, not a set")
        if not is_collection(scenarios):
            scenarios = range(_count("scenarios", scenarios, 1, 256))
        self._scenarios: list[Hashable] = list(scenarios)
        given = _arguments.given("Planner", options)
        # Stored outright, so that a pickle keeps its objective whatever the default becomes.
        given.setdefault("objective", "paths")
        names = list(map(text, self._scenarios))
        self._call = _arguments.call(given, Links(_inputs.Input([]), None), names)
        self._room = (
            _count("max_nodes", max_nodes, 1, 32_767),
            _count("max_links", max_links, 1, 10_000_000),
        )
        self._addresses: dict[Hashable, int] = {}
        self._nodes: dict[int, Any] = {}
        self._roots: set[Hashable] = set()
        self._open()
        for node in _roots(root):
            self.set_node(node, root=True)

    def _open(self) -> None:
        names = list(map(text, self._scenarios))
        self._native = _owatree.Planner(names, self._call, *self._room)
        self._unused = itertools.count(max(self._nodes, default=0) + 1)

    def _address(self, node: Hashable) -> int:
        _check(node)
        if node not in self._addresses:
            address = next(self._unused)
            self._nodes[address] = node
            self._addresses.setdefault(node, address)
        return self._addresses[node]

    def _known(self, *nodes: Hashable) -> list[int]:
        _check(*nodes)
        for node in nodes:
            if node not in self._addresses:
                raise NoSuchNodeError(f"there is no node {node!r}")
        return list(map(self._address, nodes))

    def _command(self, name: str, *nodes: Hashable) -> None:
        self._native.command(name, self._known(*nodes))

    def report(
        self,
        source: Hashable,
        target: Hashable,
        *,
        ratio: float | None = None,
        etx: float | None = None,
        rssi: float | None = None,
        attempts: int | None = None,
        acks: int | None = None,
        scenario: Hashable = None,
        time: float | datetime = 0,
    ) -> bool:
        """Takes one reading of what `source` sent to `target`. The plan changes at `replan`.

        Give a delivery `ratio` from 0 to 1, an `etx` from 1 up, an `rssi` in dBm, or the `attempts`
        and `acks` since the last reading. Without a `scenario` it stands for all of them.
        `time` is in seconds on the source's own clock, or a `datetime`, in UTC if it has no zone.
        """
        figures = {"ratio": ratio, "etx": etx, "rssi": rssi, "attempts": attempts, "acks": acks}
        match [name for name, figure in figures.items() if figure is not None]:
            case ["ratio"]:
                sample = ("ratio", _fixed("ratio", ratio, 0, 1, 1000), 0)
            case ["etx"]:
                most = _MOST_SHORT / 128
                is_dead = isinstance(etx, int | float) and etx > most
                sample = ("etx", _MOST_SHORT if is_dead else _fixed("etx", etx, 1, most, 128), 0)
            case ["rssi"]:
                sample = ("rssi", _fixed("rssi", rssi, -255, 255) & _MOST_SHORT, 0)
            case ["attempts", "acks"]:
                sent = _count("attempts", attempts, 0, _MOST_SHORT)
                sample = ("counts", sent, _count("acks", acks, 0, sent))
            case _:
                raise OptionError("give one of ratio, etx, rssi, or attempts with acks")
        if scenario is not None and scenario not in self._scenarios:
            raise OptionError(f"scenario={scenario!r}: give one of {self._scenarios}")
        place = None if scenario is None else self._scenarios.index(scenario)
        if isinstance(time, datetime) and not is_missing(time):
            time = time.replace(tzinfo=time.tzinfo or UTC).timestamp()
        seconds = _fixed("time", time, 0, _MOST_LONG)
        ends = [self._address(source), self._address(target)]
        return self._native.report(ends, place, seconds, sample)

    def replan(self) -> Routes:
        """Ends a batch of readings: repairs the plan, and searches for a better one."""
        self._native.replan()
        return self.routes

    @property
    def routes(self) -> Routes:
        """The plan in force."""
        (number, reason, status, routes), nodes = self._native.routes(), self._nodes
        return Routes(
            number,
            reason,
            status,
            {nodes[node]: nodes[parent] for node, _, parent, _ in routes if parent is not None},
            {nodes[node]: nodes[backup] for node, _, _, backup in routes if backup is not None},
            [nodes[node] for node, depth, _, _ in routes if depth is None],
        )

    def estimate(self, node: Hashable, parent: Hashable) -> Estimate | None:
        """What the readings say of a link, as the mean over the scenarios, if there is one."""
        found = self._native.estimate(self._known(node, parent))
        return None if found is None else Estimate(found[0] / 128, found[1])

    def route_cost(self, node: Hashable) -> float | None:
        """The expected transmissions along a node's route; None if it has none."""
        cost = self._native.route_cost(*self._known(node))
        return None if cost is None else cost / 128

    def why_unreachable(self, node: Hashable) -> str | None:
        """One of down, silent, no_link, cut_off and limits; None unless the plan lacks the node."""
        return self._native.why_unreachable(*self._known(node))

    def confirm(self, node: Hashable, parent: Hashable, number: int = 0) -> None:
        """Takes a node's report: its real parent or None, and the last move that it has taken."""
        above = None if parent is None else self._address(parent)
        self._native.confirm(self._address(node), above, _count("number", number, 0, _MOST_LONG))

    def moves(self) -> list[Move]:
        """The moves towards the plan that are safe now, in any order and with any delay.

        Each is given again until `confirm` answers it. A pickle does not keep the reports.
        """
        return [
            Move(self._nodes[node], None if parent is None else self._nodes[parent], number)
            for node, parent, number in self._native.moves()
            if parent is None or parent in self._nodes
        ]

    def set_node(
        self,
        node: Hashable,
        *,
        root: bool | None = None,
        traffic: int = 1,
        max_children: int | None = None,
        max_degree: int | None = None,
        max_depth: int | None = None,
        max_load: int | None = None,
        mains: bool = False,
    ) -> bool:
        """Replaces a node's rules, but a root stays one until `root=False`.

        Its limits take the place of the general ones.
        """
        given = {"max_children": max_children, "max_degree": max_degree, "max_depth": max_depth}
        limits = [
            None if limit is None else _count(keyword, limit, 0, _MOST_SHORT - 1)
            for keyword, limit in given.items()
        ]
        traffic = _count("traffic", traffic, 0, _MOST_LONG)
        load = None if max_load is None else _count("max_load", max_load, 0, _MOST_LONG)
        address = self._address(node)
        root = node in self._roots if root is None else bool(root)
        has_room = self._native.set_node(address, root, traffic, limits)
        self._native.set_relay(address, bool(mains), load)
        (self._roots.add if root else self._roots.discard)(node)
        return has_room

    def set_link(
        self, one: Hashable, other: Hashable, rule: Literal["free", "required", "forbidden"]
    ) -> bool:
        """Says whether plans use a link: if it pays, until it fails, or never."""
        if rule not in ("free", "required", "forbidden"):
            raise OptionError(f"rule={rule!r}: give free, required or forbidden")
        return self._native.command(rule, [self._address(one), self._address(other)])

    def set_parent(self, node: Hashable, parent: Hashable) -> bool:
        """Names a route that is in use already, so that a plan leaves it only for a reason."""
        return self._native.command("parent", [self._address(node), self._address(parent)])

    def node_down(self, node: Hashable) -> None:
        """Plans around a node at once. It stays down, whatever is reported, until `node_up`."""
        self._command("down", node)

    def node_up(self, node: Hashable) -> None:
        """Takes `node_down` back."""
        self._command("up", node)

    def link_down(self, one: Hashable, other: Hashable) -> None:
        """Plans around a link at once. It stays down until `link_up`."""
        self._command("down", one, other)

    def link_up(self, one: Hashable, other: Hashable) -> None:
        """Takes `link_down` back."""
        self._command("up", one, other)

    def remove_node(self, node: Hashable) -> None:
        """Forgets a node and its links."""
        self._command("remove", node)
        self._native.forget(self._addresses[node])
        del self._nodes[self._addresses.pop(node)]
        self._roots.discard(node)

    def remove_link(self, one: Hashable, other: Hashable) -> None:
        """Forgets a link."""
        self._command("remove", one, other)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_native": self._native.save(), "_unused": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._open()
        self._native.restore(state["_native"])
