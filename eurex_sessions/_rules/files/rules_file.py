"""One rules file. It is normalised to plain data, and each entry is converted to its record type on demand."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from typing import Any

import msgspec

from eurex_sessions._errors import InputError, RulesError, did_you_mean, quoted
from eurex_sessions._rules.files import records

LIST_KEYS = frozenset(
    {"source", "notes", "applies_to", "days", "inferred", "cash_markets", "dates", "only_homes", "unchecked", "paid_in"}
)
_LOWER = frozenset({"basis", "inferred", "settlement", "only_homes"})
_UPPER = frozenset(
    {
        "group",
        "isin",
        "market",
        "cash_market",
        "cash_markets",
        "currency",
        "base_currency",
        "list_type",
        "product_group",
    }
)
_TOP_KEYS = ("format", "revision", *records.NAMED_SECTIONS, *records.NOTICE_SECTIONS)
_MOST_DEPTH = 6


class PlacedError(RulesError):
    """A mistake whose message already names its file and entry."""


@contextmanager
def errors_in(where: str) -> Iterator[None]:
    """Prefix `where`, a file and an entry, to any InputError from the block that does not have a location yet."""
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(f"{where}: ", error) from None


class RulesFile:
    """One rules file. `data` holds only JSON types, with names in lower case, so it can be stored and compared."""

    is_typed = True  # False for a CSV table, where numbers and booleans are text.
    is_product_list = False

    def __init__(self, name: str, data: dict[str, Any]) -> None:
        self.name, self.data = name, data
        self._typed: dict[tuple[str, str], Any] = {}

    @classmethod
    def from_toml(cls, name: str, text: str) -> "RulesFile":
        with errors_in(name):
            try:
                document = tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
            except (ValueError, RecursionError) as error:
                raise RulesError(f"not valid TOML: {error}") from None
            return cls(name, _tidy_document(document))

    @property
    def revision(self) -> date | None:
        return self._convert(self.data.get("revision"), date | None, f"{self.name}: revision")  # type: ignore[no-any-return]

    def names(self, section: str) -> list[str]:
        return list(self.data.get(section, ()))

    def where(self, section: str, name: str) -> str:
        return f"{self.name}: {section}.{name.upper() if section in ('products', 'groups') else name}"

    def get(self, section: str, name: str) -> Any:
        """Return an entry as its record type, or None. For hours, expiry or listing: a list of (location, era)."""
        if name not in self.data.get(section, ()):
            return None
        if (section, name) not in self._typed:
            value, kind = self.data[section][name], records.NAMED_SECTIONS[section]
            convert = self._convert_each if section in records.ERA_SECTIONS else self._convert
            self._typed[section, name] = convert(value, kind, self.where(section, name))
        return self._typed[section, name]

    def notices(self, section: str) -> list[tuple[str, Any]]:
        if (section, "") not in self._typed:
            values, kind = self.data.get(section, []), records.NOTICE_SECTIONS[section]
            self._typed[section, ""] = self._convert_each(values, kind, f"{self.name}: {section}")
        return self._typed[section, ""]  # type: ignore[no-any-return]

    def _convert_each(self, values: Any, kind: Any, where: str) -> list[tuple[str, Any]]:
        values = values if isinstance(values, list) else [values]
        places = [f"{where}, entry {number}" for number in range(1, len(values) + 1)]
        return [(place, self._convert(value, kind, place)) for place, value in zip(places, values, strict=True)]

    def _convert(self, value: Any, kind: Any, where: str) -> Any:
        try:
            return msgspec.convert(value, kind, strict=self.is_typed)
        except msgspec.ValidationError as error:
            raise PlacedError(f"{where}: {_in_words(str(error), kind)}") from None


def _in_words(complaint: str, kind: Any) -> str:
    cause, _, path = complaint.partition(" - at ")
    key = path.strip("`").removeprefix("$").removeprefix(".")
    if unknown := re.fullmatch("Object contains unknown field `(.*)`", cause, re.S):
        nested = (
            records.OtherMonthsRecord,
            records.TermsRecord,
            records.SettlementRecord,
            records.MipRecord,
            records.AnnualRecord,
        )
        keys = [name for record in (nested if key else (kind,)) for name in record.__struct_encode_fields__]
        cause = f"unknown key {quoted(unknown[1])}: {did_you_mean(unknown[1], keys, 'use one of ' + ', '.join(keys))}"
    elif missing := re.fullmatch("Object missing required field `(.*)`", cause):
        cause = f"the key {missing[1]} is missing"
    elif "RFC3339" in cause:
        cause = "write a day as 2027-06-04"
    else:
        cause = cause[0].lower() + cause[1:].replace(" | null", "").replace("`object`", "a table").replace("`", "")
    return f"{key}: {cause}" if key else cause


def _tidy_document(document: dict[str, Any]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for section, value in _lower_keys(document).items():
        if section not in _TOP_KEYS:
            hint = did_you_mean(section, _TOP_KEYS, f"use one of {', '.join(_TOP_KEYS)}")
            raise RulesError(f"unknown key {quoted(section)}: {hint}")
        if section not in records.NAMED_SECTIONS:
            data[section] = _tidy(value, section)
        elif not isinstance(value, dict):
            header = f"[[{section}.NAME]]" if section in records.ERA_SECTIONS else f"[{section}]"
            raise RulesError(f"{section} holds named entries: write {header}")
        else:  # Several IDs may share a line.
            entries = data[section] = {}
            for key, entry in _lower_keys(value).items():
                for name in key.split() if section in ("groups", "products") else [key]:
                    if name in entries:
                        raise RulesError(f"{section}.{name.upper()} is given twice")
                    entries[name] = _tidy(entry, "")
    found = data.get("format")
    if isinstance(found, str) and re.fullmatch("[0-9]{1,9}", found):
        found = data["format"] = int(found)
    if found != records.FORMAT:
        if isinstance(found, int) and found > records.FORMAT:
            raise RulesError(f"format {found} is newer than this release reads: upgrade eurex-sessions")
        raise RulesError(f"the file must start with the line: format = {records.FORMAT}")
    return data


def _lower_keys(table: dict[str, Any]) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for key, value in table.items():
        name = key.strip().lower()
        if name in lowered:
            raise RulesError(f"{quoted(key)} is given twice, in different letter case")
        lowered[name] = value
    return lowered


def _tidy(value: Any, key: str, depth: int = 0) -> Any:
    """Normalise a TOML value: fix letter case, strip spaces, and wrap a single value where a list is expected."""
    if depth > _MOST_DEPTH:
        raise RulesError(f"{quoted(key)} is nested deeper than any rule")
    if isinstance(value, dict):
        table = {name: _tidy(item, name, depth + 1) for name, item in _lower_keys(value).items()}
        return {
            name: [item] if name in LIST_KEYS and not isinstance(item, list) else item for name, item in table.items()
        }
    if isinstance(value, list):
        return [_tidy(item, key, depth + 1) for item in value]
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, str):
        text = value.strip()
        return text.lower() if key in _LOWER else text.upper() if key in _UPPER else text
    return value
