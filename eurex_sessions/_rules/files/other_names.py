"""Other names of products: former IDs, ISINs, vendors' roots and codes, and the long forms of short words."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from eurex_sessions._rules.files.built_in import PRODUCTS, built_in_table
from eurex_sessions._rules.files.rulebook import RuleBook

BLOOMBERG, REUTERS = "Bloomberg", "Reuters"
YELLOW_KEYS = "COMDTY|INDEX|CURNCY|EQUITY"


class Root(NamedTuple):
    vendor: str
    product: str
    key: str = ""  # Bloomberg's market sector, such as COMDTY.
    is_option: bool | None = None  # None if it is not known.


class FormerId(NamedTuple):
    """The product into which Eurex merged an ID, and the suffix of the contracts that it stood for, such as W2."""

    product: str
    suffix: str


@cache
def former_ids() -> dict[str, FormerId]:
    return {
        id: FormerId(row["id"], suffix)
        for row in built_in_table("former-ids.csv")
        for suffix, id in row.items()
        if id and suffix != "id"
    }


@cache
def long_words() -> dict[str, list[str]]:
    return {row["short"].casefold(): row["long"].casefold().split() for row in built_in_table("long-words.csv")}


class OtherNames:
    """Products' vendor roots, vendor codes and ISINs, built in or from users' files. All are in upper case."""

    def __init__(self, book: RuleBook) -> None:
        self._book = book

    def _given(self, key: str) -> Iterator[tuple[str, str]]:
        for layer in self._book.layers:
            for name, entry in layer.data.get("products", {}).items():
                if code := entry.get(key):
                    yield " ".join(code.upper().split()), name.upper()

    @cached_property
    def roots(self) -> dict[str, list[Root]]:
        """The products for each vendor root.

        A root in a user's file is ignored if it is built in for that vendor, since options may share their future's
        root.
        """
        found = defaultdict(list)
        for row in built_in_table("other-names.csv"):
            for vendor, cell in list(row.items())[1:]:
                if cell and vendor != "is_option" and self._book.is_built_in(row["id"].lower()):
                    root, _, key = cell.upper().partition(" ")
                    found[root].append(Root(vendor, row["id"], key, bool(row["is_option"])))
        built_in = {(root, one.vendor) for root in found for one in found[root]}
        for vendor, pattern in ((BLOOMBERG, rf"(\w+)A ({YELLOW_KEYS})"), (REUTERS, r"0#(\w+):()")):
            for code, product in self._given(vendor.lower()):
                if (match := re.fullmatch(pattern, code)) and (match[1], vendor) not in built_in:
                    found[match[1]].append(Root(vendor, product, match[2]))
        return dict(found)

    @cached_property
    def codes(self) -> dict[str, set[str]]:
        """The products that have each whole code of a vendor."""
        found = defaultdict(set)
        for code, product in (*self._given("bloomberg"), *self._given("reuters")):
            found[code].add(product)
        return dict(found)

    @cached_property
    def isins(self) -> dict[str, set[str]]:
        """The products for each ISIN. If a delisted product shares its ISIN with a listed one, the listed one wins."""
        listed, gone = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        for name, row in PRODUCTS.data["products"].items():
            if "isin" in row and self._book.is_built_in(name):
                (gone if "gone_by" in row else listed)[row["isin"]].add(name.upper())
        for isin, product in self._given("isin"):
            listed[isin].add(product)
        return dict(gone | listed)
