"""The `spackle` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command answers Ctrl-C itself, or else dies of it. Python's own handler would never get to run.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["spackle", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
