"""A block's time columns as instants, or as days."""

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._arrays.text_columns import as_texts, read_texts
from eurex_sessions._engine.units import DAY, END_INSTANT, FIRST_DAY, FIRST_INSTANT, HOUR, LAST_DAY, MISSING, Ints
from eurex_sessions._engine.zones import FRANKFURT, zone, zone_of_label
from eurex_sessions._labels.choosing import ChosenColumns
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import ParseFailure, not_midnight, outside
from eurex_sessions._parse.instant import zone_of
from eurex_sessions._parse.time_spellings import MIDNIGHT
from eurex_sessions._parse.time_text import TimeReader


class TimeColumnReader:
    """Takes Arrow arrays of any type. An order of day and month that one block settles holds for the next."""

    def __init__(self, options: LabelOptions, chosen: ChosenColumns) -> None:
        self._options, self.are_days = options, chosen.are_days or options.stamp == "day"
        self._reader = TimeReader(zone_of(options.tz), options.unit, options.date_order, options.time_format)
        self.midnights = -1 if self.are_days else 0  # How many times there were, while all have been at midnight.

    def read(self, times: Any, dates: Any) -> Ints:
        """MISSING for a blank."""
        times = decoded_column(times)
        try:
            if dates is None and self._is_typed(times.type):
                numbers = (
                    self._typed_days(times)
                    if self.are_days
                    else Instants(times, self._options.tz, self._options.unit, "time_column").values()
                )
            else:
                times = as_texts(times) if dates is None else _joined(as_texts(dates), as_texts(times))
                days = partial(self._reader.read_days, only_midnight=self._options.stamp != "day")
                numbers = read_texts(self._reader, days if self.are_days else self._reader.read, times)
            first, end = (FIRST_DAY, LAST_DAY + 1) if self.are_days else (FIRST_INSTANT, END_INSTANT)
            is_checked = dates is None and not self.are_days and self._is_typed(times.type)
            if not is_checked and (wrong := ((numbers < first) | (numbers >= end)) & (numbers != MISSING)).any():
                raise outside(None).at(int(wrong.argmax()))
        except ParseFailure as fault:
            text = (
                as_texts(times[fault.row : fault.row + 1]).view(pa.large_binary())[0].as_py().decode(errors="replace")
            )
            raise fault.error_for(text, "time_column", fault.row) from None
        if self.midnights >= 0:
            given = (part[part != MISSING] for part in (numbers[:100], numbers))
            self.midnights = (
                self.midnights + int((numbers != MISSING).sum()) if all(map(self._are_midnights, given)) else -1
            )
        return numbers

    def _are_midnights(self, instants: Ints) -> bool:
        clocks = filter(None, (zone("UTC"), zone(FRANKFURT), self._reader.zone))
        return not (instants % HOUR).any() and any(
            not ((instants + clock.offset_at(instants)) % DAY).any() for clock in clocks
        )

    def _is_typed(self, kind: Any) -> bool:
        is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
        return bool(
            pa.types.is_timestamp(kind)
            or (self.are_days and pa.types.is_date(kind))
            or (is_number and self._options.unit and not self.are_days)
        )

    def _typed_days(self, times: Any) -> Ints:
        """On the column's own clock, unless the request names one."""
        clock = getattr(times.type, "tz", None) and (self._reader.zone or zone_of_label(times.type.tz))
        walls = times.to_numpy(zero_copy_only=False)
        if clock:
            walls = walls + clock.offset_at(walls.astype("M8[ns]").view(np.int64)).view("m8[ns]").astype("m8[s]")
        days = walls.astype("M8[D]")
        if self._options.stamp != "day" and (timed := days < walls).any():
            raise not_midnight().at(int(timed.argmax()))
        return np.asarray(days.view(np.int64))


def _joined(dates: Any, times: Any) -> Any:
    space, nothing = (pa.scalar(text, pa.large_string()) for text in (" ", ""))
    if (pc.max(pc.binary_length(dates)).as_py() or 0) > len("YYYY-MM-DD"):
        dates = pc.replace_substring_regex(dates.view(pa.large_binary()), MIDNIGHT, "").view(pa.large_string())
    blank = pc.or_(pc.equal(dates, nothing), pc.equal(times, nothing))
    return pc.if_else(blank, nothing, pc.binary_join_element_wise(dates, times, space))
