"""A block's time columns as instants, or as days."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eurex_sessions._arrays.columns import decoded_column
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._arrays.text_columns import as_texts, read_texts
from eurex_sessions._engine.midnights import zone_of_midnights
from eurex_sessions._engine.units import END_INSTANT, FIRST_DAY, FIRST_INSTANT, LAST_DAY, MISSING, Ints
from eurex_sessions._engine.zones import Zone, zone_of_label, zone_word
from eurex_sessions._errors import Arg, InputError, quoted, warn
from eurex_sessions._labels.arrow_columns import durations_as_times
from eurex_sessions._labels.bare_times import longest_number, with_colons
from eurex_sessions._labels.choosing import ChosenColumns
from eurex_sessions._labels.column_kinds import SAMPLED
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import ParseFailure, not_midnight, outside
from eurex_sessions._parse.instant import zone_of
from eurex_sessions._parse.time_of_day import CLOCK_SPELLINGS, clock_width
from eurex_sessions._parse.time_spellings import MIDNIGHT
from eurex_sessions._parse.time_text import TimeReader


class TimeColumnReader:
    """Reads Arrow arrays of any type, a block at a time. What one block shows also holds for the next."""

    def __init__(self, options: LabelOptions, chosen: ChosenColumns) -> None:
        self._options, self._chosen, self.are_days = options, chosen, chosen.are_days or options.stamp == "day"
        self._reader = TimeReader(zone_of(options.tz), options.unit, options.date_order, options.time_format)
        self.clock_digits = 0  # Of times of day that are bare numbers, once it is known.
        self._midnight_zone: Zone | None = None
        self._midnights = 0  # How many times there have been, while all were midnights there; after that, -1.

    def survey(self, blocks: Iterable[Any]) -> None:
        """Find how many digits the bare times of day have, from the whole column."""
        longest = 0
        for cells in blocks:
            if (longest := max(longest, longest_number(as_texts(cells)))) > 4:
                break  # They have seconds. A later row with milliseconds too would be refused.
        if 0 < longest < 3:
            raise InputError(
                f"the times of day in {quoted(self._chosen.time_names[-1])} have at most two digits, so they could be "
                "hours or minutes: write them as 22:30",
                argument="time_column",
            )
        self.clock_digits = clock_width(longest)

    def read(self, times: Any, dates: Any) -> Ints:
        """Return each row's instant or day, or MISSING for a blank."""
        times = decoded_column(times)
        try:
            is_typed = dates is None and self._is_typed(times.type)
            if not is_typed:
                times = as_texts(times) if dates is None else _joined(as_texts(dates), self._times_of_day(times))
            numbers = self._days(times, is_typed) if self.are_days else self._instants(times, is_typed)
        except ParseFailure as failure:
            cell = as_texts(times[failure.row : failure.row + 1]).view(pa.large_binary())[0].as_py()
            raise failure.error_for(cell.decode(errors="replace"), "time_column", failure.row) from None
        if self._midnights >= 0:
            self._watch_for_midnights(times, is_typed, numbers)
        return numbers

    def _times_of_day(self, times: Any) -> Any:
        texts = as_texts(durations_as_times(times) if pa.types.is_duration(times.type) else times)
        if not self._chosen.has_bare_times:
            return texts
        if not self.clock_digits:
            self.survey([texts])
        if longest_number(texts) > self.clock_digits:
            raise InputError(
                f"the first times of day were read as {CLOCK_SPELLINGS[self.clock_digits]}, but later ones have more "
                "digits: give all of them the same number of digits, or name the file instead of using a pipe",
                argument="time_column",
            )
        return with_colons(texts, self.clock_digits)

    def _is_typed(self, kind: Any) -> bool:
        is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
        return bool(
            pa.types.is_timestamp(kind)
            or (self.are_days and pa.types.is_date(kind))
            or (is_number and self._options.unit and not self.are_days)
        )

    def _instants(self, times: Any, is_typed: bool) -> Ints:
        if is_typed:
            return Instants(times, self._options.tz, self._options.unit, "time_column").values()
        return _in_range(read_texts(self._reader, self._reader.read, times), FIRST_INSTANT, END_INSTANT)

    def _days(self, times: Any, is_typed: bool) -> Ints:
        """A time's day is that on its own clock, unless the options name a zone."""
        only_midnight = self._options.stamp != "day"
        if not is_typed:
            days = read_texts(self._reader, partial(self._reader.read_days, only_midnight=only_midnight), times)
            return _in_range(days, FIRST_DAY, LAST_DAY + 1)
        clock = getattr(times.type, "tz", None) and (self._reader.zone or zone_of_label(times.type.tz))
        walls = times.to_numpy(zero_copy_only=False)
        if clock:
            walls = walls + clock.offset_at(walls.astype("M8[ns]").view(np.int64)).view("m8[ns]").astype("m8[s]")
        days = walls.astype("M8[D]")
        if only_midnight and (timed := days < walls).any():
            raise not_midnight().at(int(timed.argmax()))
        return _in_range(days.view(np.int64), FIRST_DAY, LAST_DAY + 1)

    def _watch_for_midnights(self, times: Any, is_typed: bool, numbers: Ints) -> None:
        if self.are_days:
            self._midnights = -1
            if self._options.stamp == "day" and self._reader.zone is None:
                self._warn_if_days_are_early(times[:SAMPLED], is_typed, numbers[:SAMPLED])
        elif len(instants := numbers if numbers.min(initial=0) != MISSING else numbers[numbers != MISSING]):
            own, has_zones = (
                self._reader.zone,
                times.type.tz if hasattr(times.type, "tz") else not self._reader.used_zone,
            )
            found = zone_of_midnights(instants, [one for one in (self._midnight_zone or own,) if one])
            self._midnight_zone = found or (zone_of_midnights(instants) if has_zones and not self._midnights else None)
            self._midnights = self._midnights + len(instants) if self._midnight_zone else -1

    def _warn_if_days_are_early(self, times: Any, is_typed: bool, days: Ints) -> None:
        """Midnight in Frankfurt, written in UTC, has the date of the day before."""
        try:
            instants = self._instants(times, is_typed)[days != MISSING]
        except (InputError, ParseFailure):  # They are plain dates.
            return
        if (clock := zone_of_midnights(instants)) and (clock.days_of(instants) != days[days != MISSING]).any():
            word = zone_word(str(clock.info))
            warn(
                f"every time is midnight in {word}, on another day than is written: for those days add ",
                Arg("tz", word),
            )

    def warn_of_midnights(self) -> None:
        if self._midnights > 1 and self._midnight_zone:
            word = zone_word(str(self._midnight_zone.info))
            warn(
                f"every time is midnight in {word}: if the rows are days, give ",
                Arg("stamp", "day"),
                " and ",
                Arg("tz", word),
            )


def _in_range(numbers: Ints, first: int, end: int) -> Ints:
    if (wrong := ((numbers < first) | (numbers >= end)) & (numbers != MISSING)).any():
        raise outside(None).at(int(wrong.argmax()))
    return numbers


def _joined(dates: Any, times: Any) -> Any:
    """Return each row's date and time of day as one text, which is empty if either is blank."""
    space, nothing = (pa.scalar(text, pa.large_string()) for text in (" ", ""))
    if (pc.max(pc.binary_length(dates)).as_py() or 0) > len("YYYY-MM-DD"):
        dates = pc.replace_substring_regex(dates.view(pa.large_binary()), MIDNIGHT, "").view(pa.large_string())
    blank = pc.or_(pc.equal(dates, nothing), pc.equal(times, nothing))
    return pc.if_else(blank, nothing, pc.binary_join_element_wise(dates, times, space))
