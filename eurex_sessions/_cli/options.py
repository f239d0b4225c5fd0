"""Options that commands share, and what their values mean."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from eurex_sessions._catalog.catalog import BUILT_IN, RULES_VARIABLE, Catalog
from eurex_sessions._cli.output import tell
from eurex_sessions._errors import InputError, quoted
from eurex_sessions._reports.arguments import remarks_on
from eurex_sessions._reports.report import TABLE_FORMATS

Command = TypeVar("Command", bound=Callable[..., Any])

_ENDINGS = {"json", "ics", "ical", "html", "htm", "parquet", "xls", "xlsx", "ods", "pdf", "xml", "gz", "zip", "zst"}
_ENDINGS |= {"jsonl", "ndjson", "feather", "arrow", "orc", "avro", "h5", "pkl", "tar", "tgz", "7z"}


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
during_option = click.option(
    "--during",
    metavar="PART",
    multiple=True,
    help="Only a window, such as '09:00 - 17:30 CET', or phases, such as continuous; may be repeated.",
)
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


products_options = together(
    click.argument("products", nargs=-1),
    click.option("--all", "every", is_flag=True, help="In place of PRODUCTS: all that are listed at the time."),
    click.option(
        "--family", metavar="NAME", multiple=True, help="In place of PRODUCTS: a family, such as 'Bond futures'."
    ),
)


def format_options(*more: str) -> Callable[[Command], Command]:
    choices = click.Choice([*TABLE_FORMATS, *more], case_sensitive=False)
    return together(
        click.option("--format", "format_", type=choices, help="Default: by the output's name, else table."),
        output_option,
    )


remind_option = click.option(
    "--remind",
    metavar="LENGTH",
    multiple=True,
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
    """Return the format from --format, else the one that the output file's extension names, else "table"."""
    context = click.get_current_context()
    option = next(param for param in context.command.params if param.name == "format_")
    choices, ending = getattr(option.type, "choices", ()), _ending(output)
    if format_ is None:
        refuse_other_endings(output, choices)
    return format_ or (ending if ending in choices else "table")


def refuse_other_endings(output: str | None, written: Sequence[str]) -> None:
    """Raise InputError if the output's extension names a format that is not among those `written`."""
    if _ending(output) in _ENDINGS.difference(written):
        raise InputError(f"this command cannot write .{_ending(output)}: it writes {', '.join(written)}")


def refuse_to_replace(output: str | None, read: Sequence[str | Path], option: str) -> None:
    """Raise InputError if an output names a file that is being read, and would not hold what that file does."""
    if output not in (None, "-") and Path(str(output)).expanduser().resolve() in [
        Path(one).expanduser().resolve() for one in read
    ]:
        raise InputError(f"{quoted(output)} is being read, and what it holds would be lost: give {option} another name")


def _ending(output: str | None) -> str:
    return os.path.splitext(output or "")[1][1:].lower()


def rules_in_force() -> Catalog:
    """Load the files in the environment variable, then those of --rules.

    Both are loaded, so that adding a file with --rules never drops the closures that a desk has set.
    """
    return BUILT_IN.load(*rules_paths())


def rules_paths() -> list[str]:
    return [
        *filter(None, os.environ.get(RULES_VARIABLE, "").split(os.pathsep)),
        *click.get_current_context().meta.get("rules", ()),
    ]


def catalog() -> Catalog:
    loaded = rules_in_force()
    for remark in remarks_on(loaded):
        tell(remark)
    return loaded
