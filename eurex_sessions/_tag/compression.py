"""Compressed files, read by what they hold and written by their name. All stream."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from typing import Any, BinaryIO

import pyarrow as pa

from eurex_sessions._errors import InputError

ENDINGS = (".gz", ".bz2", ".xz", ".zst", ".zip")
ZIP = b"PK\x03\x04"
_READERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"\x28\xb5\x2f\xfd": partial(pa.CompressedInputStream, compression="zstd"),
}


def unpacked(source: BinaryIO, start: bytes) -> Callable[[int], bytes]:
    """A function that reads the contents, given the file's first bytes."""
    is_bzip2_text = start.startswith(b"BZh") and start[4:7] not in (b"1AY", b"\x17rE")
    reader = next((reader for mark, reader in _READERS.items() if start.startswith(mark) and not is_bzip2_text), None)
    if not (reader or start.startswith(ZIP)):
        return source.read
    with _blaming_damage():
        stream = reader(source) if reader else _only_member(source)

    def read(size: int) -> bytes:
        with _blaming_damage():
            return bytes(stream.read(size))

    return read


def _only_member(source: BinaryIO) -> Any:
    archive = zipfile.ZipFile(source)
    names = [name for name in archive.namelist() if not name.endswith(("/", ".DS_Store")) and "__MACOSX" not in name]
    if len(names) != 1:
        raise InputError(f"the zip file holds {len(names)} files, not one: unpack it, and tag each")
    return archive.open(names[0])


@contextmanager
def _blaming_damage() -> Iterator[None]:
    try:
        yield
    except (
        OSError,
        EOFError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
        pa.ArrowException,
    ) as error:
        raise InputError(f"it cannot be unpacked: {error}") from None


@contextmanager
def packing(target: BinaryIO, name: str) -> Iterator[Any]:
    path = PurePath(name)
    match path.suffix.lower():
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
                archive.open(path.stem if "." in path.stem else f"{path.stem}.csv", "w", force_zip64=True) as stream,
            ):
                yield stream
            return
        case _:
            yield target
            return
    with stream:
        yield stream


class _Unclosed:
    """Arrow closes what it writes to, which may be standard output's or is closed later."""

    closed = False

    def __init__(self, target: BinaryIO) -> None:
        self.write, self.flush = target.write, target.flush

    def close(self) -> None:
        self.flush()
