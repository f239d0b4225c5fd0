"""Labelling the rows of a JSON array, for `POST /v1/label`."""

import re
from functools import partial
from typing import Annotated, Any

import msgspec
import numpy as np
import pyarrow as pa
from msgspec import UNSET, Meta, Struct, UnsetType

from eurex_sessions._catalog.catalog import Catalog, index_of
from eurex_sessions._errors import InputError
from eurex_sessions._labels.arrow_columns import distinct_values, in_arrow, sample_of
from eurex_sessions._labels.column_kinds import SAMPLED
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._labels.row_reader import NO_CELL
from eurex_sessions._server.limits import MOST_LABELS, past_limit
from eurex_sessions._server.parameters import LONGEST_VALUE
from eurex_sessions._text.display import as_text

_Text = Annotated[str, Meta(max_length=LONGEST_VALUE)]
_DEFAULTS = dict.fromkeys(("date_column", "stamp", "tz", "unit", "date_order", "time_format")) | {"unknown": "stop"}


class _Row(Struct, gc=False):
    """A row. A field that is null is an empty cell, as in a table; one that is left out is no cell at all."""

    time: _Text | int | float | None
    product: _Text | UnsetType | None = UNSET
    contract: _Text | int | UnsetType | None = UNSET


def json_labels(catalog: Catalog, body: bytes, arguments: dict[str, Any]) -> bytes:
    options: dict[str, Any] = _DEFAULTS | arguments
    resolve = partial(index_of(catalog).resolve, as_if_listed=options.pop("as_if_listed", False))
    if (usual_product := options.pop("product", None)) is not None:
        resolve(usual_product)  # A mistyped one is refused even if no row needs it.
    columns = _columns(_rows(body), usual_product)
    options |= {f"{name}_column": name if name in columns else None for name in _Row.__struct_fields__}
    labeller = Labeller(LabelOptions(product=None, **options), resolve, is_counting=False)
    if not len(columns["time"]):
        return b"[]"
    labeller.choose(list(columns), [sample_of(column[:SAMPLED]) for column in columns.values()])
    labels = in_arrow(labeller.label(dict(enumerate(columns.values()))))
    labeller.warn_of_midnights()
    fields = {f"label_{place}": name for place, name in enumerate(labels.schema.names)}
    record = msgspec.defstruct("Labels", list(fields), rename=fields, gc=False)
    return msgspec.json.encode(list(map(record, *map(_values, labels.columns))))


def _rows(body: bytes) -> list[_Row]:
    try:
        rows = msgspec.json.decode(body.removeprefix(b"\xef\xbb\xbf"), type=list[_Row])
    except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
        field = re.search(r"(?:field `|\]\.)(time|product|contract)`", str(error))
        raise InputError(
            f'the body must be a JSON array of rows like {{"time": "2026-03-09T12:00Z", "product": "FESX"}}: {error}',
            code="invalid_body",
            argument=field[1] if field else None,
        ) from None
    if len(rows) > MOST_LABELS:
        raise past_limit(f"{len(rows):,}", "rows", MOST_LABELS)
    _check_keys(body)
    return rows


def _check_keys(body: bytes) -> None:
    """Refuse first rows with a key such as "symbol" or "Contract". Other keys are ignored, and that would mislead."""
    keys = [key.decode() for key in re.findall(rb'"(\w+)"\s*:', body[:4000])]
    for key in keys:
        meant = "product" if key.lower() in ("symbol", "sym") else key.lower()
        if meant in ("product", "contract") and meant not in keys:
            raise InputError(f'rows have the key "{key}": name it "{meant}"', code="invalid_body", argument=meant)


def _columns(rows: list[_Row], usual_product: str | None) -> dict[str, Any]:
    products = [row.product for row in rows]
    if UNSET in products:
        if usual_product is None:
            cause = 'a row has no "product": add it, or give product= for all such rows'
            raise InputError(cause, code="missing_parameter", argument="product", row=products.index(UNSET))
        products = [usual_product if product is UNSET else product for product in products]
    columns = {"time": _array([row.time for row in rows]), "product": pa.array(products, pa.string())}
    contracts = [NO_CELL if row.contract is UNSET else row.contract for row in rows]
    return columns if contracts.count(NO_CELL) == len(rows) else columns | {"contract": _array(contracts)}


def _array(values: list[Any]) -> Any:
    try:
        array = pa.array(values)
    except (pa.ArrowException, OverflowError):  # Numbers beside text, or a number that is too large.
        return pa.array([None if value is None else str(value) for value in values], pa.string())
    return array.cast(pa.string()) if pa.types.is_null(array.type) else array


def _values(column: Any) -> list[Any]:
    """Return a column as JSON's values. Each distinct one is converted once."""
    codes, values = distinct_values(column)
    converted = [value if isinstance(value, int | None) else as_text(value) for value in values]
    return np.array(converted, object).take(codes).tolist()  # type: ignore[no-any-return]
