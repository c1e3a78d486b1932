"""Runs a command, then prints its peak resident bytes as the last line of standard error.

A child's peak includes that of the process it was forked from, so the parent must be this small.
"""

import os
import sys

if __name__ == "__main__":
    _, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
    print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), file=sys.stderr)
    sys.exit(os.waitstatus_to_exitcode(status))
