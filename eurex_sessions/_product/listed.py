"""Which contracts are listed at an instant."""

from collections.abc import Iterator
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AnswerType
from eurex_sessions._arrays.arguments import OneValue
from eurex_sessions._engine.provenance import HYPOTHETICAL, Provenance
from eurex_sessions._engine.timeline import Edges
from eurex_sessions._engine.units import DAY, FIRST_INSTANT, NEVER, Ints
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import ContractRows, Descriptions
from eurex_sessions._results import Contract
from eurex_sessions._vocabulary import Basis, Kind

_FRESH = Provenance(
    Basis.INFERRED,
    notes=("It takes the place of a contract that just expired, and may not trade before the next session.",),
)


class Listed:
    """The contracts of some kinds. Between two changes the list is the same, so it is made once."""

    def __init__(self, calendar: ProductCalendar, kinds: tuple[Kind, ...], descriptions: Descriptions) -> None:
        self._calendar, self._kinds, self._descriptions = calendar, kinds, descriptions
        own_life = calendar.zone.to_utc(np.array([calendar.rules.shared.first, calendar.rules.shared.last + 1]) * DAY)
        changes = [np.array(calendar.life), own_life]
        for contracts in map(calendar.listed_contracts, kinds):
            listings = np.unique(contracts.first_listed[contracts.first_listed < NEVER])
            next_opens = calendar.sessions.open_edges.next_edge.at(listings)
            changes += [contracts.expiries.edges, contracts.listing_starts.edges, listings, next_opens]
        self.changes = Edges(np.sort(np.concatenate(changes)))
        self.as_list = AnswerType(self._list, self._lists, -1)
        self._made: dict[int, tuple[Contract, ...]] = {}

    def _list(self, stretch: int) -> list[Contract]:
        if stretch not in self._made:
            instant = max(self.changes.edges.item(stretch - 1), FIRST_INSTANT) if stretch else FIRST_INSTANT
            listed = (contract for kind in self._kinds for contract in self._at(kind, instant))
            self._made[stretch] = tuple(sorted(listed, key=attrgetter("last_trade_time")))
        return list(self._made[stretch])

    def _lists(self, stretches: Ints) -> NDArray[np.object_]:
        distinct, places = np.unique(stretches, return_inverse=True)
        return np.fromiter((None if one < 0 else self._list(one) for one in distinct.tolist()), object)[places]

    def _at(self, kind: Kind, instant: int) -> Iterator[Contract]:
        calendar, table = self._calendar, self._calendar.contracts(kind)
        opened = calendar.sessions.open_edges.last_edge.at(instant)
        listing = table.listing_at(instant).provenance
        if calendar.basis_at(instant) is Basis.HYPOTHETICAL:
            listing |= HYPOTHETICAL
        for row in np.flatnonzero(calendar.is_listed(kind, np.arange(len(table.names)), instant)).tolist():
            is_fresh = table.listed_from(row, instant) > max(opened, FIRST_INSTANT)
            yield self._descriptions.of(
                ContractRows(kind, table, OneValue(row)), listing | _FRESH if is_fresh else listing
            )
