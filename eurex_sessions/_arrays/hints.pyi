"""The types of the public queries' arguments and results. Only type checkers read this, since it names pandas."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray

from eurex_sessions._results import Contract
from eurex_sessions._vocabulary import Kind, Phase

_One = TypeVar("_One")
_Flags = TypeVar("_Flags")
_Times = TypeVar("_Times")
_Labels = TypeVar("_Labels")

class _ArrowArray(Protocol):
    @property
    def null_count(self) -> int: ...
    def index(self, value: Any, /) -> Any: ...  # Rules out a pandas Series, which seems to have every attribute.

class _ArrowTable(Protocol):
    @property
    def column_names(self) -> list[str]: ...

Instant: TypeAlias = datetime | str | np.datetime64 | float | np.integer[Any]
Day: TypeAlias = date | str | np.datetime64
Count: TypeAlias = int | np.integer[Any]
Month: TypeAlias = Day | Count | Contract
SpanEnd: TypeAlias = Month | pd.Period
Duration: TypeAlias = str | timedelta | np.timedelta64 | pd.offsets.BaseOffset
TableLike: TypeAlias = pd.DataFrame | pl.DataFrame | _ArrowTable | Mapping[str, Any] | Iterable[Any]

# A query's overloads are for single values, for Array, and then for each argument as a pandas or a polars Series.
# An array must not fit an overload for Series too, or mypy infers Any.
Array: TypeAlias = NDArray[Any] | list[Any] | tuple[Any, ...] | range | pd.Index[Any] | _ArrowArray
Pandas: TypeAlias = pd.Series[Any] | Array
Polars: TypeAlias = pl.Series | Array

# For the implementations, whose annotations help() shows.
AnyColumn: TypeAlias = Pandas | Polars | pl.Expr
Instants: TypeAlias = Instant | AnyColumn
Days: TypeAlias = Day | AnyColumn
Months: TypeAlias = Month | AnyColumn
Counts: TypeAlias = Count | AnyColumn
OneOrMany: TypeAlias = _One | NDArray[Any] | pd.Series[Any] | pl.Series | pl.Expr

Flags: TypeAlias = NDArray[np.bool_]
Times: TypeAlias = NDArray[np.datetime64]
Labels: TypeAlias = NDArray[np.object_]
PandasTimes: TypeAlias = pd.Series[pd.Timestamp]

# A record whose fields are columns is of the same class as a single one. These say what its fields then hold.

class _BasisColumn(Generic[_Labels]):
    product: str
    basis: _Labels
    notes: tuple[str, ...]
    sources: tuple[str, ...]

class StatusColumns(_BasisColumn[_Labels], Generic[_Flags, _Times, _Labels]):
    at: _Times
    is_open: _Flags
    phase: _Labels
    trading_day: _Times
    reason: _Labels
    next_change: _Times
    next_phase: _Labels
    halted: _Flags

class IntervalColumns(tuple[_Times, _Times]):
    start: _Times
    end: _Times

class SessionColumns(_BasisColumn[_Labels], Generic[_Times, _Labels]):
    trading_day: _Times
    open: _Times
    close: _Times
    phases: Mapping[Phase, IntervalColumns[_Times]]

class ContractColumns(_BasisColumn[_Labels], Generic[_Times, _Labels]):
    code: _Labels
    month: _Times | _Labels
    kind: Kind | _Labels
    last_trading_day: _Times
    last_trade_time: _Times
    final_settlement_day: _Times
    delivery_day: _Times
    exercise_until: _Times

class WindowColumns(Generic[_Flags, _Times]):
    start: _Times
    end: _Times
    disagreed: _Flags
