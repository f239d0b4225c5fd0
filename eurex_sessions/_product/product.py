"""A product, and every question that can be put to one."""

from bisect import bisect_right
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, Literal, NoReturn, overload

import numpy as np
from numpy.typing import NDArray

from eurex_sessions import _stored
from eurex_sessions._boundary.days import Numbers, day_span, month_span, read_counts, read_days
from eurex_sessions._boundary.durations import read_duration
from eurex_sessions._boundary.forms import Labels, broadcast, spread
from eurex_sessions._boundary.instants import Instants, Tz, Unit
from eurex_sessions._boundary.tables import frame
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import (
    END_INSTANT,
    EPOCH,
    FIRST_DAY,
    FIRST_INSTANT,
    LAST_DAY,
    MISSING,
    RANGE,
    SECOND,
    to_date,
)
from eurex_sessions._errors import InputError, OutOfRangeError, shown
from eurex_sessions._product import contracts as _contracts
from eurex_sessions._product import days as day_questions
from eurex_sessions._product import hours as _answers
from eurex_sessions._product import tables
from eurex_sessions._product.calendar import LIFE_HINT, ProductCalendar
from eurex_sessions._results import Contract, Session, Status
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._terms import Terms, terms_of
from eurex_sessions._vocabulary import Kind, Phase

if TYPE_CHECKING:
    import pandas as pd

_FIRST_SECOND, _END_SECOND = FIRST_INSTANT / SECOND, END_INSTANT / SECOND


