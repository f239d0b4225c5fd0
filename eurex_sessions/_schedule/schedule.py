"""The schedule that users hold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from eurex_sessions._arrays import signatures
from eurex_sessions._arrays.answer_types import AS_INSTANT
from eurex_sessions._arrays.instants import look_up
from eurex_sessions._engine.cache import cached_table
from eurex_sessions._engine.units import END_INSTANT, FIRST_INSTANT, LAST_DAY, MISSING, to_datetime
from eurex_sessions._errors import InputError, InputTypeError, NoContractError, UnknownHoursError, quoted, warn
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


@dataclass(frozen=True, repr=False)
class Schedule:
    """Instants on a product's clock, from `schedule()`. It is immutable, and never looks at the time.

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
        """The schedule in its standard spelling."""
        return str(self._plan)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Schedule {self.text}>"

    @signatures.instant_at
    def next_after(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The first fire strictly after `at`; missing if there is none."""
        return look_up(self._fires.after, AS_INSTANT, "next_fire", at, tz, unit)

    @signatures.instant_at
    def last_at_or_before(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        return look_up(self._fires.at_or_before, AS_INSTANT, "last_fire", at, tz, unit)

    def between(self, start: Any, end: Any, *, tz: Tz = None, unit: Unit = None) -> NDArray[np.datetime64]:
        """Every fire from `start` on and before `end`, in UTC. Spans that touch share no fire."""
        first, last = one_instant(start, tz, unit, "start"), one_instant(end, tz, unit, "end", is_end=True)
        if first > last:
            raise InputError(f"the start, {quoted(start)}, is after the end, {quoted(end)}: swap them")
        return self._fires.between(first, last).view("M8[ns]")


def make_schedule(text: str, find: Callable[[str], ResolvedSymbol], *, is_stored: bool = False) -> Schedule:
    """One that `is_stored` opens even if corrected rules have left it without a fire."""
    if not isinstance(text, str):
        raise InputTypeError(f"{quoted(text)} is not a schedule: give one line of text, a product and an event")
    words = WordReader(text)
    plan = parse(words)
    try:
        resolved = find(plan.product)
    except InputError as error:
        raise words.fault(error, 1) from None
    product = resolved.product
    if resolved.contract and plan.kinds:
        warn(f"{quoted(plan.product)} names one contract, but the schedule fires for every contract of {product.id}")
    plan = replace(plan, product=product.id)
    schedule = Schedule(product, plan)
    if is_stored:
        return schedule
    if not schedule._fires:
        try:
            fires_of(plan, calendar_of(product))
        except InputError as error:
            raise words.never(": ", error) from None
        raise words.never(f" in the life of {product.id}")
    if any(calendar_of(product).lacks_dates(kind, LAST_DAY, LAST_DAY) for kind in plan.kinds):
        warn(f"only some last trading days of {product.id} are known, so this schedule runs out with them")
    return schedule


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
