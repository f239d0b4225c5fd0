"""Which products a report is about: those that are named, some families, or all."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from eurex_sessions._catalog.catalog import Catalog, index_of
from eurex_sessions._errors import Arg, InputError, UnknownProductError, did_you_mean, quoted
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol, each_once

_FEW = 8  # More IDs than this on one line are given by family.


@dataclass(frozen=True)
class Selection:
    products: Sequence[str] = ()
    every: bool = False
    family: Sequence[str] = ()
    during: Sequence[str] = ()
    as_if_listed: bool = False

    @property
    def is_broad(self) -> bool:
        """Whether the products are not named one by one. For people, those with the same answer then share a line."""
        return self.every or bool(self.family)

    def symbols(self, catalog: Catalog, first: int, last: int) -> list[ResolvedSymbol]:
        """Return the symbols, each once. A family has those of its products that are listed on any of these days."""
        if sum(map(bool, (self.products, self.every, self.family))) != 1:
            ways = "name products, or give ", Arg("family"), " or ", Arg("all", True)
            raise InputError(*ways, ": one of the three", argument="product")
        index = index_of(catalog)
        if not self.is_broad:
            found: Iterable[ResolvedSymbol] = (index.resolve(symbol, self.as_if_listed) for symbol in self.products)
            return list(dict.fromkeys(symbol.during(self.during) for symbol in found))
        ids = index.ids_by_family
        chosen = [id for name in self.family for id in ids[_family(name, ids)]] or [
            id for one in ids.values() for id in one
        ]
        calendars = (calendar_of(index.product(id, self.as_if_listed)) for id in sorted(set(chosen)))
        listed = [
            one.id
            for one in calendars
            if one.first <= last and one.last >= first and (self.as_if_listed or not one.is_delisted)
        ]
        if not listed:
            raise UnknownProductError(
                "none of these products is listed then; ",
                Arg("as_if_listed", True),
                " takes them all",
                argument="family",
            )
        return [ResolvedSymbol(index.product(id, self.as_if_listed)).during(self.during) for id in listed]

    def chosen(self, catalog: Catalog, first: int, last: int) -> list[Product]:
        return each_once(symbol.product for symbol in self.symbols(catalog, first, last))


def with_selection(arguments: dict[str, Any]) -> dict[str, Any]:
    """Return a command's or a route's arguments, with those that choose the products gathered into `selection`."""
    names = {field.name for field in fields(Selection)}
    selection = Selection(**{name: value for name, value in arguments.items() if name in names})
    if selection.is_broad and arguments.get("format_") == "html":
        raise InputError("the page has a calendar for each product, so name them", argument="format")
    return {name: value for name, value in arguments.items() if name not in names} | {"selection": selection}


def _family(name: str, titles: Iterable[str]) -> str:
    by_key = {_key(title): title for title in titles}
    if _key(name) not in by_key:
        hint = did_you_mean(name, by_key.values(), f"there are {', '.join(sorted(by_key.values()))}")
        raise UnknownProductError(f"there is no family {quoted(name)}: {hint}", argument="family")
    return by_key[_key(name)]


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


class ProductNames:
    """Names many of the chosen products on one line: a few by ID, and more by family."""

    def __init__(self, chosen: Sequence[Product]) -> None:
        self._families = {product.id: product.family for product in chosen}
        self._sizes = Counter(self._families.values())

    def __call__(self, ids: Iterable[str]) -> str:
        ids, by_family = sorted(set(ids)), defaultdict(list)
        if len(ids) <= _FEW:
            return " ".join(ids)
        if len(ids) == len(self._families):
            return f"all {len(ids):,}"
        for id in ids:
            by_family[self._families[id]].append(id)
        largest = sorted(by_family.items(), key=lambda item: -len(item[1]))
        parts = [self._of_family(*item) for item in largest[:3]]
        rest = sum(len(own) for _, own in largest[3:])
        return ", ".join(parts) + (f" and {rest:,} more" if rest else "")

    def _of_family(self, family: str, ids: list[str]) -> str:
        if len(ids) <= 3:
            return " ".join(ids)
        return f"{family} ({'all ' if len(ids) == self._sizes[family] else ''}{len(ids):,})"
