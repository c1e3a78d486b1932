"""Figures and tables as Markdown."""

import platform
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .command import Run


def figure(number: float) -> str:
    """Three significant digits, without an exponent."""
    if number >= 100:
        return f"{number:,.0f}"
    return f"{float(f'{number:.3g}'):.9f}".rstrip("0").rstrip(".")


def proved(runs: Sequence[Run]) -> str:
    return f"{sum(run.proved for run in runs)} of {len(runs)}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Yields lines one at a time, so that a slow benchmark shows each row as it ends."""
    yield "| " + " | ".join(header) + " |"
    yield "|" + "---|" * len(header)
    for row in rows:
        yield "| " + " | ".join(map(str, row)) + " |"


def processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
