"""The keywords for type checkers, as `hints.py` prints them. None is the default."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypedDict

from ._cells import Path
from ._results import Progress

Number = float | Decimal | Fraction
Duration = str | float | timedelta


class Planning(TypedDict, total=False):
    weak_cost: str | Number | None
    weights: str | Iterable[Number] | None
    importance: Iterable[Number] | Mapping[Any, Number] | None
    capacity: Path | Mapping[Any, Number] | None
    regret: bool | None
    objective: Literal["links", "paths", "energy"] | None
    receive_cost: str | Number | None
    max_depth: int | None
    max_children: int | None
    max_degree: int | None
    max_load: str | Number | None
    max_stretch: str | Number | None
    min_gain: str | Number | None
    max_changes: int | None
    node_limit: int | None
    gap: str | Number | None
    directed: Literal["up", "down"] | None
    hopping: bool | None
    masses: Path | Mapping[Any, Number] | None


class Reading(TypedDict, total=False):
    maximize: bool | None
    scenarios: Any
    source: Any
    target: Any
    missing: str | Number | None
    exclude: Any
    ignore_absent: bool | None
    directed: Literal["up", "down"] | None
    scale: Mapping[str, Number] | None
    max_cost: str | Number | None
    dead_cost: str | Number | None
    decimal_mark: Literal["point", "comma"] | None
    encoding: str | None
    header: bool | None
    layout: Literal["links", "matrix", "points", "tagged"] | None
    zeros: Literal["cost", "missing"] | None
    sheet: Any
    measure: Literal["cost", "ratio", "percent", "rssi", "lqi", "babel"] | None
    ratio_table: Path | None
    cost: Literal["etx", "loss"] | None
    tries: int | None
    directions: Literal["both", "mean", "worst", "best"] | None
    one_way: Literal["mirror", "dead", "missing"] | None
    hopping: bool | None
    scenario_column: str | None
    value_column: str | None
    trace: Literal["bursts", "reports"] | None
    link_types: Any
    from_: str | float | date | None
    until: str | float | date | None
    last: Duration | None
    window: Duration | None
    hours: int | None


class Problem(Reading, total=False):
    weights: str | Iterable[Number] | None
    importance: Iterable[Number] | Mapping[Any, Number] | None
    capacity: Path | Mapping[Any, Number] | None
    regret: bool | None
    objective: Literal["links", "paths", "energy"] | None
    receive_cost: str | Number | None
    traffic: Path | Mapping[Any, Number] | None
    require: Iterable[Any] | None
    forbid: Iterable[Any] | None
    budget: Mapping[str, Number] | None
    root: Any
    leaf: Any
    nodes: Any
    gateways: bool | None
    max_depth: int | None
    max_children: int | None
    max_degree: int | None
    max_load: str | Number | None
    max_stretch: str | Number | None
    forest: bool | None
    current: Any
    min_gain: str | Number | None
    max_changes: int | None
    time_limit: Duration | None
    node_limit: int | None
    gap: str | Number | None
    threads: int | None
    method: Literal["auto", "mip", "bb-image", "bb-linear"] | None
    device: bool | Path | None
    device_memory: int | None
    no_shortcuts: bool | None
    no_preprocessing: bool | None
    start_trees: int | None
    shaving: Literal["image", "linear"] | None
    no_shaving: bool | None
    masses: Path | Mapping[Any, Number] | None


class Watched(Problem, total=False):
    progress: Callable[[Progress], object] | None


class Solving(Watched, total=False):
    best: int | None
    sensitivity: bool | None
    certificate: bool | Path | None
    state: bool | Path | None


class Routing(Problem, total=False):
    max_nodes: int | None
    max_links: int | None
    weak_cost: str | Number | None
    counts: Literal["each", "totals"] | None


class Trading(Reading, total=False):
    lorenz: bool | None
    objective: Literal["links", "paths", "energy"] | None
    traffic: Path | Mapping[Any, Number] | None
    require: Iterable[Any] | None
    forbid: Iterable[Any] | None
    budget: Mapping[str, Number] | None
    root: Any
    leaf: Any
    nodes: Any
    gateways: bool | None
    max_depth: int | None
    max_children: int | None
    max_degree: int | None
    max_load: str | Number | None
    max_stretch: str | Number | None
    forest: bool | None
    current: Any
    max_changes: int | None
    time_limit: Duration | None
    threads: int | None
    progress: Callable[[Progress], object] | None
