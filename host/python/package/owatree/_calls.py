"""The functions, one for each of the command's subcommands."""

import os
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Unpack

from . import _arguments, _inputs, _owatree
from ._cells import Path, is_path, text
from ._errors import OptionError, ReadError
from ._network import Links, Network
from ._options import Duration, Problem, Reading, Routing, Solving, Trading, Watched
from ._results import Backtest, Change, Front, Plan, Proved, with_nodes

# What bears on the request as well as on reading.
_SHARED = {"maximize", "ignore_absent"}
_READING = set(_arguments.keywords("read"))
_ONLY_READING = _READING - _SHARED


def read(network: Any, /, **options: Unpack[Reading]) -> Network:
    """Reads a network once, for many calls. It takes the inputs and reading options of `solve`.

    Give `maximize=True` here too if link qualities are to stay as they are.
    """
    return _read(network, _arguments.given("read", options))


def solve(network: Any, /, **options: Unpack[Solving]) -> Plan:
    """Finds the best spanning tree, and proves it. Having no tree is a status, and no exception.

    `network` is a networkx graph, a pandas or polars frame with a row for each link, NumPy arrays,
    links such as `(source, target, cost, ...)`, a path or a list of paths, or what `read` gave.

    Each flag of `owatree solve --help` is a keyword argument. The commonest are:

    scenarios:  The attributes or columns that hold costs, or names for costs that have none.
    weights:    Numbers, from the worst total to the best, or a name such as "worst" or "mean".
    root:       A node or a list of them. The plan then has `parents`.
    objective:  "links" sums the tree's links, and "paths" every node's path to its root.
                "energy" ranks the nodes by what they spend on sending and receiving.
                The default is "links", but "paths" for `route`, `backtest` and `Planner`.
    directed:   "down" if arcs lead away from the root, and "up" if towards it.
    max_depth, max_children, max_degree, max_load, max_stretch:  Limits on the tree.
    require, forbid:  Lists of links, each `(source, target)`. A third part picks among parallel
                ones: the key in a multigraph, and otherwise the row, counted from 1.
    budget:     The most that the tree's total may be, by column. Such a column is no scenario,
                unless `scenarios` names it.
    sensitivity:  True finds what it costs to reverse the choice of each link.
    current:    The tree in use, in any form that `evaluate` takes.
    time_limit, gap:  Stop after so many seconds, or this near the bound.
    certificate:  True keeps a proof in `Plan.certificate`, and a path also writes it.
    progress:   Called with a `Progress` about five times a second, on the caller's thread.
                It may raise StopIteration to have the best plan so far returned.

    The GIL is released. Ctrl-C or an exception from `progress` stops the search and is raised,
    with the best plan so far as its attribute `plan` if that is ready within a second.

    Raises an `InputError` for bad input, and a `FailureError` if a disk or a device fails.
    """
    return _plan(network, _arguments.given("solve", options))


def evaluate(network: Any, /, tree: Any, **options: Unpack[Watched]) -> Plan:
    """Scores a given tree, under the options of `solve`. It is `optimal` only if none is better.

    `tree` is a plan, a list of links, a mapping of nodes to parents, a graph, a frame or a path.
    The best tree is in `baselines["best"]`, and a rule that this one breaks in `breaks`.
    """
    if tree is None:
        raise OptionError("evaluate needs a tree")
    return _plan(network, _arguments.given("evaluate", options) | {"tree": tree})


def front(network: Any, /, **options: Unpack[Trading]) -> Front:
    """Lists every trade-off between the scenarios: the totals that no tree dominates.

    It takes the inputs and rules of `solve`, and no weights. `lorenz=True` keeps the points that
    suit weights that fall. At a `time_limit` it has the points so far. Ctrl-C is raised with them
    as its attribute `front`.
    """
    network, call = _posed(network, _arguments.given("front", options))
    native, error = _owatree.front(network._native, call)
    found = Front(native, network, call.notes)
    if error is not None:
        vars(error)["front"] = found
        raise error
    return found


def check(network: Any, /, certificate: bytes | Path, **options: Unpack[Problem]) -> Proved:
    """Verifies a certificate against the input and the options that `solve` had, with no search.

    Raises `UnprovedError` if it is false, damaged or for another problem.
    """
    if not isinstance(certificate, bytes) and not is_path(certificate):
        raise OptionError(f"certificate takes bytes or a path, not {certificate!r}")
    network, call = _posed(network, _arguments.given("check", options))
    proof = certificate if isinstance(certificate, bytes) else os.fspath(certificate)
    return Proved(**_owatree.check(network._native, call, proof))


