"""Which contracts are listed at an instant, and which is the front month."""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AnswerType
from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.provenance import HYPOTHETICAL, Provenance
from eurex_sessions._engine.timeline import Edges
from eurex_sessions._engine.units import DAY, END_INSTANT, FIRST_INSTANT, MISSING, Ints
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.days import look_up_on
from eurex_sessions._product.descriptions import describe_one, of_product
from eurex_sessions._results import Contract
from eurex_sessions._vocabulary import BASES, Basis, Kind

_FRESH = Provenance(
    Basis.INFERRED,
    notes=("It takes the place of a contract that just expired, and may not trade before the next session.",),
)


def listed(calendar: ProductCalendar, kinds: tuple[Kind, ...], at: Any, tz: Tz, unit: Unit) -> Any:
    """Return a new list of the listed contracts for each instant."""
    calendar = calendar.whole
    changes = calendar.shared(_changes, kinds)

    def stretch_at(instants: IntOrArray) -> IntOrArray:
        for kind in kinds:
            calendar.listed_contracts(kind, instants)
        return changes.count(instants)

    def contracts_in(stretch: int) -> list[Contract]:
        return [of_product(contract, calendar.id) for contract in _listed_in(calendar.twin, kinds, stretch)]

    def lists(stretches: Ints) -> NDArray[np.object_]:
        made = {stretch: contracts_in(stretch) for stretch in np.unique(stretches).tolist() if stretch >= 0}
        return np.fromiter((None if one < 0 else made[one].copy() for one in stretches.tolist()), object)

    return look_up_on(calendar, stretch_at, AnswerType(contracts_in, lists, -1), "listed", at, tz, unit)


def front_month_finder(
    calendar: ProductCalendar, roll_days: int, nth: int, step: int
) -> Callable[[IntOrArray], IntOrArray]:
    """Return a function from instants to front months, which refuses an instant at which the listing is unknown."""
    contracts = calendar.listed_contracts()
    fronts = contracts.front_months(roll_days, nth, step, calendar.life)

    def checked(instants: IntOrArray) -> IntOrArray:
        calendar.listed_contracts(Kind.MONTHLY, instants)
        return fronts.at(instants)

    return checked if contracts.unknown_spans else fronts.at


@cached_tables
def _changes(calendar: ProductCalendar, kinds: tuple[Kind, ...]) -> Edges:
    """Return the instants at which the listed contracts, or what they rest on, may change."""
    own_life = calendar.zone.to_utc(np.array([calendar.rules.shared.first, calendar.rules.shared.last + 1]) * DAY)
    changes = [np.array(calendar.life), own_life]
    for contracts in map(calendar.listed_contracts, kinds):
        next_opens = _next_opens(calendar, contracts.first_listed)
        changes += [contracts.expiries.edges, contracts.listing_starts.edges, contracts.first_listed, next_opens]
    return Edges(np.unique(np.concatenate(changes).clip(0, END_INSTANT)))


def _next_opens(calendar: ProductCalendar, instants: Ints) -> Ints:
    """Return the first open at or after each instant, or MISSING if there is none."""
    steps, before = calendar.sessions.open, instants.clip(FIRST_INSTANT, END_INSTANT) - 1
    changes = steps.next_change(before)
    is_close = steps.at(before) & (changes != MISSING)
    changes[is_close] = steps.next_change(changes[is_close])
    return np.asarray(changes)


@cached_tables
def _listed_in(calendar: ProductCalendar, kinds: tuple[Kind, ...], stretch: int) -> list[Contract]:
    """Return the contracts that are listed between two changes, nearest first."""
    instant = max(_changes(calendar, kinds).edges.item(stretch - 1), FIRST_INSTANT) if stretch else FIRST_INSTANT
    if not calendar.lives_at(instant):
        return []
    contracts = (contract for kind in kinds for contract in _listed_at(calendar, kind, instant))
    return sorted(contracts, key=attrgetter("last_trade_time"))


def _listed_at(calendar: ProductCalendar, kind: Kind, instant: int) -> Iterator[Contract]:
    table = calendar.contracts(kind)
    if table.listing_at(instant).rule.may_exist:
        return
    listing = table.listing_at(instant).provenance
    if BASES[calendar.evidence.history.basis(calendar.zone.days_of(instant))] is Basis.HYPOTHETICAL:
        listing |= HYPOTHETICAL
    rows = np.flatnonzero(table.is_listed(np.arange(len(table.names)), instant))
    since = table.listed_from(rows, instant)
    opens = _next_opens(calendar, since)
    are_fresh = (since > FIRST_INSTANT) & ((opens > instant) | (opens == MISSING))
    for row, is_fresh in zip(rows.tolist(), are_fresh.tolist(), strict=True):
        yield describe_one(calendar, kind, row, listing | _FRESH if is_fresh else listing)
