"""The library knows a node by a label, and Python by any hashable object."""

import unicodedata
from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

from ._cells import is_collection, is_missing, text
from ._errors import OptionError, ReadError


class Labels:
    """The nodes of a file, which are their labels."""

    def label(self, node: object) -> str:
        return text(node)

    def node(self, label: str) -> Any:
        return label

    def has(self, node: object) -> bool:
        return False

    def several(self, given: object) -> list[str]:
        """The labels of one node or of a collection. A tuple that is a node is that node."""
        if self.has(given) or not is_collection(given):
            return [self.label(given)]
        return [self.label(node) for node in given]


class IntegerLabels(Labels):
    """The nodes of an array of integers, whose labels are their digits. No list of them is made."""

    def label(self, node: object) -> str:
        if isinstance(node, Real) and node % 1 == 0:
            return text(round(node))
        return f"{text(node)} ({type(node).__name__})"

    def node(self, label: str) -> Any:
        return int(label) if label.removeprefix("-").isdecimal() else label


class ObjectLabels(Labels):
    """Each node is labelled as it prints. One that would look like another gets its type too."""

    def __init__(self, nodes: Iterable[Any]) -> None:
        try:
            self.by_node: dict[Any, str] = dict.fromkeys(nodes, "")
        except TypeError as error:
            raise ReadError(f"a node must be hashable: {error}") from None
        self._by_label: dict[str, Any] = {}
        self._absent: dict[str, Any] = {}
        self._repeats = 0
        for node in self.by_node:
            if is_missing(node):
                raise ReadError(f"a link has {node!r} for an end")
            label = self.by_node[node] = self._free_label(node)
            self._by_label[_composed(label)] = node

    def _free_label(self, node: object) -> str:
        label = shown = text(node) or '""'
        if _composed(label) in self._by_label:
            label = f"{shown} ({type(node).__name__})"
        while _composed(label) in self._by_label:
            self._repeats += 1
            label = f"{shown} ({type(node).__name__} {self._repeats + 1})"
        return label

    def label(self, node: object) -> str:
        """An object that is no node gets a label that none has, for the library to refuse."""
        if not isinstance(node, Hashable):
            raise OptionError(f"{node!r} is not hashable, and so is no node")
        if self.has(node):
            return self.by_node[node]
        label = self._free_label(node)
        self._absent[label] = node
        return label

    def node(self, label: str) -> Any:
        return self._by_label.get(_composed(label), self._absent.get(label, label))

    def has(self, node: object) -> bool:
        try:
            return node in self.by_node
        except TypeError:
            return False

    def several(self, given: object) -> list[str]:
        # A tuple of what are no nodes is more likely one node that is not there.
        if isinstance(given, tuple) and given and not any(map(self.has, given)):
            return [self.label(given)]
        return super().several(given)


def _composed(label: str) -> str:
    """The library takes the two Unicode spellings of an accented letter for one label."""
    return label if label.isascii() else unicodedata.normalize("NFC", label)
