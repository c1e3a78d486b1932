"""Prints `_options.py` from the table of options of the installed package."""

from owatree._arguments import OPTIONS, Option

HEAD = '''"""The keywords for type checkers, as `hints.py` prints them. None is the default."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypedDict

from ._cells import Path
from ._results import Progress

Number = float | Decimal | Fraction
Duration = str | float | timedelta'''

HINTS = {
    "Switch": "bool",
    "Whole": "int",
    "Number": "str | Number",
    "Cost": "str | Number",
    "Text": "str",
    "Duration": "Duration",
    "Time": "str | float | date",
    "ByRank": "str | Iterable[Number]",
    "ByScenario": "Iterable[Number] | Mapping[Any, Number]",
    "Links": "Iterable[Any]",
    "Factors": "Mapping[str, Number]",
    "Path": "bool | Path",
    "File": "Path",
    "ByNode": "Path | Mapping[Any, Number]",
    "BySubset": "Path | Mapping[Any, Number]",
    "Observer": "Callable[[Progress], object]",
}
# Each class, with its base and its verb.
CLASSES = [
    ("Planning", "", "Planner"),
    ("Reading", "", "read"),
    ("Problem", "Reading", "check"),
    ("Watched", "Problem", "evaluate"),
    ("Solving", "Watched", "solve"),
    ("Routing", "Problem", "route"),
    ("Trading", "Reading", "front"),
]
# These are plain parameters of their functions.
NAMED = {"tree", "train", "test"}


def hint(option: Option) -> str:
    words = ", ".join(f'"{word}"' for word in option.choices)
    known = f"Literal[{words}]" if words else HINTS.get(option.kind)
    # Any object may be the key of a frame's column.
    return f"{known} | None" if known and option.name not in ("source", "target") else "Any"


def module() -> str:
    lines, verbs = [HEAD], {name: verb for name, _, verb in CLASSES}
    for name, base, verb in CLASSES:
        lines.append(f"\n\nclass {name}({base or 'TypedDict'}, total=False):")
        lines += [
            f"    {keyword}: {hint(option)}"
            for keyword, option in OPTIONS.items()
            if verb in option.verbs and verbs.get(base) not in option.verbs and keyword not in NAMED
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    print(module())
