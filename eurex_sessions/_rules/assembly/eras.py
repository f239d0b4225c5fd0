"""Resolving a named rule to its eras in order, following `like` and letting users' eras override built-in ones."""

from datetime import date
from itertools import pairwise
from typing import Any, TypeVar

from msgspec import Struct

from eurex_sessions._engine.provenance import INFERRED, Era, Provenance
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, RANGE, WIDE_FIRST_DAY, WIDE_LAST_DAY, day_number, to_date
from eurex_sessions._errors import RulesError
from eurex_sessions._rules.files.records import EraRecord, Published, stated
from eurex_sessions._rules.files.rulebook import MOST_LINKS, RuleBook, circular
from eurex_sessions._rules.files.rules_file import PlacedError, RulesFile, errors_in
from eurex_sessions._vocabulary import Basis

T = TypeVar("T")


class Fields(Struct, frozen=True):
    """An era's keys and values, still as text. `where` is the file and entry that last set any of them.

    If a user's file set some of the keys, `taken` has the others, which come from the built-in rules.
    """

    values: dict[str, Any]
    where: str
    taken: frozenset[str] | None = None


def in_range(day: date) -> int:
    if not FIRST_DAY <= day_number(day) <= LAST_DAY:
        raise RulesError(f"{day} is outside {RANGE}")
    return day_number(day)


def span(first: date | None, last: date | None) -> tuple[int, int]:
    """Convert two optional dates to day numbers. An end that is left out, or lies past the range, is open."""
    if first and last and first > last:
        raise RulesError(f"it starts on {first}, after its end on {last}")
    low, high = day_number(first or date.min), day_number(last or date.max)
    return (
        WIDE_FIRST_DAY if low <= FIRST_DAY else min(low, LAST_DAY + 1),
        WIDE_LAST_DAY if high >= LAST_DAY else max(high, FIRST_DAY - 1),
    )


def by_publication(era: Era[T], record: Published) -> list[Era[T]]:
    """Split an era into up to three parts. Those before and after the days that its sources cover are inferred."""
    first, last = span(record.published_from, record.published_until)
    carried = Era(era.rule, era.provenance | INFERRED, era.first, era.last)
    return [*carried.within(era.first, first - 1), *era.within(first, last), *carried.within(last + 1, era.last)]


def laid_over(under: list[Era[T]], over: list[Era[T]]) -> list[Era[T]]:
    """Merge two lists of eras. On the days that both cover, `over` replaces `under`."""
    for top in over:
        before = [part for era in under for part in era.within(era.first, top.first - 1)]
        after = [part for era in under for part in era.within(top.last + 1, era.last)]
        under = [*before, top, *after]
    return under


class EraReader:
    def __init__(self, book: RuleBook) -> None:
        self._book = book
        self._read: dict[tuple[str, str], list[Era[Fields]]] = {}

    def rule(self, section: str, name: str, trail: tuple[str, ...] = ()) -> list[Era[Fields]]:
        name = name.lower()
        if (section, name) not in self._read:
            eras: list[Era[Fields]] = []
            for layer in self._book.require(section, name):
                eras = laid_over(eras, self.in_file(layer, section, name, trail))
            self._read[section, name] = eras
        return self._read[section, name]

    def in_file(self, layer: RulesFile, section: str, name: str, trail: tuple[str, ...] = ()) -> list[Era[Fields]]:
        spans, eras = [], []
        for where, record in layer.get(section, name):
            with errors_in(where):
                spans.append(span(record.start, record.until))
                expanded = self._expand(layer, where, record, section, (*trail, name))
                dated = [part for era in expanded for part in era.within(*spans[-1])]
                eras += [part for era in dated for part in by_publication(era, record)]
        for (_, last), (first, _) in pairwise(sorted(spans)):
            if first <= last:
                day = to_date(max(first, FIRST_DAY))
                raise PlacedError(f"{layer.where(section, name)}: two eras overlap on {day}: end one with `until`")
        return sorted(eras, key=lambda era: era.first)

    def _rule_meant(self, section: str, name: str) -> str:
        """Return the rule that `like = name` refers to. A product or group ID stands for the rule that it uses."""
        links = self._book.links(name, ("products", "groups")) if self._book.layers else []
        return ((getattr(self._book.inherited(self._book.descent(links)), section) if links else None) or name).lower()

    def _expand(
        self, layer: RulesFile, where: str, record: EraRecord, section: str, trail: tuple[str, ...]
    ) -> list[Era[Fields]]:
        own = {key: value for key, value in stated(record).items() if key not in EraRecord.__struct_fields__}
        provenance = self._book.provenance(record, None if own else Basis.PUBLISHED)
        models = [Era(Fields({}, where), Provenance())]
        if record.like:
            like = self._rule_meant(section, record.like)
            if like in trail or len(trail) > MOST_LINKS:
                raise circular(where, [*trail, like])
            models = self.rule(section, like, trail)
        eras = []
        for era in models:
            values, taken = era.rule.values, era.rule.taken
            if layer in self._book.layers:
                taken = frozenset(values if taken is None else taken).difference(own) if own else taken
            elif (
                taken is not None and "/" in trail[-1]
            ):  # A newer rule must not mask what a user laid on the older one.
                eras.append(era)
                continue
            fields = Fields(values | own, where if own else era.rule.where, taken)
            eras.append(Era(fields, provenance | era.provenance, era.first, era.last))
        return eras
