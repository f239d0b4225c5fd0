"""Eurex's productlist.csv as rules: a row adds to a built-in product, or becomes a new one."""

import re
from functools import cache, cached_property, partial
from operator import itemgetter
from typing import Any

from eurex_sessions._engine.units import MINUTE
from eurex_sessions._engine.windows import EARLIEST_LOCAL_START
from eurex_sessions._errors import InputError, RulesError, quoted, warn
from eurex_sessions._parse.csv_table import decimal_mark, header_of, read_rows
from eurex_sessions._parse.window import parse_window
from eurex_sessions._rules.assembly.eras import EraReader
from eurex_sessions._rules.assembly.parsing import parse_hours
from eurex_sessions._rules.assembly.validate import is_id
from eurex_sessions._rules.files.built_in import PRODUCTS, built_in_files_with
from eurex_sessions._rules.files.records import FORMAT, Entry
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile, errors_in
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.product_list.columns import (
    NEEDED,
    OPTIONAL,
    TERMS,
    TIMES,
    hours_of_row,
    terms_of_row,
    texts_of,
    unread_cells,
)
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import Phase

_SOURCE = ["A product list of Eurex, as loaded"]
_NO_AUCTION = ["The list's start is that of an opening auction whose length is not known; it counts as continuous."]
_TERM_CELLS, _TIME_CELLS = itemgetter(*TERMS), itemgetter(*TIMES)


class _ListFile(RulesFile):
    is_product_list = True


def is_product_list(text: str) -> bool:
    return header_of(text, NEEDED) is not None


def read_product_list(name: str, text: str, book: RuleBook) -> tuple[RulesFile, list[UnplacedRow]]:
    with errors_in(name):
        rows = list(read_rows(text, NEEDED, OPTIONAL))
    mark = decimal_mark(row[name] for name in ("MIN_PRICE_CHANGE", *TERMS) for _, row in rows)
    placer, unplaced, unread_in = _Placer(book, mark), [], cache(partial(unread_cells, mark))
    if unread := [f"line {line}, {cell}" for line, row in rows for cell in unread_in(*_TERM_CELLS(row))]:
        warn(f"{name}: {counted(len(unread), 'term')} left out as unreadable, from {unread[0]}")
    for line, row in rows:
        try:
            placer.place(row)
        except InputError as error:
            unplaced.append(UnplacedRow(name, line, row["PRODUCT_ID"].upper(), str(error)))
    hours = {"hours": placer.hours} if placer.hours else {}
    return _ListFile(name, {"format": FORMAT, "products": placer.products, **hours}), unplaced


