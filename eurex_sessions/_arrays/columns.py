"""One wrapper for any input: a single value, a list, or a numpy, pandas, polars or Arrow array."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eurex_sessions._arrays.forms import SCALAR, Form
from eurex_sessions._errors import InputError, InputTypeError
from eurex_sessions._parse.values import TABLE_TYPES, holds_many

BLOCK = 1 << 18  # Rows converted at a time, which bounds the memory used beside input and output.


class Column:
    """A user's input, with its values in `data` as a numpy or an Arrow array, and its container described by `form`.

    `zoned` is True if its timestamps carry a zone, False if they could but do not, and None for numpy's.
    """

    def __init__(self, value: Any) -> None:
        self.zoned: bool | None = None
        self.data: Any
        library = type(value).__module__.partition(".")[0]
        if not holds_many(type(value)):
            self.data, self.form = np.fromiter([value], object), SCALAR
        elif any(kind.__name__ in TABLE_TYPES for kind in type(value).__mro__):
            raise InputTypeError(f"this {type(value).__name__} is not one column of values: pass a Series or an array")
        elif isinstance(value, np.ndarray | list | tuple | range):
            self.data = _numpy(value)
            self.form = Form("numpy", self.data.shape)
        elif hasattr(value, "__arrow_c_array__") or (hasattr(value, "__arrow_c_stream__") and library != "pandas"):
            # `to_arrow` avoids string views, which older versions of Arrow cannot cast.
            self._take_arrow(value.to_arrow() if library == "polars" else value)
            self.form = Form("polars" if library == "polars" else "numpy", (len(self.data),))
        else:
            self._take_pandas(getattr(value, "array", value))
            is_series = hasattr(value, "iloc")
            self.form = Form("pandas" if is_series else "numpy", (len(value),), value.index if is_series else None)

    def _take_pandas(self, array: Any) -> None:
        if (
            hasattr(array, "__arrow_array__")
            and getattr(array.dtype, "storage", "pyarrow") == "pyarrow"
            and not hasattr(array, "freq")
        ):
            self._take_arrow(array.__arrow_array__())
        elif array.dtype.kind == "M":
            self.data, self.zoned = array.asi8.view(f"M8[{array.unit}]"), array.tz is not None
        elif hasattr(array, "codes") and array.categories.dtype.kind == "M":  # Arrow may drop their zone.
            self._take_pandas(array.categories.array.take(array.codes, allow_fill=True))
        elif hasattr(array, "codes"):
            self.data = _arrow_categories(array)
            self._take_arrow(self.data)
        else:
            self.data = np.asarray(array)

    def _take_arrow(self, value: Any) -> None:
        import pyarrow as pa

        self.data = (
            value
            if isinstance(value, pa.ChunkedArray)
            else pa.chunked_array([value] if isinstance(value, pa.Array) else value)
        )
        kind = getattr(self.data.type, "value_type", self.data.type)
        self.zoned = kind.tz is not None if pa.types.is_timestamp(kind) else None

    def blocks(self) -> Iterator[tuple[int, Any]]:
        """Yield the data as flat blocks of at most BLOCK rows, in order, each as (its first position, the block)."""
        data = self.data
        if not isinstance(data, np.ndarray):
            for start in range(0, len(data), BLOCK):
                piece = data.slice(start, BLOCK)
                piece = piece.chunk(0) if piece.num_chunks == 1 else piece.combine_chunks()
                yield start, decoded_column(piece)
            return
        flat = data.reshape(-1) if data.ndim <= 1 or data.flags.c_contiguous else data.flat
        for start in range(0, data.size, BLOCK):
            yield start, flat[start : start + BLOCK]


def decoded_column(array: Any) -> Any:
    """Expand a dictionary-encoded Arrow array to plain values. Any other array is returned as it is.

    The string views that polars uses are cast first, since Arrow's `take` does not support them.
    """
    if not hasattr(array, "indices"):
        return array
    values = array.dictionary
    return (values.cast("large_string") if str(values.type) == "string_view" else values).take(array.indices)


def _numpy(value: Any) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray):
        if value.dtype.kind == "M":
            return np.asarray(value.filled(np.array(["NaT"], value.dtype)[0]))
        return np.where(np.ma.getmaskarray(value), None, value.data.astype(object))  # type: ignore[call-overload,no-any-return]
    if isinstance(value, np.ndarray):
        return np.asarray(value)
    try:
        return np.array(value, dtype=object)
    except ValueError:
        raise InputError("the nested lists differ in length: give them one shape") from None


def _arrow_categories(array: Any) -> Any:
    import pyarrow as pa

    try:
        return pa.array(array)
    except pa.ArrowException:
        raise InputTypeError("the categories are of mixed types: convert them to one") from None
