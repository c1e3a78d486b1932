"""How the test insists on something, at once or in time."""

import time
from collections.abc import Callable, Iterable

DEADLINE_SECONDS = 120


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise AssertionError(otherwise)


def wait_until(goal: str, faults: Callable[[], Iterable[str]]) -> None:
    start = time.monotonic()
    while True:
        fault = next(iter(faults()), None)
        waited = time.monotonic() - start
        if fault is None:
            print(f"ok after {waited:4.1f} s: {goal}")
            return
        if waited > DEADLINE_SECONDS:
            raise TimeoutError(f'waited {waited:.0f} s for "{goal}", but {fault}')
        time.sleep(0.2)
