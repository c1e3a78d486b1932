"""The kernel's side: a namespace for each node, a veth pair for each link, and their routes."""

import ctypes
import ipaddress
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

IP, NFT = os.environ["IP"], os.environ["NFT"]
BABEL_PORT = 6696
CLONE_NEWNET = 0x4000_0000
LIBC = ctypes.CDLL(None, use_errno=True)


def address(node: int) -> str:
    return f"fd00::{node:x}"


def link_address(node: int) -> str:
    return f"fe80::{node:x}"


def interface(neighbour: int) -> str:
    return f"mesh{neighbour}"


def enter(descriptor: int) -> None:
    if LIBC.setns(descriptor, CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), "cannot enter a network namespace")


@contextmanager
def inside(node: int) -> Iterator[None]:
    """Sockets and processes made in this block belong to the node."""
    with open("/proc/self/ns/net") as home, open(f"/run/netns/n{node}") as namespace:
        enter(namespace.fileno())
        try:
            yield
        finally:
            enter(home.fileno())


def ip(*commands: str) -> None:
    subprocess.run([IP, "-batch", "-"], input="\n".join(commands) + "\n", text=True, check=True)


def set_option(name: str, value: int) -> None:
    Path("/proc/sys/net/ipv6/conf", name).write_text(str(value))


def add_node(node: int) -> None:
    ip(f"netns add n{node}")
    with inside(node):
        set_option("all/disable_ipv6", 0)
        set_option("all/forwarding", 1)
        ip("link set lo up", f"address add {address(node)}/128 dev lo")


def add_link(a: int, b: int) -> None:
    # With one hardware address and no neighbour discovery, a new link loses no first packets.
    end = "name {} address 02:00:00:00:00:01 netns n{}"
    ip(f"link add {end.format(interface(b), a)} type veth peer {end.format(interface(a), b)}")
    for here, name in (a, interface(b)), (b, interface(a)):
        with inside(here):
            ip(
                f"link set {name} arp off addrgenmode none",
                f"address add {link_address(here)}/64 dev {name} nodad",
                f"link set {name} up",
            )


def drop_babel(node: int, loss: float) -> None:
    """The node loses this share of the Babel packets that reach it, at random."""
    rule = f"udp dport {BABEL_PORT} numgen random mod 1000 < {round(loss * 1000)} drop"
    table = f"table ip6 loss {{ chain input {{ type filter hook input priority 0; {rule}; }}; }}"
    with inside(node):
        subprocess.run([NFT, table], check=True)


def cut(a: int, b: int) -> None:
    with inside(a):
        ip(f"link set {interface(b)} down")


def stop_forwarding(node: int) -> None:
    with inside(node):
        set_option("all/forwarding", 0)


def next_hops(node: int) -> dict[int, int]:
    """The neighbour through which the node's kernel reaches each other node."""
    with inside(node):
        table = Path("/proc/self/net/ipv6_route").read_text()
    base = int(ipaddress.IPv6Address(address(0)))
    hops = {}
    for destination, *_, device in map(str.split, table.splitlines()):
        if destination.startswith("fd00") and device != "lo":
            hops[int(destination, 16) - base] = int(device.removeprefix("mesh"))
    return hops
