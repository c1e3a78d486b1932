"""On a link that loses Babel's packets, the page's recipe keeps its route as plain Babel does."""

import time
from statistics import fmean

from . import network
from .expect import require
from .pairs import Pairs, both_ways, has_route
from .recipe import OPTIONS
from .topology import Link

LOSS = 0.2
SECONDS = 20
PAIRS_EACH = 6
# Room for chance, and for a daemon that a busy machine holds up past a route's expiry.
TOLERANCE = 0.05
PLAIN, TREE, OTHER, CONTROL = "plain Babel", "in the tree", "outside it", "BIRD's default limit"
KINDS = {
    # With BIRD's own 4 s between hellos, no route could expire in so short a run.
    PLAIN: "type wireless; hello interval 500 ms;",
    TREE: OPTIONS,
    OTHER: OPTIONS,
    CONTROL: OPTIONS + "limit 12;",
}


def shares_with_route(links: dict[str, list[Link]]) -> dict[str, float]:
    samples: dict[str, list[bool]] = {kind: [] for kind in links}
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        for kind, found in samples.items():
            found += (has_route(*ends) for ends in both_ways(links[kind]))
        time.sleep(0.1)
    return {kind: fmean(found) for kind, found in samples.items()}


def check() -> None:
    pairs = Pairs()
    links = {
        kind: [pairs.add(options, options) for _ in range(PAIRS_EACH)]
        for kind, options in KINDS.items()
    }
    every_link = [link for some in links.values() for link in some]
    pairs.steer(both_ways(links[TREE] + links[CONTROL]))
    pairs.wait_for_routes(f"{len(every_link)} pairs have routes before any loss", every_link)
    for node, _ in both_ways(every_link):
        network.drop_babel(node, LOSS)
    shares = shares_with_route(links)
    pairs.stop()
    figures = ", ".join(f"{kind} {share:.1%}" for kind, share in shares.items())
    print(f"time with a route, in {SECONDS} s at {LOSS:.0%} loss: {figures}")
    least = shares[PLAIN] - TOLERANCE
    for kind in TREE, OTHER:
        require(shares[kind] >= least, f"a lossy link {kind} is down more than with plain Babel")
    require(shares[CONTROL] < least, "the loss does not even take down a link that it should")
