"""Tagging Parquet. The file's own bytes are copied, never decoded and written again, so nothing in them can change.

The new columns follow them, a row group at a time, and then a footer that names both.
"""

from collections.abc import Iterator
from io import BytesIO
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from eurex_sessions._errors import InputError
from eurex_sessions._labels.arrow_columns import SAMPLED, in_arrow, sample_of
from eurex_sessions._labels.labeller import Labeller
from eurex_sessions._tag.parquet_footer import Footer

_BATCH_ROWS, _BLOCK, _MOST_GROUP_ROWS = 1 << 18, 1 << 22, 1 << 26
_CODECS = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4", "LZO": "SNAPPY", "UNKNOWN": "SNAPPY"}


def tag_parquet(source: BinaryIO, target: BinaryIO, labeller: Labeller) -> Iterator[float]:
    try:
        # INT96 in nanoseconds would wrap a far date round into the range.
        file = pq.ParquetFile(source, buffer_size=1 << 16, pre_buffer=False, coerce_int96_timestamp_unit="us")
        names, metadata, footer = file.schema_arrow.names, file.metadata, Footer(source)
        sizes = [metadata.row_group(number).num_rows for number in range(metadata.num_row_groups)]
        if max(sizes, default=0) > _MOST_GROUP_ROWS:
            raise InputError(f"a row group may have {_MOST_GROUP_ROWS:,} rows at most: write it with smaller ones")
        labeller.choose(names, [_sample(file, field) for field in file.schema_arrow])
        schema = in_arrow(labeller.no_labels()).schema
        codec = metadata.row_group(0).column(0).compression if sizes else "SNAPPY"
        footer.add_schema(Footer(_as_file([], schema, codec)), schema)
        source.seek(0)
        for start in range(0, footer.start, _BLOCK):
            target.write(source.read(min(_BLOCK, footer.start - start)))
        written, done = footer.start, 0
        for number, size in enumerate(sizes):
            added = _as_file(list(_labelled(file, number, done, labeller)) if size else [], schema, codec)
            other = Footer(added)
            footer.add_chunks(number, other, written - len(b"PAR1"))
            written, done = written + target.write(added.getbuffer()[len(b"PAR1") : other.start]), done + size
            yield done / max(metadata.num_rows, 1)
        target.write(bytes(footer))
    except (pa.ArrowException, OSError) as error:
        if getattr(error, "errno", None):  # The system's own, such as a full disk.
            raise
        raise InputError(f"cannot read it as Parquet: {error}") from None


def _sample(file: Any, field: Any) -> list[str]:
    if pa.types.is_nested(field.type) or not file.metadata.num_row_groups:
        return sample_of(pa.nulls(0, field.type)) if pa.types.is_temporal(field.type) else []
    head = next(file.iter_batches(SAMPLED, columns=[field.name]), None)
    return sample_of(head.column(0) if head else pa.nulls(0, field.type))


def _labelled(file: Any, group: int, done: int, labeller: Labeller) -> Iterator[Any]:
    names = {place: file.schema_arrow.names[place] for place in labeller.chosen.places}
    for batch in file.iter_batches(_BATCH_ROWS, [group], list(names.values())):
        columns = {place: batch.column(name) for place, name in names.items()}
        yield in_arrow(labeller.label(columns, lambda row: f"row {done + row + 1}"))  # noqa: B023
        done += len(batch)


def _as_file(batches: list[Any], schema: Any, codec: str) -> BytesIO:
    file, table = BytesIO(), pa.Table.from_batches(batches, schema)
    pq.write_table(
        table, file, row_group_size=max(len(table), 1), compression=_CODECS.get(codec, codec), write_page_index=False
    )
    return file
