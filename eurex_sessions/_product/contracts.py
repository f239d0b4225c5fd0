"""Finding the contracts that a user names, and describing them."""

from dataclasses import replace
from typing import Any

import numpy as np
from msgspec import Struct

from eurex_sessions._boundary.days import Numbers, read_months
from eurex_sessions._boundary.forms import Form, Labels, broadcast, spread
from eurex_sessions._boundary.instants import Instants
from eurex_sessions._engine.contracts import Contracts
from eurex_sessions._engine.provenance import HYPOTHETICAL, Provenance
from eurex_sessions._engine.units import DAY, MISSING, Ints, first_day_of, month_text, one, to_date
from eurex_sessions._errors import InputError, NoContractError
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._results import Contract
from eurex_sessions._vocabulary import Basis, Kind, Phase

_FRESH = Provenance(
    Basis.INFERRED,
    notes=("It takes the place of a contract that just expired, and may not trade before the next session.",),
)


class Found(Struct, frozen=True):
    """Contracts of one kind, as rows of its table."""

    kind: Kind
    rows: Numbers


def kinds_of(core: ProductCalendar, kind: str) -> tuple[Kind, ...]:
    """One kind, or for `all` each that the product has."""
    return (core.kinds or (Kind.MONTHLY,)) if str(kind).lower() == "all" else (Kind(kind),)


def find(core: ProductCalendar, value: Any, kind: str | None) -> Found:
    months, weeks = read_months(value)
    return _find(core, months, weeks, Kind(kind) if kind else Kind.WEEKLY if (weeks > 0).any() else Kind.MONTHLY)


def are_open(core: ProductCalendar, instants: Instants, phase: Phase | None, contracts: Any) -> Any:
    """Whether each contract, of either kind, is listed while its product is open."""
    months, weeks = read_months(contracts)
    form = broadcast(instants.form, months.form)
    answer = np.zeros(form.size, bool)
    for kind, others in ((Kind.MONTHLY, months.absent | (weeks > 0)), (Kind.WEEKLY, weeks <= 0)):
        if others.all():
            continue
        found = _find(core, Numbers(months.values, others, months.form), weeks, kind)
        rows, skipped = (spread(column, months.form, form) for column in (found.rows.values, others))
        for span, part, absent in instants.spread(form).chunks():
            listed = core.is_listed(kind, rows[span], part) & ~skipped[span] & (True if absent is None else ~absent)
            answer[span][listed] = core.is_open(part[listed], phase)
    return form.wrap(answer, "is_open")


def _find(core: ProductCalendar, months: Numbers, weeks: Ints, chosen: Kind) -> Found:
    contracts = core.contracts(chosen)
    unfit = ((weeks == 0) if chosen is Kind.WEEKLY else (weeks > 0)) & ~months.absent
    if unfit.any():
        position = int(unfit.argmax())
        raise InputError(
            f"{code(months.values[position], weeks[position])}{months.form.place(position)} does not name a "
            f"{chosen} contract: write a monthly one as 2026-03 and a weekly one as 2026-03-W2, one kind at a time"
        )
    rows = contracts.find(months.values, np.maximum(weeks, 0))
    if chosen is Kind.WEEKLY:
        rows = np.where(weeks < 0, contracts.find_by_day(first_day_of(months.values) - weeks - 1), rows)
    if (never := (rows < 0) & ~months.absent).any():
        position = int(never.argmax())
        raise _never_listed(
            core, chosen, int(months.values[position]), int(weeks[position]), months.form.place(position)
        )
    return Found(chosen, Numbers(np.maximum(rows, 0), months.absent, months.form))


