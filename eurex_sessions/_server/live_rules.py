"""The service's rules, reloaded when their files change."""

import hashlib
import os
import pickle
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from eurex_sessions._catalog.catalog import BUILT_IN
from eurex_sessions._errors import Error


class LoadedFile(NamedTuple):
    file: str
    sha256: str | None
    loaded_at: datetime


class LiveRules:
    """Holds the current `catalog`, its pickle in `packed` for the workers, and the `files` that it came from.

    If a reload fails, `error` says why and the last good rules stay in force.
    """

    def __init__(self, paths: Sequence[str], log: Callable[[str], None]) -> None:
        self._paths, self._log = paths, log
        self.error: str | None = None
        self._loaded = self._seen = self._marks()
        self._load()

    def refresh(self) -> None:
        """Reload the rules if a file has changed.

        It waits until the files are the same on two calls in a row, since one may be half written.
        """
        before, self._seen = self._seen, self._marks()
        if self._seen == self._loaded or self._seen != before:
            return
        self._loaded = self._seen
        try:
            self._load()
        except Exception as error:
            self.error = str(error) if isinstance(error, Error) else f"unexpected {type(error).__name__}: {error}"
            self._log(f"The last good rules stay in force: {self.error}")
        else:
            self.error = None
            self._log("Took up the changed rules.")

    def _load(self) -> None:
        catalog, now = BUILT_IN.load(*self._paths), datetime.now(UTC).replace(microsecond=0)
        self.files = [LoadedFile(path.name, _hash_of(path.expanduser()), now) for path in map(Path, self._paths)]
        self.catalog, self.packed = catalog, pickle.dumps(catalog)

    def _marks(self) -> list[tuple[int, ...]]:
        return list(map(_mark, self._paths))


def _hash_of(path: Path) -> str | None:
    """Return what `sha256sum` prints for a file. A pipe cannot be read twice, and has none."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def _mark(path: str) -> tuple[int, ...]:
    try:
        found = os.stat(os.path.expanduser(path))
    except OSError:
        return ()
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
