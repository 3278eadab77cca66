"""The `permevo` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command, and exit with its code."""
    # The command handles Ctrl-C itself, and Python's handler would raise once it had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["permevo", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
