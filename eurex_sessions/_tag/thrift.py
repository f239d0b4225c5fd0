"""Thrift's compact protocol without a schema, so that a Parquet footer is written back with every field that it had.

A struct is a dict from field number to (type, value), and a list is (type of its items, the items).
"""

from io import BytesIO
from typing import Any, TypeAlias

Struct: TypeAlias = dict[int, tuple[int, Any]]

TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT, UUID = *range(1, 11), 12, 13
_FIXED = {TRUE: 1, FALSE: 1, BYTE: 1, DOUBLE: 8, UUID: 16}  # In a list, a truth value takes a byte.
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


def read_struct(source: BytesIO) -> Struct:
    """Parse one struct. Damaged bytes raise one of DAMAGE."""
    fields, number = {}, 0
    while head := _take(source, 1)[0]:
        number, kind = number + (head >> 4) if head >> 4 else _read(source, I16), head & 15
        fields[number] = kind, None if kind in (TRUE, FALSE) else _read(source, kind)
    return fields


def _read(source: BytesIO, kind: int) -> Any:
    if kind in (I16, I32, I64):
        number = _read_count(source)
        return (number >> 1) ^ -(number & 1)
    if kind in (LIST, SET):
        head = _take(source, 1)[0]
        count = _read_count(source) if head >> 4 == 15 else head >> 4
        return head & 15, [_read(source, head & 15) for _ in range(count)]
    return (
        read_struct(source)
        if kind == STRUCT
        else _take(source, _read_count(source) if kind == BINARY else _FIXED[kind])
    )


def _take(source: BytesIO, size: int) -> bytes:
    if len(data := source.read(size)) < size:
        raise ValueError("it ends too soon")
    return data


def _read_count(source: BytesIO) -> int:
    number = shift = 0
    while (byte := _take(source, 1)[0]) > 127:
        number, shift = number | (byte & 127) << shift, shift + 7
    return number | byte << shift


def struct_bytes(fields: Struct) -> bytes:
    parts, last = [], 0
    for number, (kind, value) in sorted(fields.items()):
        parts.append(
            bytes([(number - last) << 4 | kind]) if 0 < number - last < 16 else bytes([kind]) + _bytes(I16, number)
        )
        parts.append(b"" if kind in (TRUE, FALSE) else _bytes(kind, value))
        last = number
    return b"".join([*parts, b"\0"])


def _bytes(kind: int, value: Any) -> bytes:
    if kind in (I16, I32, I64):
        return _count_bytes((value << 1) ^ (value >> 63))
    if kind in (LIST, SET):
        item_kind, items = value
        head = bytes([min(len(items), 15) << 4 | item_kind]) + (_count_bytes(len(items)) if len(items) >= 15 else b"")
        return head + b"".join(_bytes(item_kind, item) for item in items)
    return (
        struct_bytes(value) if kind == STRUCT else (_count_bytes(len(value)) if kind == BINARY else b"") + bytes(value)
    )


def _count_bytes(number: int) -> bytes:
    return bytes([number & 127 | 128]) + _count_bytes(number >> 7) if number > 127 else bytes([number])
