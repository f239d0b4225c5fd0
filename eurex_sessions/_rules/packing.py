"""Serialising users' rules into pickles and stored jobs, so that those still open when the rules files are gone."""

import base64
import zlib

import msgspec

from eurex_sessions._errors import RulesError
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile

LAYOUT = 1  # The version of all stored data. A new layout gets a new number, and the old ones keep their readers.


def pack(book: RuleBook, only: ProductRules | None = None) -> str:
    """Return users' rules as one line of ASCII. `only` drops unrelated products, since a product list has thousands."""
    layers = []
    for layer in book.layers:
        data = dict(layer.data)
        if only is not None:
            needed = {link.name for link in only.line}
            data["products"] = {name: entry for name, entry in data.get("products", {}).items() if name in needed}
        if any(value for key, value in data.items() if key != "format"):
            layers.append((layer.name, data))
    return base64.b64encode(zlib.compress(msgspec.json.encode(layers))).decode() if layers else ""


def unpack(version: int, packed: str) -> RuleBook:
    """Rebuild a RuleBook from `pack`'s result. It is not validated again, since a later release may be stricter."""
    if version != LAYOUT:
        raise RulesError(f"this was stored in layout {version}, by a later release: upgrade eurex-sessions")
    layers = msgspec.json.decode(zlib.decompress(base64.b64decode(packed))) if packed else []
    return RuleBook(tuple(RulesFile(name, data) for name, data in layers))
