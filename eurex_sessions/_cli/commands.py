"""The commands, and the exit codes of their failures. The entry point needs them even if nothing else will load."""

from collections.abc import Sequence

MODULES = {
    **dict.fromkeys(("is-open", "status"), "status"),
    **dict.fromkeys(("agenda", "expiries", "sessions", "holidays", "resolve"), "calendars"),
    "show": "show",
    **dict.fromkeys(("products", "check", "diff"), "catalog"),
    **dict.fromkeys(("fetch", "verify"), "reference"),
    **dict.fromkeys(("next", "due", "wait"), "schedules"),
    "timer": "timer",
    **dict.fromkeys(("tag", "gaps"), "tag"),
    "mip": "mip",
    "serve": "serve",
}
FAILED, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
_GUARDS, _GUARD_FAILED = ("is-open", "due", "is_open", "isopen"), 255


def command_in(arguments: Sequence[str]) -> str:
    return next((word for word in arguments if word in MODULES or word in _GUARDS), "")


def failure(arguments: Sequence[str], code: int = FAILED) -> int:
    """Return the exit code for a failure: `code`, or 255 for the guards `is-open` and `due`.

    systemd's ExecCondition= takes 1 to 254 as a quiet "no", which would hide a guard's failure.
    """
    return _GUARD_FAILED if command_in(arguments) in _GUARDS else code
