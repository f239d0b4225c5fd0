"""Replacing a file that belongs to a larger table."""

from contextlib import suppress
from pathlib import Path

from eurex_sessions._errors import InputError, quoted


def refuse_managed_file(output: str) -> None:
    """Refuse to replace a file whose size and columns a table's log records, since the table would stop reading."""
    path = Path(output).expanduser().resolve()
    for folder in path.parents if path.is_file() and path.suffix.lower() == ".parquet" else ():
        is_iceberg = path.is_relative_to(folder / "data") and any(folder.glob("metadata/*.metadata.json"))
        logs = {"Delta": (folder / "_delta_log").is_dir(), "Hudi": (folder / ".hoodie").is_dir(), "Iceberg": is_iceberg}
        for name in (name for name, is_found in logs.items() if is_found):
            raise InputError(
                f"{quoted(output)} belongs to a {name} table, whose log records each file: name an --output outside it"
            )


def remove_stale_checksum(output: str) -> None:
    """Spark and Hadoop refuse a file that differs from its `.NAME.crc`, and read one that has none."""
    path = Path(output).expanduser().resolve()
    checksum = path.with_name(f".{path.name}.crc")
    with suppress(OSError):
        if checksum.read_bytes().startswith(b"crc\0"):
            checksum.unlink()
