"""Keyword arguments as the values that the library's table of options takes."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from numbers import Number
from typing import Any, NamedTuple

from . import _owatree
from ._cells import Column, cell, is_collection, is_missing, is_path, text
from ._errors import CriterionError, OptionError
from ._inputs import frame_columns
from ._network import Links
from ._results import Progress


class Option(NamedTuple):
    name: str
    kind: str
    choices: list[str]
    verbs: list[str]


OPTIONS = {
    option.name.replace("-", "_") + "_" * (option.name == "from"): option
    for option in map(Option._make, _owatree.declared())
}
# These have no flag. `header=False` stands for --no-header.
OPTIONS["masses"] = OPTIONS["capacity"]._replace(name="masses")
OPTIONS["progress"] = Option("", "Observer", [], ["solve", "evaluate", "backtest", "front"])
del OPTIONS["no_header"]


@dataclass
class Call:
    """The fields that `call.rs` reads."""

    values: list[tuple[str, Any]] = field(default_factory=list)
    progress: Callable[..., object] | None = None
    # What only this layer can know, for the answer's notes.
    notes: list[str] = field(default_factory=list)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A planner of release 2 was pickled with its options as text, and by default for links."""
        if "flags" in state:
            tables = {name: state[name] for name in ("capacity", "masses")}
            values = {"objective": "links"} | dict(state["flags"])
            values |= {name: table for name, table in tables.items() if table is not None}
            state = {"values": list(values.items()), "progress": None, "notes": []}
        vars(self).update(state)


def keywords(verb: str) -> list[str]:
    return [keyword for keyword, option in OPTIONS.items() if verb in option.verbs]


def given(verb: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that are not None. One that the verb lacks is refused, as Python would."""
    for keyword in options:
        if keyword not in OPTIONS or verb not in OPTIONS[keyword].verbs:
            from difflib import get_close_matches

            near = get_close_matches(keyword, keywords(verb), 1)
            hint = "".join(f"; did you mean {it!r}?" for it in near)
            raise TypeError(f"{verb}() got an unexpected keyword argument {keyword!r}{hint}")
    return {keyword: value for keyword, value in options.items() if value is not None}


def call(options: Mapping[str, Any], links: Links, scenarios: list[str] | None = None) -> Call:
    made, labels = Call([("scenarios", links.input.scenarios)]), links.input.labels
    if "capacity" in options and "masses" in options:
        raise OptionError("masses takes the place of capacity; give one of them")
    for keyword, value in options.items():
        option = OPTIONS[keyword]
        match option.kind:
            case _ if keyword == "scenarios" or keyword in links.input.used:
                continue
            case _ if keyword == "layout" and value == "columns":
                continue
            case "Observer":
                made.progress = _observer(value)
                continue
            case "Nodes":
                value = labels.several(value)
            case "Links":
                may_be_gone = keyword == "forbid" and options.get("ignore_absent")
                value = links.names(keyword, value, made.notes if may_be_gone else None)
            case "Factors":
                value = _entries(keyword, value, text, cell)
            case _ if is_path(value) and keyword != "masses":
                value = os.fspath(value)
            case "Path" | "File" if not (keyword == "certificate" and isinstance(value, bool)):
                raise OptionError(f"{keyword} takes a path, not {value!r}")
            case "Tree":
                value = links.tree(keyword, value, made.notes if keyword == "current" else None)
            case "ByNode":
                value = _entries(keyword, value, labels.label)
            case "BySubset":
                value = _entries(keyword, value, _subset)
            case "NodeTable":
                value = _node_table(value, labels.label)
            case "ByScenario" if hasattr(value, "items"):
                value = _by_scenario(value, scenarios or links.input.scenarios)
            case kind:
                value = _plain(keyword, kind, value)
        made.values.append((option.name, value))
    return made


def _plain(keyword: str, kind: str, value: Any) -> bool | str | list[str]:
    """A number goes as its digits, which the library takes exactly."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    elif type(value).__name__ == "timedelta64":
        value = value / type(value)(1, "s")
    match kind:
        case "Switch" | "Path" if text(value) in ("True", "False"):
            return bool(value)
        case "Cost" if not is_missing(value):
            return cell(value)
        case "ByRank" | "ByScenario" if isinstance(value, set | frozenset | Mapping):
            raise OptionError(f"{keyword} takes a list in order, not a {type(value).__name__}")
        case "ByRank" | "ByScenario" | "Texts" if is_collection(value):
            return list(map(text, value))
        case "Duration" if isinstance(value, Number) and not isinstance(value, bool):
            return f"{text(value)}s"
    return text(value)


def _by_scenario(shares: Any, scenarios: list[str]) -> list[str]:
    """A mapping or a series goes by its labels, unless those only count."""
    entries = _entries("importance", shares, text)
    labels = [label for label, _ in entries]
    if sorted(labels) == sorted(scenarios):
        return list(map(dict(entries).__getitem__, scenarios))
    if isinstance(shares, Mapping) or labels != list(map(str, range(len(labels)))):
        wanted = f"the scenarios {scenarios}" if scenarios else "those of scenarios, so give that"
        raise CriterionError(f"importance has the labels {labels}; they must be {wanted}")
    return [share for _, share in entries]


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
