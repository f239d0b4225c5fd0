"""Tagging Parquet. The file's own bytes are copied, never decoded and written again, so nothing in them can change.

The new columns follow them, a row group at a time, and then a footer that names both.
"""

import errno
import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eurex_sessions._errors import Arg, InputError, Message, TimeZoneError, amended
from eurex_sessions._labels.arrow_columns import in_arrow, sample_of
from eurex_sessions._labels.column_kinds import SAMPLED
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._labels.row_reader import Cells, RowReader
from eurex_sessions._parse.failures import NO_ZONE
from eurex_sessions._tag import thrift
from eurex_sessions._tag.parquet_footer import Footer
from eurex_sessions._tag.parquet_metadata import column_names, is_from_spark, with_columns

_BATCH_ROWS, _BLOCK, _MOST_GROUP_ROWS = 1 << 18, 1 << 22, 1 << 26
_CODECS = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4", "LZO": "SNAPPY", "UNKNOWN": "SNAPPY"}


def tag_parquet(source: BinaryIO, target: BinaryIO, labeller: Labeller) -> Iterator[float]:
    with _blaming_damage():
        footer, table = Footer(source), _ParquetTable(source, labeller)
        schema, codec, keeps = table.added_schema(labeller), table.codec, labeller.options.unknown == "keep"
        footer.add_schema(Footer(_as_file([], schema, codec)), partial(with_columns, schema, keeps))
    source.seek(0)
    for start in range(0, footer.start, _BLOCK):
        target.write(source.read(min(_BLOCK, footer.start - start)))
    written, done = footer.start, 0
    for group, size in enumerate(table.sizes):
        with _blaming_damage():
            table.check_other_columns(group)
            added = _as_file(list(table.labels(labeller, group, schema)) if size else [], schema, codec)
            other = Footer(added)
            footer.add_chunks(group, other, written - len(b"PAR1"))
        written, done = written + target.write(added.getbuffer()[len(b"PAR1") : other.start]), done + size
        yield done / max(sum(table.sizes), 1)
    with _blaming_damage():
        table.check_footer(ending := bytes(footer), schema)
    target.write(ending)


def parquet_blocks(source: BinaryIO, reader: RowReader) -> Iterator[Cells]:
    with _blaming_damage():
        table = _ParquetTable(source, reader)
        for group in np.flatnonzero(table.sizes).tolist():
            yield from table.cells(group)