def _never_listed(core: ProductCalendar, kind: Kind, month: int, week: int, place: str) -> NoContractError:
    contracts, day = core.contracts(kind), int(first_day_of(one(month))[0])
    if kind is Kind.WEEKLY:
        name = code(month, week) if week > 0 else f"the week of {to_date(day - week - 1)}"
        others = codes(contracts, np.flatnonzero(contracts.months == month)).objects()
        return NoContractError(
            f"{core.id} has no weekly contract for {name}{place}; that month has {', '.join(others) or 'none'}"
        )
    listing = next(era.rule for era in contracts.rules.listing if era.first <= day <= era.last)
    cause = f"its cycle then is {listing.cycle}" if listing.runs else "it lists none then"
    if listing.ever_lists(one(month))[0]:
        cause = "it would expire outside the range or the cycle"
    return NoContractError(f"{core.id} has no contract for {month_text(month)}{place}: {cause}")


def code(month: int, week: int) -> str:
    return month_text(month) + (f"-W{week}" if week > 0 else "")


def codes(contracts: Contracts, rows: Ints) -> Labels:
    distinct, places = np.unique(rows, return_inverse=True)
    return Labels(places, list(map(code, contracts.months[distinct].tolist(), contracts.weeks[distinct].tolist())))


def describe(core: ProductCalendar, found: Found, extra: Provenance | None = None) -> Contract:
    contracts, rows, form = core.contracts(found.kind), found.rows, found.rows.form

    def give(column: Ints, unit: str, name: str) -> Any:
        return form.wrap(rows.masked(column[rows.values], unit), name)

    names = codes(contracts, rows.values)
    provenance = core.evidence.contract_provenance(found.kind, rows.values[~rows.absent]) | (extra or Provenance())
    contract = Contract(
        product=core.id,
        code=form.wrap(Labels(np.where(rows.absent, -1, names.codes), names.names), "contract"),
        month=give(contracts.months, "M", "contract_month"),
        kind=found.kind,
        last_trading_day=give(contracts.rows.last_trading_day, "D", "last_trading_day"),
        last_trade_time=give(contracts.rows.last_trade, "ns", "last_trade_time"),
        final_settlement_day=give(contracts.rows.final_settlement_day, "D", "final_settlement_day"),
        delivery_day=give(contracts.rows.delivery_day, "D", "delivery_day"),
        **basis_fields(form, core.evidence.contract_basis(found.kind, rows.values), rows.absent, provenance),
    )
    return replace(contract, basis=provenance.basis) if extra else contract


def listed_at_each(core: ProductCalendar, kinds: tuple[Kind, ...], instants: Ints) -> Any:
    """A list of contracts for each instant. Instants between the same two changes share the work."""
    known = np.where(instants == MISSING, core.life[0] - 1, instants)
    changes = [np.array(core.life), core.sessions.zone.to_utc(np.array([core.spec.first, core.spec.last + 1]) * DAY)]
    for contracts in map(core.contracts, kinds):
        expiries = contracts.expiries.edges
        changes += [expiries, contracts.listing_starts.edges, core.sessions.open_edges.after(expiries)]
    stretches = np.sort(np.concatenate(changes)).searchsorted(known, "right")
    _, examples, places = np.unique(stretches, return_index=True, return_inverse=True)
    lists = np.fromiter((_listed(core, kinds, int(instant)) for instant in known[examples]), object)[places]
    lists[instants == MISSING] = None
    return lists


def _listed(core: ProductCalendar, kinds: tuple[Kind, ...], instant: int) -> list[Contract]:
    listed = []
    for kind in kinds:
        contracts = core.contracts(kind)
        every = np.arange(len(contracts.months))
        expired, opened = (
            contracts.expiries.at_or_before(one(instant)),
            core.sessions.open_edges.at_or_before(one(instant)),
        )
        settled = contracts.is_listed(every, expired - 1 if expired > opened else one(instant))
        listing = contracts.listing_at(instant).provenance
        if core.evidence.history.behind(core.sessions.local_days(one(instant))).basis is Basis.HYPOTHETICAL:
            listing |= HYPOTHETICAL
        for row in np.flatnonzero(core.is_listed(kind, every, one(instant))).tolist():
            found = Found(kind, Numbers(one(row), np.zeros(1, bool), Form("scalar")))
            listed.append(describe(core, found, listing if settled[row] else listing | _FRESH))
    return sorted(listed, key=lambda contract: contract.last_trade_time)
