"""Every error that the package raises on purpose."""

import warnings
from collections.abc import Callable, Iterable
from inspect import currentframe
from typing import NamedTuple, TypeAlias, TypeVar

__all__ = [
    "DelistedProductError",
    "Error",
    "InputError",
    "InputTypeError",
    "InputWarning",
    "MissingExtraError",
    "NoContractError",
    "NoSessionError",
    "OutOfRangeError",
    "RulesError",
    "ScheduleError",
    "TimeZoneError",
    "TooLargeError",
    "UnknownHoursError",
    "UnknownProductError",
    "UnknownRuleError",
    "WindowError",
]


class Arg(NamedTuple):
    """An argument that a message mentions, perhaps with a value. Each front end spells it in its own way."""

    name: str
    value: object = None


SEARCH = Arg("search")  # Not an argument, but each front end has its own way to search for products.
SEARCH_COMMAND = "`eurex-sessions products TEXT`"
Part: TypeAlias = "str | Arg | Message"
Position: TypeAlias = int | tuple[int, ...]


def in_python(argument: Arg) -> str:
    """Spell an argument as a Python caller writes it: `tz=`, or `stamp="day"`."""
    name, value = argument
    if argument == SEARCH:
        return SEARCH_COMMAND
    return f"{name}=" + ("" if value is None else f'"{value}"' if isinstance(value, str) else str(value))


class Message:
    """Text for a user, kept in parts so that the arguments in it can be spelt for Python, a shell or HTTP."""

    def __init__(self, *parts: Part) -> None:
        self._parts = parts

    def worded(self, spell: Callable[[Arg], str]) -> str:
        """Return the text, with each argument spelt by `spell`."""
        return "".join(
            spell(part) if isinstance(part, Arg) else part.worded(spell) if isinstance(part, Message) else str(part)
            for part in self._parts
        )

    def __str__(self) -> str:
        return self.worded(in_python)


class Error(Message, Exception):
    """The base class of this package's errors. Each also derives from the built-in exception that fits it.

    Attributes:
        code: A stable name for the kind of error, such as `unknown_product`.
        argument: The name of the argument whose value is wrong, or None if no single one is.
        row: The position of the wrong value in a column, from 0, or None for a single value. It is a tuple for an
            array of several dimensions.
    """

    code = "error"
    argument: str | None = None
    row: Position | None = None
    _is_located = False

    def __init__(
        self, *parts: Part, code: str | None = None, argument: str | None = None, row: Position | None = None
    ) -> None:
        Message.__init__(self, *parts)
        subject = parts[0].name if parts and isinstance(parts[0], Arg) else None
        self.code, self.argument, self.row = code or self.code, argument or subject, row
        self.args = (str(self),)

    def worded(self, spell: Callable[[Arg], str]) -> str:
        """Return the message, with each argument that it mentions spelt by `spell`."""
        position = "" if self.row is None or self._is_located else f" (at position {self.row})"
        return super().worded(spell) + position


E = TypeVar("E", bound=Error)


def amended(
    error: E, *, before: Part = "", after: Part = "", argument: str | None = None, row: Position | None = None
) -> E:
    """Add what a caller knows to an error, and return it. An argument that it already names is kept."""
    error._parts = (before, *error._parts, after)
    error.argument, error.row = error.argument or argument, error.row if row is None else row
    error.args = (str(error),)
    return error


def located(error: E, place: str) -> E:
    """Name an error's row by its place in a file, such as `line 7`, instead of its position. Return the error."""
    error._is_located = True
    return amended(error, before=f"{place}: ")


AS_IF_LISTED = Message(Arg("as_if_listed", True), " applies the rules anyway")


class InputError(Error, ValueError):
    """A value cannot be parsed, or makes no sense where it was given. It is also a ValueError.

    Its `code`, `argument` and `row` say what is wrong and where: see `Error`.
    """

    code = "invalid_value"


class InputTypeError(InputError, TypeError):
    """A value has the wrong type, such as a day for an instant, or a number without a unit. It is also a TypeError."""

    code = "wrong_type"


class TimeZoneError(InputError):
    """A time has no zone, the zone is unknown, or the clocks skipped or repeated that wall time."""

    code = "time_zone"


class OutOfRangeError(InputError):
    """A day, month or instant is outside 2000 to 2099, or outside the product's life where that is required."""

    code = "out_of_range"


class WindowError(InputError):
    """The text of a window is malformed or ambiguous."""

    code = "invalid_window"


class ScheduleError(InputError):
    """The text of a schedule is malformed, or the schedule can never fire."""

    code = "invalid_schedule"


class TooLargeError(InputError):
    """The result would be too large, such as more than 10 million bars or 50 million fires at once."""

    code = "too_large"


class NoSessionError(InputError):
    """The product does not trade on that day."""

    code = "no_session"


class NoContractError(InputError):
    """The product never lists that contract."""

    code = "no_contract"


class UnknownRuleError(NoContractError):
    """No source gives the day on which that contract ends, or which contracts are listed."""

    code = "unknown_rule"


class UnknownHoursError(InputError):
    """No source gives the hours of that phase, or the time of the daily settlement price."""

    code = "unknown_hours"


class RulesError(InputError):
    """A rules file cannot be read, or contradicts itself."""

    code = "invalid_rules"


class UnknownProductError(InputError, KeyError):
    """The catalog has no such product or group. It is also a KeyError."""

    code = "unknown_product"


class DelistedProductError(UnknownProductError):
    """The product was delisted on a date that is not known, so it can be used only with `as_if_listed=True`."""

    code = "delisted_product"


class MissingExtraError(Error, ImportError):
    """An adapter was imported without its scheduler, or `serve` was run without its server.

    It is also an ImportError. The message names the extra to install.
    """

    code = "missing_extra"

    @classmethod
    def of(cls, extra: str, needs: str) -> "MissingExtraError":
        """The error for one optional extra."""
        return cls(f"eurex_sessions.{extra} needs {needs}: install the extra, eurex-sessions[{extra}]")


class InputWarning(Message, UserWarning):
    """A warning that a value was accepted, but perhaps not as it was meant, or that a result is incomplete."""

    def __init__(self, *parts: Part) -> None:
        super().__init__(*parts)
        self.args = (str(self),)


def warn(*parts: Part) -> None:
    """Issue an InputWarning that points at the first caller outside the package."""
    level, frame = 1, currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("eurex_sessions."):
        level, frame = level + 1, frame.f_back
    warnings.warn(InputWarning(*parts), stacklevel=level)


def quoted(value: object) -> str:
    """A user's value as a message quotes it: short, with control characters escaped."""
    text = repr(str(value)) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 80 else f"{text[:76]}...{text[-1]}"


def did_you_mean(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A hint naming the choice nearest to a mistyped word, or `otherwise` if none is near."""
    from difflib import SequenceMatcher

    typed = word.casefold()[:80]

    def nearness(choice: str) -> float:
        folded = choice.casefold()
        swapped_letters = sorted(folded) == sorted(typed)
        return SequenceMatcher(None, typed, folded).ratio() + 0.5 * swapped_letters + 0.1 * typed.startswith(folded)

    best = max(choices, key=nearness, default=None)
    return f"did you mean {best}?" if best is not None and nearness(best) >= 0.7 else otherwise
