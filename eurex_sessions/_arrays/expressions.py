"""Turning a query into a polars expression, which runs it on each batch of rows."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from eurex_sessions._engine.zones import zone_name
from eurex_sessions._errors import InputTypeError
from eurex_sessions._parse.values import ByType, holds_many

Query = TypeVar("Query", bound=Callable[..., Any])

is_expression = ByType(
    lambda kind: any(one.__name__ == "Expr" and one.__module__.startswith("polars") for one in kind.__mro__)
).__getitem__


def takes_expressions(query: Query) -> Query:
    """Let a query take polars expressions for columns. Other calls are not inspected, so that they stay quick."""

    @wraps(query)
    def asked(*arguments: Any, **keywords: Any) -> Any:
        try:
            return query(*arguments, **keywords)
        except InputTypeError:
            if not any(is_expression(type(value)) for value in (*arguments, *keywords.values())):
                raise
        return as_expression(query, *arguments, **keywords)

    return cast(Query, asked)


def as_expression(query: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Return an expression that calls `query` with a Series in place of each argument that is an expression."""
    import polars as pl

    given = {**{str(place): value for place, value in enumerate(arguments)}, **keywords}
    columns = {name: value for name, value in given.items() if is_expression(type(value))}
    if any(holds_many(type(value)) for name, value in given.items() if name not in (*columns, "during")):
        raise InputTypeError("beside a polars expression, give a single value or another expression")

    def answer(batch: Any) -> Any:
        # polars learns the result's type from made-up rows, in which this field is false.
        rows = batch.struct.unnest()
        is_real = rows["_is_real"].all()
        values = given | {name: rows[name] if is_real else rows[name].clear(len(rows)) for name in columns}
        found = query(
            *(values[str(place)] for place in range(len(arguments))), **{key: values[key] for key in keywords}
        )
        times = next((rows.schema[name] for name in columns if isinstance(rows.schema[name], pl.Datetime)), None)
        return _one_series(found, times, keywords.get("tz"), len(rows))

    batches = pl.struct(**columns, _is_real=pl.lit(True))
    return batches.map_batches(answer, is_elementwise=True).alias(query.__name__)


def _one_series(found: Any, times: Any, tz: Any, length: int) -> Any:
    """Return a result as a Series. A record, such as a Status, becomes a struct of its columns."""
    import polars as pl

    if isinstance(found, pl.Series):
        if found.dtype == pl.Object:
            raise InputTypeError("this query's answers cannot be an expression's: pass a Series")
        return like_times(found, times, tz)
    if isinstance(found, str):
        return pl.repeat(str(found), length, eager=True)
    fields = vars(found) if dataclasses.is_dataclass(found) else {}
    kept = {name: value for name, value in fields.items() if not isinstance(value, tuple | Mapping)}
    return pl.DataFrame({name: _one_series(value, times, tz, length) for name, value in kept.items()}).to_struct()


def like_times(series: Any, times: Any, tz: Any) -> Any:
    """Give a Series of instants the unit and zone of the polars type `times`. If that has no zone, it is in `tz`."""
    import polars as pl

    if not (isinstance(series.dtype, pl.Datetime) and isinstance(times, pl.Datetime)):
        return series
    zone = times.time_zone or (zone_name(tz) if isinstance(tz, str) else str(tz or "UTC"))
    series = series.dt.cast_time_unit(times.time_unit).dt.convert_time_zone(zone)
    return series if times.time_zone else series.dt.replace_time_zone(None)