class _Placer:
    """Decides what a row adds to the rules. Thousands of rows share a few families, so each is looked up once."""

    def __init__(self, book: RuleBook, mark: str | None) -> None:
        self.products: dict[str, dict[str, Any]] = {}
        self.hours: dict[str, list[dict[str, Any]]] = {}
        self._book, self._taken = book, set(book.names("families", "groups"))
        self._family, self._terms = cache(self._inherited), cache(partial(terms_of_row, mark))
        self._parent, self._own_hours = cache(self._find_parent), cache(self._find_hours)

    def _inherited(self, name: str) -> Entry | None:
        links = self._book.links(name)
        return self._book.inherited(self._book.descent(links)) if links else None

    def _known(self, name: str) -> tuple[Entry, str | None] | None:
        """Return the rules and the group of a product that the book already has, or None if it is new."""
        if self._book.user_holders("products", name):
            entry = self._inherited(name)
            return (entry, entry.group) if entry else None
        if not self._book.is_built_in(name):
            return None
        row = PRODUCTS.data["products"][name]
        entry = self._family(row.get("like") or row["group"])
        return (entry, row.get("group")) if entry else None

    def place(self, row: dict[str, str]) -> None:
        """Add a row as a new product, or as the group and terms of a built-in one.

        A product that a user's file defines is left alone. A row that cannot be placed raises InputError.
        """
        name, group = row["PRODUCT_ID"].lower(), row["GROUP_ID"].upper()
        if not is_id(name):
            raise RulesError("this is not a product ID")
        if name in self.products:
            if (earlier := self.products[name].get("group", group)) != group:
                raise RulesError(f"an earlier row put it in group {earlier}")
            return
        if name in self._taken:
            raise RulesError("a group or a family has this name")
        known, kind = self._known(name), (row["PRODUCT_TYPE"].upper(), row["PRODUCT_GROUP"].upper(), group)
        if known and known[0].delisted:
            raise RulesError("the rules have it as delisted")
        if known and group and known[1] and group != known[1]:
            raise RulesError(f"the rules have it in group {known[1]}, not {quoted(group)}")
        entry = {"terms": self._terms(*_TERM_CELLS(row)), "source": _SOURCE, **texts_of(row)}
        if is_id(group):
            entry["group"] = group
        if known is None:
            self.products[name] = entry | self._new(row, *kind)
        elif not self._book.user_holders("products", name):
            self.products[name] = entry | {"amend": True}
            if not known[1] and {"hours", "expiry"} & set(known[0].inferred) and self._parent(*kind)[0] == group:
                self.products[name]["like"] = group  # Its home market was a guess, which the group settles.

    def _new(self, row: dict[str, str], kind: str, product_group: str, group: str) -> dict[str, Any]:
        parent, obstacle = self._parent(kind, product_group, group)
        hours = self._own_hours(parent, *_TIME_CELLS(row)) if parent else None
        if parent is None or (parent != group and hours is None):
            raise RulesError(obstacle)
        entry: dict[str, Any] = {"name": " ".join(row["PRODUCT_NAME"].split())} | ({"hours": hours} if hours else {})
        if parent != group:
            entry |= {"like": parent, "home_by_cash_market": True, "inferred": ["home", "expiry"]}
        return entry

    def _find_parent(self, kind: str, product_group: str, group: str) -> tuple[str | None, str]:
        """Return what a row inherits from: its group, else the family of its PRODUCT_GROUP, else None.

        The second result is the reason why the group could not be used, or "".
        """
        family = self._family(group) if group and self._book.holders("groups", group) else None
        by_words = self._by_product_group.get(product_group)
        if family is None:
            return (
                by_words,
                f"group {quoted(group)} is not known"
                if group
                else f"type {quoted(kind)} without a group does not tell its hours",
            )
        if not kind.startswith(family.list_type or ""):
            return None, f"type {quoted(kind)} does not fit group {group} ({family.title})"
        if by_words and family.product_group not in (None, product_group):
            return by_words, f"{quoted(product_group)} does not fit group {group} ({family.title})"
        return group, ""

    @cached_property
    def _by_product_group(self) -> dict[str | None, str]:
        layers = (*built_in_files_with("product_group"), *self._book.layers)
        found = (
            (layer.get("families", name).product_group, name) for layer in layers for name in layer.names("families")
        )
        return {words: name for words, name in found if words}

    def _find_hours(self, parent: str, *cells: str) -> str | None:
        """Add a rule with the row's hours and return its name. None if it has no usable hours, or its parent's."""
        hours, family = hours_of_row(*cells), self._family(parent)
        if hours is None:
            return None
        window = parse_window(hours["continuous"])
        if window.start.time < EARLIEST_LOCAL_START:
            return None  # Such a start moves with the season, and a list does not say which season it is of.
        if family and family.group and family.hours:
            usual = dict(parse_hours(EraReader(self._book).rule("hours", family.hours)[-1].rule))
            opens = usual.get(Phase.OPENING_AUCTION, usual[Phase.CONTINUOUS]).start
            if (
                max(abs(opens.time - window.start.time), abs(usual[Phase.CONTINUOUS].end.time - window.end.time))
                < MINUTE
            ):
                return None
        name = "listed/" + "-".join(re.findall(r"\d[\d:]+", " ".join(hours.values())))
        self.hours[name] = [{**hours, "source": _SOURCE, "basis": "inferred", "notes": _NO_AUCTION}]
        return name
