"""Finding each product's gaps in a table, a block of rows at a time."""

import numpy as np

from eurex_sessions._engine.coverage import Coverage
from eurex_sessions._engine.units import MISSING
from eurex_sessions._labels.row_reader import Cells, RowReader, naming_rows
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.gaps import Gaps, gaps_between, spans_of_days


class GapFinder:
    """Call `take` for each block, and then `gaps`. All of a product's rows count together, whatever their contract."""

    def __init__(self, reader: RowReader) -> None:
        self._reader, self._coverage = reader, Coverage()
        self._numbers: dict[str, int] = {}
        self._calendars: dict[str, ProductCalendar] = {}
        self.rows = self.left_out = 0

    def take(self, cells: Cells) -> None:
        with naming_rows(cells.place):
            rows, _ = self._reader.rows(cells.columns)
        numbers = np.array([self._number(item.calendar) if item else -1 for item in rows.instruments.items], np.int16)
        codes = numbers.take(rows.codes)
        if size := self._reader.options.bar_size:
            starts = rows.times - size * (self._reader.options.stamp == "end")
            ends = starts + size
        else:
            starts = rows.each(lambda calendar, days: spans_of_days(calendar, days)[0], MISSING)
            ends = rows.each(lambda calendar, days: spans_of_days(calendar, days)[1], MISSING)
        if not (kept := (codes >= 0) & (rows.times != MISSING)).all():
            codes, starts, ends = codes[kept], starts[kept], ends[kept]
        self.rows, self.left_out = self.rows + len(codes), self.left_out + len(kept) - len(codes)
        self._coverage.add(codes, starts, ends)

    def _number(self, calendar: ProductCalendar) -> int:
        self._calendars[calendar.id] = calendar
        return self._numbers.setdefault(calendar.id, len(self._numbers))

    def gaps(self) -> dict[str, Gaps]:
        """Return each product's gaps by its ID, in the order of the IDs."""
        calendars = list(self._calendars.values())
        found = {calendars[code].id: gaps_between(calendars[code], *spans) for code, *spans in self._coverage.by_code()}
        return dict(sorted(found.items()))
