"""`next`, `due` and `wait`."""

from typing import Any

import click

from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell, write, write_report
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._parse.duration import duration_words, read_grace
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._reports.arguments import instant_at, local_zone
from eurex_sessions._reports.fires import fires_after, next_fires
from eurex_sessions._reports.for_people import stamp
from eurex_sessions._schedule.schedule import fire_after, fire_due
from eurex_sessions._schedulers import guard, timer_dates, waiting
from eurex_sessions._text.display import as_text

schedule_options = options.together(
    click.argument("schedule"), options.tz_option, options.as_if_listed_option, options.rules_option
)


@click.command("next")
@click.option("-n", "--count", type=int, default=5, help="How many. Default: 5.")
@options.at_option
@options.format_options()
@schedule_options
def next_(format_: str | None, output: str | None, **arguments: Any) -> None:
    """The next fires of a schedule, such as "FCEU close -5m"."""
    write_report(next_fires(options.catalog(), **arguments), options.chosen_format(format_, output), output)


@click.command()
@click.option("--grace", metavar="LENGTH", help="Ask instead whether a fire has come within this long, such as 5m.")
@click.option("--once", metavar="FILE", help="Claim the fire in this file, so that only one caller is told it is due.")
@click.option("--wait", is_flag=True, help="Return at the fire itself, not at the top of its minute.")
@click.option("--timer", hidden=True)  # The fingerprint in a service that `timer --run` wrote.
@options.at_option
@options.quiet_option
@schedule_options
def due(
    schedule: str,
    grace: str | None,
    once: str | None,
    wait: bool,
    timer: str | None,
    at: str | None,
    tz: str | None,
    quiet: bool,
    as_if_listed: bool,
) -> int:
    """Whether a fire falls in this minute. Exit 0 if so, 1 if not, and 255 on any error."""
    now = to_datetime(instant_at(at, tz))  # Before the rules load, which takes time.
    made = options.catalog().schedule(schedule, as_if_listed=as_if_listed)
    if timer and timer_dates.is_stale(made, timer) and not fire_due(made, now, timer_dates.STILL_ON_TIME):
        raise timer_dates.stale_error(made)
    fire = guard.due(made, now, grace=grace, once=once, wait=wait)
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
    now, limit = instant_at(None, tz), None if grace is None else read_grace(grace)
    made = options.catalog().schedule(schedule, as_if_listed=as_if_listed)
    [fire] = fires_after(made, now, 1)
    if not quiet:
        until = stamp(fire, local_zone(tz, made.product))
        tell(f"Waiting {duration_words(aware_nanoseconds(fire) - now)}, until {until}.")
    fire = waiting.wait(made, after=to_datetime(now), grace=limit)
    if not quiet:
        write([as_text(fire)])
