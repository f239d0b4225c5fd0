"""The built-in files in calendars/. To keep start-up short, a file is parsed only if it may hold the entry wanted."""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache, cached_property, lru_cache
from itertools import zip_longest
from pathlib import Path

from eurex_sessions._parse.csv_table import split_rows
from eurex_sessions._rules.files.entry_tables import EntryTable
from eurex_sessions._rules.files.rules_file import RulesFile

_PACKAGE = Path(__file__).parents[2]
FOLDER = _PACKAGE / "calendars" if (_PACKAGE / "calendars").is_dir() else _PACKAGE.parent / "calendars"

PRODUCTS = EntryTable(FOLDER / "products.csv", "products")


class _Toml:
    def __init__(self, path: Path) -> None:
        self._name, self.text = path.name, path.read_text(encoding="utf-8")
        self._names: dict[str, set[str]] = {}

    def may_hold(self, section: str, name: str) -> bool:
        if section not in self._names:
            self._names[section] = self._names_in(section)
        return name in self._names[section] if name else bool(self._names[section])

    def _names_in(self, section: str) -> set[str]:
        """Return the entry names in a section, using a regex instead of parsing the TOML.

        This works because the built-in files give each entry a header, and each source or note a key.
        """
        if section in ("sources", "notes"):
            _, header, rest = self.text.partition(f"\n[{section}]\n")
            return set(re.findall(r"^([\w-]+) =", rest.partition("\n[")[0], re.M)) if header else set()
        if not section:
            return {""}
        headers = re.findall(rf'\n\[\[?{section}(?:\.("[^"]+"|[\w-]+)|\])', self.text)
        return {name for header in headers for name in header.strip('"').lower().split() or [""]}

    @cached_property
    def parsed(self) -> RulesFile:
        return RulesFile.from_toml(self._name, self.text)


@cache
def _tomls() -> tuple[_Toml, ...]:
    return tuple(map(_Toml, sorted(FOLDER.glob("*.toml"))))


@cache
def _tables() -> tuple[EntryTable, ...]:
    terms = (EntryTable(path, "products") for path in sorted(FOLDER.glob("terms/*.csv")))
    return (
        EntryTable(FOLDER / "families.csv", "families"),
        EntryTable(FOLDER / "groups.csv", "groups"),
        PRODUCTS,
        *terms,
    )


def built_in_files(section: str = "", name: str = "") -> Iterator[RulesFile]:
    """Yield the built-in files that may have this section, or this entry in it. Later files amend earlier ones."""
    yield from (table for table in _tables() if not section or section in table.data)
    yield from (file.parsed for file in _tomls() if file.may_hold(section, name))


@lru_cache(maxsize=1 << 15)
def built_in_holders(section: str, name: str) -> tuple[RulesFile, ...]:
    return tuple(file for file in built_in_files(section, name) if name in file.data.get(section, ()))


@cache
def first_products() -> frozenset[str]:
    """The products that were built in when rules format 1 was released."""
    lines = (FOLDER / "first-products.txt").read_text("utf-8").lower().splitlines()
    return frozenset(name for line in lines if not line.startswith("#") for name in line.split())


def distinct_products() -> list[str]:
    """Return one product for each combination of rules and life, and every product that a TOML file mentions."""
    keys = ("like", "group", "first_day", "gone_by")
    alike = {tuple(map(row.get, keys)): name for name, row in PRODUCTS.data["products"].items()}
    return [*alike.values(), *(name for file in _tomls() for name in file.parsed.names("products"))]


def built_in_files_with(key: str) -> Iterator[RulesFile]:
    return (file.parsed for file in _tomls() if f"\n{key} = " in file.text)


@cache
def checked_day() -> date:
    """When these files were last checked against Eurex's reference data."""
    return date.fromisoformat((FOLDER / "checked.txt").read_text("utf-8").split()[-1])


def built_in_table(name: str) -> list[dict[str, str]]:
    """Return the rows of a CSV file under calendars/. Lines that start with # are comments."""
    lines = (line for line in (FOLDER / name).read_text("utf-8").splitlines() if not line.startswith("#"))
    header, *rows = (cells for _, cells in split_rows(lines))
    return [dict(zip_longest(header, cells, fillvalue="")) for cells in rows]
