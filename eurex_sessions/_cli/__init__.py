"""The command line's entry point, which sets the process up before anything heavy is imported."""

import gc
import os
import signal
import sys
from typing import NoReturn


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that a partial file is removed.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    # A guard may run every minute. Threads for linear algebra, and searching fresh modules for garbage while they
    # load and again at exit, would be a good part of its time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    from eurex_sessions._cli.app import run

    gc.freeze()
    gc.enable()
    sys.exit(run(sys.argv[1:]))
