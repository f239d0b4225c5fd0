"""What each query gives for one value, and for numpy, pandas and polars columns."""

# The overload for one value stands first, and the next takes one value or many for each argument.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, Generic, Protocol, TypeAlias, TypeVar, overload

import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray

from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._results import Contract, ResolvedWindow, Session, Status
from eurex_sessions._vocabulary import Kind, Phase

One = TypeVar("One", covariant=True)
Item = TypeVar("Item", bound=np.generic, covariant=True)
Cell = TypeVar("Cell", bool, str, pd.Timestamp, Any)
Flags = TypeVar("Flags")
Times = TypeVar("Times")
Labels = TypeVar("Labels")

class _Arrow(Protocol):
    @property
    def null_count(self) -> int: ...

class _HasId(Protocol):
    @property
    def id(self) -> str: ...

Instant: TypeAlias = datetime | str | np.datetime64 | float | np.integer[Any]
Day: TypeAlias = date | str | np.datetime64
Month: TypeAlias = Day | int | Contract
Count: TypeAlias = int | np.integer[Any]
Array: TypeAlias = NDArray[Any] | list[Any] | tuple[Any, ...] | range | pd.Index[Any] | _Arrow
_Query: TypeAlias = Callable[..., Any]
_NumpyTimes: TypeAlias = NDArray[np.datetime64]
_NumpyLabels: TypeAlias = NDArray[np.object_]
_PandasTimes: TypeAlias = pd.Series[pd.Timestamp]
_PandasLabels: TypeAlias = pd.Series[str]

# A record whose fields are columns is of the same class as a single one. These say what its fields then hold.

class _BasisColumn(Generic[Labels]):
    product: str
    basis: Labels
    notes: tuple[str, ...]
    sources: tuple[str, ...]

class StatusColumns(_BasisColumn[Labels], Generic[Flags, Times, Labels]):
    at: Times
    is_open: Flags
    phase: Labels
    trading_day: Times
    reason: Labels
    next_change: Times
    next_phase: Labels
    halted: Flags

class IntervalColumns(tuple[Times, Times]):
    start: Times
    end: Times

class SessionColumns(_BasisColumn[Labels], Generic[Times, Labels]):
    trading_day: Times
    open: Times
    close: Times
    phases: Mapping[Phase, IntervalColumns[Times]]

class ContractColumns(_BasisColumn[Labels], Generic[Times, Labels]):
    code: Labels
    month: Times | Labels
    kind: Kind
    last_trading_day: Times
    last_trade_time: Times
    final_settlement_day: Times
    delivery_day: Times
    exercise_until: Times

class WindowColumns(Generic[Flags, Times]):
    start: Times
    end: Times
    disagreed: Flags

class _AtInstant(Protocol[One, Item, Cell]):
    @overload
    def __call__(self, at: Instant, *, tz: Tz = None, unit: Unit = None) -> One: ...
    @overload
    def __call__(self, at: Array, *, tz: Tz = None, unit: Unit = None) -> NDArray[Item]: ...
    @overload
    def __call__(self, at: pd.Series[Any], *, tz: Tz = None, unit: Unit = None) -> pd.Series[Cell]: ...
    @overload
    def __call__(self, at: pl.Series, *, tz: Tz = None, unit: Unit = None) -> pl.Series: ...

class _OnDay(Protocol):
    @overload
    def __call__(self, day: Day) -> bool: ...
    @overload
    def __call__(self, day: Array) -> NDArray[np.bool_]: ...
    @overload
    def __call__(self, day: pd.Series[Any]) -> pd.Series[bool]: ...
    @overload
    def __call__(self, day: pl.Series) -> pl.Series: ...

