"""A Parquet file's footer, to which columns are added. Field numbers are those of parquet.thrift."""

from collections.abc import Callable
from io import BytesIO
from typing import Any, BinaryIO

from eurex_sessions._errors import InputError
from eurex_sessions._tag import thrift

_SCHEMA, _ROW_GROUPS, _KEY_VALUES, _COLUMN_ORDERS, _ENCRYPTION = 2, 4, 5, 7, 8
_CHILDREN = 5  # Of a schema's root.
_COLUMNS, _SIZES = 1, (2, 6)  # Of a row group.
_CHUNK_OFFSET, _CHUNK_METADATA, _PAGE_OFFSETS = 2, 3, (9, 10, 11)


class Footer:
    """`start` is where it begins, and so how many bytes of data come before it."""

    def __init__(self, file: BinaryIO) -> None:
        end = file.seek(-8, 2)
        length, mark = int.from_bytes(file.read(4), "little"), file.read(4)
        if mark != b"PAR1" or length > end:
            raise ValueError("it has no footer at its end, so it may have been cut off")
        self.start = file.seek(end - length)
        self._fields = thrift.read_struct(BytesIO(file.read(end - self.start)))
        if _ENCRYPTION in self._fields:
            raise InputError("it has encrypted columns, and its signed footer cannot be added to")

    def _list(self, number: int) -> list[Any]:
        return list[Any]() if number not in self._fields else self._fields[number][1][1]

    def add_schema(self, other: "Footer", update: Callable[[bytes, bytes], bytes]) -> None:
        """Add the columns of a file that has only the new ones. `update` returns a metadata key's new value."""
        root, added = self._list(_SCHEMA)[0], other._list(_SCHEMA)[1:]
        _increase(root, _CHILDREN, len(added))
        self._list(_SCHEMA).extend(added)
        self._list(_COLUMN_ORDERS).extend(other._list(_COLUMN_ORDERS))
        for pair in self._list(_KEY_VALUES):
            if 2 in pair:
                pair[2] = thrift.BINARY, update(pair[1][1], pair[2][1])

    def add_chunks(self, number: int, other: "Footer", shift: int) -> None:
        """To one row group, from a file of one row group whose bytes now lie `shift` further on."""
        group, [added] = self._list(_ROW_GROUPS)[number], other._list(_ROW_GROUPS)
        for chunk in added[_COLUMNS][1][1]:
            _increase(chunk, _CHUNK_OFFSET, shift)
            for field in _PAGE_OFFSETS:
                _increase(chunk[_CHUNK_METADATA][1], field, shift)
            group[_COLUMNS][1][1].append(chunk)
        for field in _SIZES:
            _increase(group, field, added[field][1])

    def __bytes__(self) -> bytes:
        body = thrift.struct_bytes(self._fields)
        return body + len(body).to_bytes(4, "little") + b"PAR1"


def _increase(fields: thrift.Struct, number: int, by: int) -> None:
    """An offset of zero means none."""
    if fields.get(number, (0, 0))[1]:
        fields[number] = fields[number][0], fields[number][1] + by
