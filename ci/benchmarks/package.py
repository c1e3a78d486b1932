"""What the Python package adds to a solve, and to reading."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from timeit import repeat

from .command import ROOT, SCRATCH, Owatree, WrongAnswerError
from .markdown import figure, table


def seconds(call: Callable[[], object], times: int) -> float:
    return median(repeat(call, number=1, repeat=times))


def install() -> None:
    """Builds the package as a user does, and lets this process import it."""
    subprocess.run([ROOT / "ci/python-env", "networkx", "numpy"], check=True, capture_output=True)
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", "install"]
    site = SCRATCH / "site"
    subprocess.run([*pip, "--upgrade", "--target", site, ROOT / "host/python"], check=True)
    sys.path.insert(0, str(site))


def overhead(command: Owatree, cap: float) -> Iterator[str]:
    install()
    import networkx
    import numpy

    import owatree

    small = numpy.loadtxt(command.generate("sparse", 10, 20, 3, 1), int, delimiter=",", skiprows=1)
    graph = networkx.Graph(
        (u, v, dict(zip("abc", rest, strict=True))) for u, v, *rest in small.tolist()
    )
    time = seconds(lambda: owatree.solve(graph).edges, 1001)
    work = "`solve(graph).edges`, networkx, 10 nodes, 20 links, 3 scenarios"
    rows = [[work, f"{figure(1000 * time)} ms"]]

    path = command.generate("clique", 1000, 3, 1)
    links = numpy.loadtxt(path, int, delimiter=",", skiprows=1)
    floats = links[:, 2:] * numpy.random.default_rng(1).random((len(links), 3))
    for kind, costs in [("whole", links[:, 2:]), ("float", floats)]:
        arrays, path = (links[:, :2], costs), SCRATCH / f"{kind}-costs.csv"
        path.write_text(owatree.read(arrays).to_csv())
        if owatree.read(path).to_csv() != path.read_text():
            raise WrongAnswerError(f"the arrays and the CSV of {kind} costs are read differently")
        time, from_csv = (seconds(partial(owatree.read, given), 9) for given in (arrays, path))
        work = f"`read` of {len(links):,} links from NumPy, 3 {kind} costs each"
        rows.append([work, f"{figure(time)} s, and {figure(from_csv)} s from their CSV"])
    return table(["Work", "Median"], rows)