def backtest(log: Any, /, train: Duration, test: Duration, **options: Unpack[Watched]) -> Backtest:
    """Plans on `train` of a log and scores on the `test` that follows, beside shortest paths.

    `log` is a path, a list of paths or a frame, with a time in each row. Durations are seconds,
    a `timedelta` or text such as "24h". It needs a `root`, and takes the options of `solve`.
    """
    given = _arguments.given("backtest", options)
    if train is None or test is None:
        raise OptionError("a backtest needs train and test")
    links = _links(log, given)
    call = _arguments.call({**given, "train": train, "test": test}, links)
    return Backtest(
        _owatree.backtest(links.input.source, call), links.input.labels.node, call.notes
    )


def route(log: Any, /, **options: Unpack[Routing]) -> Iterator[Change]:
    """Runs the router's loop over a log, and yields each change of plan.

    `log` is as for `backtest`, or a named pipe, which is followed as it grows. It needs a `root`.
    To give readings one at a time, use `Planner`.
    """
    given = _arguments.given("route", options)
    links = _links(log, given)
    changes = _owatree.route(links.input.source, _arguments.call(given, links))

    def follow() -> Iterator[Change]:
        last = None
        while (change := changes.next())[0] is not None:
            fields = with_nodes(change[0], links.input.labels.node)
            yield (last := Change(**fields, notes=change[1]))
        if last is not None:
            last.notes.extend(change[1])

    return follow()


def _links(network: Any, options: dict[str, Any]) -> Links:
    if isinstance(network, Network):
        raise OptionError("a Network has no times and is read already; give the input itself")
    return Links(_inputs.of(network, options), options.get("directed"))


def _budget_columns(options: dict[str, Any]) -> list[str]:
    budgets = options.get("budget", {})
    return [text(name) for name, _ in budgets.items()] if hasattr(budgets, "items") else []


def _read(network: Any, options: dict[str, Any]) -> Network:
    chosen = _inputs.scenario_list(options.get("scenarios"))
    aside = [name for name in _budget_columns(options) if name not in chosen]
    # The costs of a budget are taken from the input as those of a scenario are.
    links = _links(network, options | ({"scenarios": chosen + aside} if chosen else {}))
    given = links.input
    given.scenarios = [name for name in given.scenarios if name not in aside]
    positions = []
    for node, attributes in given.nodes.items():
        # It only serves the HTML report, so one that makes no sense is passed over.
        with suppress(TypeError, ValueError):
            x, y = map(float, attributes.get("pos", ()))
            positions.append((given.labels.label(node), x, y))
    try:
        native = _owatree.read(given.source, _arguments.call(options, links), positions)
    except ReadError as error:
        error.args = (f"{error}{_inputs.GUESSED * bool(given.guess)}",)
        raise
    # The library has its own copy now.
    given.source = []
    links.is_measured = native.is_measured()
    if links.is_measured and given.keys is not None and (ends := links.parallel()):
        raise ReadError(
            f"the parallel links {ends!r} would be averaged, as qualities and directions are; "
            "keep one of them, give each a cost, or give maximize=True for undirected qualities"
        )
    made = Network(native, links, bool(options.get("maximize")), bool(chosen))
    made._notes = [
        f'took the text in "{name}" for costs; scenarios picks the costs by name'
        for name in ([] if given.scenarios else given.texts())
        if name in made.scenarios
    ]
    if given.guess:
        made._notes.append(given.guess)
    return made


def _posed(network: Any, options: dict[str, Any]) -> tuple[Network, _arguments.Call]:
    rest = {key: value for key, value in options.items() if key not in _ONLY_READING}
    if not isinstance(network, Network):
        reading = {key: options[key] for key in options if key in _READING or key == "budget"}
        network = _read(network, reading)
    elif late := sorted(options.keys() & _ONLY_READING):
        raise OptionError(f"the network has been read already; give {late[0]} to read()")
    elif rest.setdefault("maximize", network._maximize) != network._maximize and (
        network._maximize or network._native.is_measured()
    ):
        raise OptionError("maximize bears on how links are read; give read() the same")
    else:
        network = network._for_budgets(_budget_columns(options))
    return network, _arguments.call(rest, network._links, network.scenarios)


def _plan(network: Any, options: dict[str, Any]) -> Plan:
    network, call = _posed(network, options)
    native, error = _owatree.solve(network._native, call)
    plan = Plan(native, network, call.notes)
    if error is not None:
        vars(error)["plan"] = plan
        raise error
    return plan


# `help` does not look into `Unpack`.
solve.__doc__ = f"{solve.__doc__}\n" + textwrap.fill(
    f"All keywords: {', '.join(_arguments.keywords('solve'))}.",
    width=100,
    initial_indent="    ",
    subsequent_indent="    ",
)
