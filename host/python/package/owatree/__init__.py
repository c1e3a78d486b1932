"""Finds and proves the best spanning tree of a network with several cost scenarios.

A tree has one total in each scenario. Its value is an ordered weighted average of those totals:
the first weight goes with the worst total, whichever scenario that is.

>>> import owatree
>>> links = [("gateway", "barn", 1, 9), ("gateway", "well", 4, 4), ("barn", "well", 2, 3)]
>>> plan = owatree.solve(links, scenarios=["day", "night"], weights=[0.7, 0.3], root="gateway")
>>> plan.status, plan.value, plan.totals
('optimal', 6.7, [6, 7])
>>> plan.parents
{'well': 'gateway', 'barn': 'well'}

Start at `solve`. Keyword arguments mean what the flags of `owatree solve --help` do.
"""

from ._calls import backtest, check, evaluate, front, read, route, solve
from ._errors import (
    AmbiguousLinkError,
    CriterionError,
    DeviceError,
    Error,
    FailureError,
    InputError,
    NoSuchLinkError,
    NoSuchNodeError,
    NotATreeError,
    OptionError,
    OutOfRangeError,
    ReadError,
    UnprovedError,
    UnreadableError,
)
from ._network import Edge, Network
from ._owatree import VERSION
from ._planner import Estimate, Move, Planner, Routes
from ._records import Alternative, Baseline, Point, Reversal, Route, Stats
from ._results import Backtest, Change, Front, Plan, Progress, Proved

__version__ = VERSION
__all__ = [
    "Alternative",
    "AmbiguousLinkError",
    "Backtest",
    "Baseline",
    "Change",
    "CriterionError",
    "DeviceError",
    "Edge",
    "Error",
    "Estimate",
    "FailureError",
    "Front",
    "InputError",
    "Move",
    "Network",
    "NoSuchLinkError",
    "NoSuchNodeError",
    "NotATreeError",
    "OptionError",
    "OutOfRangeError",
    "Plan",
    "Planner",
    "Point",
    "Progress",
    "Proved",
    "ReadError",
    "Reversal",
    "Route",
    "Routes",
    "Stats",
    "UnprovedError",
    "UnreadableError",
    "backtest",
    "check",
    "evaluate",
    "front",
    "read",
    "route",
    "solve",
]

# Tracebacks, help and pickles then show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
