"""`next`."""

from datetime import datetime

from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import AS_IF_LISTED, Arg, InputError, Message, ScheduleError
from eurex_sessions._parse.duration import duration_words
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._reports.arguments import instant_at, local_zone
from eurex_sessions._reports.for_people import clocks, table
from eurex_sessions._reports.report import Report
from eurex_sessions._schedule.schedule import Schedule, bases_of_fires, fire_after
from eurex_sessions._text.display import as_text
from eurex_sessions._vocabulary import Basis

_MOST_FIRES = 1_000_000


def next_fires(
    catalog: Catalog,
    schedule: str,
    count: int = 5,
    at: str | None = None,
    tz: str | None = None,
    as_if_listed: bool = False,
) -> Report:
    if not 1 <= count <= _MOST_FIRES:
        raise InputError(Arg("count"), f" must be from 1 to {_MOST_FIRES:,}, not {count}")
    made, now = catalog.schedule(schedule, as_if_listed=as_if_listed), instant_at(at, tz)
    fires, local = fires_after(made, now, count), local_zone(tz, made.product)
    bases = bases_of_fires(made, fires)
    rows = [{"schedule": made.text, "fire": fire, "basis": basis} for fire, basis in zip(fires, bases, strict=True)]

    def cells(fire: datetime, basis: Basis) -> tuple[object, ...]:
        return fire.date(), *clocks(fire, local, fire.date()), duration_words(aware_nanoseconds(fire) - now), basis

    def lines() -> list[str]:
        return table(["day", "UTC", local.place, "in", "basis"], map(cells, fires, bases))

    return Report("next", list(rows[0]), rows, lines, (), tz)


def fires_after(schedule: Schedule, after: int, count: int) -> list[datetime]:
    """Return up to `count` fires. It is an error if there is none."""
    fires = [to_datetime(after)]
    while len(fires) <= count and (fire := fire_after(schedule, fires[-1])):
        fires.append(fire)
    if len(fires) == 1:
        hint = Message("; ", AS_IF_LISTED) if schedule.product.last_day and not schedule.product.as_if_listed else ""
        raise ScheduleError(f"{schedule} has no fire after {as_text(fires[0].replace(microsecond=0))}", hint)
    return fires[1:]
