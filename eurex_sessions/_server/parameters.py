"""Each route's parameters, and parsing them from a query string into the arguments of its report."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from eurex_sessions._errors import SEARCH, Arg, InputError, TooLargeError, quoted
from eurex_sessions._parse.failures import UNITS
from eurex_sessions._reports import calendars, expiries, fires, products, status
from eurex_sessions._reports.arguments import KINDS_TO_ASK
from eurex_sessions._reports.report import CALENDAR_FORMATS, TABLE_FORMATS
from eurex_sessions._text.display import as_text

LONGEST_VALUE = 200
_FLAGS = {"": True, "true": True, "1": True, "false": False, "0": False}


class Parameter(NamedTuple):
    """A query parameter. `keyword` is the name of the report function's argument, where that differs."""

    name: str
    description: str
    type: Literal["text", "flag", "count"] = "text"
    choices: Sequence[str] = ()
    is_repeatable: bool = False
    is_required: bool = False
    keyword: str = ""


class Endpoint(NamedTuple):
    report: Callable[..., Any]
    summary: str
    parameters: Sequence[Parameter]


def _format(choices: Sequence[str]) -> Parameter:
    return Parameter("format", "Default: json.", choices=choices, keyword="format_")


def _calendar(usual_end: str, *own: Parameter) -> list[Parameter]:
    return [
        Parameter(
            "from",
            "The first day, a whole month or year, or words such as 'next week'. Default: today.",
            keyword="first",
        ),
        Parameter(
            "to", f"The last, included. Default: the end of that month or year, else {usual_end}.", keyword="last"
        ),
        *own,
        _PRODUCTS,
        _format(CALENDAR_FORMATS),
        Parameter("remind", "In iCalendar, a reminder this long before each event, such as 1d.", is_repeatable=True),
        _TZ,
        _AS_IF_LISTED,
        _FAMILY,
    ]


_PRODUCT = Parameter("product", "A product or group ID, an ISIN, or a broker's or vendor's symbol.", is_required=True)
_PRODUCTS = _PRODUCT._replace(is_repeatable=True, is_required=False, keyword="products")
_FAMILY = Parameter("family", "In place of product: a family, such as Bond futures.", is_repeatable=True)
_DURING = Parameter(
    "during", "Only a window, such as 09:00 - 17:30 CET, or phases, such as continuous.", is_repeatable=True
)
_AT = Parameter("at", "Such as 2026-03-09T21:30Z. Default: now.")
_TZ = Parameter("tz", "The zone of a time that has none, and of local times shown.")
_PHASE = Parameter("phase", "Ask about one phase, such as off_book.")
_CONTRACT = Parameter("contract", "Ask about one contract, such as 2026-03.")
_AS_IF_LISTED = Parameter("as-if-listed", "Apply the rules outside a product's life too.", "flag")
_KIND = Parameter("kind", "Which contracts. Default: monthly.", choices=KINDS_TO_ASK)
_BY = Parameter(
    "by",
    "By contract month or by last trading day. Default: month, but day for parts of months and for ics.",
    choices=("month", "day"),
)
_ROLL_DAYS = Parameter("roll-days", "Also list rolls, this many trading days before expiry.", "count")
_SCHEDULE = Parameter("schedule", "Such as: FESX close -5m on last trading day of month.", is_required=True)
_COUNT = Parameter("count", "How many. Default: 5.", "count")
_TEXT = Parameter("text", "Words to search for.", is_repeatable=True)
_GROUPS = Parameter("groups", "List groups, whose IDs work wherever a product's does.", "flag")
_TABLE = _format(TABLE_FORMATS)

