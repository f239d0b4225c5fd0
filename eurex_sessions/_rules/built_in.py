"""The files under calendars/, each read only when it may hold what is sought, which keeps start-up short."""

import re
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path

from eurex_sessions._rules.entry_tables import EntryTable
from eurex_sessions._rules.records import ENTRY_SECTIONS
from eurex_sessions._rules.rules_file import RulesFile

_PACKAGE = Path(__file__).parent.parent
FOLDER = _PACKAGE / "calendars" if (_PACKAGE / "calendars").is_dir() else _PACKAGE.parent / "calendars"


class _Toml:
    def __init__(self, path: Path) -> None:
        self._name, self._text = path.name, path.read_text(encoding="utf-8")
        self._lower = self._text.lower()

    def may_hold(self, section: str, name: str) -> bool:
        if f"[{section}" not in self._lower:
            return False
        if section in ENTRY_SECTIONS or section in ("sources", "notes"):
            return not name or name in self._words
        return not name or f"[{section}.{name}]" in self._lower

    @cached_property
    def _words(self) -> set[str]:
        """Those of every key and header, among which are the names of all entries."""
        return set(re.findall(r"[\w-]+", " ".join(re.findall(r"^[^=\n#]+", self._lower, re.M))))

    @cached_property
    def parsed(self) -> RulesFile:
        return RulesFile.from_toml(self._name, self._text)


@cache
def _tomls() -> tuple[_Toml, ...]:
    return tuple(map(_Toml, sorted(FOLDER.glob("*.toml"))))


@cache
def _tables() -> tuple[EntryTable, ...]:
    products = FOLDER / "products.csv", *sorted(FOLDER.glob("terms/*.csv"))
    return EntryTable(FOLDER / "groups.csv", "groups"), *(EntryTable(path, "products") for path in products)


def built_in_files(section: str = "", name: str = "") -> Iterator[RulesFile]:
    """Those that may have this section, or this entry in it. A later one amends an earlier one's entry."""
    yield from (table for table in _tables() if not section or section in table.data)
    yield from (file.parsed for file in _tomls() if file.may_hold(section, name))


@cache
def built_in_holders(section: str, name: str) -> tuple[RulesFile, ...]:
    return tuple(file for file in built_in_files(section, name) if name in file.data.get(section, ()))
