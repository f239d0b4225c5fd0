"""The one evaluator of rows of (product, contract, time), behind `is_open`, `label` and `tag`."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._engine.grouping import groups
from eurex_sessions._engine.sessions import CLOSED
from eurex_sessions._engine.spans_by_code import SpansByCode
from eurex_sessions._engine.units import FIRST_INSTANT, MISSING, Bools, Ints
from eurex_sessions._errors import InputError, amended
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.instrument import ALWAYS, Instrument
from eurex_sessions._vocabulary import Phase


class Instruments:
    """The distinct instruments of a column, which rows refer to by index. None stands for a row without a product."""

    def __init__(self, items: Sequence[Instrument | None]) -> None:
        self.items = items
        self._groups: dict[str, tuple[NDArray[Any], list[ProductCalendar | None]]] = {}

    @cached_property
    def listed(self) -> SpansByCode | None:
        """The spans in which each item's contracts are listed, or None if no item names a contract."""
        spans = [item.listed if item else None for item in self.items]
        return (
            SpansByCode([ALWAYS if one is None else one for one in spans]) if spans.count(None) < len(spans) else None
        )

    @cached_property
    def unknown(self) -> SpansByCode | None:
        spans = [item.unknown if item else () for item in self.items]
        return SpansByCode(spans) if any(spans) else None

    @cached_property
    def may_lack_hours(self) -> bool:
        return any(calendar and calendar.may_lack_hours for calendar in self.grouped("sessions")[1])

    def grouped(self, sharing: str) -> tuple[NDArray[Any], list[ProductCalendar | None]]:
        """Group the items whose calendars share an attribute. Return each item's group, and one calendar of each."""
        if sharing not in self._groups:
            keys = [item and getattr(item.calendar, sharing) for item in self.items]
            calendars = {key: item.calendar if item else None for key, item in zip(keys, self.items, strict=True)}
            places = {key: place for place, key in enumerate(calendars)}
            groups = np.array([places[key] for key in keys], np.min_scalar_type(len(places)))
            self._groups[sharing] = groups, list(calendars.values())
        return self._groups[sharing]


