"""How products, schedules and catalogs are stored.

Pickles name the functions below by this path, so neither they nor their arguments may change. A new layout
gets a new VERSION, and the old ones keep their readers. Users' rules travel inside, so the files may go.
"""

import base64
import zlib
from functools import lru_cache
from typing import TYPE_CHECKING

import msgspec

from eurex_sessions._errors import RulesError
from eurex_sessions._rules.product_rules import ProductRules
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._rules.rules_file import RulesFile

if TYPE_CHECKING:
    from eurex_sessions._catalog.catalog import Catalog
    from eurex_sessions._product.product import Product
    from eurex_sessions._schedule.schedule import Schedule

VERSION = 1


def pack(book: RuleBook, only: ProductRules | None = None) -> str:
    """Users' rules as one line of ASCII. With `only`, other products are left out: a list has thousands."""
    layers = []
    for layer in book.layers:
        data = dict(layer.data)
        if only is not None:
            needed = {link.name for link in only.line}
            data["products"] = {name: entry for name, entry in data.get("products", {}).items() if name in needed}
        if any(value for key, value in data.items() if key != "format"):
            layers.append((layer.name, data))
    return base64.b64encode(zlib.compress(msgspec.json.encode(layers))).decode() if layers else ""


@lru_cache(maxsize=32)
def catalog(version: int, rules: str) -> "Catalog":
    """The rules were validated when they were loaded, and are not again: a later release may be stricter."""
    from eurex_sessions._catalog.catalog import BUILT_IN, Catalog

    if version != VERSION:
        raise RulesError(f"this was stored in layout {version}, by a later release: upgrade eurex-sessions")
    if not rules:
        return BUILT_IN
    layers = msgspec.json.decode(zlib.decompress(base64.b64decode(rules)))
    return Catalog(RuleBook(tuple(RulesFile(name, data) for name, data in layers)))


def product(version: int, id: str, as_if_listed: bool, rules: str) -> "Product":
    return catalog(version, rules).product(id, as_if_listed=as_if_listed)


def schedule(version: int, text: str, as_if_listed: bool, rules: str) -> "Schedule":
    return catalog(version, rules).schedule(text, as_if_listed=as_if_listed)
