"""Writing files atomically, so that a failure leaves no partial output."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from eurex_sessions._errors import InputError, quoted, warn


@contextmanager
def whole_file(path: str | None) -> Iterator[BinaryIO]:
    """Open a temporary file for writing, and rename it to `path` if the block succeeds.

    With None or "-" it yields standard output. A device or a pipe is written directly.
    """
    if path is None or path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    given = Path(path).expanduser()
    if given.exists() and not given.is_file():  # A device or a pipe cannot be replaced.
        with _opened(given, "wb", path) as file:
            yield file
        return
    target = given.resolve()
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        with _opened(partial, "xb", path) as file:
            if target.exists():
                _take_over_access(partial, target)
            yield file
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _take_over_access(new: Path, old: Path) -> None:
    """Give a new file the owner, group, mode and access lists of the one that it will replace."""
    before = old.stat()
    for owner, group in ((-1, before.st_gid), (before.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):  # Only the superuser can give a file away.
            os.chown(new, owner, group)
    shutil.copystat(old, new)
    os.utime(new)
    if (new.stat().st_uid, new.stat().st_gid) != (before.st_uid, before.st_gid):
        warn(f"{quoted(old.name)} gets a new owner or group, since you may not keep the old ones")


def _opened(path: Path, mode: str, name: str) -> BinaryIO:
    try:
        return path.open(mode)  # type: ignore[return-value]
    except OSError as error:
        raise InputError(f"cannot write {quoted(name)}: {error.strerror}") from None
