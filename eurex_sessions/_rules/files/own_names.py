"""Finding the names that users' files define, so that a product built in later under such a name is hidden.

Families, calendars and rules need no such care: those added since format 1 was released have a slash in their name.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from eurex_sessions._rules.files.built_in import first_products
from eurex_sessions._rules.files.records import ENTRY_SECTIONS, RULE_KEYS
from eurex_sessions._rules.files.rules_file import RulesFile


def own_names(layers: Sequence[RulesFile]) -> set[str]:
    return {name for layer in layers for name in _defined(layer.data)} - first_products() if layers else set()


def _defined(data: dict[str, Any]) -> Iterator[str]:
    """Yield the names that a file defines rather than amends. It is not validated yet, so entries may be any type."""
    for section in ("families", "groups", "holidays"):
        yield from data.get(section, ())
    for name, entry in data.get("products", {}).items():
        if (
            isinstance(entry, dict)
            and not entry.get("amend")
            and not entry.keys().isdisjoint(("like", "group", "exchange"))
        ):
            yield name
    for section, keys in RULE_KEYS.items():
        if rules := data.get(section):
            entries = [entry for part in ENTRY_SECTIONS for entry in data.get(part, {}).values()]
            named = {str(entry.get(key)).lower() for entry in entries if isinstance(entry, dict) for key in keys}
            for name, eras in rules.items():
                eras = eras if isinstance(eras, list) else [eras]
                named |= {str(era.get("like")).lower() for era in eras if isinstance(era, dict)} - {name}
            yield from named.intersection(rules)
