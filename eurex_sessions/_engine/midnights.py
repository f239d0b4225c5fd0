"""Noticing timestamps that are all midnights, and so probably stand for days."""

from collections.abc import Sequence

from eurex_sessions._engine.units import DAY, HOUR, Ints
from eurex_sessions._engine.zones import CHICAGO, FRANKFURT, NEW_YORK, Zone, zone

_USUAL_ZONES = ("UTC", FRANKFURT, "Europe/London", NEW_YORK, CHICAGO)


def zone_of_midnights(instants: Ints, clocks: Sequence[Zone] | None = None) -> Zone | None:
    """Return the first of these zones, or of the usual ones, in which every instant is midnight."""
    if clocks is None:
        if (instants[:100] % HOUR).any():
            return None
        clocks = list(map(zone, _USUAL_ZONES))
    parts = instants[:100], instants  # The first few rows mostly settle it.
    fitting = (one for one in clocks if not any(((part + one.offset_at(part)) % DAY).any() for part in parts))
    return next(fitting, None)
