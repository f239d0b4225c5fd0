"""Finding a CSV file's delimiter and header, below whatever title it has."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._labels.column_kinds import SAMPLED, fits_format, names_a_time
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.csv_table import split_rows
from eurex_sessions._parse.time_spellings import fitting_unit, holds, is_blank
from eurex_sessions._text.column_names import column_key

_DELIMITERS = ",;\t|"
_HEADER_WITHIN, _MOST_HEADER_ROWS = 40, 4


@dataclass(frozen=True)
class Header:
    """A header of `rows` rows, which starts after `lines_before` lines. `samples` has each column's first cells.

    In a file without a header, `rows` is 0 and the columns are named 1, 2 and so on.
    """

    delimiter: str
    lines_before: int
    names: list[str]
    samples: list[list[str]]
    rows: int = 1


def find_header(lines: list[str], options: LabelOptions) -> Header:
    named = "\t" if options.delimiter in ("tab", "\\t") else options.delimiter
    if named is not None and (len(named) != 1 or not named.isascii() or named in '"\r\n'):
        raise InputError(f"--delimiter is one character, such as ; or tab, not {quoted(named)}")
    wanted = {
        column_key(name)
        for name in (options.time_column, options.date_column, options.product_column, options.contract_column)
        if name
    }
    best: tuple[tuple[int, ...], Header] | None = None
    for delimiter in named or _DELIMITERS:
        rows = _rows(lines, delimiter)
        for place, (before, cells) in enumerate(rows[: None if options.header_line else _HEADER_WITHIN]):
            if options.header_line:
                if before + 1 != options.header_line:
                    continue
            elif options.header_line is None and place == 0 and _is_written_by_pandas(rows, options):
                return _header(delimiter, rows, 0, options)
            elif any(holds(cell) in ("instant", "time") for cell in cells) or all(map(holds, filter(None, cells))):
                continue
            score = _score(cells, [row for _, row in rows[place + 1 :]], wanted)
            if best is None or score > best[0]:
                best = score, _header(delimiter, rows, place, options)
    if best is not None and options.header_line != 0 and not _is_a_row(lines, best[1], options):
        return best[1]
    if header := _without_names(lines, named, options):
        return header
    raise InputError("neither a header nor a row with a time was found: name the header's line with --header-line")


def _header(delimiter: str, rows: list[tuple[int, list[str]]], place: int, options: LabelOptions) -> Header:
    """Return the header that has this row, with any further rows of it, such as pandas' levels or a row of units."""
    names, first, end = rows[place][1], place, place + 1

    def adjoins(row: int) -> bool:
        """Return whether a row is a line of words, as wide as the header and directly below the row before it."""
        pair = rows[row - 1], rows[row]
        is_words = not any(holds(cell) or re.match(r"\d", cell) for cell in rows[row][1])
        return is_words and pair[1][0] == pair[0][0] + 1 and len(pair[0][1]) == len(pair[1][1]) > 1

    if not any(names[1:]) and not options.header_line:  # pandas puts the index's name on a row below the others.
        while first and adjoins(first):
            first -= 1
        names = [names[0], *rows[first][1][1:]]
    below = end
    while below < min(len(rows), end + _MOST_HEADER_ROWS) and adjoins(below):
        below += 1
    timed = [column for column, cell in enumerate(rows[below][1]) if _is_time(cell, options)] if rows[below:] else []
    # A row whose time is blank is data, so the header's last row has a word where the time stands.
    while below > end and all(is_blank(cell) for column, cell in enumerate(rows[below - 1][1]) if column in timed):
        below -= 1
    samples = [[row[column] for _, row in rows[below:] if column < len(row)] for column in range(len(names))]
    return Header(delimiter, rows[first][0], names, samples, below - first)


def _is_written_by_pandas(rows: list[tuple[int, list[str]]], options: LabelOptions) -> bool:
    """Return whether the first row is an unnamed index of times, then columns named by dates or by their places."""
    (_, (index, *names)), (_, below) = rows[0], rows[min(1, len(rows) - 1)]
    if index or not names or len(below) != len(names) + 1 or not _is_time(below[0], options):
        return False
    are_dates = all(
        _is_time(name, options) and not _is_time(cell, options) for name, cell in zip(names, below[1:], strict=True)
    )
    return are_dates or names == list(map(str, range(len(names))))


def _without_names(lines: list[str], named: str | None, options: LabelOptions) -> Header | None:
    """By the delimiter that gives the first row with a time the most cells."""
    found = []
    for delimiter in named or _DELIMITERS:
        rows = _rows(lines, delimiter)
        timed = [
            place
            for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN])
            if any(_is_time(cell, options) for cell in cells)
        ]
        if rows and (timed or options.header_line == 0):
            width = len(rows[timed[0] if timed else 0][1])
            rows = rows[next(place for place, (_, cells) in enumerate(rows) if len(cells) == width) :]
            samples = [[cells[column] for _, cells in rows if column < len(cells)] for column in range(width)]
            found.append(Header(delimiter, rows[0][0], [str(number + 1) for number in range(width)], samples, 0))
    return max(found, key=lambda header: len(header.names), default=None)


def _is_time(cell: str, options: LabelOptions) -> bool:
    if options.time_format:
        return fits_format(options.time_format, cell)
    return holds(cell) in ("instant", "time", "date") or bool(fitting_unit(cell))


def _score(cells: list[str], below: list[list[str]], wanted: set[str]) -> tuple[int, ...]:
    """A header is as wide as the rows below, which hold times, and it is fuller than a title."""
    keys = [column_key(cell) for cell in cells]
    usual = Counter(map(len, below)).most_common(1)[0][0] if below else len(cells)
    return (
        wanted <= set(keys),
        any(holds(cell) for row in below[:_HEADER_WITHIN] for cell in row),
        len(cells) > 1 or usual == 1,
        any(map(names_a_time, cells)) and len(cells) > usual // 2,
        usual == len(cells),
        sum(1 for cell in cells if cell and not holds(cell)),
    )


def _is_a_row(lines: list[str], header: Header, options: LabelOptions) -> bool:
    """In a file without a header, neither a row with an empty time nor one that is not split may pass for one."""
    parts = [*header.names, *(part.strip() for name in header.names for part in re.split(f"[{_DELIMITERS}]", name))]
    if any(holds(part) == "instant" for part in parts):
        return True
    if any(_is_time(part, options) for part in parts) and not any(map(names_a_time, parts)):
        columns = zip(header.names, header.samples, strict=True)
        return len(header.names) == 1 or any(
            _is_time(name, options) and (not cells or _is_time(cells[0], options)) for name, cells in columns
        )
    if options.header_line:
        return False
    above = [cells for _, cells in _rows(lines[: header.lines_before], header.delimiter)]
    is_alone = not any(header.samples)  # Such as a footer below rows that have no header.
    timed = any(
        (is_alone or len(cells) == len(header.names)) and any(_is_time(cell, options) for cell in cells)
        for cells in above
    )
    return timed and not any(map(names_a_time, header.names))


def _rows(lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """Return the first rows that are not empty, each with the number of lines before it."""
    rows: list[tuple[int, list[str]]] = []
    with suppress(InputError):  # The rows before a fault are sample enough. Reading the whole file will report it.
        rows.extend(islice(split_rows(lines, delimiter, first_line=0), SAMPLED))
    return rows
