"""Times owatree and prints Markdown. A wrong answer fails the run."""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import (
    backtest,
    balancing,
    certificates,
    cliffs,
    criteria,
    degrees,
    hops,
    limits,
    package,
    peers,
    plain,
    reading,
    relays,
    router,
    stretch,
    tradeoffs,
)
from .cliques import WEIGHTS, Cliques
from .command import Owatree, WrongAnswerError
from .markdown import processor

Section = Callable[[Owatree, float], Iterator[str]]


def clique_class(nodes: int, scenarios: int) -> tuple[str, Section]:
    cliques = Cliques(nodes, WEIGHTS[scenarios])
    return f"Cliques of {cliques}", partial(plain.mean_time, cliques=cliques)


SECTIONS: dict[str, tuple[str, Section]] = {
    "peers": ("Beside general solvers", partial(peers.compare, classes=peers.HEADLINE)),
    "peers-small": ("A quick check of the peers", partial(peers.compare, classes=peers.SMALL)),
    "paper": ("The paper's classes", partial(plain.known_optima, name="paper")),
    "beyond": ("Larger classes with known optima", partial(plain.known_optima, name="beyond")),
    "p3-n1000": ("Half a million links", plain.thousand_nodes),
    "p5-n200": clique_class(200, 5),
    "p10-n35": clique_class(35, 10),
    "p10-n50": clique_class(50, 10),
    "balancing": ("Anticorrelated costs", balancing.anticorrelated),
    "sparse": ("Large sparse networks", plain.sparse),
    "scenarios": ("Dozens and hundreds of scenarios", plain.many_scenarios),
    "threads": ("Two threads", plain.threads),
    "vectors": ("Vector instructions", plain.vectors),
    "time-limit": ("Keeping the time limit", plain.time_limits),
    "criteria": ("Other criteria", criteria.compare),
    "cliffs": ("Small problems that can stall a search", cliffs.compare),
    "mesh": ("Path costs and limits on a real mesh", partial(limits.mesh, with_highs=False)),
    "mesh-highs": ("The same, running HiGHS too", partial(limits.mesh, with_highs=True)),
    "limits": ("Limits on generated networks", limits.generated),
    "limits-threads": ("Two threads under limits", limits.threads),
    "hops": ("Hop limits beside a cut model", partial(hops.compare, classes=hops.CLASSES)),
    "hops-hard": ("The same, where that model is slow", partial(hops.compare, classes=hops.HARD)),
    "degrees": ("Limits on degree beside branch and cut", degrees.compare),
    "stretch": ("Limits on stretch beside a model of lengths", stretch.compare),
    "fronts": ("Fronts beside a loop of budgets", tradeoffs.fronts),
    "tradeoffs": ("Budgets, sensitivity and samples", tradeoffs.others),
    "certificates": ("Writing and checking certificates", certificates.compare),
    "backtest": ("Plans beside shortest paths, on later data", backtest.compare),
    "router": ("The planner beside MRHOF", router.compare),
    "relays": ("Energy and limits on load", relays.compare),
    "relays-large": ("Energy with 1,000 nodes", relays.large),
    "reading": ("Reading, and ten times the input", reading.growth),
    "python": ("The Python package", package.overhead),
}


def main() -> None:
    listing = "\n".join(f"  {name:12} {title}" for name, (title, _) in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="ci/bench",
        description=__doc__,
        epilog=f"sections:\n{listing}\n  {'all':12} Every section",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", default=["peers"], help="default: peers")
    parser.add_argument("--cap", type=float, default=90, help="seconds a solve (default: 90)")
    parser.add_argument("--binary", type=Path, help="time this owatree, not a fresh build")
    arguments = parser.parse_args()
    names = list(SECTIONS) if arguments.sections == ["all"] else arguments.sections
    for name in names:
        if name not in SECTIONS:
            parser.error(f"no section is called {name}; choose from {', '.join(SECTIONS)}")

    owatree = Owatree(arguments.binary.resolve()) if arguments.binary else Owatree.build()
    print(f"Processor: {processor()}. Times leave out reading the input.")
    for name in names:
        title, section = SECTIONS[name]
        print(f"\n## {title}\n", flush=True)
        for line in section(owatree, arguments.cap):
            print(line, flush=True)


if __name__ == "__main__":
    try:
        main()
    except WrongAnswerError as error:
        sys.exit(f"wrong answer: {error}")
