"""A route's parameters, which are its command's options and arguments."""

import re
from collections.abc import Iterable
from functools import cache
from typing import TypeAlias

import click

from eurex_sessions._cli.app import cli
from eurex_sessions._errors import InputError, TooLargeError, quoted

COMMANDS = ("is-open", "status", "sessions", "expiries", "holidays", "agenda", "next", "products")
Query: TypeAlias = dict[str, list[str]]

# A new option is not served until it is named here, so that none can bring a file in.
_SERVED = (
    "product",
    "schedule",
    "text",
    "at",
    "tz",
    "from",
    "to",
    "phase",
    "contract",
    "kind",
    "by",
    "count",
    "roll-days",
    "remind",
    "format",
    "as-if-listed",
    "groups",
)
_FLAGS = {"": True, "true": True, "1": True, "false": False, "0": False}
LONGEST_VALUE = 200


METRICS_PARAMETERS: dict[str, click.Parameter] = {
    "product": click.Option(
        ["--product"], multiple=True, help="Each gets a gauge, under the name that it is given by."
    ),
    "phase": click.Option(["--phase"], help="Ask about one phase, such as off_book."),
}


def command_of(name: str) -> click.Command:
    return cli.get_command(click.Context(cli), name)


@cache
def parameters_of(command: str) -> dict[str, click.Parameter]:
    named = {
        max(one.opts, key=len).lstrip("-").replace("products", "product"): one for one in command_of(command).params
    }
    return {name: one for name, one in named.items() if name in _SERVED}


def is_repeatable(parameter: click.Parameter) -> bool:
    return parameter.multiple or parameter.nargs < 0


def is_flag(parameter: click.Parameter) -> bool:
    return isinstance(parameter, click.Option) and parameter.is_flag


def read_query(known: dict[str, click.Parameter], pairs: Iterable[tuple[str, str]]) -> Query:
    """A flag is present only if it is set."""
    query: Query = {}
    for written, value in pairs:
        name = written.replace("_", "-")
        if name not in known:
            raise InputError(f"unknown parameter {quoted(written)}: use {', '.join(known)}")
        if len(value) > LONGEST_VALUE:
            raise TooLargeError(f"{name} has {len(value):,} characters, and the limit is {LONGEST_VALUE}")
        if name in query and not is_repeatable(known[name]):
            raise InputError(f"{name} is given twice, and takes one value")
        if is_flag(known[name]) and value.lower() not in _FLAGS:
            raise InputError(f"{name} must be true or false, not {quoted(value)}")
        if not is_flag(known[name]) or _FLAGS[value.lower()]:
            query.setdefault(name, []).append(
                _with_plus(value) if " " in value and name in ("at", "tz", "schedule") else value
            )
    for name, parameter in known.items():
        if parameter.required and name not in query:
            raise InputError(f"the parameter {name} is missing")
    return query


def _with_plus(value: str) -> str:
    """An address turns the + of an offset into a space, unless it is written %2B."""
    return re.sub(r"^((?:\S+T[\d:.]+)?) (?=\d\d:?\d\d$)|(?<=\S ) (?=\d+[dhms])", r"\1+", value)


def value_of(query: Query, name: str) -> str | None:
    return query[name][0] if name in query else None


def arguments_of(command: str, query: Query) -> list[str]:
    """No value can become an option: each is joined to its own, or stands after --."""
    options, others = ["--format=json"], []
    for name, values in query.items():
        parameter = parameters_of(command)[name]
        if isinstance(parameter, click.Argument):
            others += values
        else:
            options += [f"--{name}" if is_flag(parameter) else f"--{name}={value}" for value in values]
    return [command, *options, "--", *others]
