"""The schedule that users hold."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AS_INSTANT
from eurex_sessions._arrays.hints import Array, Instant, Instants, OneOrMany, PandasTimes, Times
from eurex_sessions._arrays.instants import look_up
from eurex_sessions._engine.cache import cached_table
from eurex_sessions._engine.units import END_INSTANT, FIRST_INSTANT, LAST_DAY, MINUTE, MISSING, to_datetime
from eurex_sessions._errors import (
    InputError,
    InputTypeError,
    NoContractError,
    ScheduleError,
    UnknownHoursError,
    amended,
    quoted,
    warn,
)
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, aware_nanoseconds, one_instant
from eurex_sessions._product.product import Product, calendar_of, product_state
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._schedule.events import bases_of, fires_of
from eurex_sessions._schedule.fires import Fires
from eurex_sessions._schedule.grammar import parse
from eurex_sessions._schedule.plan import Plan
from eurex_sessions._schedule.words import WordReader
from eurex_sessions._vocabulary import Basis

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl


@dataclass(frozen=True, repr=False)
class Schedule:
    """A series of instants on a product's clock, called fires. Get one from `schedule()`.

    It is immutable, and never reads the current time.

    Attributes:
        product: The product whose hours and holidays it follows.

    Example:
        >>> import eurex_sessions as es
        >>> print(es.schedule("FCEU close -5m").next_after("2026-03-06T21:55Z"))
        2026-03-09 20:55:00+00:00
        >>> es.schedule("fceu close -300s") == es.schedule("FCEU close -5m")
        True
    """

    product: Product
    _plan: Plan

    @cached_table
    def _fires(self) -> Fires:
        try:
            return fires_of(self._plan, calendar_of(self.product))
        except (NoContractError, UnknownHoursError):  # It was stored under rules that have since been corrected.
            return Fires(np.zeros(0, np.int64), np.zeros(0, np.int64), 1)

    @property
    def text(self) -> str:
        """The schedule as text, in its standard spelling."""
        return str(self._plan)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Schedule {self.text}>"

    @overload
    def next_after(self, at: "Instant", *, tz: Tz = None, unit: Unit = None) -> datetime | None: ...
    @overload
    def next_after(self, at: "Array", *, tz: Tz = None, unit: Unit = None) -> "Times": ...
    @overload
    def next_after(self, at: "pd.Series[Any]", *, tz: Tz = None, unit: Unit = None) -> "PandasTimes": ...
    @overload
    def next_after(self, at: "pl.Series", *, tz: Tz = None, unit: Unit = None) -> "pl.Series": ...
    def next_after(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[datetime | None]":
        """Return the first fire strictly after `at`, in UTC, or None if there is none.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._fires.after, AS_INSTANT, "next_fire", at, tz, unit)  # type: ignore[no-any-return]

    @overload
    def last_at_or_before(self, at: "Instant", *, tz: Tz = None, unit: Unit = None) -> datetime | None: ...
    @overload
    def last_at_or_before(self, at: "Array", *, tz: Tz = None, unit: Unit = None) -> "Times": ...
    @overload
    def last_at_or_before(self, at: "pd.Series[Any]", *, tz: Tz = None, unit: Unit = None) -> "PandasTimes": ...
    @overload
    def last_at_or_before(self, at: "pl.Series", *, tz: Tz = None, unit: Unit = None) -> "pl.Series": ...
    def last_at_or_before(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[datetime | None]":
        """Return the last fire at or before `at`, in UTC, or None if there is none.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._fires.at_or_before, AS_INSTANT, "last_fire", at, tz, unit)  # type: ignore[no-any-return]

    def between(self, start: "Instant", end: "Instant", *, tz: Tz = None, unit: Unit = None) -> NDArray[np.datetime64]:
        """Return the fires from `start` to `end`, as a `datetime64[ns]` array in UTC.

        Args:
            start: The first instant, which is included.
            end: The last instant, which is not included, so spans that touch share no fire.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: A value is not an instant from 2000 to 2099, or `start` is after `end`.
            TooLargeError: There would be more than 50 million fires.
        """
        first, last = one_instant(start, tz, unit, "start"), one_instant(end, tz, unit, "end", is_end=True)
        if first > last:
            raise InputError(f"the start, {quoted(start)}, is after the end, {quoted(end)}: swap them")
        return self._fires.between(first, last).view("M8[ns]")


def make_schedule(text: str, find: Callable[[str], ResolvedSymbol], *, is_stored: bool = False) -> Schedule:
    """Parse a schedule, and warn of what may be a mistake. A refusal suggests the nearest text that works.

    One that `is_stored` opens without a word, even if corrected rules have left it without a fire.
    """
    if not isinstance(text, str):
        raise InputTypeError(f"{quoted(text)} is not a schedule: give one line of text, a product and an event")
    words = WordReader(text)
    if is_stored:
        return _parsed(words, find)
    try:
        schedule = _firing(words, find)
    except ScheduleError as error:
        nearest = _nearest(words, find)
        raise amended(
            error, after=f". The nearest schedule that works is {nearest.text!r}" if nearest else ""
        ) from None
    for doubt in words.doubts:
        warn(doubt)
    return schedule


def _parsed(words: WordReader, find: Callable[[str], ResolvedSymbol]) -> Schedule:
    plan = parse(words)
    try:
        product, contract = find(plan.product)
    except InputError as error:
        raise words.error_at(error, 1) from None
    if contract and plan.kinds:
        words.doubts.append(
            f"{quoted(plan.product)} names one contract, but the schedule fires for every contract of {product.id}"
        )
    if not plan.kinds and calendar_of(product).symbol != product.id:  # A former ID has its parent's sessions.
        product = find(product.id).product
    return Schedule(product, replace(plan, product=calendar_of(product).symbol))


def _firing(words: WordReader, find: Callable[[str], ResolvedSymbol]) -> Schedule:
    """Parse a schedule, and refuse it if it has no fire."""
    schedule = _parsed(words, find)
    plan, calendar = schedule._plan, calendar_of(schedule.product)
    if not schedule._fires:
        try:
            fires_of(plan, calendar)
        except InputError as error:
            raise words.never_fires(": ", error) from None
        raise words.never_fires(f" in the life of {calendar.id}")
    if any(calendar.lacks_dates(kind, LAST_DAY, LAST_DAY) for kind in plan.kinds):
        words.doubts.append(
            f"only some last trading days of {calendar.id} are known, so this schedule runs out with them"
        )
    return schedule


def _nearest(words: WordReader, find: Callable[[str], ResolvedSymbol]) -> Schedule | None:
    from eurex_sessions._schedule.suggesting import near_texts  # Its patterns take time to load.

    for text in dict.fromkeys(near_texts(words.words)):
        with suppress(ScheduleError):
            return _firing(WordReader(text), find)
    return None


def fires_within_a_minute(schedule: Schedule) -> bool:
    """Return whether some fires are less than a minute apart."""
    return 0 < schedule._plan.step < MINUTE


def schedule_state(schedule: Schedule) -> dict[str, Any]:
    """What a scheduler stores: the arguments of `_stored.schedule`, all fit for JSON."""
    version, _, as_if_listed, rules = product_state(schedule.product)
    return {"version": version, "text": schedule.text, "as_if_listed": as_if_listed, "rules": rules}


def bases_of_fires(schedule: Schedule, fires: Sequence[datetime]) -> list[Basis]:
    return bases_of(schedule._plan, calendar_of(schedule.product), np.array(list(map(aware_nanoseconds, fires))))


# Schedulers may ask about any time at all, and must not get an error for it.


def fire_after(schedule: Schedule, moment: datetime) -> datetime | None:
    return _first_after(schedule, _clamped(aware_nanoseconds(moment)))


def fire_at_or_after(schedule: Schedule, moment: datetime) -> datetime | None:
    return _first_after(schedule, _clamped(aware_nanoseconds(moment) - 1))


def fire_at_or_before(schedule: Schedule, moment: datetime) -> datetime | None:
    fire = schedule._fires.at_or_before(_clamped(aware_nanoseconds(moment)))
    return None if fire == MISSING else to_datetime(fire)


def fire_due(schedule: Schedule, now: datetime, grace: timedelta) -> datetime | None:
    """The latest fire, if it is no older than `grace`."""
    fire = fire_at_or_before(schedule, now)
    return fire if fire and aware_nanoseconds(now) - aware_nanoseconds(fire) <= grace.total_seconds() * 1e9 else None


def _clamped(instant: int) -> int:
    return max(FIRST_INSTANT - 1, min(instant, END_INSTANT - 1))


def _first_after(schedule: Schedule, instant: int) -> datetime | None:
    fire = schedule._fires.after(instant)
    return None if fire == MISSING else to_datetime(fire)
