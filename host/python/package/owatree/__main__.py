"""The `owatree` command."""

import signal
import sys

from . import _owatree


def main() -> None:
    # Python's handler would keep Ctrl-C from ending a read, and add a traceback after a search.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_owatree.main(["owatree", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
