"""Real UDP packets: probes over each link, and traffic to the root."""

import random
import socket
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

from .network import address, inside, interface, link_address
from .topology import LOSSES, ROOT, Link

PROBE_PORT, TRAFFIC_PORT = 7001, 7002
PROBES = 20
HOP_LIMIT = 64


def open_socket(node: int, port: int) -> socket.socket:
    with inside(node):
        udp = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
    udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, HOP_LIMIT)
    udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RECVHOPLIMIT, 1)
    udp.setblocking(False)
    udp.bind(("::", port))
    return udp


def receive(udp: socket.socket) -> Iterator[tuple[int, int]]:
    """The sender of each waiting packet, and the links that it crossed."""
    with suppress(BlockingIOError):
        while True:
            sender, [(_, _, limit)], _, _ = udp.recvmsg(16, socket.CMSG_SPACE(4))
            yield int(sender), HOP_LIMIT + 1 - int.from_bytes(limit, sys.byteorder)


class Prober:
    """Measures each link. A veth loses nothing, so the sender drops its link's share of probes."""

    def __init__(self) -> None:
        self.rng = random.Random(2)
        self.sockets: dict[int, socket.socket] = {}
        self.scopes: dict[Link, int] = {}

    def add(self, node: int, links: Iterable[Link]) -> None:
        self.sockets[node] = open_socket(node, PROBE_PORT)
        for a, b in links:
            for source, target in (a, b), (b, a):
                with inside(source):
                    self.scopes[source, target] = socket.if_nametoindex(interface(target))

    def remove(self, node: int) -> None:
        """A reading takes a count from each end, so the node's links are no longer reported."""
        self.sockets.pop(node).close()
        self.scopes = {ends: scope for ends, scope in self.scopes.items() if node not in ends}

    def measure(self) -> str:
        """One round of rows: time, source, target and delivery ratio."""
        for (source, target), scope in self.scopes.items():
            loss = LOSSES[min(source, target), max(source, target)]
            destination = (link_address(target), PROBE_PORT, 0, scope)
            for _ in range(sum(self.rng.random() >= loss for _ in range(PROBES))):
                # Sending fails on an interface that is down.
                with suppress(OSError):
                    self.sockets[source].sendto(b"%d" % source, destination)
        time.sleep(0.05)
        heard = Counter(
            (source, target) for target, udp in self.sockets.items() for source, _ in receive(udp)
        )
        now = int(time.time())
        return "".join(f"{now},{a},{b},{min(heard[a, b] / PROBES, 1)}\n" for a, b in self.scopes)


def hops_to_root(nodes: Iterable[int]) -> dict[int, int]:
    """Sends a packet from each node, and gives the hops of those that arrive."""
    with open_socket(ROOT, TRAFFIC_PORT) as root:
        for node in nodes:
            # Sending fails on a node that has no route.
            with open_socket(node, 0) as udp, suppress(OSError):
                udp.sendto(b"%d" % node, (address(ROOT), TRAFFIC_PORT))
        time.sleep(0.05)
        return dict(receive(root))
