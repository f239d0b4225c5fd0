"""Time zones as tables of transitions, from the tzdata package and never from the system."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache, cached_property, lru_cache
from itertools import repeat
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import tzdata
from numpy.typing import NDArray

from eurex_sessions._engine.cache import TableOwner, cached_table
from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.timeline import Edges, Steps
from eurex_sessions._engine.units import DAY, MINUTE, MISSING, WIDE_FIRST_DAY, WIDE_LAST_DAY, Ints
from eurex_sessions._errors import TimeZoneError, did_you_mean, quoted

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
SEASONS = {"EST": ("ET", "Etc/GMT+5"), "EDT": ("ET", "Etc/GMT+4"), "CDT": ("CT", "Etc/GMT+5")}
_TZDATA = Path(tzdata.__file__).parent
_PROBE_MINUTES = 2**13  # Under six days. Zones change on a whole minute, and none does twice in so short a time.
_SEASON_MINUTES = 2**16  # The exchanges' own clocks keep each season for longer than these 46 days.


class Zone(TableOwner):
    """Converts whole arrays between UTC and one wall clock."""

    def __init__(self, info: tzinfo) -> None:
        self.info = info

    @property
    def place(self) -> str:
        name = str(self.info)
        return "Frankfurt" if name == FRANKFURT else name.rpartition("/")[2].replace("_", " ")

    @cached_property
    def _table(self) -> tuple[Ints, Ints]:
        """The instants at which the UTC offset changes; and the offset before each of them and after the last."""
        step = _SEASON_MINUTES if getattr(self.info, "key", "") in (FRANKFURT, NEW_YORK, CHICAGO) else _PROBE_MINUTES
        probes = np.arange(WIDE_FIRST_DAY * 1440, WIDE_LAST_DAY * 1440 + step, step)
        offsets = self._ask(probes)
        before = np.flatnonzero(offsets[1:] != offsets[:-1])
        low = probes[before]
        while step := step // 2:  # Bisect for all the changes at once.
            low += step * (self._ask(low + step) == offsets[before])
        offsets = np.append(offsets[0], offsets[before + 1]).astype("m8[us]").astype(np.int64)
        return (low + 1) * MINUTE, offsets * 1000

    def _ask(self, minutes: Ints) -> NDArray[np.object_]:
        moments = map(datetime.fromtimestamp, (minutes * 60).tolist(), repeat(self.info))
        return np.fromiter(map(datetime.utcoffset, moments), object, len(minutes))

    def offset_at(self, instants: Ints) -> Ints:
        changes, offsets = self._table
        return offsets[changes.searchsorted(instants, "right")]

    def to_utc(self, walls: Ints) -> Ints:
        """Convert wall times to UTC. A skipped one moves forward, and a repeated one means its first occurrence."""
        changes, offsets = self._table
        settled = changes + np.maximum(offsets[:-1], offsets[1:])
        return walls - offsets[settled.searchsorted(walls, "right")]

    @cached_table
    def offsets(self) -> Steps:
        """The offset by instant."""
        changes, offsets = self._table
        return Steps(Edges(changes), offsets)

    @cached_table
    def wall_offsets(self) -> Steps:
        """The offset by wall time; MISSING where that is skipped or repeated."""
        changes, offsets = self._table
        values = np.full(2 * len(offsets) - 1, MISSING)
        values[::2] = offsets
        return Steps(Edges(np.sort(np.concatenate([changes + offsets[:-1], changes + offsets[1:]]))), values)

    def to_utc_in_order(self, walls: Ints) -> Ints:
        """As `to_utc`, but a skipped wall time is the moment of the change, so it never overtakes a later one."""
        instants = self.to_utc(walls)
        return np.where(
            instants + self.offset_at(instants) == walls, instants, self.offsets.changes.last_edge.at(instants)
        )

    def days_of(self, instants: IntOrArray) -> IntOrArray:
        return (instants + self.offsets.at(instants)) // DAY


def zone_word(name: str) -> str:
    """Return the word that rules and schedules use for an IANA zone: CET, ET, CT, or else the name itself."""
    return {FRANKFURT: "CET", NEW_YORK: "ET", CHICAGO: "CT"}.get(name, name)


def zone_name(text: str) -> str:
    """The IANA name for one of Eurex's abbreviations, or for an IANA name in any letter case."""
    key = text.strip().upper()
    if key in SEASONS:
        wall, fixed = SEASONS[key]
        raise TimeZoneError(
            f"{key} holds for part of the year: write {wall} for the wall clock, or {fixed} for all year"
        )
    if name := _ALIASES.get(key) or _iana_names().get(key):
        return name
    hint = did_you_mean(text, _iana_names().values(), "use CET, ET, CT, UTC or an IANA name such as Europe/London")
    raise TimeZoneError(f"unknown time zone {quoted(text)}: {hint}")


@lru_cache(maxsize=256)
def zone(text: str) -> Zone:
    """Return the Zone for a name, or for a fixed offset such as +01:00."""
    if match := re.fullmatch(r"(?:UTC)?([+-])(\d\d?)(?::?([0-5]\d))?", text.strip(), re.I):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0)) * int(f"{match[1]}1")
        if abs(offset) <= timedelta(hours=18):
            return Zone(timezone(offset))
    return _zone(zone_name(text))


def zone_of_label(text: str) -> Zone:
    """Return the Zone for the label of a timestamp. Unlike `zone`, it accepts EST, EDT and CDT, as fixed offsets."""
    return zone(SEASONS[text.upper()][1] if text.upper() in SEASONS else text)


@cache
def _zone(name: str) -> Zone:
    with (_TZDATA / "zoneinfo" / name).open("rb") as file:
        return Zone(ZoneInfo.from_file(file, key=name))


@cache
def _iana_names() -> dict[str, str]:
    return {name.upper(): name for name in (_TZDATA / "zones").read_text(encoding="ascii").split()}