class _ParquetTable:
    """A Parquet file whose columns are chosen. A copy of damaged bytes would be damaged too, so all are checked."""

    def __init__(self, source: BinaryIO, reader: RowReader) -> None:
        # INT96 in nanoseconds would wrap a far date round into the range.
        self._file = file = pq.ParquetFile(
            source, buffer_size=1 << 16, pre_buffer=False, coerce_int96_timestamp_unit="us"
        )
        self._schema, metadata = file.schema_arrow, file.metadata
        self._keys = {**(metadata.metadata or {}), **(self._schema.metadata or {})}
        self._int96 = {column.path for column in file.schema if column.physical_type == "INT96"}
        self.sizes = [metadata.row_group(number).num_rows for number in range(metadata.num_row_groups)]
        if sum(self.sizes) != metadata.num_rows and metadata.num_rows:
            raise ValueError("its footer has two counts of rows")
        if max(self.sizes, default=0) > _MOST_GROUP_ROWS:
            raise InputError(f"a row group may have {_MOST_GROUP_ROWS:,} rows at most: write it with smaller ones")
        chosen = reader.choose(self._schema.names, list(map(self._sample, self._schema)))
        self._chosen = {place: self._schema.names[place] for place in chosen.places}
        self._time = self._chosen[chosen.time]
        if reader.needs_survey:
            reader.survey(batch.column(0) for batch in file.iter_batches(_BATCH_ROWS, columns=[self._time]))
        if self._time in self._int96 and is_from_spark(self._keys) and reader.options.tz:
            reader.remarks.append("Spark writes INT96 times in UTC, so they were read as UTC.")

    @property
    def codec(self) -> str:
        return str(self._file.metadata.row_group(0).column(0).compression) if self.sizes else "SNAPPY"

    def added_schema(self, labeller: Labeller) -> Any:
        schema = in_arrow(labeller.no_labels()).schema
        names = column_names(schema.names, self._keys)
        if taken := set(names) & set(self._schema.names):
            raise InputError(f"it has a column {min(taken)} already: keep both with ", Arg("prefix", "eurex_"))
        return pa.schema(zip(names, schema.types, strict=True))

    def _sample(self, field: Any) -> list[str]:
        if pa.types.is_nested(field.type):
            return []
        head = next(self._file.iter_batches(SAMPLED, columns=[field.name]), None) if self.sizes else None
        return sample_of(self._with_zone(field.name, head.column(0) if head else pa.nulls(0, field.type)))

    def _with_zone(self, name: str, column: Any) -> Any:
        is_utc = name in self._int96 and is_from_spark(self._keys) and column.type.tz is None
        return column.cast(pa.timestamp(column.type.unit, "UTC")) if is_utc else column

    def cells(self, group: int) -> Iterator[Cells]:
        done, total = sum(self.sizes[:group]), sum(self.sizes)
        for batch in self._batches(group, list(self._chosen.values()), _BATCH_ROWS):
            columns = {place: self._with_zone(name, batch.column(name)) for place, name in self._chosen.items()}
            yield Cells(columns, partial(_row_text, done), (done := done + len(batch)) / total)

    def labels(self, labeller: Labeller, group: int, schema: Any) -> Iterator[Any]:
        for cells in self.cells(group):
            try:
                labels = labeller.label(cells.columns, cells.place)
            except TimeZoneError as error:
                is_int96 = error.code == NO_ZONE and self._time in self._int96
                advice = Message(
                    "; the column is INT96, which Spark and Hive write in UTC: then give ", Arg("tz", "UTC")
                )
                raise amended(error, after=advice if is_int96 else "") from None
            yield pa.RecordBatch.from_arrays(in_arrow(labels).columns, schema=schema)

    def check_other_columns(self, group: int) -> None:
        for name in set(self._schema.names) - set(self._chosen.values()):
            with suppress(pa.ArrowNotImplementedError):  # Other readers may know that encoding.
                deque(self._batches(group, [name], _BATCH_ROWS // 4), maxlen=0)

    def _batches(self, group: int, names: list[str], size: int) -> Iterator[Any]:
        rows = 0
        for batch in self._file.iter_batches(size, [group], names, use_threads=False):
            rows += len(batch)
            yield batch
        if rows != self.sizes[group]:
            raise ValueError(f"a row group should have {self.sizes[group]:,} rows, and has {rows:,}")

    def check_footer(self, footer: bytes, added: Any) -> None:
        """Raise unless Arrow, and pandas if it wrote the file, understand the new footer."""
        schema = pq.read_schema(BytesIO(b"PAR1" + footer))
        if schema.names != self._schema.names + added.names:
            raise ValueError("its schema contradicts itself")
        if b"pandas" in self._keys:
            with warnings.catch_warnings(), suppress(pa.ArrowNotImplementedError):
                warnings.simplefilter("ignore")
                schema.empty_table().to_pandas()


def _row_text(rows_before: int, row: int) -> str:
    return f"row {rows_before + row + 1}"


@contextmanager
def _blaming_damage() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, *thrift.DAMAGE) as error:
        if isinstance(error, InputError) or getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise  # Our own, or the system's, such as a disk that fails.
        cause = error if isinstance(error, ValueError | OSError | pa.ArrowException) else "its footer makes no sense"
        raise InputError(f"it is damaged, and cannot be read as Parquet: {str(cause).strip()}") from None


def _as_file(batches: list[Any], schema: Any, codec: str) -> BytesIO:
    file, table = BytesIO(), pa.Table.from_batches(batches, schema)
    pq.write_table(
        table, file, row_group_size=max(len(table), 1), compression=_CODECS.get(codec, codec), write_page_index=False
    )
    return file
