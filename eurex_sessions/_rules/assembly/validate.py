"""Validating a rules file when it is loaded, so that a mistake in it cannot fail a later query."""

import re
from decimal import Decimal
from itertools import pairwise

from eurex_sessions._engine.listing import UNKNOWN
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, one, to_date
from eurex_sessions._errors import RulesError, did_you_mean, quoted
from eurex_sessions._parse.window import parse_clock
from eurex_sessions._rules.assembly.halts import read_halts
from eurex_sessions._rules.assembly.holidays import notice_days
from eurex_sessions._rules.assembly.phase_order import check_handover, check_hours
from eurex_sessions._rules.assembly.product_rules import Assembler, ProductRules, RuleSet
from eurex_sessions._rules.files.built_in import distinct_products
from eurex_sessions._rules.files.records import (
    ENTRY_SECTIONS,
    ERA_SECTIONS,
    NAMED_SECTIONS,
    NOTICE_SECTIONS,
    RULE_KEYS,
    Entry,
    stated,
)
from eurex_sessions._rules.files.rules_file import PlacedError, RulesFile, errors_in
from eurex_sessions._vocabulary import Phase

_ID = re.compile(r"[a-z0-9][a-z0-9._-]{0,31}")
_REACH_OTHERS = ("holidays", *ERA_SECTIONS, "families", "groups", "early_closes")


def is_id(text: str) -> bool:
    return bool(_ID.fullmatch(text.lower()))


def validate(assembler: Assembler, layers: list[RulesFile]) -> None:
    """Check these files of the assembler's book, and the products and groups that they could affect."""
    book, are_users = assembler.book, all(layer in assembler.book.layers for layer in layers)
    for layer in layers:
        _check_entries(assembler, layer)
    names = [name for layer in layers if not layer.is_product_list for name in layer.names("products")]
    names += [name for layer in layers if layer.is_product_list for name in _distinct_rows(layer)]
    if any(layer.data.get(section) for layer in layers if not layer.is_product_list for section in _REACH_OTHERS):
        names += [*book.names("groups"), *distinct_products(), *assembler.named]
        names += [name for layer in book.layers for name in layer.names("products")]
    found = (book.links(name, ("products", "groups")) for name in dict.fromkeys(names))
    products = [assembler.assemble(links) for links in found if links]
    sets = {one.shared: one.id for one in reversed(products)}
    theirs = tuple(f"{layer.name}: " for layer in book.layers) if are_users else ""
    for shared in reversed(sets):
        _check_hours(shared, theirs)
    _check_early_closes(sets)
    for layer in layers:
        _check_notices(assembler, layer)
        _check_rules_are_used(assembler, layer, products)


def _distinct_rows(layer: RulesFile) -> list[str]:
    """Return one product ID for each kind of row in a product list.

    The rows were checked as they were read, so it is enough to assemble one of each kind.
    """
    rows = layer.data["products"].items()
    return list(
        {
            (row.get("group"), row.get("like"), row.get("hours"), row["terms"].get("cash_market")): name
            for name, row in rows
        }.values()
    )


def _check_entries(assembler: Assembler, layer: RulesFile) -> None:
    book = assembler.book
    _ = layer.revision
    for section in () if layer.is_product_list else NAMED_SECTIONS:
        for name in layer.names(section):
            layer.get(section, name)
            with errors_in(layer.where(section, name)):
                if section in ERA_SECTIONS:
                    assembler.eras.in_file(layer, section, name)
                elif section == "holidays":
                    assembler.holidays.calendar(name)
                elif section in ENTRY_SECTIONS:
                    if not is_id(name.replace("/", "-") if section == "families" else name):
                        raise RulesError("an ID has up to 32 letters, digits, dots, dashes and underscores")
                    if any(book.holders(other, name) for other in ENTRY_SECTIONS if other != section):
                        raise RulesError("a family, a group and a product cannot share a name")
                    _check_values(book.inherited(book.descent(book.links(name, (section,)))))


