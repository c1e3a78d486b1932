"""Tells rows of links from columns and from matrices, where both are only nested numbers."""

from collections.abc import Sequence
from math import inf
from numbers import Number
from typing import Any

from ._cells import is_collection, is_list, is_missing, values
from ._errors import ReadError


def not_a_matrix() -> ReadError:
    return ReadError(
        'this looks like a matrix of costs; give layout="matrix", with any labels as a '
        'frame\'s index, or layout="links" if its rows are links'
    )


def refuse_matrix(lines: Sequence[Any], layout: object) -> None:
    """Refuses a square of numbers that is symmetric or has a blank diagonal."""
    size = len(lines)
    if layout == "links" or size < 3:
        return
    if not all(is_list(line) and len(line) == size for line in lines):
        return
    rows = [[inf if is_missing(cell) else cell for cell in values(line)] for line in lines]
    if not all(isinstance(cell, Number) for row in rows for cell in row):
        return
    is_blank = all(rows[at][at] in (0, inf, -inf) for at in range(size))
    is_symmetric = rows == list(map(list, zip(*rows, strict=True)))
    # Tuples such as (1, 2, 3), (2, 3, 4), (3, 4, 5) are links that are symmetric by chance.
    if is_blank or (is_symmetric and not isinstance(lines[0], tuple)):
        raise not_a_matrix()


def are_columns(parts: Any, layout: object) -> bool:
    """Whether these are `(ends, costs)` or `(sources, targets, costs)`, and not as many links."""
    if not isinstance(parts, list | tuple) or len(parts) not in (2, 3):
        return False
    if not all(is_collection(part) and hasattr(part, "__len__") for part in parts):
        return False
    if layout == "columns" or any(len(getattr(part, "shape", ())) == 2 for part in parts):
        return True
    if all(isinstance(part, tuple) for part in parts):
        return False
    if len(parts) == 2:
        # In a list they may be two links whose nodes are pairs.
        are_links = isinstance(parts, list) and len(parts[1]) == 3 and is_list(values(parts[1])[0])
        return not are_links and all(is_list(ends) and len(ends) == 2 for ends in parts[0])
    arrays = [part for part in parts if hasattr(part, "dtype")]
    if arrays and isinstance(parts, tuple) and not _are_rows_of_one_array(parts):
        return True
    # The last link starts with a node, and the last column holds nothing but costs.
    if not all(it is None or isinstance(it, Number) for it in parts[-1]):
        return all(map(is_list, parts[-1])) and isinstance(parts, tuple)
    if len(parts[0]) < 3 or layout == "links":
        return len(parts[0]) < 3 and len(set(map(len, parts))) == 1
    refuse_matrix(parts, layout)
    raise ReadError(
        'three lists or arrays can be read in two ways; give layout="links" if each is a link, '
        'or layout="columns" if they are the sources, the targets and the costs'
    )


def _are_rows_of_one_array(parts: Sequence[Any]) -> bool:
    whole = getattr(parts[0], "base", None)
    return getattr(whole, "size", None) == 3 * len(parts[0]) and all(
        getattr(part, "base", None) is whole and part.flags.c_contiguous for part in parts
    )
