"""Finding a file's mistakes when it is loaded, so that no later query meets one."""

import re
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

import numpy as np

from eurex_sessions._engine.sessions import Hours
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, Bools, Ints, one, to_date, weekday_of
from eurex_sessions._engine.window_text import parse_clock
from eurex_sessions._errors import RulesError, did_you_mean, shown
from eurex_sessions._rules.holidays import notice_days
from eurex_sessions._rules.product_rules import Assembler, ProductRules
from eurex_sessions._rules.records import ENTRY_SECTIONS, ERA_SECTIONS, NAMED_SECTIONS, NOTICE_SECTIONS, Entry, stated
from eurex_sessions._rules.rulebook import inherited
from eurex_sessions._rules.rules_file import PlacedError, RulesFile, blaming
from eurex_sessions._vocabulary import OFF_BOOK, ORDER_BOOK, Phase

_ID = re.compile(r"[a-z0-9][a-z0-9._-]{0,31}")
_REACH_OTHERS = ("holidays", *ERA_SECTIONS, "families", "groups", "early_closes")


def is_id(text: str) -> bool:
    return bool(_ID.fullmatch(text.lower()))


def validate(assembler: Assembler, layers: list[RulesFile]) -> list[ProductRules]:
    """Check these files of the assembler's book, and return the products and groups that they could affect."""
    book = assembler.book
    for layer in layers:
        _check_entries(assembler, layer)
    if any(layer.data.get(section) for layer in layers for section in _REACH_OTHERS):
        names = book.names("products", "groups")
    else:
        names = [name for layer in layers for name in layer.names("products")]
    specs = [assembler.assemble(book.links(name, ("products", "groups"))) for name in names]
    for spec in specs:
        _check_sessions(spec)
    for layer in layers:
        _check_notices(assembler, layer)
        _check_rules_are_used(assembler, layer, specs)
    return specs


def _check_entries(assembler: Assembler, layer: RulesFile) -> None:
    book = assembler.book
    _ = layer.revision
    for section in NAMED_SECTIONS:
        for name in layer.names(section):
            layer.get(section, name)
            with blaming(layer.where(section, name)):
                if section in ERA_SECTIONS:
                    assembler.eras.in_file(layer, section, name)
                elif section == "holidays":
                    assembler.holidays.calendar(name)
                elif section in ENTRY_SECTIONS:
                    if not is_id(name):
                        raise RulesError("an ID has up to 32 letters, digits, dots, dashes and underscores")
                    if any(book.holders(other, name) for other in ENTRY_SECTIONS if other != section):
                        raise RulesError("a family, a group and a product cannot share a name")
                    _check_values(inherited(book.descent(book.links(name, (section,)))))


def _check_values(entry: Entry) -> None:
    for key, value in (stated(entry.terms) if entry.terms else {}).items():
        numbers = [*value, *value.values()] if isinstance(value, dict) else [value]
        if any(
            isinstance(number, Decimal) and not (number.is_finite() and 1e-12 < number < 1e15) for number in numbers
        ):
            raise RulesError(f"terms.{key} must be a number above zero")
    clocks = [settlement.at for settlement in (entry.daily_settlement, entry.final_settlement) if settlement]
    clocks += [entry.mip.confirm_by, entry.mip.second_announcement_by] if entry.mip else []
    for text in [*clocks, entry.last_trade]:
        if text and text.lower() != "close":
            parse_clock(text)


def _check_notices(assembler: Assembler, layer: RulesFile) -> None:
    book = assembler.book
    for section in NOTICE_SECTIONS:
        for where, notice in layer.notices(section):
            notice_days(where, notice)
            if section != "closures" and (weekend := [day for day in notice.days if day.weekday() >= 5]):
                raise PlacedError(f"{where}: {weekend[0]} is a {weekend[0]:%A}, and weekends never trade")
            if section == "early_closes" and not (notice.at or notice.basis == "inferred"):
                raise PlacedError(f'{where}: write at = "14:00 CET", or basis = "inferred" if the time is not known')
            for label in notice.applies_to:
                if not (book.holders("holidays", label) or book.links(label)):
                    known = [*book.names("holidays", "families"), *map(str.upper, book.names("groups", "products"))]
                    hint = did_you_mean(label, known, "name a product, a group, a family or a holiday calendar")
                    raise PlacedError(f"{where}: applies_to names {shown(label)}, which is not known: {hint}")


