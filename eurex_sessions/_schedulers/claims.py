"""Claiming a fire in a file, so that of several callers only one acts on it.

The file has a line for each of the latest fires: `2026-03-09T20:55:00Z FCEU close -5m`. It is read under a lock that
dies with its process, and replaced whole, so a crash leaves it as it was before the claim or after it.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from eurex_sessions._errors import Arg, InputError, InputTypeError, quoted
from eurex_sessions._text.whole_files import whole_file

_KEPT = 100  # For each schedule. A fire that is older than all of them counts as claimed.
_LARGEST = 1 << 22
_LINE = re.compile(rb"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ) (.+)")
_CUT_SHORT = re.compile(rb"([\dT:-]{0,19}|[\dT:-]{19}Z.*)\0*")


def claims_path(given: object) -> Path:
    """Return the path of a file of claims. It is checked at every call, so that a mistake shows before the fire."""
    if not isinstance(given, str | os.PathLike) or not os.fspath(given):
        raise InputTypeError(Arg("once"), f" takes the path of a file, not {quoted(given)}")
    path = Path(given).expanduser().resolve()
    with _locked(path) as file:
        _claims_in(file, path)
    return path


def claim(path: Path, schedule: str, fire: datetime) -> bool:
    """Record a schedule's fire, and return whether this call was the first to do so."""
    when, name = f"{fire:%Y-%m-%dT%H:%M:%SZ}".encode(), schedule.encode()
    with _locked(path) as file:
        claims = _claims_in(file, path)
        own = claims.setdefault(name, [])
        if when in own or (len(own) >= _KEPT and when < min(own)):
            return False
        claims[name] = sorted([*own, when])[-_KEPT:]
        with whole_file(str(path)) as new:
            new.writelines(b"%b %b\n" % (one, key) for key, fires in claims.items() for one in fires)
            new.flush()
            os.fsync(new.fileno())
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)  # So that the claim also survives a power cut.
        finally:
            os.close(folder)
    return True


@contextmanager
def _locked(path: Path) -> Iterator[BinaryIO]:
    if os.name != "posix":
        raise InputError(Arg("once"), " needs file locks that this system lacks")
    import fcntl

    if path.exists() and not path.is_file():
        raise InputError(Arg("once"), f" takes a file, and {quoted(str(path))} is not one")
    try:
        while True:
            with path.open("a+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX)
                if os.path.samestat(os.fstat(file.fileno()), path.stat()):  # Else the last holder has replaced it.
                    file.seek(0)
                    yield file
                    return
    except OSError as error:
        raise InputError(f"cannot claim a fire in {quoted(str(path))}: {error.strerror}", argument="once") from None


def _claims_in(file: BinaryIO, path: Path) -> dict[bytes, list[bytes]]:
    *lines, rest = file.read(_LARGEST).split(b"\n")
    matches = [_LINE.fullmatch(line.rstrip(b"\r")) for line in lines if line.strip()]
    if not (all(matches) and _CUT_SHORT.fullmatch(rest)):
        raise InputError(
            f"{quoted(str(path))} is not a file of claimed fires, so it stays: name a new one", argument="once"
        )
    claims: dict[bytes, list[bytes]] = {}
    for match in filter(None, [*matches, _LINE.fullmatch(rest)]):
        claims.setdefault(match[2], []).append(match[1])
    return claims
