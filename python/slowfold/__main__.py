"""The `slowfold` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command on the process's arguments, and gives its exit code."""
    # Python's own handler would not be looked at until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
