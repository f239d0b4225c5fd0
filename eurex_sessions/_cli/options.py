"""Options that commands share, and what their values mean."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

import click

from eurex_sessions._boundary.instants import one_instant
from eurex_sessions._boundary.months import month_span
from eurex_sessions._boundary.one_instant import zone_of
from eurex_sessions._boundary.spans import day_span, days_in, is_length, moved
from eurex_sessions._catalog.catalog import BUILT_IN, RULES_VARIABLE, Catalog
from eurex_sessions._cli.output import tell
from eurex_sessions._engine.units import LAST_DAY, LAST_MONTH, month_of, month_text, one, to_date
from eurex_sessions._engine.zones import FRANKFURT, Zone, zone
from eurex_sessions._errors import InputError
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
    choices = click.Choice(["table", "csv", "json", *more], case_sensitive=False)
    return together(
        click.option("--format", "format_", type=choices, help="Default: by the output's name, else table."),
        output_option,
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
    option = next(param for param in click.get_current_context().command.params if param.name == "format_")
    choices, ending = getattr(option.type, "choices", ()), _ending(output)
    if format_ is None:
        refuse_other_endings(output, choices)
    return format_ or (ending if ending in choices else "table")


def refuse_other_endings(output: str | None, written: Sequence[str]) -> None:
    """A file must not be named for a format that it is not in."""
    if _ending(output) in _ENDINGS.difference(written):
        raise InputError(f"this command cannot write .{_ending(output)}: it writes {', '.join(written)}")


def _ending(output: str | None) -> str:
    return os.path.splitext(output or "")[1][1:].lower()


def rules_in_force() -> Catalog:
    """The options' files on top of the variable's, so that adding one never drops a desk's closures."""
    paths = click.get_current_context().meta.get("rules")
    return BUILT_IN.load().load(*paths) if paths else BUILT_IN.load()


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


def days_of(first: str | None, last: str | None, length: int) -> tuple[int, int]:
    """`last` may also be a length, such as P2W."""
    now = today()
    if last and is_length(last) and "/" not in last:
        low = days_in(first, now)[0] if first else now
        high = min(moved(low, last) - 1, LAST_DAY)
    else:
        low, high = _span(first, last, partial(days_in, today=now), now, length, LAST_DAY)
    return day_span(to_date(low), to_date(high))


def months_of(first: str | None, last: str | None) -> tuple[int, int]:
    """Counted from today it has a month more, as this month's contract may have expired."""
    low, high = _span(first, last, _months_in, int(month_of(one(today()))[0]), 12 if first else 13, LAST_MONTH)
    return month_span(month_text(low), month_text(high))


def _span(
    first: str | None, last: str | None, ends: Callable[[str], tuple[int, int]], now: int, length: int, limit: int
) -> tuple[int, int]:
    """Without an end, a span is the longer period given as its start, or else has this length."""
    low, own_end = ends(first) if first else (now, now)
    if not last:
        return low, own_end if own_end > low else min(low + length - 1, limit)
    own_start, high = ends(last)
    return own_start if not first and high < low else low, high


def today() -> int:
    return int(zone(FRANKFURT).days_of(instant(None, None)))


def _months_in(text: str) -> tuple[int, int]:
    return month_span(text, text)
