"""What a user says about a table that is to be labelled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eurex_sessions._errors import Arg, InputError, quoted
from eurex_sessions._parse.day import read_roll_days
from eurex_sessions._parse.day_part import parse_day_part, texts_of_parts
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, checked_zone
from eurex_sessions._parse.time_spellings import split_format
from eurex_sessions._product.gaps import read_row_size

_CHOICES = {"stamp": ("instant", "end", "day"), "unknown": ("stop", "keep"), "date_order": ("dmy", "mdy")}


@dataclass(frozen=True, kw_only=True)
class LabelOptions:
    product: Any
    product_column: str | None
    contract_column: str | None
    time_column: str | None
    date_column: str | None
    stamp: str | None
    unknown: str
    tz: Tz
    unit: Unit
    date_order: str | None
    time_format: str | None
    front_month: bool = False
    roll_days: int | None = None
    prefix: str = ""
    add: str | Sequence[str] = ()
    bar: Any = None
    during: str | Sequence[str] | None = None
    delimiter: str | None = None
    header_line: int | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                raise InputError(Arg(name), f" must be one of {', '.join(choices)}, not {quoted(value)}")
        checked_zone(self.tz, self.unit)
        if self.time_format:
            split_format(self.time_format)
        parse_day_part(texts_of_parts(self.during))
        if self.bar is not None and self.bar_size is None:
            object.__setattr__(self, "stamp", "day")

    @cached_property
    def bar_size(self) -> int | None:
        """The nanoseconds that a row covers. None if it is not a bar, or is a day."""
        return None if self.bar is None else read_row_size(self.bar, self.stamp, "bar")

    @property
    def rolls(self) -> int | None:
        """The days by which the front month rolls early, if it is wanted."""
        return read_roll_days(self.roll_days or 0) if self.front_month or self.roll_days is not None else None
