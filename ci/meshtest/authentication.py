"""The operator's key and other options still hold on the tree's interfaces."""

import time

from .expect import require
from .pairs import Pairs, both_ways, has_route
from .recipe import OPTIONS, edit

WATCH_SECONDS = 4


def check() -> None:
    no_key = edit(OPTIONS, r"(authentication|password) .*;", "")
    wrong_key = edit(OPTIONS, r'password ".*"', 'password "not the key of this network"')
    own_port = OPTIONS + "port 6697;\n"
    pairs = Pairs()
    strangers = {"no key": pairs.add(OPTIONS, no_key), "a wrong key": pairs.add(OPTIONS, wrong_key)}
    # The last pair shows that the key is all that a stranger lacks.
    friends = [pairs.add(own_port, own_port), pairs.add(no_key, no_key)]
    # One end only, since two that lost the same option would still agree.
    pairs.steer([*strangers.values(), *friends])
    pairs.wait_for_routes("neighbours with the same options have routes", friends)
    end = time.monotonic() + WATCH_SECONDS
    while time.monotonic() < end:
        for what, link in strangers.items():
            routed = any(has_route(*ends) for ends in both_ways([link]))
            require(not routed, f"a route crosses a tree interface to a neighbour with {what}")
        time.sleep(0.05)
    pairs.stop()
    print(f"ok for {WATCH_SECONDS} s more: no route to or from a neighbour without the key")