def _check_rules_are_used(assembler: Assembler, layer: RulesFile, specs: list[ProductRules]) -> None:
    """Eras under a mistyped name would otherwise change nothing, in silence."""
    book = assembler.book
    for section in ERA_SECTIONS:
        if not layer.names(section):
            continue
        entries = [link.entry for spec in specs for link in spec.line]
        used = {getattr(entry, key, None) for entry in entries for key in (section, f"weekly_{section}")}
        for holder in book.layers_with(section):
            used |= {era.like for name in holder.names(section) for _, era in holder.get(section, name)}
        known = {name.lower() for name in used if name} | set(book.names(*ENTRY_SECTIONS))
        for name in layer.names(section):
            if name not in known:
                hint = did_you_mean(name, sorted(known), f'name it in a product, as {section} = "{name}"')
                raise PlacedError(f"{layer.where(section, name)}: no product uses this rule: {hint}")


def _check_sessions(spec: ProductRules) -> None:
    for era, where in zip(spec.hours, spec.hours_places, strict=True):
        with blaming(where):
            _check_hours(era.rule, max(era.first, FIRST_DAY), min(era.last, LAST_DAY))
    for (before, after), where in zip(pairwise(spec.hours), spec.hours_places[1:], strict=True):
        with blaming(where):
            _check_handover(before.rule, after.rule, before.last)
    for early in spec.early_closes:
        if early.at and spec.first <= early.day <= spec.last:
            hours = next(era.rule for era in spec.hours if era.first <= early.day <= era.last)
            if early.at.on(one(early.day)) <= dict(hours)[Phase.CONTINUOUS].on(one(early.day))[0]:
                raise PlacedError(
                    f"{early.where}: {early.at.text} is before {spec.id} starts continuous trading "
                    f"on {to_date(early.day)}: use a closure for it"
                )


@lru_cache(maxsize=512)
def _check_hours(hours: Hours, first: int, last: int) -> None:
    # Clocks disagree for a week at least, so every third day of a long era meets every case.
    days = np.arange(first, last + 1, 1 if last - first < 400 else 3)
    days = days[weekday_of(days) < 5]
    bounds = {phase: window.on(days) for phase, window in hours}
    texts = {phase: f"{phase} ({window.text})" for phase, window in hours}
    for track in (ORDER_BOOK, OFF_BOOK):
        for earlier, later in pairwise(phase for phase in track if phase in bounds):
            end, start = bounds[earlier][1], bounds[later][0]
            _refuse(days, end > start, f"{texts[earlier]} overlaps or follows {texts[later]}")
            if earlier is Phase.OPENING_AUCTION:
                _refuse(days, end < start, f"{texts[earlier]} must end as {texts[later]} starts")
    days = days[weekday_of(days) < 4]
    _refuse(days, _runs_into(hours, hours, days), "a session runs into the next day's")


@lru_cache(maxsize=512)
def _check_handover(before: Hours, after: Hours, day: int) -> None:
    days = one(day)
    _refuse(days, _runs_into(before, after, days) & (weekday_of(days) < 4), "a session runs into the next era's first")


def _runs_into(today: Hours, tomorrow: Hours, days: Ints) -> Bools:
    ends = np.max([window.on(days)[1] for _, window in today], axis=0)
    return np.asarray(ends > np.min([window.on(days + 1)[0] for _, window in tomorrow], axis=0))


def _refuse(days: Ints, wrong: Bools, cause: str) -> None:
    if wrong.any():
        raise RulesError(f"{cause}, as on {to_date(days[wrong][0])}")