def _check_values(entry: Entry) -> None:
    for key, value in (stated(entry.terms) if entry.terms else {}).items():
        numbers = [*value, *value.values()] if isinstance(value, dict) else [value]
        if any(
            isinstance(number, Decimal) and not (number.is_finite() and 1e-12 < number < 1e15) for number in numbers
        ):
            raise RulesError(f"terms.{key} must be a number above zero")
    settlements = filter(None, (entry.daily_settlement, entry.final_settlement))
    clocks = [clock for settlement in settlements for clock in (settlement.at, settlement.year_end_at)]
    clocks += [entry.mip.confirm_by, entry.mip.second_announcement_by] if entry.mip else []
    for text in [*clocks, entry.last_trade, entry.exercise_until]:
        if text and text.lower() not in ("close", UNKNOWN):
            parse_clock(text)


def _check_notices(assembler: Assembler, layer: RulesFile) -> None:
    book = assembler.book
    for section in NOTICE_SECTIONS:
        for where, notice in layer.notices(section):
            notice_days(where, notice)
            if section == "halts":
                read_halts(book, where, notice)
            if section != "closures" and (weekend := [day for day in notice.days if day.weekday() >= 5]):
                raise PlacedError(f"{where}: {weekend[0]} is a {weekend[0]:%A}, and weekends never trade")
            if section == "early_closes" and not (notice.at or notice.basis == "inferred"):
                raise PlacedError(f'{where}: write at = "14:00 CET", or basis = "inferred" if the time is not known')
            for label in notice.applies_to:
                if not (book.holders("holidays", label) or book.links(label)):
                    known = [*book.names("holidays", "families"), *map(str.upper, book.names("groups", "products"))]
                    hint = did_you_mean(label, known, "name a product, a group, a family or a holiday calendar")
                    raise PlacedError(f"{where}: applies_to names {quoted(label)}, which is not known: {hint}")


def _check_rules_are_used(assembler: Assembler, layer: RulesFile, products: list[ProductRules]) -> None:
    """Raise an error for a rule that no product uses. Eras under a mistyped name would otherwise be ignored."""
    book = assembler.book
    for section in ERA_SECTIONS:
        if layer.is_product_list or not layer.names(section):
            continue
        entries = [link.entry for link in {link for one in products for link in one.line}]
        used = {getattr(entry, key, None) for entry in entries for key in RULE_KEYS[section]}
        for holder in book.layers_with(section):
            used |= {era.like for name in holder.names(section) for _, era in holder.get(section, name)}
        known = {name.lower() for name in used if name} | set(book.names(*ENTRY_SECTIONS))
        for name in layer.names(section):
            if name not in known:
                hint = did_you_mean(name, sorted(known), f'name it in a product, as {section} = "{name}"')
                raise PlacedError(f"{layer.where(section, name)}: no product uses this rule: {hint}")


def _check_hours(shared: RuleSet, files: tuple[str, ...] | str) -> None:
    """Check the order of phases in each era of hours, and that sessions do not overlap where two eras meet.

    Only eras whose location starts with one of `files` are checked. An empty string selects all.
    """
    for era, where in zip(shared.hours, shared.hours_places, strict=True):
        if where.startswith(files):
            with errors_in(where):
                check_hours(era.rule, max(era.first, FIRST_DAY), min(era.last, LAST_DAY))
    for (before, after), places in zip(pairwise(shared.hours), pairwise(shared.hours_places), strict=True):
        if any(where.startswith(files) for where in places):
            with errors_in(places[1]):
                check_handover(before.rule, after.rule, before.last)


def _check_early_closes(sets: dict[RuleSet, str]) -> None:
    """Reject an early close that leaves no product any continuous trading: it is really a closure, or a typo."""
    sound, problems = set(), {}
    for shared, product in sets.items():
        for early in shared.early_closes:
            if early.at and early.where not in sound and shared.first <= early.day <= shared.last:
                hours = rule_on(shared.hours, early.day)
                if early.at.on(one(early.day)) > dict(hours)[Phase.CONTINUOUS].on(one(early.day))[0]:
                    sound.add(early.where)
                problems[early.where] = (
                    f"{early.at.text} is before {product} starts continuous trading on {to_date(early.day)}"
                )
    for where in problems.keys() - sound:
        raise PlacedError(f"{where}: {problems[where]}: use a closure for it")
