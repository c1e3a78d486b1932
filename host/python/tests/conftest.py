import random
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

import owatree

COMMAND = str(Path(sys.executable).with_name("owatree"))


def command(*arguments, **options):
    words = [COMMAND, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, timeout=120, **options)


def clique(nodes, scenarios, seed=1):
    rng = random.Random(seed)
    pairs = combinations(range(nodes), 2)
    return [(*pair, *(rng.randint(1, 100) for _ in range(scenarios))) for pair in pairs]


def write_links(path, links):
    names = [f"s{at + 1}" for at in range(len(links[0]) - 2)]
    rows = [("source", "target", *names), *links]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


@pytest.fixture
def links():
    return [("gateway", "barn", 1, 9), ("gateway", "well", 4, 4), ("barn", "well", 2, 3)]


@pytest.fixture
def links_file(links, tmp_path):
    return write_links(tmp_path / "links.csv", links)


@pytest.fixture(scope="session")
def hard():
    """No machine proves it while a test runs."""
    return owatree.read(clique(60, 30))


@pytest.fixture
def log():
    """Node 2 reaches the root 0 best through node 1."""
    pairs = [(1, 0, 0.9), (2, 1, 0.9), (2, 0, 0.3)]
    return [
        {"time": 1_700_000_000 + 60 * minute, "source": one, "target": other, "pdr": ratio}
        for minute in range(4)
        for one, other, ratio in pairs
    ]