class _IsOpen(Protocol):
    @overload
    def __call__(
        self, at: Instant, *, phase: str | None = None, contract: Month | None = ..., tz: Tz = None, unit: Unit = None
    ) -> bool: ...
    @overload
    def __call__(
        self,
        at: Instant | Array,
        *,
        phase: str | None = None,
        contract: Month | Array | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> NDArray[np.bool_]: ...
    @overload
    def __call__(
        self,
        at: pd.Series[Any],
        *,
        phase: str | None = None,
        contract: Month | Array | pd.Series[Any] | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[bool]: ...
    @overload
    def __call__(
        self,
        at: Instant | Array,
        *,
        phase: str | None = None,
        contract: pd.Series[Any],
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[bool]: ...
    @overload
    def __call__(
        self,
        at: pl.Series,
        *,
        phase: str | None = None,
        contract: Month | Array | pl.Series | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pl.Series: ...
    @overload
    def __call__(
        self, at: Instant | Array, *, phase: str | None = None, contract: pl.Series, tz: Tz = None, unit: Unit = None
    ) -> pl.Series: ...

class _IsOpenByRow(Protocol):
    @overload
    def __call__(
        self,
        product: str | _HasId,
        at: Instant,
        *,
        phase: str | None = None,
        contract: Month | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> bool: ...
    @overload
    def __call__(
        self,
        product: str | _HasId | Array,
        at: Instant | Array,
        *,
        phase: str | None = None,
        contract: Month | Array | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> NDArray[np.bool_]: ...
    @overload
    def __call__(
        self,
        product: pd.Series[Any],
        at: Instant | Array | pd.Series[Any],
        *,
        phase: str | None = None,
        contract: Month | Array | pd.Series[Any] | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[bool]: ...
    @overload
    def __call__(
        self,
        product: str | _HasId | Array,
        at: pd.Series[Any],
        *,
        phase: str | None = None,
        contract: Month | Array | pd.Series[Any] | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[bool]: ...
    @overload
    def __call__(
        self,
        product: str | _HasId | Array,
        at: Instant | Array,
        *,
        phase: str | None = None,
        contract: pd.Series[Any],
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[bool]: ...
    @overload
    def __call__(
        self,
        product: pl.Series,
        at: Instant | Array | pl.Series,
        *,
        phase: str | None = None,
        contract: Month | Array | pl.Series | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pl.Series: ...
    @overload
    def __call__(
        self,
        product: str | _HasId | Array,
        at: pl.Series,
        *,
        phase: str | None = None,
        contract: Month | Array | pl.Series | None = ...,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pl.Series: ...
    @overload
    def __call__(
        self,
        product: str | _HasId | Array,
        at: Instant | Array,
        *,
        phase: str | None = None,
        contract: pl.Series,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pl.Series: ...

class _Status(Protocol):
    @overload
    def __call__(self, at: Instant, *, tz: Tz = None, unit: Unit = None) -> Status: ...
    @overload
    def __call__(
        self, at: Array, *, tz: Tz = None, unit: Unit = None
    ) -> StatusColumns[NDArray[np.bool_], _NumpyTimes, _NumpyLabels]: ...
    @overload
    def __call__(
        self, at: pd.Series[Any], *, tz: Tz = None, unit: Unit = None
    ) -> StatusColumns[pd.Series[bool], _PandasTimes, _PandasLabels]: ...
    @overload
    def __call__(
        self, at: pl.Series, *, tz: Tz = None, unit: Unit = None
    ) -> StatusColumns[pl.Series, pl.Series, pl.Series]: ...

class _TimeOpen(Protocol):
    @overload
    def __call__(self, start: Instant, end: Instant, *, tz: Tz = None, unit: Unit = None) -> timedelta: ...
    @overload
    def __call__(
        self, start: Instant | Array, end: Instant | Array, *, tz: Tz = None, unit: Unit = None
    ) -> NDArray[np.timedelta64]: ...
    @overload
    def __call__(
        self, start: pd.Series[Any], end: Instant | Array | pd.Series[Any], *, tz: Tz = None, unit: Unit = None
    ) -> pd.Series[pd.Timedelta]: ...
    @overload
    def __call__(
        self, start: Instant | Array, end: pd.Series[Any], *, tz: Tz = None, unit: Unit = None
    ) -> pd.Series[pd.Timedelta]: ...
    @overload
    def __call__(
        self, start: pl.Series, end: Instant | Array | pl.Series, *, tz: Tz = None, unit: Unit = None
    ) -> pl.Series: ...
    @overload
    def __call__(self, start: Instant | Array, end: pl.Series, *, tz: Tz = None, unit: Unit = None) -> pl.Series: ...

class _Session(Protocol):
    @overload
    def __call__(self, day: Day) -> Session: ...
    @overload
    def __call__(self, day: Array) -> SessionColumns[_NumpyTimes, _NumpyLabels]: ...
    @overload
    def __call__(self, day: pd.Series[Any]) -> SessionColumns[_PandasTimes, _PandasLabels]: ...
    @overload
    def __call__(self, day: pl.Series) -> SessionColumns[pl.Series, pl.Series]: ...

class _AddTradingDays(Protocol):
    @overload
    def __call__(self, day: Day, count: Count) -> date: ...
    @overload
    def __call__(self, day: Day | Array, count: Count | Array) -> NDArray[np.datetime64]: ...
    @overload
    def __call__(self, day: pd.Series[Any], count: Count | Array | pd.Series[Any]) -> pd.Series[pd.Timestamp]: ...
    @overload
    def __call__(self, day: Day | Array, count: pd.Series[Any]) -> pd.Series[pd.Timestamp]: ...
    @overload
    def __call__(self, day: pl.Series, count: Count | Array | pl.Series) -> pl.Series: ...
    @overload
    def __call__(self, day: Day | Array, count: pl.Series) -> pl.Series: ...

class _Contract(Protocol):
    @overload
    def __call__(self, month: Month, *, kind: str | None = None) -> Contract: ...
    @overload
    def __call__(self, month: Array, *, kind: str | None = None) -> ContractColumns[_NumpyTimes, _NumpyLabels]: ...
    @overload
    def __call__(
        self, month: pd.Series[Any], *, kind: str | None = None
    ) -> ContractColumns[_PandasTimes, _PandasLabels]: ...
    @overload
    def __call__(self, month: pl.Series, *, kind: str | None = None) -> ContractColumns[pl.Series, pl.Series]: ...
    @overload
    def __call__(self, *, expiring: Day, kind: str | None = None) -> Contract: ...
    @overload
    def __call__(self, *, expiring: Array, kind: str | None = None) -> ContractColumns[_NumpyTimes, _NumpyLabels]: ...
    @overload
    def __call__(
        self, *, expiring: pd.Series[Any], kind: str | None = None
    ) -> ContractColumns[_PandasTimes, _PandasLabels]: ...
    @overload
    def __call__(self, *, expiring: pl.Series, kind: str | None = None) -> ContractColumns[pl.Series, pl.Series]: ...

class _LastTradingDay(Protocol):
    @overload
    def __call__(self, month: Month, *, kind: str | None = None) -> date: ...
    @overload
    def __call__(self, month: Array, *, kind: str | None = None) -> NDArray[np.datetime64]: ...
    @overload
    def __call__(self, month: pd.Series[Any], *, kind: str | None = None) -> pd.Series[pd.Timestamp]: ...
    @overload
    def __call__(self, month: pl.Series, *, kind: str | None = None) -> pl.Series: ...

class _Listed(Protocol):
    @overload
    def __call__(
        self, at: Instant | date, *, kind: str = "monthly", tz: Tz = None, unit: Unit = None
    ) -> list[Contract]: ...
    @overload
    def __call__(
        self, at: Array, *, kind: str = "monthly", tz: Tz = None, unit: Unit = None
    ) -> NDArray[np.object_]: ...
    @overload
    def __call__(
        self, at: pd.Series[Any], *, kind: str = "monthly", tz: Tz = None, unit: Unit = None
    ) -> pd.Series[Any]: ...
    @overload
    def __call__(self, at: pl.Series, *, kind: str = "monthly", tz: Tz = None, unit: Unit = None) -> pl.Series: ...

class _FrontMonth(Protocol):
    @overload
    def __call__(
        self,
        at: Instant | date,
        roll_days: int = 0,
        *,
        nth: int = 1,
        cycle: str | None = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> str | None: ...
    @overload
    def __call__(
        self, at: Array, roll_days: int = 0, *, nth: int = 1, cycle: str | None = None, tz: Tz = None, unit: Unit = None
    ) -> NDArray[np.datetime64]: ...
    @overload
    def __call__(
        self,
        at: pd.Series[Any],
        roll_days: int = 0,
        *,
        nth: int = 1,
        cycle: str | None = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[str]: ...
    @overload
    def __call__(
        self,
        at: pl.Series,
        roll_days: int = 0,
        *,
        nth: int = 1,
        cycle: str | None = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> pl.Series: ...

class _BarOf(Protocol):
    @overload
    def __call__(
        self, at: Instant, size: Any, *, label: str = "left", align: str = "open", tz: Tz = None, unit: Unit = None
    ) -> datetime | None: ...
    @overload
    def __call__(
        self, at: Array, size: Any, *, label: str = "left", align: str = "open", tz: Tz = None, unit: Unit = None
    ) -> NDArray[np.datetime64]: ...
    @overload
    def __call__(
        self,
        at: pd.Series[Any],
        size: Any,
        *,
        label: str = "left",
        align: str = "open",
        tz: Tz = None,
        unit: Unit = None,
    ) -> pd.Series[pd.Timestamp]: ...
    @overload
    def __call__(
        self, at: pl.Series, size: Any, *, label: str = "left", align: str = "open", tz: Tz = None, unit: Unit = None
    ) -> pl.Series: ...

class _CountTradingDays(Protocol):
    @overload
    def __call__(self, start: Day, end: Day) -> int: ...
    @overload
    def __call__(self, start: Day | Array, end: Day | Array) -> NDArray[np.int64]: ...
    @overload
    def __call__(self, start: pd.Series[Any], end: Day | Array | pd.Series[Any]) -> pd.Series[int]: ...
    @overload
    def __call__(self, start: Day | Array, end: pd.Series[Any]) -> pd.Series[int]: ...
    @overload
    def __call__(self, start: pl.Series, end: Day | Array | pl.Series) -> pl.Series: ...
    @overload
    def __call__(self, start: Day | Array, end: pl.Series) -> pl.Series: ...

class _Resolve(Protocol):
    @overload
    def __call__(self, window: str, day: Day) -> ResolvedWindow: ...
    @overload
    def __call__(self, window: str, day: Array) -> WindowColumns[NDArray[np.bool_], _NumpyTimes]: ...
    @overload
    def __call__(self, window: str, day: pd.Series[Any]) -> WindowColumns[pd.Series[bool], _PandasTimes]: ...
    @overload
    def __call__(self, window: str, day: pl.Series) -> WindowColumns[pl.Series, pl.Series]: ...

def instant_at(query: _Query) -> _AtInstant[datetime | None, np.datetime64, pd.Timestamp]: ...
def day_at(query: _Query) -> _AtInstant[date | None, np.datetime64, pd.Timestamp]: ...
def phase(query: _Query) -> _AtInstant[Phase, np.object_, str]: ...
def bool_on(query: _Query) -> _OnDay: ...
def is_open(query: _Query) -> _IsOpen: ...
def is_open_by_row(query: _Query) -> _IsOpenByRow: ...
def status(query: _Query) -> _Status: ...
def time_open(query: _Query) -> _TimeOpen: ...
def session(query: _Query) -> _Session: ...
def add_trading_days(query: _Query) -> _AddTradingDays: ...
def contract(query: _Query) -> _Contract: ...
def last_trading_day(query: _Query) -> _LastTradingDay: ...
def listed(query: _Query) -> _Listed: ...
def front_month(query: _Query) -> _FrontMonth: ...
def resolve(query: _Query) -> _Resolve: ...
def bar_of(query: _Query) -> _BarOf: ...
def count_trading_days(query: _Query) -> _CountTradingDays: ...
