"""Options that commands share, and what their values mean."""

import os
import re
import time
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from typing import Any, TypeVar

import click

from eurex_sessions._catalog.catalog import BUILT_IN, RULES_VARIABLE, Catalog
from eurex_sessions._cli.output import tell
from eurex_sessions._engine.units import SECOND
from eurex_sessions._engine.zones import FRANKFURT, Zone, zone
from eurex_sessions._errors import InputError
from eurex_sessions._parse.duration import read_duration
from eurex_sessions._parse.instant import one_instant, zone_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._text.display import counted

Command = TypeVar("Command", bound=Callable[..., Any])

_ENDINGS = {"json", "ics", "ical", "html", "htm", "parquet", "xls", "xlsx", "ods", "pdf", "xml", "gz", "zip", "zst"}


def _note_rules(context: click.Context, _: click.Parameter, paths: tuple[str, ...]) -> None:
    context.meta.setdefault("rules", []).extend(paths)


rules_option = click.option(
    "--rules",
    metavar="FILE",
    multiple=True,
    expose_value=False,
    callback=_note_rules,
    help=f"Load your own rules, or a product list; may be repeated. They go on top of {RULES_VARIABLE}.",
)
as_if_listed_option = click.option("--as-if-listed", is_flag=True, help="Apply the rules outside a product's life too.")
at_option = click.option("--at", metavar="TIME", help="Such as 2026-03-09T21:30Z. Default: now.")
tz_option = click.option("--tz", metavar="ZONE", help="The zone of a time that has none, and of local times shown.")
quiet_option = click.option("--quiet", "-q", is_flag=True, help="Print nothing but errors.")
output_option = click.option(
    "--output", "-o", metavar="FILE", help="Write to a file, which appears whole or not at all."
)


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def format_options(*more: str) -> Callable[[Command], Command]:
    choices = click.Choice(["table", "csv", "json", "xlsx", *more], case_sensitive=False)
    return together(
        click.option("--format", "format_", type=choices, help="Default: by the output's name, else table."),
        output_option,
    )


def _read_reminders(context: click.Context, _: click.Parameter, texts: tuple[str, ...]) -> list[timedelta]:
    in_iso = (re.sub(r"(?i)^(\d+) ?(d|w)(ays?|eeks?)?$", r"P\1\2", text) for text in texts)
    try:
        return sorted({timedelta(seconds=-(-read_duration(text, "it") // SECOND)) for text in in_iso}, reverse=True)
    except InputError:
        raise click.BadParameter("write a length up to a year, such as 15m, 2h or 1d") from None


remind_option = click.option(
    "--remind",
    metavar="LENGTH",
    multiple=True,
    callback=_read_reminders,
    help="In iCalendar, a reminder this long before each event, such as 1d; may be repeated.",
)


def span_options(what: str, start: str, end: str) -> Callable[[Command], Command]:
    longer = "month or year" if what == "DAY" else "year"
    return together(
        click.option(
            "--from",
            "first",
            metavar=what,
            help=f"The first {what.lower()}, a whole {longer}, or words such as 'next week'. Default: {start}.",
        ),
        click.option(
            "--to", "last", metavar=what, help=f"The last, included. Default: the end of that {longer}, else {end}."
        ),
    )


def chosen_format(format_: str | None, output: str | None) -> str:
    """A format that was asked for, or that the output file's ending names."""
    context = click.get_current_context()
    option = next(param for param in context.command.params if param.name == "format_")
    choices, ending = getattr(option.type, "choices", ()), _ending(output)
    if format_ is None:
        refuse_other_endings(output, choices)
    chosen = format_ or (ending if ending in choices else "table")
    if context.params.get("remind") and chosen != "ics":
        raise InputError("only an iCalendar file has reminders: add --format ics, or leave out --remind")
    return chosen


def refuse_other_endings(output: str | None, written: Sequence[str]) -> None:
    """A file must not be named for a format that it is not in."""
    if _ending(output) in _ENDINGS.difference(written):
        raise InputError(f"this command cannot write .{_ending(output)}: it writes {', '.join(written)}")


def _ending(output: str | None) -> str:
    return os.path.splitext(output or "")[1][1:].lower()


def rules_in_force() -> Catalog:
    """The options' files on top of the variable's, so that adding one never drops a desk's closures."""
    return click.get_current_context().find_object(Catalog) or BUILT_IN.load(*rules_paths())


def rules_paths() -> list[str]:
    return [
        *filter(None, os.environ.get(RULES_VARIABLE, "").split(os.pathsep)),
        *click.get_current_context().meta.get("rules", ()),
    ]


def catalog() -> Catalog:
    loaded = rules_in_force()
    if loaded.unplaced:
        tell(f"{counted(len(loaded.unplaced), 'row')} of the product list could not be placed; `check` says why.")
    return loaded


def products_of(ids: Iterable[str], as_if_listed: bool) -> list[Product]:
    loaded = catalog()
    return list({one.id: one for one in (loaded.product(id, as_if_listed=as_if_listed) for id in ids)}.values())


def instant(at: str | None, tz: str | None) -> int:
    return one_instant(time.time_ns(), tz, "ns") if at is None or at.lower() == "now" else one_instant(at, tz)


def local_zone(tz: str | None, product: Product | None = None) -> Zone:
    """The clock shown beside UTC: the one asked for, else the exchange's."""
    return zone_of(tz) or (calendar_of(product).zone if product else zone(FRANKFURT))
