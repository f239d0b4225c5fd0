"""Compressed files, which are read by their content and written by their name. All stream.

Python's own readers of bzip2 and xz stop quietly at bytes that they do not understand, so the streams are joined here.
"""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, BinaryIO

import pyarrow as pa

from eurex_sessions._errors import InputError

ENDINGS = (".gz", ".bz2", ".xz", ".zst", ".zip")
ZIP = b"PK\x03\x04"
_MARKS = {
    ".gz": rb"\x1f\x8b",
    ".bz2": rb"BZh[1-9](1AY|\x17rE)",
    ".xz": rb"\xfd7zXZ",
    ".zst": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # The second is a frame that readers skip.
    ".zip": rb"PK\x03\x04|PK\x05\x06",
}
_PIECE = 1 << 16


def compression_of(start: bytes) -> str:
    """Return the ending of the format that these first bytes show, or no text if they show none."""
    return next((ending for ending, mark in _MARKS.items() if re.match(mark, start)), "")


class Unpacked:
    """A file's contents. Reading raises an InputError if any byte of the file is damaged or left over."""

    def __init__(self, source: BinaryIO, compression: str) -> None:
        self.member = ""  # Its name in a zip file.
        self._compression = compression
        self._stream: Any = source
        with self._blaming_damage():
            if compression == ".zip":
                self._stream = _only_member(source)
                self.member = self._stream.name
            elif compression == ".zst":
                self._stream = pa.CompressedInputStream(_Unclosed(source), "zstd")
            elif compression:
                self._stream = io.BufferedReader(_Streams(source, compression))

    def read(self, size: int) -> bytes:
        with self._blaming_damage():
            return bytes(self._stream.read(size))

    @contextmanager
    def _blaming_damage(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Each library has its own errors, and zipfile has many.
            if isinstance(error, InputError) or not self._compression:
                raise
            raise InputError(f"it is damaged, and cannot be unpacked: {error}") from None


class _Streams(io.RawIOBase):
    """One compressed stream after another, to the file's last byte."""

    def __init__(self, source: BinaryIO, compression: str) -> None:
        self._source, self._is_xz = source, compression == ".xz"
        self._new: Callable[[], Any] = {".gz": _Gunzip, ".bz2": bz2.BZ2Decompressor, ".xz": lzma.LZMADecompressor}[
            compression
        ]
        self._stream: Any = self._new()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            data = b""
            if self._stream.eof:
                if not (data := self._next_stream()):
                    return 0
            elif self._stream.needs_input and not (data := self._source.read(_PIECE)):
                raise EOFError("it ends too soon")
            if unpacked := self._stream.decompress(data, len(buffer)):
                buffer[: len(unpacked)] = unpacked
                return len(unpacked)

    def _next_stream(self) -> bytes:
        """Return the first bytes of the next stream, if there is one. xz allows zeros before it, four at a time."""
        data: bytes = self._stream.unused_data or self._source.read(_PIECE)
        zeros = 0
        while self._is_xz and data.startswith(b"\0"):
            rest = data.lstrip(b"\0")
            zeros, data = zeros + len(data) - len(rest), rest or self._source.read(_PIECE)
        if zeros % 4:
            raise EOFError("there are stray bytes after a stream")
        self._stream = self._new() if data else _ENDED
        return data


class _Gunzip:
    """zlib's decompressor, with the interface of bzip2's and xz's."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(31)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, most: int) -> bytes:
        unpacked = self._zlib.decompress(self._zlib.unconsumed_tail + data, most)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = not self._zlib.unconsumed_tail and len(unpacked) < most
        return unpacked


_ENDED = SimpleNamespace(eof=True, unused_data=b"")


def _only_member(source: BinaryIO) -> Any:
    archive = zipfile.ZipFile(source)
    names = [name for name in archive.namelist() if not name.endswith(("/", ".DS_Store")) and "__MACOSX" not in name]
    if len(names) != 1:
        raise InputError(f"the zip file holds {len(names)} files, not one: unpack it, and tag each")
    # zipfile finds an archive from the file's end, and would pass over another archive before it or bytes after it.
    source.seek(-22 - len(archive.comment), io.SEEK_END)
    if source.read(4) != b"PK\x05\x06" or min(member.header_offset for member in archive.infolist()):
        raise zipfile.BadZipFile("there are other bytes before or after the archive")
    if archive.getinfo(names[0]).flag_bits & 1:
        raise InputError("the zip file has a password: unpack it, and tag the file in it")
    return archive.open(names[0])


@contextmanager
def packing(target: BinaryIO, compression: str, member: str) -> Iterator[Any]:
    """Yield a file that writes to `target`, compressed if `compression` is one of ENDINGS."""
    match compression:
        case ".gz":
            stream: Any = gzip.GzipFile("", "wb", 4, target, mtime=0)
        case ".bz2":
            stream = bz2.BZ2File(target, "wb")
        case ".xz":
            stream = lzma.LZMAFile(target, "wb", preset=1)  # noqa: SIM115
        case ".zst":
            stream = pa.CompressedOutputStream(_Unclosed(target), "zstd")
        case ".zip":
            with (
                zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive,
                archive.open(member, "w", force_zip64=True) as stream,
            ):
                yield stream
            return
        case _:
            yield target
            return
    with stream:
        yield stream


class _Unclosed:
    """A file that stays open when Arrow closes it."""

    closed = False

    def __init__(self, file: BinaryIO) -> None:
        self.read, self.write, self.close = file.read, file.write, file.flush
        self.flush = file.flush
