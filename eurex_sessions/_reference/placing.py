"""Placing a new product with those whose type, hours and holidays it shares."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from typing import Any

from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._errors import InputError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._reference.boundaries import time_text
from eurex_sessions._reference.comparing import Comparison
from eurex_sessions._reference.snapshot import Sighting
from eurex_sessions._vocabulary import Kind

_TAKEN_ALONG = ("home", "hours", "last_trade")


class Peers:
    def __init__(self, comparison: Comparison, index: ProductIndex) -> None:
        self._comparison, self._book = comparison, index.book
        self._by_marks: dict[Hashable, list[ProductCalendar]] = defaultdict(list)
        for id, seen in comparison.compared.items():
            self._by_marks[_marks(seen)].append(comparison.listed[id])

    def entry(self, seen: Sighting) -> dict[str, Any]:
        """Return the keys of a new product's entry, which say what it inherits from.

        Raises InputError with the reason if the data does not settle that.
        """
        links = self._book.links(seen.group, ("groups",)) if seen.group else []
        group = self._book.inherited(self._book.descent(links)) if links else None
        if group and (group.product_group in (None, seen.kind) or seen.kind == group.list_type):
            return {"group": seen.group}
        if not seen.hours:
            raise InputError("the data has no hours for it")
        peers = self._by_marks.get(_marks(seen))
        if not peers:
            raise InputError("no known product has its type, hours and holidays")
        models = [self._model(peer) for peer in peers]
        model = Counter(models).most_common(1)[0][0]
        ends = [_ends(peer, self._comparison.day) for peer in peers]
        is_one_home = seen.holidays is not None or len({peer.rules.shared.home for peer in peers}) == 1
        if 3 * ends.count(ends[models.index(model)]) < 2 * len(peers) or not is_one_home:
            families = ", ".join(sorted({dict(one)["like"] for one in models}))
            raise InputError(f"the products with its type and hours differ in their expiries or holidays: {families}")
        return {**dict(model), "inferred": ["expiry", "listing"]}

    def _model(self, peer: ProductCalendar) -> tuple[tuple[str, str], ...]:
        """Return the keys that copy a peer: `like` its family, and the compared values that the peer overrides."""
        line = peer.rules.line
        end = max((place for place, link in enumerate(line) if link.section == "families"), default=len(line) - 1)
        family, entry = self._book.inherited(list(line[: end + 1])), peer.rules.entry
        keys = (*_TAKEN_ALONG, *(key for key in ("expiry", "listing") if not getattr(family, key)))
        return ("like", line[end].name), *(
            (key, value) for key in keys if (value := getattr(entry, key)) and value != getattr(family, key)
        )


def _marks(seen: Sighting) -> Hashable:
    hours = frozenset((name, time_text(time)) for name, time in seen.hours.items())
    return seen.kind, hours, seen.last_trade and seen.last_trade // 60, seen.holidays


def _ends(peer: ProductCalendar, day: int) -> Hashable:
    rules = peer.rules.shared.contracts.get(Kind.MONTHLY)
    return rules and next(
        dict(era.rule.days).get("last_trading_day") for era in rules.expiry if era.first <= day <= era.last
    )
