"""Users' rules as one line of text, which travels inside whatever is stored, so that their files may go."""

import base64
import zlib

import msgspec

from eurex_sessions._errors import RulesError
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile

LAYOUT = 1  # Of all that is stored. A new layout gets a new number, and the old ones keep their readers.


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


def unpack(version: int, packed: str) -> RuleBook:
    """The rules were validated when they were loaded, and are not again: a later release may be stricter."""
    if version != LAYOUT:
        raise RulesError(f"this was stored in layout {version}, by a later release: upgrade eurex-sessions")
    layers = msgspec.json.decode(zlib.decompress(base64.b64decode(packed))) if packed else []
    return RuleBook(tuple(RulesFile(name, data) for name, data in layers))
