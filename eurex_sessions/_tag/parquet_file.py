"""Tagging Parquet, a batch at a time. Columns keep their types, and the file its metadata and compression."""

from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from eurex_sessions._boundary.answer_types import Labels
from eurex_sessions._boundary.instants import Instants
from eurex_sessions._boundary.whole_files import whole_file
from eurex_sessions._engine.sessions import PHASE_LABELS
from eurex_sessions._engine.units import MISSING, Ints
from eurex_sessions._errors import InputError
from eurex_sessions._labels.choosing import Chosen, Request, choose
from eurex_sessions._labels.labels import IS_OPEN, NO_PHASE, Labeller, Tags

_BATCH_ROWS, _BATCH_CELLS, _SAMPLED = 1 << 18, 1 << 21, 300
_TYPES = (pa.bool_(), pa.dictionary(pa.int8(), pa.string()), pa.date32(), pa.dictionary(pa.int16(), pa.string()))
_CODECS = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}


def tag_parquet(source: BinaryIO, output: str, request: Request, labeller: Labeller) -> Iterator[float]:
    try:
        file = pq.ParquetFile(source, buffer_size=1 << 16, pre_buffer=False)
        schema, metadata = file.schema_arrow, file.metadata
        head = next(file.iter_batches(_SAMPLED), None) or pa.RecordBatch.from_pylist([], schema)
        chosen = choose(request, schema.names, [_sample(column) for column in head.columns], labeller)
        for name, kind in zip(chosen.added, _TYPES, strict=False):
            schema = schema.append(pa.field(name, kind))
        codec = metadata.row_group(0).column(0).compression if metadata.num_row_groups else "SNAPPY"
        done = 0
        with (
            whole_file(output) as target,
            pq.ParquetWriter(target, schema, compression=_CODECS.get(codec, codec)) as writer,
        ):
            for batch in file.iter_batches(max(min(_BATCH_ROWS, _BATCH_CELLS // metadata.num_columns), 1)):
                added = _columns(_label(batch, chosen, request, labeller, done), len(chosen.added))
                writer.write_batch(pa.RecordBatch.from_arrays([*batch.columns, *added], schema=schema))
                done += len(batch)
                yield done / metadata.num_rows
    except pa.ArrowException as error:
        raise InputError(f"cannot read it as Parquet: {error}") from None


def _label(batch: Any, chosen: Chosen, request: Request, labeller: Labeller, done: int) -> Tags:
    def place(row: int) -> str:
        return f"row {done + row + 1}"

    times = batch.column(chosen.time)
    is_number = pa.types.is_integer(times.type) or pa.types.is_floating(times.type)
    if chosen.date is None and (pa.types.is_timestamp(times.type) or (request.unit and is_number)):
        instants = _typed_instants(times, request, place)
    else:
        instants = request.times.read(
            _texts(times), place, None if chosen.date is None else _texts(batch.column(chosen.date))
        )
    return labeller.label(instants, None if chosen.product is None else _texts(batch.column(chosen.product)), place)


def _typed_instants(times: Any, request: Request, place: Callable[[int], str]) -> Ints:
    try:
        return Instants(times, request.zone and request.zone.info, request.unit).values()  # type: ignore[arg-type]
    except InputError as error:
        cause, _, rest = str(error).partition(" at position ")
        position, _, rest = rest.partition(" ")
        raise type(error)(f"{place(int(position))}: {cause} {rest}" if position else cause) from None


def _texts(column: Any) -> Any:
    return pc.ascii_trim_whitespace(column.cast(pa.large_string()).fill_null(""))


def _sample(column: Any) -> list[str]:
    """Cells as text. A column's type tells what it holds even if its first rows are empty."""
    if pa.types.is_timestamp(column.type):
        dates_only = column.type.tz is None and pc.all(pc.equal(column, pc.floor_temporal(column, unit="day"))).as_py()
        return [f"2000-01-01 {'00' if dates_only else '12'}:00"]
    try:
        return _texts(column.cast(pa.int64(), safe=False) if pa.types.is_floating(column.type) else column).to_pylist()  # type: ignore[no-any-return]
    except pa.ArrowException:
        return []


def _columns(tags: Tags, count: int) -> list[Any]:
    columns = [
        pa.array(IS_OPEN.take(tags.phases)),
        pa.DictionaryArray.from_arrays(
            pa.array(tags.phases, mask=tags.phases == NO_PHASE), list(map(str, PHASE_LABELS))
        ),
        pa.array(tags.days.astype(np.int32), pa.date32(), mask=tags.days == MISSING),
    ]
    if count > len(columns):
        months = Labels.of_months(tags.months)
        codes = pa.array(months.codes.astype(np.int16), mask=months.codes < 0)
        columns.append(pa.DictionaryArray.from_arrays(codes, pa.array(months.names, pa.string())))
    return columns
