"""Writing a systemd timer and its service. The timer lists each fire, since no calendar expression can follow them."""

import re
from collections.abc import Sequence
from datetime import datetime

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._text.display import counted

SERVICE_MARK = "# Written by eurex-sessions timer, which replaces it while this line stands."


def to_timer(text: str, fires: Sequence[datetime], service: str | None) -> bytes:
    last = f"{fires[-1]:%Y-%m-%d %H:%M:%S} UTC"
    if service and not service.endswith((".service", ".target")):
        service += ".service"
    lines = (
        f"# This timer holds {counted(len(fires), 'fire')} and runs out after {last}. Write it again and restart it.",
        "[Unit]",
        f"Description={text.replace('%', '%%')}, until {last}",
        "",
        "[Timer]",
        "AccuracySec=1s",
        *([f"Unit={service}"] if service else []),
        *(f"OnCalendar={fire:%Y-%m-%d %H:%M:%S} UTC" for fire in fires),
        "",
        "[Install]",
        "WantedBy=timers.target",
    )
    return _file(lines)


def to_service(text: str, guard: Sequence[str], command: Sequence[str], check: Sequence[str], folder: str) -> bytes:
    """Return a service unit that runs `command`.

    `guard` runs first, to skip a fire that a suspend has delayed. `check` runs last, to fail the unit of a stale timer.
    """
    if not all(word.isprintable() for word in (*guard, folder)) or folder.endswith("\\"):
        raise InputError(f"a systemd unit cannot hold the paths of {quoted(folder)} and its rules")
    lines = (
        SERVICE_MARK,
        "[Unit]",
        f"Description={text.replace('%', '%%')}",
        "StartLimitIntervalSec=0",
        "",
        "[Service]",
        "Type=oneshot",
        f"WorkingDirectory={folder.replace('%', '%%')}",
        f"ExecCondition={_command_line(guard)}",
        f"ExecStart={_command_line(command)}",
        f"ExecStartPost={_command_line(check)}",
    )
    return _file(lines)


def _command_line(words: Sequence[str]) -> str:
    """Quote and escape a command for a unit file. systemd expands % everywhere, and $ in all but the program's path."""
    literal = (word.replace("%", "%%").replace("$", "$$" if place else "$") for place, word in enumerate(words))
    return " ".join(word if re.fullmatch(r"[\w@%$=:,./+-]+", word) else _quoted(word) for word in literal)


def _quoted(word: str) -> str:
    escaped = re.sub(r'["\\\x00-\x1f\x7f]', lambda match: f"\\x{ord(match[0]):02x}", word)
    return f'"{escaped}"'


def _file(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
