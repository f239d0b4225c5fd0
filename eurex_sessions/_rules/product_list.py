"""Eurex's productlist.csv as rules: each row becomes a product of its group."""

import csv
import io
import re
from dataclasses import dataclass
from itertools import islice
from typing import Any

from eurex_sessions._errors import RulesError, shown
from eurex_sessions._rules.records import FORMAT
from eurex_sessions._rules.rulebook import RuleBook, inherited
from eurex_sessions._rules.rules_file import RulesFile
from eurex_sessions._rules.validate import is_id
from eurex_sessions._text.column_names import column_key

_NEEDED = ("product_id", "product_type", "group_id")
_TERMS = {"currency": "currency", "cash_market_id": "cash_market"}
_HEADER_WITHIN = 20


@dataclass(frozen=True)
class UnplacedRow:
    """A row of a product list that did not become a product."""

    file: str
    line: int
    product: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {shown(self.product)}: {self.reason}"


def is_product_list(text: str) -> bool:
    return _header(text) is not None


def read_product_list(name: str, text: str, book: RuleBook) -> tuple[RulesFile, list[UnplacedRow]]:
    header = _header(text)
    if header is None:
        raise RulesError(f"{name}: no header with the columns {', '.join(_NEEDED).upper()} was found")
    skipped, delimiter, columns = header
    reader = csv.reader(islice(io.StringIO(text), skipped, None), delimiter=delimiter, skipinitialspace=True)
    products: dict[str, Any] = {}
    unplaced = []
    try:
        for cells in reader:
            row = dict(zip(columns, (cell.strip() for cell in cells), strict=False))
            if any("\n" in cell and cell.count(delimiter) >= len(_NEEDED) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            if not any(row.values()) or [column_key(cell) for cell in cells] == columns:
                continue
            product, kind, group = (row.get(column, "").upper() for column in _NEEDED)
            if reason := _obstacle(book, product, kind, group, products):
                unplaced.append(UnplacedRow(name, skipped + reader.line_num, product, reason))
            elif not book.links(product):
                codes = {term: row.get(column, "").upper() for column, term in _TERMS.items()}
                terms = {term: code for term, code in codes.items() if re.fullmatch("[A-Z0-9]{3,4}", code)}
                products[product.lower()] = {
                    "group": group,
                    "name": " ".join(row.get("product_name", "").split()),
                    "terms": terms,
                    "source": ["A product list of Eurex, as loaded"],
                }
    except csv.Error as error:
        raise RulesError(f"{name}, line {skipped + reader.line_num}: {error}") from None
    return RulesFile(name, {"format": FORMAT, "products": products}), unplaced


def _header(text: str) -> tuple[int, str, list[str]] | None:
    """The header's line number, the delimiter and the columns."""
    for number, line in enumerate(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN], 1):
        for delimiter in ";,\t|":
            columns = [column_key(cell) for cell in line.lstrip("#").split(delimiter)]
            if set(_NEEDED) <= set(columns):
                return number, delimiter, columns
    return None


def _obstacle(book: RuleBook, product: str, kind: str, group: str, placed: dict[str, Any]) -> str | None:
    """Why a row cannot be placed. A product that the rules already have keeps them, and is no obstacle."""
    if not is_id(product):
        return "this is not a product ID"
    if product.lower() in placed:
        earlier = placed[product.lower()]["group"]
        return None if earlier == group else f"an earlier row put it in group {earlier}"
    if known := book.links(product):
        entry = inherited(book.descent(known))
        if known[0].section != "products":
            return "a group or a family has this name"
        if entry.delisted:
            return "the rules have it as delisted"
        differs = group and entry.group and group != entry.group
        return f"the rules have it in group {entry.group}, not {shown(group)}" if differs else None
    if not (links := book.links(group, ("groups",)) if group else []):
        return (
            f"group {shown(group)} is not known"
            if group
            else f"type {shown(kind)} without a group does not tell its hours"
        )
    family = inherited(book.descent(links))
    if not kind.startswith(family.list_type or ""):
        return f"type {shown(kind)} does not fit group {group} ({family.title})"
    return None
