"""`next`, `due` and `wait`."""

from datetime import datetime

import click

from eurex_sessions._cli import options
from eurex_sessions._cli.output import clocks, stamp, table, tell, write, write_rows
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import ScheduleError
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.duration import duration_words, read_grace
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._schedule.schedule import Schedule, bases_of_fires, fire_after
from eurex_sessions._schedulers import guard, waiting
from eurex_sessions._text.display import as_text
from eurex_sessions._vocabulary import Basis

schedule_options = options.together(
    click.argument("schedule"), options.tz_option, options.as_if_listed_option, options.rules_option
)


@click.command("next")
@click.option("-n", "--count", type=click.IntRange(1, 1_000_000), default=5, help="How many. Default: 5.")
@options.at_option
@options.format_options()
@schedule_options
def next_fires(
    schedule: str,
    count: int,
    at: str | None,
    tz: str | None,
    as_if_listed: bool,
    format_: str | None,
    output: str | None,
) -> None:
    """The next fires of a schedule, such as "FCEU close -5m"."""
    made, now = options.catalog().schedule(schedule, as_if_listed=as_if_listed), options.instant(at, tz)
    fires, local = fires_after(made, now, count), options.local_zone(tz, made.product)
    bases = bases_of_fires(made, fires)
    rows: list[Row] = [
        {"schedule": made.text, "fire": fire, "basis": basis} for fire, basis in zip(fires, bases, strict=True)
    ]

    def cells(fire: datetime, basis: Basis) -> tuple[object, ...]:
        times = clocks(fire, local, fire.date())
        return fire.date(), *times, duration_words(aware_nanoseconds(fire) - now), basis

    def lines() -> list[str]:
        return table(["day", "UTC", local.place, "in", "basis"], map(cells, fires, bases))

    write_rows(options.chosen_format(format_, output), output, list(rows[0]), rows, lines)


@click.command()
@click.option("--grace", metavar="LENGTH", help="Ask instead whether a fire has come within this long, such as 5m.")
@options.at_option
@options.quiet_option
@schedule_options
def due(schedule: str, grace: str | None, at: str | None, tz: str | None, quiet: bool, as_if_listed: bool) -> int:
    """Whether a fire falls in this minute. Exit 0 if so, 1 if not, and 255 on any error."""
    now = to_datetime(options.instant(at, tz))  # Before the rules load, which takes time.
    made = options.catalog().schedule(schedule, as_if_listed=as_if_listed)
    fire = guard.due(made, now, grace=grace)
    if not quiet:
        write(["due" if fire else "not due"])
        if not (fire or fire_after(made, now)):
            tell("This schedule has had its last fire.")
    return 0 if fire else 1


@click.command()
@click.option("--grace", metavar="LENGTH", help="After a suspend, skip a fire that is later than this, such as 5m.")
@options.quiet_option
@schedule_options
def wait(schedule: str, grace: str | None, tz: str | None, quiet: bool, as_if_listed: bool) -> None:
    """Block until the next fire, and print it."""
    now, limit = options.instant(None, tz), None if grace is None else read_grace(grace)
    made = options.catalog().schedule(schedule, as_if_listed=as_if_listed)
    [fire] = fires_after(made, now, 1)
    if not quiet:
        until = stamp(fire, options.local_zone(tz, made.product))
        tell(f"Waiting {duration_words(aware_nanoseconds(fire) - now)}, until {until}.")
    fire = waiting.wait(made, after=to_datetime(now), grace=limit)
    if not quiet:
        write([as_text(fire)])


def fires_after(schedule: Schedule, after: int, count: int) -> list[datetime]:
    fires = [to_datetime(after)]
    while len(fires) <= count and (fire := fire_after(schedule, fires[-1])):
        fires.append(fire)
    if len(fires) == 1:
        ended = (
            "; --as-if-listed applies its rules anyway"
            if schedule.product.last_day and not schedule.product.as_if_listed
            else ""
        )
        raise ScheduleError(f"{schedule} has no fire after {as_text(fires[0].replace(microsecond=0))}{ended}")
    return fires[1:]
