"""The command line's entry point, which sets the process up before anything heavy is imported."""

import gc
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from eurex_sessions._cli.commands import FAILED, INTERRUPTED, failure


def main() -> NoReturn:
    try:
        code = _run()
    except BaseException as error:  # Such as a broken dependency. Python's own exit code, 1, would mean "closed".
        code = failure(sys.argv[1:], INTERRUPTED if isinstance(error, KeyboardInterrupt) else FAILED)
        with suppress(OSError):
            os.write(2, f"eurex-sessions: cannot run: {error!a}\n".encode())
    if code > 1:
        _drop_unwritable_output()
    sys.exit(code)


def _run() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that a partial file is removed.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    # `is-open` or `due` may run every minute. Starting OpenBLAS's threads, and garbage collection during the imports
    # and again at exit, would take a good part of its time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    from eurex_sessions._cli.app import run

    gc.freeze()
    gc.enable()
    return run(sys.argv[1:])


def _drop_unwritable_output() -> None:
    """Redirect a stream that cannot be flushed to the null device.

    Otherwise Python would flush it again at exit, fail, and replace our exit code with 120.
    """
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
