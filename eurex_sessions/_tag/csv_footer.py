"""Telling a footer, such as a total or a vendor's notice, from rows whose time is wrong."""

import re

import pyarrow as pa

from eurex_sessions._parse.time_spellings import holds
from eurex_sessions._tag.csv_records import Records

_MOST_LINES = 20


def footer_start(records: Records, time_column: int, header_rows: int) -> int:
    """Where the footer starts among the bytes; their end if there is none.

    Its lines follow a row with a time. None starts with a digit or has one first in the time column. Each has few
    cells, too many, or says that it is a sum.
    """
    times, first = records.cells(time_column).view(pa.large_binary()), len(records)
    width = records.widths[0]
    for row in range(len(records) - 1, max(len(records) - _MOST_LINES - 2, header_rows - 1), -1):
        time = times[row].as_py().decode("latin-1")
        end = records.starts[row + 1] if row + 1 < len(records) else records.size
        line = records.data[records.starts[row] : end].decode("latin-1").strip(records.padding)
        filled = sum(bool(cell.strip(records.padding)) for cell in line.split(records.padding[-1]))
        is_sum = re.match(r"(?i)(grand )?(total|sum|summe|gesamt|end of|count)\b", line)
        is_data = holds(time) or time[:1].isdigit() or line[:1].isdigit()
        if line and not is_data and (is_sum or records.widths[row] != width or (filled == 1 and " " in line)):
            first = row
        elif line:
            return int(records.starts[first]) if first < len(records) else records.size
    return records.size
