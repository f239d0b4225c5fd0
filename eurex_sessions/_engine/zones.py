"""Time zones as tables of transitions, from the tzdata package and never from the system."""

from datetime import datetime, tzinfo
from functools import cache, cached_property
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import tzdata

from eurex_sessions._engine.units import SECOND, WIDE_FIRST_DAY, WIDE_LAST_DAY, Bools, Ints
from eurex_sessions._errors import TimeZoneError, did_you_mean, shown

FRANKFURT, NEW_YORK, CHICAGO = "Europe/Berlin", "America/New_York", "America/Chicago"
WINTER_NAMES, SUMMER_NAMES = ("CET", "MEZ"), ("CEST", "MESZ")
_ALIASES = {
    **dict.fromkeys((*WINTER_NAMES, *SUMMER_NAMES, "CE(S)T", "ME(S)Z", "FRANKFURT"), FRANKFURT),
    "ET": NEW_YORK,
    "CT": CHICAGO,
    "UTC": "UTC",
    "Z": "UTC",
    **{name.upper(): name for name in (FRANKFURT, NEW_YORK, CHICAGO)},
}
_TZDATA = Path(tzdata.__file__).parent
_PROBE_SECONDS = 5 * 86400  # No zone has changed its offset twice within six days since 1998.


class Zone:
    """Converts whole arrays between UTC and one wall clock."""

    def __init__(self, info: tzinfo) -> None:
        self.info = info

    @cached_property
    def _table(self) -> tuple[Ints, Ints]:
        """The instants of change, and the offset before each and after the last."""

        def offset(second: int) -> float:
            shift = datetime.fromtimestamp(second, self.info).utcoffset()
            return shift.total_seconds() if shift else 0

        first, last = WIDE_FIRST_DAY * 86400, WIDE_LAST_DAY * 86400
        changes, offsets = [], [offset(first)]
        for high in range(first, last, _PROBE_SECONDS):
            if (found := offset(high)) != offsets[-1]:
                low = high - _PROBE_SECONDS
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (low, middle) if offset(middle) == found else (middle, high)
                changes.append(high)
                offsets.append(found)
        return np.array(changes, np.int64) * SECOND, np.array(offsets, np.int64) * SECOND

    def offset_at(self, instants: Ints) -> Ints:
        changes, offsets = self._table
        return offsets[changes.searchsorted(instants, "right")]

    def to_utc(self, walls: Ints) -> Ints:
        """A skipped wall time moves forward, and a repeated one means its first occurrence."""
        changes, offsets = self._table
        settled = changes + np.maximum(offsets[:-1], offsets[1:])
        return walls - offsets[settled.searchsorted(walls, "right")]

    def is_unclear(self, walls: Ints) -> Bools:
        """Which wall times are skipped or repeated."""
        changes, offsets = self._table
        edges = np.sort(np.concatenate([changes + offsets[:-1], changes + offsets[1:]]))
        return (edges.searchsorted(walls, "right") & 1).astype(bool)


def zone_name(text: str) -> str:
    """The IANA name for one of Eurex's abbreviations, or for an IANA name in any letter case."""
    key = text.strip().upper()
    if name := _ALIASES.get(key) or _iana_names().get(key):
        return name
    hint = did_you_mean(text, _iana_names().values(), "use CET, ET, CT, UTC or an IANA name such as Europe/London")
    raise TimeZoneError(f"unknown time zone {shown(text)}: {hint}")


def zone(text: str) -> Zone:
    return _zone(zone_name(text))


@cache
def _zone(name: str) -> Zone:
    with (_TZDATA / "zoneinfo" / name).open("rb") as file:
        return Zone(ZoneInfo.from_file(file, key=name))


@cache
def _iana_names() -> dict[str, str]:
    return {name.upper(): name for name in (_TZDATA / "zones").read_text(encoding="ascii").split()}