ENDPOINTS = {
    "is-open": Endpoint(
        status.is_open, "Whether a product is open.", [_PRODUCT, _AT, _TZ, _PHASE, _CONTRACT, _AS_IF_LISTED, _DURING]
    ),
    "status": Endpoint(
        status.status,
        "Open or not, why, and what comes next.",
        [_PRODUCTS, _AT, _TZ, _TABLE, _AS_IF_LISTED, _FAMILY, _DURING],
    ),
    "sessions": Endpoint(
        calendars.sessions, "Each trading day's open, close and phases.", [*_calendar("two weeks on"), _DURING]
    ),
    "expiries": Endpoint(
        expiries.expiries, "Last trading, settlement and delivery days.", _calendar("twelve months on", _BY, _KIND)
    ),
    "holidays": Endpoint(
        calendars.holidays, "Weekdays without trading: which holiday, and whose.", _calendar("a year on")
    ),
    "agenda": Endpoint(
        calendars.agenda,
        "What is out of the ordinary in the coming days.",
        _calendar("two weeks on", _KIND, _ROLL_DAYS),
    ),
    "next": Endpoint(
        fires.next_fires, "The next fires of a schedule.", [_COUNT, _AT, _TABLE, _SCHEDULE, _TZ, _AS_IF_LISTED]
    ),
    "products": Endpoint(
        products.products, "Search by ID, name, family, group, ISIN or currency.", [_TEXT, _GROUPS, _TABLE]
    ),
}
METRICS_PARAMETERS = [
    Parameter(
        "product", "Each gets a gauge, under the name that it is given by.", is_repeatable=True, keyword="products"
    ),
    _PHASE,
    _FAMILY,
    _DURING,
]
LABEL_PARAMETERS = [
    Parameter("product", "The product of the rows that name none."),
    Parameter("stamp", "What a row's time is: an instant, its bar's end, or a day.", choices=("instant", "end", "day")),
    Parameter("bar", "Each row is a bar of this length, such as 30min, labelled by its first open instant."),
    _DURING,
    Parameter("add", "More labels, such as basis, reason or trading_days_left.", is_repeatable=True),
    Parameter("unknown", "At an unknown product: stop, or keep the row with null labels.", choices=("stop", "keep")),
    Parameter("front-month", "Add the front month too.", "flag"),
    Parameter("roll-days", "Roll the front month this many trading days early.", "count"),
    Parameter("prefix", "Put this before each label's name."),
    Parameter("tz", "The zone of times that have none."),
    Parameter("unit", "What Unix timestamps count.", choices=tuple(UNITS)),
    Parameter("date-order", "How to read 03/04/2026.", choices=("dmy", "mdy")),
    Parameter("time-format", "For another spelling of times, such as DD/MM/YY HH.mm."),
    _AS_IF_LISTED,
]
# The names that errors use for arguments, where a request has others.
_NAMES = {
    "first": "from",
    "last": "to",
    "id": "product",
    "time_column": "time",
    "product_column": "product",
    "contract_column": "contract",
}


def read_arguments(parameters: Sequence[Parameter], pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """Parse and check a query string's pairs, and return them as keyword arguments for the report."""
    known, arguments = {one.name: one for one in parameters}, dict[str, Any]()
    for written, text in pairs:
        if (parameter := known.get(written.replace("_", "-"))) is None:
            raise InputError(
                f"unknown parameter {quoted(written)}: use {', '.join(known)}",
                code="unknown_parameter",
                argument=written[:80],
            )
        keyword, value = _keyword(parameter), _value(parameter, text)
        if parameter.is_repeatable:
            arguments.setdefault(keyword, []).append(value)
        elif keyword in arguments:
            raise InputError(f"{parameter.name} is given twice, and takes one value", argument=parameter.name)
        else:
            arguments[keyword] = value
    for parameter in parameters:
        is_required = parameter.is_required or (parameter is _PRODUCTS and "family" not in arguments)
        if is_required and _keyword(parameter) not in arguments:
            raise InputError(
                f"the parameter {parameter.name} is missing", code="missing_parameter", argument=parameter.name
            )
    if "family" in arguments and "products" in arguments and _PRODUCTS in parameters:
        raise InputError("give product or family, not both", argument="family")
    return arguments


def as_parameter(argument: Arg) -> str:
    """Spell an argument as it is written in a URL: `tz=`, or `as-if-listed=true`."""
    if argument == SEARCH:
        return "/v1/products?text=TEXT"
    if argument.name.endswith("_column"):
        return f'each row a "{parameter_name(argument.name)}"'
    return f"{parameter_name(argument.name)}={as_text(argument.value)}"


def parameter_name(argument: str) -> str:
    return _NAMES.get(argument) or argument.removesuffix("_").replace("_", "-")


def _keyword(parameter: Parameter) -> str:
    return parameter.keyword or parameter.name.replace("-", "_")


def _value(parameter: Parameter, text: str) -> Any:
    name = parameter.name
    if len(text) > LONGEST_VALUE:
        raise TooLargeError(f"{name} has {len(text):,} characters, and the limit is {LONGEST_VALUE}", argument=name)
    value: Any = _with_plus(text) if " " in text and name in ("at", "tz", "schedule") else text
    expected = ""
    if parameter.type == "flag":
        value, expected = _FLAGS.get(text.lower()), "true or false"
    elif parameter.type == "count":
        value, expected = int(text) if re.fullmatch(r" *[+-]?[0-9]+ *", text) else None, "a whole number"
    elif parameter.choices:
        value, expected = (
            text.lower() if text.lower() in parameter.choices else None,
            f"one of {', '.join(parameter.choices)}",
        )
    if value is None:
        raise InputError(f"{name} must be {expected}, not {quoted(text)}", argument=name)
    return value


def _with_plus(value: str) -> str:
    """Restore the + of an offset, which URL decoding turns into a space unless it was written %2B."""
    return re.sub(r"^((?:\S+T[\d:.]+)?) (?=\d\d:?\d\d$)|(?<=\S ) (?=\d+ ?[dhms])", r"\1+", value)
