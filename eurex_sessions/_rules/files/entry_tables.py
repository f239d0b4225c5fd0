"""The built-in CSV tables of products, groups and families. Each line is an entry, parsed only on demand.

A column is named for a key of an entry, or of its terms. A line whose ID is `*` gives what the lines below
it share, as far as the next such line. Several IDs may share a line.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from eurex_sessions._parse.csv_table import split_rows
from eurex_sessions._rules.files.records import FORMAT, TermsRecord
from eurex_sessions._rules.files.rules_file import LIST_KEYS, RulesFile

SHARED = "*"
_TERMS = frozenset(TermsRecord.__struct_fields__)


class EntryTable(RulesFile):
    is_typed = False

    def __init__(self, path: Path, section: str) -> None:
        super().__init__(path.name, {"format": FORMAT, section: _Entries(path)})


class _Entries(Mapping[str, dict[str, Any]]):
    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def _text(self) -> list[str]:
        return [line for line in self._path.read_text("utf-8").splitlines() if line[:1] not in "#"]

    @cached_property
    def _lines(self) -> dict[str, tuple[str, str]]:
        """For each ID: the `*` line that applies to it, and its own line."""
        found, shared = {}, ""
        for line in self._text[1:]:
            if line[0] == SHARED:
                shared = line
            else:
                for name in line[: line.find(",")].lower().split():
                    found[name] = shared, line
        return found

    @cached_property
    def _keys(self) -> list[str]:
        return self._text[0].split(",")[1:]

    def __contains__(self, name: object) -> bool:
        return name in self._lines

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, name: str) -> dict[str, Any]:
        entry: dict[str, Any] = {}
        for line in self._lines[name]:
            cells = next(split_rows([line]))[1] if line else []
            for key, cell in zip(self._keys, cells[1:], strict=False):
                if cell:
                    holder = entry.setdefault("terms", {}) if key in _TERMS else entry
                    holder[key] = cell.split() if key in LIST_KEYS else _steps(cell) if key == "tick_from" else cell
        return entry


def _steps(cell: str) -> dict[str, str]:
    """Parse a `tick_from` cell as {price: tick}. `0.5:0.05` is a tick of 0.05 from the price 0.5."""
    return dict(step.split(":") for step in cell.split())
