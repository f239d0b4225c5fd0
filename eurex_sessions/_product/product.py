"""A product and its queries. Type checkers read product.pyi instead, which has each query's overloads."""

# The helpers return Any, since a result's type depends on its argument's.
# mypy: disable-error-code="no-any-return"
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.answer_types import AS_BOOL, AS_DAY, AS_INSTANT, AS_MONTH, AS_PHASE
from eurex_sessions._arrays.day_columns import read_contract_names, read_counts, read_days
from eurex_sessions._arrays.expressions import as_expression, is_expression, takes_expressions
from eurex_sessions._arrays.frames import frame
from eurex_sessions._arrays.hints import AnyColumn, Counts, Days, Duration, Instants, Months, OneOrMany, SpanEnd
from eurex_sessions._arrays.instants import look_up, read_instants
from eurex_sessions._errors import Arg, InputError, quoted, warn
from eurex_sessions._parse.day import read_nth_and_cycle, read_roll_days
from eurex_sessions._parse.day_part import texts_of_parts
from eurex_sessions._parse.duration import read_bar_size
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._parse.span import day_span, part_of_months
from eurex_sessions._product import contracts, days, hours, listed, open_rows, tables
from eurex_sessions._product.bars import Bars
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.descriptions import describe
from eurex_sessions._product.gaps import gaps_in_column
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._results import Contract, Session, Status
from eurex_sessions._rules.packing import LAYOUT, pack
from eurex_sessions._terms import Terms, terms_of
from eurex_sessions._vocabulary import Kind, Phase

if TYPE_CHECKING:
    import pandas as pd


