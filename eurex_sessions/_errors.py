"""Every error that the package raises on purpose."""

import warnings
from collections.abc import Iterable
from inspect import currentframe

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


class Error(Exception):
    """The base of all errors. Each also derives from the built-in that fits it."""


class InputError(Error, ValueError):
    """A value cannot be read, or makes no sense where it was given."""


class InputTypeError(InputError, TypeError):
    """A value is of the wrong kind: a day for an instant, say, or a number without a unit."""


class TimeZoneError(InputError):
    """A time has no zone, the zone is unknown, or the clocks skipped or repeated that wall time."""


class OutOfRangeError(InputError):
    """A day, month or instant lies outside 2000 to 2099."""


class WindowError(InputError):
    """The text of a window is malformed or ambiguous."""


class ScheduleError(InputError):
    """The text of a schedule is malformed, or the schedule can never fire."""


class TooLargeError(InputError):
    """The answer would not fit in memory."""


class NoSessionError(InputError):
    """The product does not trade on that day."""


class NoContractError(InputError):
    """The product never lists that contract."""


class UnknownRuleError(NoContractError):
    """No source gives the day on which that contract ends, or which contracts are listed."""


class UnknownHoursError(InputError):
    """No source gives the hours of that phase."""


class RulesError(InputError):
    """A rules file cannot be read, or contradicts itself."""


class UnknownProductError(InputError, KeyError):
    """The catalog has no such product or group."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class DelistedProductError(UnknownProductError):
    """The product was delisted on a date that is not known, so no day can be answered for."""


class MissingExtraError(Error, ImportError):
    """An adapter was imported without its scheduler, or `serve` was run without its server."""

    @classmethod
    def of(cls, extra: str, needs: str) -> "MissingExtraError":
        """The error for one optional extra."""
        return cls(f"eurex_sessions.{extra} needs {needs}: install the extra, eurex-sessions[{extra}]")


class InputWarning(UserWarning):
    """A value was read, but perhaps not as it was meant."""


def warn(message: str) -> None:
    """In the name of the first caller outside the package."""
    level, frame = 1, currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("eurex_sessions."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)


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
