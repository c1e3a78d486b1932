"""The keyword arguments of each call. None always means the default."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypedDict

from ._cells import Path
from ._results import Progress

Number = float | Decimal | Fraction
Duration = str | float | timedelta
Time = str | float | date


class Reading(TypedDict, total=False):
    """How an input becomes a network."""

    scenarios: Any
    source: Any
    target: Any
    exclude: Any
    missing: str | Number | None
    ignore_absent: bool | None
    directed: Literal["up", "down"] | None
    scale: Mapping[str, Number] | None
    max_cost: Number | None
    dead_cost: Number | None
    decimal_mark: str | None
    encoding: str | None
    header: bool | None
    layout: str | None
    zeros: str | None
    sheet: str | Iterable[str] | None
    measure: str | None
    ratio_table: Path | None
    cost: Literal["etx", "loss"] | None
    tries: int | None
    directions: str | None
    one_way: str | None
    scenario_column: str | None
    value_column: str | None
    trace: str | None
    link_types: str | Iterable[str] | None
    from_: Time | None
    until: Time | None
    last: Duration | None
    window: Duration | None
    hours: int | None
    maximize: bool | None


class Goal(TypedDict, total=False):
    """The criterion, and the limits that name no node."""

    weights: str | Iterable[Number] | None
    importance: Iterable[Number] | Mapping[Any, Number] | None
    capacity: Path | Mapping[Any, Number] | None
    masses: Mapping[Any, Number] | None
    regret: bool | None
    objective: Literal["links", "paths"] | None
    max_depth: int | None
    max_children: int | None
    max_degree: int | None
    max_stretch: Number | None
    min_gain: str | Number | None
    max_changes: int | None
    node_limit: int | None
    gap: str | float | None


class Problem(Reading, Goal, total=False):
    """All that poses a problem and steers its search."""

    root: Any
    gateways: bool | None
    leaf: Any
    traffic: Path | Mapping[Any, Number] | None
    nodes: Any
    require: Iterable[Any] | None
    forbid: Iterable[Any] | None
    forest: bool | None
    current: Any
    time_limit: float | timedelta | None
    threads: int | None
    method: Literal["auto", "mip", "bb-image", "bb-linear"] | None
    device: Path | None
    device_memory: int | None
    no_shortcuts: bool | None
    no_preprocessing: bool | None
    start_trees: int | None
    shaving: Literal["image", "linear"] | None
    no_shaving: bool | None


class Watched(Problem, total=False):
    """For `evaluate` and `backtest`."""

    progress: Callable[[Progress], object] | None


class Solving(Watched, total=False):
    """For `solve`."""

    best: int | None
    certificate: bool | Path | None
    state: Path | None


class Routing(Problem, total=False):
    """For `route`."""

    max_nodes: int | None
    max_links: int | None


class Planning(Goal, total=False):
    """For `Planner`."""

    directed: Literal["up", "down"] | None
