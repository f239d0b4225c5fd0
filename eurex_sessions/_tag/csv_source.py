"""A CSV file as blocks of bytes, whatever its compression and encoding."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from eurex_sessions._errors import InputError
from eurex_sessions._tag.compression import Unpacked
from eurex_sessions._tag.other_formats import refuse_other_formats
from eurex_sessions._text.display import printable
from eurex_sessions._text.encodings import encoding_of

_BLOCK = 1 << 21
_MARK_LENGTHS = {"utf-8-sig": 3, "utf-16": 2, "utf-32": 4}


class CsvSource:
    """UTF-16 and UTF-32 are worked on as UTF-8. Other encodings keep ASCII's bytes, so they pass through as they are.

    `encoding` is that of the blocks.
    """

    def __init__(self, file: BinaryIO, compression: str = "") -> None:
        self._file, self._compression, self.can_rewind = file, compression, file.seekable()
        self._start = file.tell() if self.can_rewind else 0
        self._size = file.seek(0, os.SEEK_END) if self.can_rewind else 0
        self._open()
        name = encoding_of(self._head)
        self._mark = self._head[: _MARK_LENGTHS.get(name, 0)]
        if name in ("utf-16", "utf-32"):
            name += "-le" if self._head.startswith(codecs.BOM_UTF16_LE) else "-be"
        self._wide = name if name.endswith(("-le", "-be")) else None
        self.encoding = "cp1252" if name == "cp1252" else "utf-8"
        refuse_other_formats(self._head[len(self._mark) :])
        if self._wide:
            refuse_other_formats(self._head[len(self._mark) : 4096].decode(self._wide, "replace").encode())
        elif b"\0" in self._head[:4096]:
            raise InputError("it is not text, Parquet or a workbook, since it has NUL bytes: save it as CSV or Parquet")

    def _open(self) -> None:
        if self.can_rewind:
            self._file.seek(self._start)
        self._contents = Unpacked(self._file, self._compression)
        self._head, self.member, self._is_read = self._contents.read(_BLOCK), self._contents.member, False

    @property
    def share_read(self) -> float:
        return self._file.tell() / self._size if self._size else 1

    def blocks(self) -> Iterator[bytes]:
        """Yield the contents from their start. It can be called again if `can_rewind`."""
        if self._is_read:
            self._open()
        self._is_read, block = True, self._head[len(self._mark) :]
        decoder = codecs.getincrementaldecoder(self._wide)() if self._wide else None
        while block:
            following = self._contents.read(_BLOCK)
            try:
                yield decoder.decode(block, not following).encode() if decoder else block
            except UnicodeDecodeError:
                raise InputError(f"it starts as {self._wide} but is damaged further on") from None
            block = following

    def writer(self, file: BinaryIO) -> Callable[[Any], object]:
        """Return a function that writes blocks in the source's own encoding; or to a terminal, as safe text."""
        if file.isatty():
            return lambda data: file.writelines(
                printable(line).replace("\\t", "\t").encode() + b"\n"
                for line in re.split("\r\n?|\n", bytes(data).decode(self.encoding, "replace"))[:-1]
            )
        file.write(self._mark)
        if wide := self._wide:
            return lambda data: file.write(bytes(data).decode().encode(wide))
        return file.write