class Rows:
    """A block of rows. `codes` has each row's place among the instruments.

    `times` are instants, or with `are_days` days, and MISSING where a row has none. A day stands for its session's
    open. An error names its row by its position in the block.
    """

    def __init__(self, instruments: Instruments, codes: NDArray[Any], times: Ints, *, are_days: bool = False) -> None:
        self.instruments, self.codes, self.times, self.are_days = instruments, codes, times, are_days
        self._groups: dict[str, list[tuple[ProductCalendar, Any, Ints]]] = {}

    def is_open(self, phase: Phase | None = None) -> Bools:
        """Return whether each row's instrument is open, or in a phase. A row without a product or a time is not."""
        if self.are_days:
            return np.asarray(self.each(ProductCalendar.trades_on, False) & self.is_listed)
        is_open = self.each(lambda calendar, times: calendar.periods(phase)[0].at(times), False)
        if phase is not None or self.instruments.may_lack_hours:
            unknown = self.each(partial(_lacks_hours, phase), False)
            self._refuse(unknown & ~is_open & self.is_listed, phase)
        return is_open if self.is_listed is True else np.asarray(is_open & self.is_listed)

    @cached_property
    def phases(self) -> NDArray[Any]:
        """Each row's phase as its place in PHASE_LABELS: closed while its contract is not listed, -1 if it has none."""
        if self.are_days:
            return np.full(len(self.times), -1)
        phases = self.each(lambda calendar, times: calendar.sessions.phase_steps.at(times), -1)
        if self.instruments.listed is None:
            return phases
        return np.where(self.is_incomplete, -1, np.where(self.is_listed, phases, CLOSED))

    @cached_property
    def trading_days(self) -> Ints:
        if self.are_days:
            return np.where(self.each(ProductCalendar.trades_on, False), self.times, MISSING)
        return self.each(lambda calendar, times: calendar.sessions.day_steps.at(times), MISSING)

    @cached_property
    def days(self) -> Ints:
        """Each row's trading day or, between sessions, its date at the exchange."""
        if self.are_days:
            return self.times
        days = self.trading_days.copy()
        for calendar, rows, times in self.groups("sessions"):
            if len(between := np.flatnonzero((own := days[rows]) == MISSING)):
                own[between] = calendar.zone.days_of(times[between])
                days[rows] = own
        return days

    @cached_property
    def instants(self) -> Ints:
        return self.each(ProductCalendar.open_on, MISSING) if self.are_days else self.times

    @cached_property
    def is_listed(self) -> Bools | bool:
        """Whether the contracts that each row names are listed. It is simply True if no row names one."""
        if self.instruments.listed is None:
            return True
        self._refuse(self.has_unknown_listing(), None)
        return self.instruments.listed.contain(self.codes, self.instants)

    def has_unknown_listing(self) -> Bools:
        """Return whether no source says, at each row's time, which contracts of its product are listed."""
        listed, unknown = self.instruments.listed, self.instruments.unknown
        if not (listed and unknown):
            return np.zeros(len(self.times), bool)
        return unknown.contain(self.codes, self.instants) & ~listed.contain(self.codes, self.instants)

    @cached_property
    def is_incomplete(self) -> Bools:
        """Whether each row lacks its product, its time, or the contract that a contract column should give it."""
        lacks = np.array([item is None or item.lacks_contract for item in self.instruments.items], bool)
        return lacks.take(self.codes) | (self.times == MISSING)  # type: ignore[no-any-return]

    def as_bars(self, size: int, *, from_end: bool = False) -> "Rows":
        """Return these rows as bars: each at its bar's first open instant, or else at its own time.

        With `from_end`, a row's time is the last instant of its bar.
        """
        untimed = self.times == MISSING
        starts = (self.times - (size - 1) * from_end * ~untimed).clip(FIRST_INSTANT)
        ends = self.times + (1 if from_end else size)
        if listed := self.instruments.listed:
            starts = listed.first_within(self.codes, starts, ends)
        opens = self.at(np.where(untimed, MISSING, starts)).each(_first_open, MISSING)
        counts = (opens != MISSING) & (opens < ends)
        return self.at(np.where(counts & listed.contain(self.codes, opens) if listed else counts, opens, self.times))

    def at(self, times: Ints) -> "Rows":
        """Return the same instruments at other times."""
        return Rows(self.instruments, self.codes, times, are_days=self.are_days)

    def each(
        self, look_up: Callable[[ProductCalendar, Ints], Any], missing: int, sharing: str = "sessions"
    ) -> NDArray[Any]:
        """Return what `look_up` gives for each row's calendar and time, or `missing` if the row lacks either.

        It is called once for all the rows whose calendars have the same `sharing`: their sessions, or their twin.
        """
        found = self.groups(sharing)
        if len(found) == 1 and len(found[0][2]) == len(self.times):
            return look_up(found[0][0], self.times)  # type: ignore[no-any-return]
        answers = np.full(len(self.times), missing)
        for calendar, rows, times in found:
            answers[rows] = look_up(calendar, times)
        return answers

    def groups(self, sharing: str) -> list[tuple[ProductCalendar, Any, Ints]]:
        """Return a calendar, the rows and their times, for each group of rows that have a product and a time."""
        if sharing not in self._groups:
            group_by_code, calendars = self.instruments.grouped(sharing)
            is_timed = self.times.min(initial=0) != MISSING
            if len(calendars) == 1 and calendars[0] and is_timed:
                return [(calendars[0], slice(None), self.times)]
            by_row = group_by_code.take(self.codes)
            found = groups(by_row if is_timed else np.where(self.times == MISSING, len(calendars), by_row))
            timed = ((calendars[group], rows) for group, rows in found if group < len(calendars))
            self._groups[sharing] = [(calendar, rows, self.times.take(rows)) for calendar, rows in timed if calendar]
        return self._groups[sharing]

    def _refuse(self, is_unknown: Bools, phase: Phase | None) -> None:
        """Raise the error that the first of these rows gets when it is asked about alone."""
        if is_unknown.any() and (instrument := self.instruments.items[self.codes[row := int(is_unknown.argmax())]]):
            try:
                instrument.is_open(int(self.instants[row]), phase)
            except InputError as error:
                raise amended(error, row=row) from None


def _lacks_hours(phase: Phase | None, calendar: ProductCalendar, instants: Ints) -> Bools:
    unknown = calendar.periods(phase)[1]
    return unknown.at(instants) if unknown else np.zeros(len(instants), bool)


def _first_open(calendar: ProductCalendar, instants: Ints) -> Ints:
    steps = calendar.sessions.open
    closed, found = np.flatnonzero(~steps.at(instants)), instants.copy()
    found[closed] = steps.next_change(instants[closed])
    return found
