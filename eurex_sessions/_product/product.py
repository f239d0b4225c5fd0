"""A product, and every question that can be put to one."""

from datetime import date
from typing import TYPE_CHECKING, Any, Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays import signatures
from eurex_sessions._arrays.answer_types import AS_BOOL, AS_DAY, AS_INSTANT, AS_MONTH, AS_PHASE
from eurex_sessions._arrays.day_columns import read_contract_names, read_counts, read_days
from eurex_sessions._arrays.frames import frame
from eurex_sessions._arrays.instants import look_up, read_instants
from eurex_sessions._errors import Arg, InputError, quoted, warn
from eurex_sessions._parse.day import read_nth_and_cycle, read_roll_days
from eurex_sessions._parse.duration import read_bar_size
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._parse.span import day_span, part_of_months
from eurex_sessions._product import contracts, days, hours, listed, open_rows, tables
from eurex_sessions._product.bars import Bars
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.descriptions import describe
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._results import Contract, Session, Status
from eurex_sessions._rules.packing import LAYOUT, pack
from eurex_sessions._terms import Terms, terms_of
from eurex_sessions._vocabulary import Kind

if TYPE_CHECKING:
    import pandas as pd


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

    _calendar: ProductCalendar

    def __init__(self, calendar: ProductCalendar) -> None:
        object.__setattr__(self, "_calendar", calendar)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a Product is immutable: load() a rules file to change one")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        return f"<Product {self.id}: {self.name}{', as if listed' if self.as_if_listed else ''}>"

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Product) and product_state(self) == product_state(other))

    def __hash__(self) -> int:
        return hash((self.id, self.as_if_listed))

    @property
    def id(self) -> str:
        return self._calendar.id

    @property
    def name(self) -> str:
        return self._calendar.rules.entry.name or self.id

    @property
    def isin(self) -> str | None:
        """The product's own ISIN, which for most stock options is the share's."""
        return self._calendar.rules.entry.isin

    @property
    def family(self) -> str:
        """Such as `FX futures`."""
        return self._calendar.rules.entry.title or "Other"

    @property
    def group(self) -> str | None:
        return self._calendar.rules.entry.group

    @property
    def first_day(self) -> date | None:
        """None if it is not known."""
        return self._calendar.rules.entry.first_day

    @property
    def last_day(self) -> date | None:
        return self._calendar.rules.entry.last_day

    @property
    def gone_by(self) -> date | None:
        """The day of the first list of Eurex's that lacks it. It is closed from then on."""
        return self._calendar.rules.entry.gone_by

    @property
    def as_if_listed(self) -> bool:
        return self._calendar.as_if_listed

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of contract that it has: none if it is perpetual."""
        return self._calendar.kinds

    @property
    def terms(self) -> Terms:
        return terms_of(self._calendar.rules.entry)

    # Instants

    @signatures.is_open
    def is_open(
        self, at: Any, *, phase: str | None = None, contract: Any = None, tz: Tz = None, unit: Unit = None
    ) -> Any:
        """Whether the opening auction or continuous trading runs; or, given one, that `phase`.

        With a `contract`, or one a row, it must also be listed and before its last trade.
        """
        if phase is contract is None:
            return look_up(self._calendar.sessions.open.at, AS_BOOL, "is_open", at, tz, unit)
        return open_rows.is_open(Instrument(self._calendar), at, phase, contract, tz, unit)

    @signatures.status
    def status(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Status:
        """Open or not, why, what comes next, and what the answer rests on.

        >>> import eurex_sessions as es
        >>> es.product("FGBL").status("2026-04-03T10:00Z").reason
        'Good Friday (Eurex)'
        """
        return hours.status(self._calendar, read_instants(at, tz, unit))

    @signatures.phase
    def phase(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The order book's phase; `closed` outside every phase whose hours are known."""
        return look_up(self._calendar.sessions.phase_steps.at, AS_PHASE, "phase", at, tz, unit)

    @signatures.day_at
    def trading_day(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The day whose session is under way, from its first phase to its last. Between sessions it is missing."""
        return look_up(self._calendar.sessions.day_steps.at, AS_DAY, "trading_day", at, tz, unit)

    @signatures.instant_at
    def next_open(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The first open strictly after `at`; missing if the product or the range ends first."""
        return look_up(self._calendar.sessions.opens.next_edge.at, AS_INSTANT, "next_open", at, tz, unit)

    @signatures.instant_at
    def next_close(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The first close strictly after `at`."""
        return look_up(self._calendar.sessions.closes.next_edge.at, AS_INSTANT, "next_close", at, tz, unit)

    @signatures.instant_at
    def previous_open(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The last open at or before `at`."""
        return look_up(self._calendar.sessions.opens.last_edge.at, AS_INSTANT, "previous_open", at, tz, unit)

    @signatures.instant_at
    def previous_close(self, at: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """The last close at or before `at`."""
        return look_up(self._calendar.sessions.closes.last_edge.at, AS_INSTANT, "previous_close", at, tz, unit)

    @signatures.time_open
    def time_open(self, start: Any, end: Any, *, tz: Tz = None, unit: Unit = None) -> Any:
        """How long the product is open from `start` to `end`; negative if `end` is earlier.

        >>> import eurex_sessions as es
        >>> print(es.product("FCEU").time_open("2026-03-06T21:00Z", "2026-03-09T01:30Z"))
        2:30:00
        """
        return hours.time_open(
            self._calendar, read_instants(start, tz, unit, "start"), read_instants(end, tz, unit, "end")
        )

    # Days

    @signatures.session
    def session(self, day: Any) -> Session:
        """A trading day's phases. Any other day is an error that says why it has none."""
        return days.session(self._calendar, read_days(day))

    def sessions(self, first: Any, last: Any) -> "pd.DataFrame":
        """A row a trading day, both ends included. A phase whose hours are not known is NaT."""
        return frame(tables.sessions(self._calendar, *day_span(first, last)))

    @signatures.bool_on
    def is_trading_day(self, day: Any) -> Any:
        asked = read_days(day)
        return asked.answer(self._calendar.trades_on(asked.values), AS_BOOL, "is_trading_day")

    @signatures.bool_on
    def is_clearing_day(self, day: Any) -> Any:
        """Whether the clearing house works, which it does on some days without trading, such as 24 December."""
        asked = read_days(day)
        return asked.answer(self._calendar.clearing_days.is_open(asked.values), AS_BOOL, "is_clearing_day")

    @signatures.add_trading_days
    def add_trading_days(self, day: Any, count: Any) -> Any:
        """The nth trading day after `day`, or before it. With 0, `day` itself if it trades, else the next.

        >>> import eurex_sessions as es
        >>> es.product("FESX").add_trading_days("2026-12-23", 1)
        datetime.date(2026, 12, 28)
        """
        return days.add_trading_days(self._calendar, read_days(day), read_counts(count, "count"))

    @signatures.count_trading_days
    def count_trading_days(self, start: Any, end: Any) -> Any:
        """`start` counts and `end` does not, as in `np.busday_count`; negative if `end` is earlier."""
        return days.count_trading_days(self._calendar, read_days(start, "start"), read_days(end, "end"))

    def trading_days(self, first: Any, last: Any) -> NDArray[np.datetime64]:
        """Both ends included."""
        return self._calendar.sessions.between(*day_span(first, last)).astype("M8[D]")

    def holidays(self, first: Any, last: Any) -> "pd.DataFrame":
        """The weekdays without trading, both ends included, with each holiday's name and whose it is."""
        return frame(tables.holidays(self._calendar, *day_span(first, last)))

    def halts(self, first: Any, last: Any) -> "pd.DataFrame":
        """The recorded outages on these trading days. The record is not complete."""
        return frame(tables.halts(self._calendar, *day_span(first, last)))

    def bars(
        self,
        first: Any,
        last: Any,
        size: Any,
        *,
        label: Literal["left", "right"] = "left",
        align: Literal["open", "clock"] = "open",
    ) -> "pd.DataFrame":
        """The bars of these trading days. One of a length never spans a closed period, so a day's last may be short.

        `align="clock"` counts from the exchange's midnight, and may cut a day's first bar short too. The sizes 1D, 1W
        and 1mo give whole days, weeks and months, from the first open to the last close.
        """
        return frame(
            Bars(self._calendar.sessions, read_bar_size(size), str(label), str(align)).table(*day_span(first, last))
        )

    @signatures.bar_of
    def bar_of(
        self, at: Any, size: Any, *, label: str = "left", align: str = "open", tz: Tz = None, unit: Unit = None
    ) -> Any:
        """The label of the bar that holds `at`; missing while the product is closed.

        >>> import eurex_sessions as es
        >>> print(es.product("FBTP").bar_of("2026-03-09T16:30Z", "4h"))
        2026-03-09 15:00:00+00:00
        """
        bars = Bars(self._calendar.sessions, read_bar_size(size), str(label), str(align))
        return look_up(bars.label_at, AS_INSTANT, "bar", at, tz, unit)

    # Contracts

    @signatures.contract
    def contract(self, month: Any = None, *, kind: str | None = None, expiring: Any = None) -> Contract:
        """By month: 2026-03, 202603, Mar26, H26 or a date. A weekly is 2026-03-W2, or a date with kind="weekly".

        Or, of any kind, by the day on which it is `expiring`: its last trading day, or else its final settlement day.

        >>> import eurex_sessions as es
        >>> es.product("OGBL").contract(expiring="2026-03-27").code
        '2026-04'
        """
        if expiring is not None:
            if month is not None:
                raise InputError("give a month or expiring=, not both")
            return describe(
                self._calendar, contracts.find_expiring(self._calendar, read_days(expiring, "expiring"), kind)
            )
        return describe(
            self._calendar, contracts.find(self._calendar, read_contract_names(month, "month"), kind, "month")
        )

    @signatures.last_trading_day
    def last_trading_day(self, month: Any, *, kind: str | None = None) -> Any:
        """Takes what `contract` takes.

        >>> import eurex_sessions as es
        >>> es.product("FESX").last_trading_day("H08")
        datetime.date(2008, 3, 20)
        """
        return contracts.last_trading_day(
            contracts.find(self._calendar, read_contract_names(month, "month"), kind, "month")
        )

    def expiries(
        self, first: Any, last: Any, *, kind: str = "monthly", by: Literal["month", "day"] | None = None
    ) -> "pd.DataFrame":
        """A row a contract of these months, both ends included. `kind` is one of `kinds`, or all.

        A date stands for its month. With `by="day"` the rows are the contracts that last trade on these days.
        """
        if by not in (None, "month", "day"):
            raise InputError(Arg("by"), f" must be month or day, not {quoted(by)}")
        span = day_span(first, last, by_month=by != "day")
        found = tables.expiries(self._calendar, *span, kinds_of(self._calendar, kind), by or "month")
        if by is None and (days := part_of_months(first, last)):
            ends = np.asarray(found["last_trading_day"]).view(np.int64)
            if ((ends < days[0]) | (ends > days[1])).any():
                warn('dates stand for their months, and some contracts end on other days: add by="day" or "month"')
        return frame(found)

    @signatures.listed
    def listed(self, at: Any, *, kind: str = "monthly", tz: Tz = None, unit: Unit = None) -> Any:
        """A list of the contracts that are listed and not yet expired, nearest first, up to December 2099.

        A day stands for the open of its session, or of the next.
        """
        return listed.listed(self._calendar, kinds_of(self._calendar, kind), at, tz, unit)

    @signatures.front_month
    def front_month(
        self, at: Any, roll_days: int = 0, *, nth: int = 1, cycle: str | None = None, tz: Tz = None, unit: Unit = None
    ) -> Any:
        """The nearest month until its last trade, or until the session `roll_days` before its last one starts.

        `nth` counts on among the listed months, and `cycle="quarterly"` counts only those. A day stands for the open of
        its session, or of the next.

        >>> import eurex_sessions as es
        >>> fesx = es.product("FESX")
        >>> fesx.front_month("2026-03-16T09:00Z"), fesx.front_month("2026-03-16T09:00Z", roll_days=5)
        ('2026-03', '2026-06')
        """
        fronts = listed.front_month_finder(self._calendar, read_roll_days(roll_days), *read_nth_and_cycle(nth, cycle))
        return days.look_up_on(self._calendar, fronts, AS_MONTH, "front_month", at, tz, unit)

    def rolls(
        self, first: Any, last: Any, roll_days: int = 0, *, nth: int = 1, cycle: str | None = None
    ) -> "pd.DataFrame":
        """A row for each change of `front_month` on these days."""
        return frame(
            tables.rolls(
                self._calendar, *day_span(first, last), read_roll_days(roll_days), *read_nth_and_cycle(nth, cycle)
            )
        )


def calendar_of(product: Product) -> ProductCalendar:
    """Return a product's internal calendar. Not public."""
    return product._calendar


def product_state(product: Product) -> tuple[int, str, bool, str]:
    """All that makes a product what it is, as it is stored."""
    calendar = calendar_of(product)
    return LAYOUT, calendar.id, calendar.as_if_listed, pack(calendar.book, calendar.rules)