class Product:
    """A product or a group, from `product()`. It is immutable, and pickles small.

    Every query takes one value or many, and answers in the same form. `tz` names the zone of times that have
    none, and `unit` says what bare numbers count.

    >>> import eurex_sessions as es
    >>> fceu = es.product("FCEU")
    >>> fceu.is_open("2026-03-09T21:30Z")
    False
    >>> fceu.is_open(["2026-03-06T21:30Z", "2026-03-09T21:30Z"])
    array([ True, False])
    """

    __slots__ = ("_book", "_core")
    _book: RuleBook
    _core: ProductCalendar

    def __init__(self, book: RuleBook, core: ProductCalendar) -> None:
        object.__setattr__(self, "_book", book)
        object.__setattr__(self, "_core", core)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a Product is immutable: load() a rules file to change one")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        return f"<Product {self.id}: {self.name}{', as if listed' if self.as_if_listed else ''}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _stored.product, self._state()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Product) and self._state() == other._state()

    def __hash__(self) -> int:
        return hash((self.id, self.as_if_listed))

    def _state(self) -> tuple[int, str, bool, str]:
        return _stored.VERSION, self.id, self.as_if_listed, _stored.pack(self._book, self._core.spec)

    @property
    def id(self) -> str:
        return self._core.id

    @property
    def name(self) -> str:
        return self._core.spec.entry.name or self.id

    @property
    def family(self) -> str:
        """Such as `FX futures`."""
        return self._core.spec.entry.title or "Other"

    @property
    def group(self) -> str | None:
        return self._core.spec.entry.group

    @property
    def first_day(self) -> date | None:
        """None if it is not known."""
        return self._core.spec.entry.first_day

    @property
    def last_day(self) -> date | None:
        return self._core.spec.entry.last_day

    @property
    def as_if_listed(self) -> bool:
        return self._core.as_if_listed

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of contract that it has: none if it is perpetual."""
        return self._core.kinds

    @property
    def terms(self) -> Terms:
        return terms_of(self._core.spec.entry)

    # Instants

    @overload
    def is_open(
        self,
        at: datetime | str | np.datetime64 | float,
        *,
        phase: str | None = None,
        contract: str | int | date | Contract | None = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> bool: ...
    @overload
    def is_open(
        self, at: Any, *, phase: str | None = None, contract: Any = None, tz: Tz = None, unit: Unit = None
    ) -> Any: ...
    def is_open(
        self, at: Any, *, phase: str | None = None, contract: Any = None, tz: Tz = None, unit: Unit = None
    ) -> Any:
        """Whether the opening auction or continuous trading runs; or, given one, that `phase`.

        With a `contract`, or one a row, it must also be listed and before its last trade.
        """
        core = self._core
        if type(at) is datetime and at.tzinfo and phase is contract is tz is unit is None:
            # The commonest call of all skips the boundary layer. Floats hold these seconds to the microsecond.
            second = (at - EPOCH).total_seconds()
            if _FIRST_SECOND <= second < _END_SECOND:
                return bisect_right(core.open_seconds, second) & 1 == 1
        instants, chosen = Instants(at, tz, unit), None if phase is None else Phase(phase)
        core.periods(chosen)  # Refuses an unknown phase even if there are no instants.
        if contract is None:
            return instants.form.wrap(instants.map(lambda part: core.is_open(part, chosen), bool, False), "is_open")
        return _contracts.are_open(core, instants, chosen, contract)

    def status(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Status:
        """Open or not, why, what comes next, and what the answer rests on.

        >>> import eurex_sessions as es
        >>> es.product("FGBL").status("2026-04-03T10:00Z").reason
        'Good Friday (Eurex)'
        """
        instants = Instants(at, tz, unit)
        return _answers.status(self._core, instants.values(), instants.form)

    def phase(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The order book's phase; `closed` outside every phase whose hours are known."""
        instants = Instants(at, tz, unit)
        return instants.form.wrap(
            Labels(instants.map(self._core.sessions.phase_steps.at, np.int8, -1), PHASE_LABELS), "phase"
        )

    def trading_day(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The day whose session is under way, from its first phase to its last. Between sessions it is missing."""
        return Instants(at, tz, unit).look_up(self._core.sessions.day_steps.at, "D", "trading_day")

    def next_open(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The first open strictly after `at`; missing if the product or the range ends first."""
        return Instants(at, tz, unit).look_up(self._core.sessions.open_edges.after, "ns", "next_open")

    def next_close(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The first close strictly after `at`."""
        return Instants(at, tz, unit).look_up(self._core.sessions.close_edges.after, "ns", "next_close")

    def previous_open(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The last open at or before `at`."""
        return Instants(at, tz, unit).look_up(self._core.sessions.open_edges.at_or_before, "ns", "previous_open")

    def previous_close(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The last close at or before `at`."""
        return Instants(at, tz, unit).look_up(self._core.sessions.close_edges.at_or_before, "ns", "previous_close")

    def time_open(self, start: Any, end: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """How long the product is open from `start` to `end`; negative if `end` is earlier.

        >>> import eurex_sessions as es
        >>> print(es.product("FCEU").time_open("2026-03-06T21:00Z", "2026-03-09T01:30Z"))
        2:30:00
        """
        ends = Instants(start, tz, unit), Instants(end, tz, unit)
        form = broadcast(ends[0].form, ends[1].form)
        so_far = self._core.sessions.open.time_before
        first, last = (spread(one.map(so_far, np.int64, -1), one.form, form) for one in ends)
        return form.wrap(np.where((first < 0) | (last < 0), MISSING, last - first).view("m8[ns]"), "time_open")

    # Days

    def session(self, day: Any) -> Session:
        """A trading day's phases. Any other day is an error that says why it has none."""
        return day_questions.session(self._core, read_days(day))

    def sessions(self, first: Any, last: Any) -> "pd.DataFrame":
        """A row a trading day, both ends included. A phase whose hours are not known is NaT."""
        return frame(tables.sessions(self._core, *day_span(first, last)))

    def is_trading_day(self, day: Any) -> Any:
        days = read_days(day)
        return days.form.wrap(self._core.trades_on(days.values) & ~days.absent, "is_trading_day")

    def is_clearing_day(self, day: Any) -> Any:
        """Whether the clearing house works, which it does on some days without trading, such as 24 December."""
        days = read_days(day)
        return days.form.wrap(self._core.clearing_days.is_open(days.values) & ~days.absent, "is_clearing_day")

    def add_trading_days(self, day: Any, count: Any) -> Any:
        """The nth trading day after `day`, or before it. With 0, `day` itself if it trades, else the next.

        >>> import eurex_sessions as es
        >>> es.product("FESX").add_trading_days("2026-12-23", 1)
        datetime.date(2026, 12, 28)
        """
        core, days, counts = self._core, read_days(day), read_counts(count, "count")
        form = broadcast(days.form, counts.form)
        starts = spread(days.values, days.form, form)
        absent = spread(days.absent, days.form, form) | spread(counts.absent, counts.form, form)
        found = core.days.add(starts, spread(counts.values, counts.form, form))
        if (outside := ((found < core.first) | (found > core.last)) & ~absent).any():
            position = int(outside.argmax())
            in_range = FIRST_DAY <= found[position] <= LAST_DAY
            limit = f"the life of {self.id}; {LIFE_HINT}" if in_range else f"the range, {RANGE}"
            raise OutOfRangeError(
                f"counting from {to_date(starts[position])}{form.place(position)} ends outside {limit}"
            )
        return form.wrap(Numbers(found, absent, form).masked(found, "D"), "trading_day")

    def trading_days(self, first: Any, last: Any) -> NDArray[np.datetime64]:
        """Both ends included."""
        sessions = self._core.sessions
        return sessions.days[sessions.rows(*day_span(first, last))].astype("M8[D]")

    def holidays(self, first: Any, last: Any) -> "pd.DataFrame":
        """The weekdays without trading, both ends included, with each holiday's name and whose it is."""
        return frame(tables.holidays(self._core, *day_span(first, last)))

    def bars(
        self,
        first: Any,
        last: Any,
        size: Any,
        *,
        label: Literal["left", "right"] = "left",
        align: Literal["open", "clock"] = "open",
    ) -> "pd.DataFrame":
        """Intraday bars for these trading days. None spans a closed period, so a day's last may be cut short.

        `align="clock"` counts from the exchange's midnight, and may cut a day's first bar short too.
        """
        for name, value, choices in (("label", label, ("left", "right")), ("align", align, ("open", "clock"))):
            if value not in choices:
                raise InputError(f"{name} is {' or '.join(choices)}, not {shown(value)}")
        length = read_duration(size, "the size of a bar")
        return frame(tables.bars(self._core, *day_span(first, last), length, label == "right", align == "clock"))

    # Contracts

    def contract(self, month: Any, *, kind: str | None = None) -> Contract:
        """By month: 2026-03, 202603, Mar26, H26 or a date. A weekly is 2026-03-W2, or a date with kind="weekly"."""
        return _contracts.describe(self._core, _contracts.find(self._core, month, kind))

    def last_trading_day(self, month: Any, *, kind: str | None = None) -> Any:
        """Takes what `contract` takes.

        >>> import eurex_sessions as es
        >>> es.product("FESX").last_trading_day("H08")
        datetime.date(2008, 3, 20)
        """
        found = _contracts.find(self._core, month, kind)
        days = self._core.contracts(found.kind).rows.last_trading_day[found.rows.values]
        return found.rows.form.wrap(found.rows.masked(days, "D"), "last_trading_day")

    def expiries(self, first: Any, last: Any, *, kind: str = "monthly") -> "pd.DataFrame":
        """A row a contract of these months, both ends included. `kind` is monthly, weekly or all."""
        return frame(tables.expiries(self._core, *month_span(first, last), _contracts.kinds_of(self._core, kind)))

    def listed(self, at: Any, *, kind: str = "monthly", tz: Tz = None, unit: Unit = None) -> Any:
        """A list of the contracts that are listed and not yet expired, nearest first, up to December 2099."""
        instants = Instants(at, tz, unit)
        lists = _contracts.listed_at_each(self._core, _contracts.kinds_of(self._core, kind), instants.values())
        return instants.form.wrap(lists, "listed")

    def front_month(self, at: Any, roll_days: int = 0, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The nearest month until its last trade, or until the session `roll_days` before its last one starts.

        >>> import eurex_sessions as es
        >>> fesx = es.product("FESX")
        >>> fesx.front_month("2026-03-16T09:00Z"), fesx.front_month("2026-03-16T09:00Z", roll_days=5)
        ('2026-03', '2026-06')
        """
        fronts = self._core.front_months(read_roll_days(roll_days))
        return Instants(at, tz, unit).look_up(fronts.at, "M", "front_month")

    def rolls(self, first: Any, last: Any, roll_days: int = 0) -> "pd.DataFrame":
        """A row for each change of `front_month` on these days."""
        return frame(tables.rolls(self._core, *day_span(first, last), read_roll_days(roll_days)))


def read_roll_days(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 0 <= value <= 250:
        raise InputError(f"roll_days counts trading days before the last one, from 0 to 250, and is {shown(value)}")
    return int(value)
