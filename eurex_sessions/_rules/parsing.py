"""From the texts of an era to the engine's hours, expiries and listings."""

from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeVar

from eurex_sessions._engine.date_rules import CONTRACT_DAYS, MONTHS, parse_date_rule
from eurex_sessions._engine.last_trading_days import Expiry
from eurex_sessions._engine.listing import Listing, parse_listing
from eurex_sessions._engine.provenance import Era
from eurex_sessions._engine.sessions import Hours
from eurex_sessions._engine.window_text import parse_clock, parse_window
from eurex_sessions._errors import RulesError, shown
from eurex_sessions._rules.eras import Fields
from eurex_sessions._rules.holidays import HolidayReader
from eurex_sessions._rules.rules_file import blaming
from eurex_sessions._vocabulary import PHASES, Phase

T = TypeVar("T")
_UNKNOWN = "unknown"


def parse_hours(values: dict[str, Any]) -> Hours:
    texts = {phase: values[phase] for phase in PHASES if values.get(phase, _UNKNOWN).lower() != _UNKNOWN}
    if Phase.CONTINUOUS not in texts:
        raise RulesError("the key continuous is missing: an era gives all its phases, or takes the others with `like`")
    return tuple((phase, parse_window(text)) for phase, text in texts.items())


def parse_listed(weekly: bool, values: dict[str, Any]) -> Listing:
    if "contracts" not in values:
        raise RulesError("the key contracts is missing")
    listing = parse_listing(values["contracts"])
    if listing.runs and listing.weekly != weekly:
        raise RulesError("weekly contracts belong in weekly_listing, and the others in listing")
    return listing


def parsed(eras: list[Era[Fields]], parse: Callable[[dict[str, Any]], T]) -> tuple[Era[T], ...]:
    found = []
    for era in eras:
        with blaming(era.rule.where):
            found.append(Era(parse(era.rule.values), era.provenance, era.first, era.last))
    return tuple(found)


def parse_expiry(holidays: HolidayReader, last_trade: str | None, weekly: bool, values: dict[str, Any]) -> Expiry:
    rules = {name: parse_date_rule(values[name]) for name in CONTRACT_DAYS if values.get(name, _UNKNOWN) != _UNKNOWN}
    needs = {name: [rule.anchor.field] if rule.anchor.field else [] for name, rule in rules.items()}
    try:
        order = list(TopologicalSorter({CONTRACT_DAYS[0]: [], **needs}).static_order())
    except CycleError as error:
        raise RulesError(f"it refers to itself: {' -> '.join(error.args[1])}") from None
    last_trade = values.get("last_trade", last_trade)
    if missing := [name for name in order if name not in rules] or ([] if last_trade else ["last_trade"]):
        raise RulesError(f"the key {missing[0]} is missing")
    anchors = [rule.anchor for rule in rules.values() if not rule.anchor.field]
    if any(
        (anchor.kind == "weekly") != weekly or anchor.kind == "easter" or anchor.month is not None for anchor in anchors
    ):
        example = "'every Friday'" if weekly else "a day of the contract's month, such as 'third Friday'"
        raise RulesError(f"{'weekly' if weekly else 'monthly'} contracts start from {example}")
    if unknown := [month for month in values.get("last_trade_in", {}) if month not in MONTHS]:
        raise RulesError(f"last_trade_in: {shown(unknown[0])} is not the name of a month")
    skipped = parse_date_rule(values["except_week_of"]) if "except_week_of" in values else None
    if skipped and not skipped.is_annual:
        raise RulesError("except_week_of takes a day of the year, such as '25 December'")
    return Expiry(
        days=tuple((name, rules[name]) for name in order),
        last_trade="close" if str(last_trade).lower() == "close" else parse_clock(str(last_trade)),
        last_trade_in=tuple((MONTHS.index(m), parse_clock(at)) for m, at in values.get("last_trade_in", {}).items()),
        also_closed=holidays.calendar(values["also_closed"]).closures if "also_closed" in values else (),
        except_week_of=skipped,
    )
