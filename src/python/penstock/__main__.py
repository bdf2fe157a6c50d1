"""The command `penstock`."""

import os
import signal
import sys

from penstock import _core


def main() -> int:
    # Python's own handler would wait for the whole command to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.run_program([os.fsencode(word) for word in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
