"""Parsing the texts of an era into the engine's hours, expiries and listings."""

from collections.abc import Callable
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any, TypeVar

from msgspec.structs import replace

from eurex_sessions._engine.date_rules import CONTRACT_DAYS, MONTHS, parse_date_rule
from eurex_sessions._engine.last_trading_days import Expiry
from eurex_sessions._engine.listing import UNKNOWN, Listing, parse_listing
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.timetable import Hours
from eurex_sessions._errors import RulesError, quoted
from eurex_sessions._parse.window import parse_clock, parse_window
from eurex_sessions._rules.assembly.eras import Fields, in_range, span
from eurex_sessions._rules.assembly.holidays import HolidayReader
from eurex_sessions._rules.assembly.phase_order import fitted
from eurex_sessions._rules.files.records import Entry, rule_key, stated
from eurex_sessions._rules.files.rules_file import errors_in
from eurex_sessions._vocabulary import PHASES, Kind, Phase

T = TypeVar("T")
_ANCHORS = {Kind.WEEKLY: (("weekly",), "'every Friday'"), Kind.DAILY: (("daily",), "'every trading day'")}


def parsed(eras: list[Era[Fields]], parse: Callable[[Fields], T]) -> tuple[Era[T], ...]:
    found, known = [], {}
    for era in eras:
        if id(era.rule) not in known:  # An era that is cut in parts is read once.
            with errors_in(era.rule.where):
                known[id(era.rule)] = parse(era.rule)
        found.append(Era(known[id(era.rule)], era.provenance, era.first, era.last))
    return tuple(found)


def parse_hours(fields: Fields) -> Hours:
    texts = {phase: fields.values[phase] for phase in PHASES if _is_given(fields.values, phase)}
    if Phase.CONTINUOUS not in texts:
        raise RulesError("the key continuous is missing: an era gives all its phases, or takes the others with `like`")
    hours = tuple((phase, parse_window(text)) for phase, text in texts.items())
    return fitted(hours, fields.taken) if fields.taken else hours


def parse_listed(kind: Kind, fields: Fields) -> Listing:
    values = fields.values
    if "contracts" not in values:
        raise RulesError("the key contracts is missing")
    listing = parse_listing(values["contracts"])
    if listing.chains and listing.kind is not kind:
        right, wrong = rule_key("listing", listing.kind), rule_key("listing", kind)
        raise RulesError(f"{listing.kind} contracts belong in {right}, not in {wrong}")
    if values.get("may_exist") and kind is Kind.MONTHLY:
        raise RulesError(
            'may_exist goes with weekly, month-end or daily contracts; for months, write basis = "inferred"'
        )
    no_new_after = in_range(values["no_new_after"]) if "no_new_after" in values else None
    return replace(listing, no_new_after=no_new_after, may_exist=values.get("may_exist", False))


def parse_expiry(holidays: HolidayReader, entry: Entry, kind: Kind, fields: Fields) -> Expiry:
    values = {"last_trade": entry.last_trade, "exercise_until": entry.exercise_until} | fields.values
    unpaid = tuple(closure for code in entry.paid_in or () for closure in holidays.of_currency(code).closures)
    of_entry = partial(replace, exercise_from=span(entry.exercise_from, None)[0], unpaid=unpaid)
    expiry = of_entry(_expiry(holidays, kind, values))
    if "other_months" not in values or expiry.table is not None:
        return expiry
    if kind is not Kind.MONTHLY:
        raise RulesError("other_months goes with a rule for monthly contracts")
    other = _expiry(holidays, kind, values | stated(fields.values["other_months"]))
    return replace(expiry, other_months=of_entry(other))


def _is_given(values: dict[str, Any], key: str) -> bool:
    return str(values.get(key) or UNKNOWN).lower() != UNKNOWN or values.get(key) == ""


def _expiry(holidays: HolidayReader, kind: Kind, values: dict[str, Any]) -> Expiry:
    table = _table(kind, values)
    names = [name for name in CONTRACT_DAYS if _is_given(values, name) and (table is None or name != CONTRACT_DAYS[0])]
    rules = {name: parse_date_rule(values[name]) for name in names}
    needs = {name: [rule.anchor.field] if rule.anchor.field else [] for name, rule in rules.items()}
    try:
        order = list(TopologicalSorter({CONTRACT_DAYS[0]: [], **needs}).static_order())
    except CycleError as error:
        raise RulesError(f"it refers to itself: {' -> '.join(error.args[1])}") from None
    if table is not None:
        order.remove(CONTRACT_DAYS[0])
    last_trade = values["last_trade"]
    if missing := [name for name in order if name not in rules] or ([] if last_trade else ["last_trade"]):
        raise RulesError(f"the key {missing[0]} is missing")
    kinds, example = _ANCHORS.get(kind, (("weekday", "day"), "a day of the contract's month, such as 'third Friday'"))
    anchors = [rule.anchor for rule in rules.values() if not rule.anchor.field]
    if any(anchor.kind not in kinds or anchor.month is not None for anchor in anchors):
        raise RulesError(f"{kind} contracts start from {example}")
    if unknown := [month for month in values.get("last_trade_in", {}) if month not in MONTHS]:
        raise RulesError(f"last_trade_in: {quoted(unknown[0])} is not the name of a month")
    skipped = parse_date_rule(values["except_week_of"]) if "except_week_of" in values else None
    if skipped and not skipped.is_annual:
        raise RulesError("except_week_of takes a day of the year, such as '25 December'")
    return Expiry(
        days=tuple((name, rules[name]) for name in order),
        last_trade="close" if last_trade.lower() == "close" else parse_clock(last_trade),
        last_trade_in=tuple((MONTHS.index(m), parse_clock(at)) for m, at in values.get("last_trade_in", {}).items()),
        also_closed=holidays.calendar(values["also_closed"]).closures if "also_closed" in values else (),
        except_week_of=skipped,
        table=table,
        exercise_until=parse_clock(values["exercise_until"]) if _is_given(values, "exercise_until") else None,
    )


def _table(kind: Kind, values: dict[str, Any]) -> tuple[int, ...] | None:
    """Return the last trading days listed in `dates`, or None if a rule gives them. An unknown rule gives ()."""
    if _is_given(values, CONTRACT_DAYS[0]) and "dates" not in values:
        return None
    if "dates" not in values and CONTRACT_DAYS[0] not in values:
        raise RulesError(f"the key {CONTRACT_DAYS[0]} is missing")
    dates = sorted(values.get("dates", ()))
    if dates and kind is not Kind.MONTHLY:
        raise RulesError("dates goes with a rule for monthly contracts")
    for earlier, later in pairwise(dates):
        if earlier.replace(day=1) == later.replace(day=1):
            raise RulesError(f"dates: {earlier} and {later} are in one month, which names one contract")
    return tuple(map(in_range, dates))
