"""The `karb` command."""

import signal
import sys

from . import _native, _program


def main() -> None:
    """Run the command line, and exit with its status."""
    # Python would only take note of Ctrl-C, and the command would go on.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command_line(["karb", *sys.argv[1:]], _program.find()))


if __name__ == "__main__":
    main()
