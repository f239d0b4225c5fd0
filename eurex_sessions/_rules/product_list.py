"""Eurex's productlist.csv as rules: each row becomes a product of its group."""

import csv
import io
import re
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

from eurex_sessions._errors import RulesError, shown
from eurex_sessions._rules.built_in import PRODUCTS
from eurex_sessions._rules.records import FORMAT, Entry
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._rules.rules_file import RulesFile
from eurex_sessions._rules.validate import is_id
from eurex_sessions._text.column_names import column_key

_NEEDED = ("product_id", "product_type", "group_id")
_TERMS = {"currency": "currency", "cash_market_id": "cash_market"}
_HEADER_WITHIN = 20
_CODE = re.compile("[A-Z0-9]{3,4}")
_SOURCE = ["A product list of Eurex, as loaded"]


@dataclass(frozen=True)
class UnplacedRow:
    """A row of a product list that did not become a product."""

    file: str
    line: int
    product: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {shown(self.product)}: {self.reason}"


class _ListFile(RulesFile):
    is_product_list = True


def is_product_list(text: str) -> bool:
    return _header(text) is not None


def read_product_list(name: str, text: str, book: RuleBook) -> tuple[RulesFile, list[UnplacedRow]]:
    header = _header(text)
    if header is None:
        raise RulesError(f"{name}: no header with the columns {', '.join(_NEEDED).upper()} was found")
    skipped, delimiter, columns = header
    reader = csv.reader(islice(io.StringIO(text), skipped, None), delimiter=delimiter, skipinitialspace=True)
    products: dict[str, Any] = {}
    unplaced, placer = [], _Placer(book)
    try:
        for cells in reader:
            row = dict(zip(columns, (cell.strip() for cell in cells), strict=False))
            if any("\n" in cell and cell.count(delimiter) >= len(_NEEDED) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            if not any(row.values()) or column_key(row.get(_NEEDED[0], "")) == _NEEDED[0]:
                continue
            product, kind, group = (row.get(column, "").upper() for column in _NEEDED)
            key, reason = product.lower(), placer.obstacle(product, kind, group, products)
            if reason:
                unplaced.append(UnplacedRow(name, skipped + reader.line_num, product, reason))
            elif key not in products and (entry := placer.entry(key, kind, group, row)):
                products[key] = entry
    except csv.Error as error:
        raise RulesError(f"{name}, line {skipped + reader.line_num}: {error}") from None
    return _ListFile(name, {"format": FORMAT, "products": products}), unplaced


def _header(text: str) -> tuple[int, str, list[str]] | None:
    """The header's line number, the delimiter and the columns."""
    for number, line in enumerate(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN], 1):
        for delimiter in ";,\t|":
            columns = [column_key(cell) for cell in line.lstrip("#").split(delimiter)]
            if set(_NEEDED) <= set(columns):
                return number, delimiter, columns
    return None


class _Placer:
    """Decides what a row adds to the rules. Thousands of rows share a few families, so each is looked up once."""

    def __init__(self, book: RuleBook) -> None:
        self._book, self._family = book, cache(self._inherited)
        self._taken = set(book.names("families", "groups"))

    def _inherited(self, name: str) -> Entry | None:
        links = self._book.links(name)
        return self._book.inherited(self._book.descent(links)) if links else None

    def _known(self, name: str) -> tuple[Entry, str | None] | None:
        """The rules of a product that the book has, and its group."""
        if self._book.user_holders("products", name):
            entry = self._inherited(name)
            return (entry, entry.group) if entry else None
        if not self._book.is_built_in(name):
            return None
        row = PRODUCTS.data["products"][name]
        entry = self._family(row.get("like") or row["group"])
        return (entry, row.get("group")) if entry else None

    def obstacle(self, product: str, kind: str, group: str, placed: dict[str, Any]) -> str | None:
        """Why a row cannot be placed."""
        name = product.lower()
        if not is_id(product):
            return "this is not a product ID"
        if name in placed:
            earlier = placed[name].get("group", group)
            return None if earlier == group else f"an earlier row put it in group {earlier}"
        if name in self._taken:
            return "a group or a family has this name"
        if known := self._known(name):
            if known[0].delisted:
                return "the rules have it as delisted"
            differs = group and known[1] and group != known[1]
            return f"the rules have it in group {known[1]}, not {shown(group)}" if differs else None
        return self._misfit(kind, group)

    def _misfit(self, kind: str, group: str) -> str | None:
        if not group:
            return f"type {shown(kind)} without a group does not tell its hours"
        family = self._family(group) if self._book.holders("groups", group) else None
        if family is None:
            return f"group {shown(group)} is not known"
        if not kind.startswith(family.list_type or ""):
            return f"type {shown(kind)} does not fit group {group} ({family.title})"
        return None

    def entry(self, name: str, kind: str, group: str, row: dict[str, str]) -> dict[str, Any] | None:
        """A new product, or the group and terms of a built-in one. What a user's file defines is left alone."""
        codes = {term: row.get(column, "").upper() for column, term in _TERMS.items()}
        terms = {term: code for term, code in codes.items() if _CODE.fullmatch(code)}
        if self._book.user_holders("products", name):
            return None
        known = self._known(name)
        if known is None:
            return {
                "group": group,
                "name": " ".join(row.get("product_name", "").split()),
                "terms": terms,
                "source": _SOURCE,
            }
        entry: dict[str, Any] = {"amend": True, "terms": terms, "source": _SOURCE}
        if is_id(group):
            entry["group"] = group
            if {"hours", "expiry"} & set(known[0].inferred) and not known[1] and not self._misfit(kind, group):
                entry["like"] = group  # Its home market was a guess, which the group settles.
        return entry
