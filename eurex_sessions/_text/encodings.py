"""Detecting the encoding of a user's file, and decoding it."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(head: bytes) -> str:
    """Detect a file's encoding from its first bytes: a byte order mark, UTF-16's zero bytes, else UTF-8 or cp1252."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) > min(len(head), 4096) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decoded(data: bytes) -> str:
    """Decode a whole file. Unless it is UTF-16 or UTF-32, any bytes that are not valid UTF-8 are read as cp1252."""
    encoding = encoding_of(data)
    if encoding.startswith(("utf-16", "utf-32")):
        return data.decode(encoding)
    text = data.decode("utf-8-sig", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda match: bytes([ord(match[0]) & 0xFF]).decode("cp1252", "replace"), text)
