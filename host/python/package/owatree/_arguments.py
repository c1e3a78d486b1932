"""Keyword arguments as the flags that they mirror, and as labels where no flag could carry them."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from numbers import Number
from typing import Any

from ._cells import Column, cell, is_collection, is_missing, is_path, text
from ._errors import CriterionError, OptionError
from ._inputs import frame_columns
from ._network import Link, Links
from ._results import Progress

_DURATIONS = {"last", "window", "train", "test", "time_limit"}
_DECIMALS = {"max_cost", "dead_cost", "missing"}
_JOINED = {"weights", "importance"}
_REPEATED = {"sheet", "link_types"}


@dataclass
class Call:
    """The fields that `call.rs` reads."""

    flags: list[tuple[str, str]] = field(default_factory=list)
    scenarios: list[str] = field(default_factory=list)
    exclude: list[str] = field(default_factory=list)
    require: list[Link] = field(default_factory=list)
    forbid: list[Link] = field(default_factory=list)
    current: list[Link] | None = None
    traffic: list[tuple[str, str]] = field(default_factory=list)
    capacity: list[tuple[str, str]] | None = None
    masses: list[tuple[str, str]] | None = None
    nodes: list[tuple[str, Column]] | None = None
    certify: bool = False
    progress: Callable[..., object] | None = None
    # What only this layer can know, for the answer's notes.
    notes: list[str] = field(default_factory=list)


def given(function: str, options: Mapping[str, Any], known: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that are not None. One that is not `known` is refused, as Python would."""
    for keyword in options.keys() - known.keys():
        from difflib import get_close_matches

        hints = (f"; did you mean {near!r}?" for near in get_close_matches(keyword, known, 1))
        raise TypeError(
            f"{function}() got an unexpected keyword argument {keyword!r}{''.join(hints)}"
        )
    return {keyword: value for keyword, value in options.items() if value is not None}


def call(options: Mapping[str, Any], links: Links, scenarios: list[str] | None = None) -> Call:
    made, labels = Call(scenarios=links.input.scenarios), links.input.labels
    if "capacity" in options and "masses" in options:
        raise OptionError("masses takes the place of capacity; give one of them")
    for keyword, value in options.items():
        match keyword:
            case "scenarios" | "source" | "target":
                pass
            case "root" | "leaf":
                made.flags += [(keyword, label) for label in labels.several(value)]
            case "exclude":
                made.exclude = labels.several(value)
            case "require":
                made.require = links.names(keyword, value)
            case "forbid":
                notes = made.notes if options.get("ignore_absent") else None
                made.forbid = links.names(keyword, value, notes)
            case "current" if not is_path(value):
                made.current = links.tree(keyword, value, made.notes)
            case "traffic" if not is_path(value):
                made.traffic = _entries(keyword, value, labels.label)
            case "capacity" if not is_path(value):
                made.capacity = _entries(keyword, value, _subset)
            case "masses":
                made.masses = _entries(keyword, value, _subset)
            case "nodes" if not is_path(value):
                made.nodes = _node_table(value, labels.label)
            case "scale":
                factors = _entries(keyword, value, text, cell)
                made.flags += [(keyword, "=".join(factor)) for factor in factors]
            case "importance" if hasattr(value, "items"):
                made.flags.append((keyword, _by_scenario(value, scenarios or made.scenarios)))
            case "certificate" if isinstance(value, bool):
                made.certify = value
            case "certificate" | "state" | "device" | "ratio_table" if not is_path(value):
                raise OptionError(f"{keyword} takes a path, not {value!r}")
            case "header" if value is False:
                made.flags.append(("no-header", "True"))
            case "progress":
                made.progress = _observer(value)
            case _:
                flag = keyword.rstrip("_").replace("_", "-")
                made.flags += [(flag, word) for word in _words(keyword, value)]
    return made


def _words(keyword: str, value: Any) -> list[str]:
    if is_path(value):
        return [os.fspath(value)]
    if isinstance(value, timedelta):
        value = value.total_seconds()
    elif type(value).__name__ == "timedelta64":
        value = value / type(value)(1, "s")
    if keyword in _DECIMALS and not is_missing(value):
        return [cell(value)]
    if keyword in _JOINED and is_collection(value) and not isinstance(value, set | frozenset):
        return [",".join(map(text, value))]
    if keyword in _JOINED and isinstance(value, Iterable):
        raise OptionError(f"{keyword} takes a list in order, not a {type(value).__name__}")
    if keyword in _REPEATED and is_collection(value):
        return list(map(text, value))
    is_number = not isinstance(value, bool) and isinstance(value, Number)
    return [text(value) + "s" * (is_number and keyword in _DURATIONS)]


def _by_scenario(shares: Any, scenarios: list[str]) -> str:
    """A mapping or a series goes by its labels, unless those only count."""
    entries = _entries("importance", shares, text)
    labels = [label for label, _ in entries]
    if sorted(labels) == sorted(scenarios):
        return ",".join(map(dict(entries).__getitem__, scenarios))
    if isinstance(shares, Mapping) or labels != list(map(str, range(len(labels)))):
        wanted = f"the scenarios {scenarios}" if scenarios else "those of scenarios, so give that"
        raise CriterionError(f"importance has the labels {labels}; they must be {wanted}")
    return ",".join(share for _, share in entries)


def _entries(
    keyword: str, mapping: Any, name: Callable[[Any], str], figure: Callable[[Any], str] = text
) -> list[tuple[str, str]]:
    if not hasattr(mapping, "items"):
        raise OptionError(f"{keyword} takes a mapping, not {mapping!r}")
    return [(name(key), figure(number)) for key, number in mapping.items()]


def _subset(scenarios: object) -> str:
    return "+".join(map(text, scenarios)) if is_collection(scenarios) else text(scenarios)


def _node_table(table: Any, label: Callable[[Any], str]) -> list[tuple[str, Column]]:
    if hasattr(table, "columns"):
        columns = dict(frame_columns(table))
        if "node" not in columns:
            raise OptionError('nodes needs a column "node"')
        nodes = columns.pop("node")
    elif isinstance(table, Mapping) and all(isinstance(row, Mapping) for row in table.values()):
        names = dict.fromkeys(name for row in table.values() for name in row)
        nodes = list(table)
        # The library refuses a table that has nothing but its nodes.
        columns = {name: [row.get(name) for row in table.values()] for name in names or ["name"]}
    else:
        raise OptionError('nodes takes a path, a frame or a mapping such as {"a": {"leaf": True}}')
    return [("node", list(map(label, nodes)))] + [
        (text(name), ["" if is_missing(it) else text(it) for it in cells])
        for name, cells in columns.items()
    ]


def _observer(callback: Any) -> Callable[..., object]:
    if not callable(callback):
        raise OptionError(f"progress takes a function, not {callback!r}")
    return lambda *figures: callback(Progress(*figures))
