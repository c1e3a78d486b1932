"""Python's values as the columns that the library reads."""

import os
import re
from array import array
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from datetime import date
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeGuard

from ._errors import OptionError, ReadError

Path = str | os.PathLike[str]
# A list of texts, or a buffer of 64-bit integers or floats.
Column = Any

# More than the 18 digits that the library keeps, so that it notes the rounding.
_DIVISION = Context(prec=40)
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


@dataclass
class Columns:
    """The fields of the library's `Listed`."""

    columns: list[tuple[str, Column]]
    ends: Sequence[int] | None = (0, 1)
    nodes: list[str] = field(default_factory=list)
    scenarios: list[str] = field(default_factory=list)
    is_graph: bool = True
    is_directed: bool = False


def is_path(value: object) -> TypeGuard[Path]:
    return isinstance(value, str | os.PathLike)


def is_collection(value: object) -> TypeGuard[Iterable[Any]]:
    if isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0:
        return False
    # networkx's views of nodes and edges are mappings as well as sets.
    return isinstance(value, Set) if isinstance(value, Mapping) else isinstance(value, Iterable)


def is_missing(value: object) -> bool:
    """Whether it is None, NaN, or pandas's NaT or NA."""
    try:
        return value is None or bool(value != value)
    except (TypeError, ArithmeticError):
        return True
    except ValueError:
        return False


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


def values(cells: Any) -> list[Any]:
    """A series or an array as a list of Python's own objects."""
    for method in ("to_list", "tolist"):
        if hasattr(cells, method):
            return list(getattr(cells, method)())
    return list(cells)


def text(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    # `str` refuses an integer of thousands of digits, with no word of where it stands.
    written = str(Decimal(value) if type(value) is int else value)
    return ascii(written) if _NOT_TEXT.search(written) else written


def cell(value: Any) -> str:
    if isinstance(value, Fraction):
        top, bottom = value.as_integer_ratio()
        value = top if bottom == 1 else _DIVISION.divide(top, bottom)
    elif isinstance(value, Real) and not isinstance(value, Integral | float):
        # NumPy's narrow floats count as they do in an array.
        value = getattr(value, "item", lambda: value)()
    return "" if is_missing(value) else text(value)


def column(cells: list[Any]) -> Column:
    kinds = set(map(type, cells))
    try:
        if kinds <= {int}:
            return array("q", cells)
        if kinds == {float}:
            return array("d", cells)
    except OverflowError:
        pass
    return list(map(cell, cells))


def as_array(given: Any) -> Any:
    """A NumPy array, with any mask, whose rows are vectors. Those of a `matrix` are not."""
    import numpy as np

    try:
        cells = np.asanyarray(given)
    except ValueError:
        raise ReadError("the rows differ in length") from None
    return np.asarray(cells) if isinstance(cells, np.matrix) else cells


def scenario_names(names: list[str], count: int, what: str) -> list[str]:
    """Costs without names of their own take those of `scenarios`, or else are numbered."""
    if names and len(names) != count:
        raise OptionError(f"scenarios must name all {count} {what}, not {len(names)}")
    return names or [f"s{at + 1}" for at in range(count)]


def array_column(cells: Any) -> Column:
    """A NumPy vector, without a Python object for each cell if it holds plain numbers."""
    kind, size = cells.dtype.kind, cells.dtype.itemsize
    if size > 8 or kind not in "iuf" or hasattr(cells, "mask"):
        return column(cells.tolist())
    if kind == "u" and cells.max(initial=0) >= 2**63:
        return column(cells.tolist())
    return cells.astype("=f8" if kind == "f" else "=i8")