class Product:
    """A product or a group of products, with its hours, holidays and contracts. Get one from `product()`.

    It is immutable, and pickles small.

    A query takes one value or a column, and returns the same form. One value gives a Python value, or None if there is
    none. A list, numpy array, pandas index or Arrow array gives a numpy array. A pandas or polars Series gives a
    Series, and a polars expression an expression. A missing value in a column is not open, and its other answers are
    missing. Returned times are in UTC; only an expression keeps its input's unit and zone.

    An instant is a datetime, a datetime64, text such as 2026-03-09T21:30Z, or a Unix timestamp. A time without a zone
    needs `tz`, except a datetime64, which is UTC by default. A timestamp needs `unit`. A day is a date, or text such as
    2026-03-09. Each end of a span, `first` or `last`, is a day, a month, a year, an ISO week or interval, or words such
    as "today" and "next week"; `last` may also be a length such as P2W.

    A value that cannot be used raises InputError or a subclass: InputTypeError for the wrong type, such as a day for an
    instant; TimeZoneError for a missing, unknown or unclear zone; OutOfRangeError outside 2000 to 2099.

    Example:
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
        former = f", as {self._calendar.symbol}" if self._calendar.symbol != self.id else ""
        part = "".join(f", during {text}" for text in self._calendar.part.texts)
        return f"<Product {self.id}: {self.name}{former}{part}{', as if listed' if self.as_if_listed else ''}>"

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Product):
            return self is other
        return self._calendar.part.texts == other._calendar.part.texts and product_state(self) == product_state(other)

    def __hash__(self) -> int:
        return hash((self.id, self.as_if_listed))

    @property
    def id(self) -> str:
        """The ID that Eurex gives the product or group, such as `FESX`."""
        return self._calendar.id

    @property
    def name(self) -> str:
        """The product's name, or its ID if no name is known."""
        return self._calendar.rules.entry.name or self.id

    @property
    def isin(self) -> str | None:
        """The product's own ISIN, which for most stock options is the share's. None if it is not known."""
        return self._calendar.rules.entry.isin

    @property
    def family(self) -> str:
        """The name of the product's family, such as `FX futures`, or `Other` if it has none."""
        return self._calendar.rules.entry.title or "Other"

    @property
    def group(self) -> str | None:
        """The ID of Eurex's product group, such as `DE12`. None if it is not known."""
        return self._calendar.rules.entry.group

    @property
    def first_day(self) -> date | None:
        """The day on which the product was first listed. None if it is not known."""
        return self._calendar.rules.entry.first_day

    @property
    def last_day(self) -> date | None:
        """The last day on which the product is listed. None if it is still listed, or the day is not known."""
        return self._calendar.rules.entry.last_day

    @property
    def gone_by(self) -> date | None:
        """The date of the first Eurex product list that lacks the product, or None. It is closed from then on."""
        return self._calendar.rules.entry.gone_by

    @property
    def as_if_listed(self) -> bool:
        """Whether the product's hours also apply before it was listed and after it was delisted."""
        return self._calendar.as_if_listed

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The product's known kinds of contract, such as monthly and weekly. Empty if it is perpetual."""
        return self._calendar.kinds

    @property
    def terms(self) -> Terms:
        """The contract terms, such as the currency, contract size and tick size."""
        return terms_of(self._calendar.rules.entry)

    def during(self, part: str) -> "Product":
        """Return this product cut to a window of each trading day, or with other phases counting as open.

        Every query works on the result, and calls can be chained. A window never widens a session, and outside it the
        phase is `closed`. Trading days and contracts stay the product's own.

        Args:
            part: A window as `resolve` reads it, such as "09:00 - 17:30 CET" or "09:30 ET - 22:00 CET". Or the phases
                that count as open, such as "continuous" or "continuous to closing_auction"; a later choice replaces an
                earlier one.

        Raises:
            WindowError: `part` is neither a window nor phases in their order.
            UnknownHoursError: No source gives the hours of any of those phases.

        Example:
            >>> import eurex_sessions as es
            >>> print(es.product("FDAX").during("09:00 - 17:30 CET").session("2026-07-06").open)
            2026-07-06 07:00:00+00:00
        """
        return Product(self._calendar.during(texts_of_parts([part])))

    # Instants

    def is_open(
        self,
        at: "Instants",
        *,
        phase: str | None = None,
        contract: "Months | None" = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> "OneOrMany[bool]":
        """Return whether the product is open at `at`: in its opening auction or in continuous trading.

        This follows the schedule. For outages, see `status` and `halts`.

        Args:
            at: An instant, or a column of them.
            phase: Ask about this phase instead, such as "pre_trading" or "off_book".
            contract: A contract month or code, or a column with one for each row. The contract must also be listed, and
                before its last trade. A row whose cell is empty is not open.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.
            UnknownHoursError: No source gives the hours of `phase`.
            NoContractError: The product never lists `contract`.
            UnknownRuleError: No source says when `contract` is listed.
        """
        if phase is contract is None and not self._calendar.may_lack_hours:
            return look_up(self._calendar.sessions.open.at, AS_BOOL, "is_open", at, tz, unit)
        if is_expression(type(at)) or is_expression(type(contract)):
            return as_expression(self.is_open, at, phase=phase, contract=contract, tz=tz, unit=unit)
        return open_rows.is_open(Instrument(self._calendar), at, phase, contract, tz, unit)

    @takes_expressions
    def status(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> Status:
        """Return whether the product is open at `at`, why, what comes next, and the sources of the answer.

        Args:
            at: An instant, or a column of them. A column gives one Status whose fields are columns.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.

        Example:
            >>> import eurex_sessions as es
            >>> es.product("FGBL").status("2026-04-03T10:00Z").reason
            'Good Friday (Eurex)'
        """
        return hours.status(self._calendar, read_instants(at, tz, unit))

    def phase(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[Phase]":
        """Return the order book's phase at `at`. It is `closed` outside every phase whose hours are known.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._calendar.sessions.phase_steps.at, AS_PHASE, "phase", at, tz, unit)

    def trading_day(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[date | None]":
        """Return the trading day whose session is under way at `at`, or None between sessions.

        A session runs from its first phase to its last, and can begin the evening before its trading day.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._calendar.sessions.day_steps.at, AS_DAY, "trading_day", at, tz, unit)

    def next_open(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[datetime | None]":
        """Return the first open strictly after `at`, or None if the product's life or the year 2099 ends first.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._calendar.sessions.opens.next_edge.at, AS_INSTANT, "next_open", at, tz, unit)

    def next_close(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[datetime | None]":
        """Return the first close strictly after `at`, or None if there is none.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._calendar.sessions.closes.next_edge.at, AS_INSTANT, "next_close", at, tz, unit)

    def previous_open(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[datetime | None]":
        """Return the last open at or before `at`, or None if there is none.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._calendar.sessions.opens.last_edge.at, AS_INSTANT, "previous_open", at, tz, unit)

    def previous_close(self, at: "Instants", *, tz: Tz = None, unit: Unit = None) -> "OneOrMany[datetime | None]":
        """Return the last close at or before `at`, or None if there is none.

        Args:
            at: An instant, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: `at` is not an instant from 2000 to 2099, or lacks a zone or a unit.
        """
        return look_up(self._calendar.sessions.closes.last_edge.at, AS_INSTANT, "previous_close", at, tz, unit)

    @takes_expressions
    def time_open(
        self, start: "Instants", end: "Instants", *, tz: Tz = None, unit: Unit = None
    ) -> "OneOrMany[timedelta]":
        """Return how long the product is open from `start` to `end`. It is negative if `end` is earlier.

        Args:
            start: The instant to count from, or a column of them.
            end: The instant to count to, or a column of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: A value is not an instant from 2000 to 2099, or two columns differ in length.

        Example:
            >>> import eurex_sessions as es
            >>> print(es.product("FCEU").time_open("2026-03-06T21:00Z", "2026-03-09T01:30Z"))
            2:30:00
        """
        return hours.time_open(
            self._calendar, read_instants(start, tz, unit, "start"), read_instants(end, tz, unit, "end")
        )

    # Days

    @takes_expressions
    def session(self, day: "Days") -> Session:
        """Return a trading day's session: its open, its close and its phases.

        Args:
            day: A trading day, or a column of them. A column gives one Session whose fields are columns.

        Raises:
            InputError: `day` is not a day from 2000 to 2099.
            NoSessionError: The product does not trade on `day`. The message says why.
        """
        return days.session(self._calendar, read_days(day))

    def sessions(self, first: "SpanEnd", last: "SpanEnd") -> "pd.DataFrame":
        """Return the sessions from `first` to `last`, both included, as a DataFrame with a row for each trading day.

        Args:
            first: The first day, or a period that starts with it, such as 2026-03 or "next week".
            last: The last day, a period that ends with it, or a length such as P2W.

        Returns:
            The columns `product`, `trading_day`, `open`, `close`, a start and an end for each phase (such as
            `continuous_start`), and `basis`. A phase whose hours are not known is NaT.

        Raises:
            InputError: An end cannot be parsed or is outside 2000 to 2099, or `first` is after `last`.
        """
        return frame(tables.sessions(self._calendar, *day_span(first, last)))

    @takes_expressions
    def is_trading_day(self, day: "Days") -> "OneOrMany[bool]":
        """Return whether the product trades on `day`.

        Args:
            day: A day, or a column of them.

        Raises:
            InputError: `day` is not a day from 2000 to 2099.
        """
        asked = read_days(day)
        return asked.answer(self._calendar.trades_on(asked.values), AS_BOOL, "is_trading_day")

    @takes_expressions
    def is_clearing_day(self, day: "Days") -> "OneOrMany[bool]":
        """Return whether the clearing house works on `day`. It does on some days without trading, such as 24 December.

        Args:
            day: A day, or a column of them.

        Raises:
            InputError: `day` is not a day from 2000 to 2099.
        """
        asked = read_days(day)
        return asked.answer(self._calendar.clearing_days.is_open(asked.values), AS_BOOL, "is_clearing_day")

    @takes_expressions
    def add_trading_days(self, day: "Days", count: "Counts") -> "OneOrMany[date]":
        """Return the day that is `count` trading days after `day`.

        Args:
            day: The day to count from, or a column of them. It need not be a trading day.
            count: A whole number, or a column of them. A negative one counts back. With 0, the result is `day` itself
                if it trades, else the next trading day.

        Raises:
            InputError: `day` is not a day, `count` is not a whole number, or two columns differ in length.
            OutOfRangeError: The result is outside the product's life, or outside 2000 to 2099.

        Example:
            >>> import eurex_sessions as es
            >>> es.product("FESX").add_trading_days("2026-12-23", 1)
            datetime.date(2026, 12, 28)
        """
        return days.add_trading_days(self._calendar, read_days(day), read_counts(count, "count"))

    @takes_expressions
    def count_trading_days(self, start: "Days", end: "Days") -> "OneOrMany[int]":
        """Return the number of trading days from `start` to `end`. It is negative if `end` is earlier.

        `start` counts and `end` does not, as in `np.busday_count`.

        Args:
            start: The day to count from, or a column of them.
            end: The day to count to, or a column of them.

        Raises:
            InputError: A value is not a day from 2000 to 2099, or two columns differ in length.
        """
        return days.count_trading_days(self._calendar, read_days(start, "start"), read_days(end, "end"))

    def trading_days(self, first: "SpanEnd", last: "SpanEnd") -> NDArray[np.datetime64]:
        """Return the trading days from `first` to `last`, both included, as a `datetime64[D]` array.

        Args:
            first: The first day, or a period that starts with it, such as 2026-03 or "next week".
            last: The last day, a period that ends with it, or a length such as P2W.

        Raises:
            InputError: An end cannot be parsed or is outside 2000 to 2099, or `first` is after `last`.
        """
        return self._calendar.sessions.between(*day_span(first, last)).astype("M8[D]")

    def holidays(self, first: "SpanEnd", last: "SpanEnd") -> "pd.DataFrame":
        """Return the weekdays without trading from `first` to `last`, both included, as a DataFrame.

        Args:
            first: The first day, or a period that starts with it, such as 2026-03 or "next week".
            last: The last day, a period that ends with it, or a length such as P2W.

        Returns:
            The columns `product`, `day`, `name`, `whose` (the market whose holiday it is), `is_clearing_day` and
            `basis`.

        Raises:
            InputError: An end cannot be parsed or is outside 2000 to 2099, or `first` is after `last`.
        """
        return frame(tables.holidays(self._calendar, *day_span(first, last)))

    def halts(self, first: "SpanEnd", last: "SpanEnd") -> "pd.DataFrame":
        """Return the recorded outages on the trading days from `first` to `last`, both included, as a DataFrame.

        The record is not complete.

        Args:
            first: The first day, or a period that starts with it, such as 2026-03 or "next week".
            last: The last day, a period that ends with it, or a length such as P2W.

        Returns:
            The columns `product`, `trading_day`, `start`, `end`, `name` and `basis`.

        Raises:
            InputError: An end cannot be parsed or is outside 2000 to 2099, or `first` is after `last`.
        """
        return frame(tables.halts(self._calendar, *day_span(first, last)))

    def bars(
        self,
        first: "SpanEnd",
        last: "SpanEnd",
        size: "Duration",
        *,
        label: Literal["left", "right"] = "left",
        align: Literal["open", "clock"] = "open",
    ) -> "pd.DataFrame":
        """Return the bars of the trading days from `first` to `last`, both included, as a DataFrame.

        A bar of a fixed length never spans a closed period, so a day's last bar may be short.

        Args:
            first: The first day, or a period that starts with it, such as 2026-03 or "next week".
            last: The last day, a period that ends with it, or a length such as P2W.
            size: A length such as "5min" or a timedelta; or 1D, 1W or 1mo for whole days, weeks or months, from the
                first open to the last close.
            label: "left" labels a bar with its start, and "right" with its end.
            align: "open" counts bars from the open. "clock" counts from the exchange's midnight, which may cut a day's
                first bar short.

        Returns:
            The columns `label`, `start`, `end` and `trading_day`.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.
            TooLargeError: There would be more than 10 million bars.
        """
        return frame(
            Bars(self._calendar.sessions, read_bar_size(size), str(label), str(align)).table(*day_span(first, last))
        )

    def bar_of(
        self,
        at: "Instants",
        size: "Duration",
        *,
        label: str = "left",
        align: str = "open",
        tz: Tz = None,
        unit: Unit = None,
    ) -> "OneOrMany[datetime | None]":
        """Return the label of the bar that contains `at`, as in `bars`, or None while the product is closed.

        Args:
            at: An instant, or a column of them.
            size: A length such as "5min" or a timedelta; or 1D, 1W or 1mo for whole days, weeks or months, from the
                first open to the last close.
            label: "left" labels a bar with its start, and "right" with its end.
            align: "open" counts bars from the open. "clock" counts from the exchange's midnight, which may cut a day's
                first bar short.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.

        Example:
            >>> import eurex_sessions as es
            >>> print(es.product("FBTP").bar_of("2026-03-09T16:30Z", "4h"))
            2026-03-09 15:00:00+00:00
        """
        bars = Bars(self._calendar.sessions, read_bar_size(size), str(label), str(align))
        return look_up(bars.label_at, AS_INSTANT, "bar", at, tz, unit)

    def gaps(
        self,
        times: "AnyColumn",
        size: "Duration",
        *,
        stamp: Literal["instant", "end", "day"] | None = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> "pd.DataFrame":
        """Return the stretches of continuous trading that no row covers, between the first row and the last.

        Closures, auctions and early closes are not gaps. Stretches on both sides of a closed period are one gap.

        Args:
            times: The rows' times, in any order.
            size: How long each row covers, such as "5min", or "1D" for daily rows. For ticks, the longest silence to
                accept.
            stamp: "end" if a row's time is the end of its bar, or "day" if it is a day. By default it is the start.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Returns:
            A row for each gap, in order of time: its `start` and `end`, the trading time that is `missing`, and whether
            a recorded outage overlaps it, as `halted`.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.

        Example:
            >>> import eurex_sessions as es
            >>> times = ["2026-03-06T20:30Z", "2026-03-09T00:00Z", "2026-03-09T01:00Z"]
            >>> es.product("FDAX").gaps(times, "30min")[["start", "missing"]]
                                  start         missing
            0 2026-03-09 00:30:00+00:00 0 days 00:30:00
        """
        return frame(gaps_in_column(self._calendar, times, size, stamp, tz, unit))

    # Contracts

    @takes_expressions
    def contract(
        self, month: "Months | None" = None, *, kind: str | None = None, expiring: "Days | None" = None
    ) -> Contract:
        """Return a contract, found by its month or by the day on which it expires.

        A column gives one Contract whose fields are columns. It may mix kinds, and `kind` is then a column too.

        Args:
            month: A month (2026-03, 202603, Mar26, H26 or a date in it), a code such as 2026-03-W2, 2026-07-EOM or
                2026-07-D06, or a column of them. A date is not read as an expiry date: use `expiring` for that.
            kind: monthly, weekly, month_end or daily. With "weekly", a date as `month` means that week's contract. By
                default the code decides, and `expiring` searches every kind.
            expiring: In place of `month`, the contract's last trading day, or else its final settlement day; or a
                column of such days.

        Raises:
            InputError: An argument cannot be parsed, or both `month` and `expiring` are given.
            NoContractError: The product has no such contract.
            UnknownRuleError: No source gives the contract's last trading day.

        Warns:
            InputWarning: A date given as `month` is the last trading day of another contract.

        Example:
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

    @takes_expressions
    def last_trading_day(self, month: "Months", *, kind: str | None = None) -> "OneOrMany[date]":
        """Return a contract's last trading day.

        Args:
            month: A month such as 2026-03, a code such as 2026-03-W2, or a column of them, as for `contract`.
            kind: monthly, weekly, month_end or daily. By default the code decides.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.
            NoContractError: The product has no such contract.
            UnknownRuleError: No source gives the contract's last trading day.

        Example:
            >>> import eurex_sessions as es
            >>> es.product("FESX").last_trading_day("H08")
            datetime.date(2008, 3, 20)
        """
        return contracts.last_trading_day(
            contracts.find(self._calendar, read_contract_names(month, "month"), kind, "month")
        )

    def expiries(
        self, first: "SpanEnd", last: "SpanEnd", *, kind: str = "monthly", by: Literal["month", "day"] | None = None
    ) -> "pd.DataFrame":
        """Return the contracts of the months from `first` to `last`, both included, as a DataFrame.

        Args:
            first: The first month, or a period that starts with it, such as 2026. A date stands for its month.
            last: The last month, a period that ends with it, or a length such as P1Y.
            kind: One of the product's `kinds`, or "all".
            by: "month" selects by contract month. "day" selects the contracts whose last trading day is in the span.
                The default is as "month", but warns if dates are given and some contracts end outside them.

        Returns:
            A row for each contract, in order of expiry, with the columns `product`, `contract_month`, `contract`,
            `kind`, `last_trading_day`, `last_trade_time`, `final_settlement_day`, `delivery_day`, `basis` and
            `exercise_until`.

        Raises:
            InputError: An argument cannot be parsed or is out of range, or `first` is after `last`.
            NoContractError: The product has no contracts of this kind.
            UnknownRuleError: No source gives the last trading days in the span. If only some are missing, that is an
                InputWarning.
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

    def listed(
        self, at: "Instants | Days", *, kind: str = "monthly", tz: Tz = None, unit: Unit = None
    ) -> "OneOrMany[list[Contract]]":
        """Return a list of the contracts that are listed and not yet expired at `at`, nearest first.

        The list ends with December 2099.

        Args:
            at: An instant or a day, or a column of them. A day stands for the open of its session, or of the next.
            kind: One of the product's `kinds`, or "all".
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.
            NoContractError: The product has no such contracts.
            UnknownRuleError: No source says which contracts are listed then.
        """
        return listed.listed(self._calendar, kinds_of(self._calendar, kind), at, tz, unit)

    def front_month(
        self,
        at: "Instants | Days",
        roll_days: int = 0,
        *,
        nth: int = 1,
        cycle: str | None = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> "OneOrMany[str | None]":
        """Return the front month at `at`: the nearest listed month that has not yet expired or been rolled.

        Args:
            at: An instant or a day, or a column of them. A day stands for the open of its session, or of the next.
            roll_days: Roll as the session this many trading days before the last one starts, up to 250. With 0, roll at
                the last trade.
            nth: Which of the listed months is meant: 1 for the nearest, 2 for the one after it.
            cycle: Count only the months of this cycle: monthly, quarterly, half-yearly or yearly.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Returns:
            Text such as 2026-03, or None if no such month is listed. A numpy array holds `datetime64[M]`.

        Raises:
            InputError: An argument cannot be parsed, or is out of range.
            NoContractError: The product has no monthly contracts.
            UnknownRuleError: No source says which contracts are listed then.

        Example:
            >>> import eurex_sessions as es
            >>> fesx = es.product("FESX")
            >>> fesx.front_month("2026-03-16T09:00Z"), fesx.front_month("2026-03-16T09:00Z", roll_days=5)
            ('2026-03', '2026-06')
        """
        fronts = listed.front_month_finder(self._calendar, read_roll_days(roll_days), *read_nth_and_cycle(nth, cycle))
        return days.look_up_on(self._calendar, fronts, AS_MONTH, "front_month", at, tz, unit)

    def rolls(
        self, first: "SpanEnd", last: "SpanEnd", roll_days: int = 0, *, nth: int = 1, cycle: str | None = None
    ) -> "pd.DataFrame":
        """Return the changes of `front_month` from `first` to `last`, both included, as a DataFrame.

        Args:
            first: The first day, or a period that starts with it, such as 2026-03 or "next week".
            last: The last day, a period that ends with it, or a length such as P2W.
            roll_days: Roll as the session this many trading days before the last one starts, up to 250. With 0, roll at
                the last trade.
            nth: Which of the listed months is meant: 1 for the nearest, 2 for the one after it.
            cycle: Count only the months of this cycle: monthly, quarterly, half-yearly or yearly.

        Returns:
            The columns `product`, `roll_day`, `roll_time`, `from_month`, `to_month`, `last_trading_day` (of
            `from_month`) and `basis`.

        Raises:
            InputError: An argument cannot be parsed or is out of range, or `first` is after `last`.
            NoContractError: The product has no monthly contracts.
            UnknownRuleError: No source says which contracts are listed then.
        """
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
    return LAYOUT, calendar.symbol, calendar.as_if_listed, pack(calendar.book, calendar.rules)
