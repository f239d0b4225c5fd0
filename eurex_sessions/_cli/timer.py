"""`timer`, which writes systemd's units."""

import os
import re
import shlex
import shutil
import sys
import sysconfig
from datetime import timedelta
from pathlib import Path

import click

from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell, write
from eurex_sessions._cli.schedules import schedule_options
from eurex_sessions._engine.units import to_datetime
from eurex_sessions._errors import InputError, quoted
from eurex_sessions._export.systemd import SERVICE_MARK, to_service, to_timer
from eurex_sessions._parse.duration import read_grace
from eurex_sessions._reports.arguments import instant_at, local_zone
from eurex_sessions._reports.fires import fires_after
from eurex_sessions._reports.for_people import stamp
from eurex_sessions._schedule.schedule import Schedule
from eurex_sessions._schedulers.timer_dates import check_timer, fingerprint

_MOST_FIRES = 1000


@click.command()
@click.option(
    "-n", "--count", type=click.IntRange(1, 100_000), help=f"How many fires. Default: a year's, up to {_MOST_FIRES}."
)
@click.option("--service", metavar="NAME", help="The unit to start. Default: the service named as the timer is.")
@click.option("--run", metavar="COMMAND", help="Also write that service, beside the timer, to run this command.")
@click.option("--grace", metavar="LENGTH", help="With --run: skip a fire that is later than this. Default: 1m.")
@click.option("--check", hidden=True)  # The fingerprint in a service that --run wrote.
@options.at_option
@options.output_option
@schedule_options
def timer(
    schedule: str,
    count: int | None,
    service: str | None,
    run: str | None,
    grace: str | None,
    check: str | None,
    at: str | None,
    tz: str | None,
    as_if_listed: bool,
    output: str | None,
) -> None:
    """A systemd timer for a schedule, and if wanted its service. It says when it runs out."""
    for name in (service, os.path.basename(output) if run and output else None):
        if name is not None and not re.fullmatch(r"[\w:.@-]+", name, re.A):
            raise InputError(f"{quoted(name)} is not the name of a systemd unit")
    if grace is not None and run is None:
        raise InputError("--grace belongs to the service: add --run")
    made, now = options.catalog().schedule(schedule, as_if_listed=as_if_listed), instant_at(at, tz)
    if check:
        check_timer(made, check, to_datetime(now))
        return
    fires = fires_after(made, now, count or _MOST_FIRES)
    if count is None:
        fires = [fire for fire in fires if fire - fires[0] <= timedelta(days=366)]
    if run is not None:
        path = _service_path(output, service)
        read_grace(grace or "1m")
        dates = fingerprint(made, fires)
        before = _own_command("due", made, "--grace", grace or "1m", "--timer", dates)
        after = _own_command("timer", made, "--check", dates)
        write(to_service(made.text, before, _command(run), after, os.getcwd()), str(path))
        tell(f"Wrote {path}.")
    write(to_timer(made.text, fires, service), output)
    until = stamp(fires[-1], local_zone(tz, made.product))
    tell(f"The timer runs out after {until}: write it again by then, and restart it.")


def _service_path(output: str | None, service: str | None) -> Path:
    if not (output and output.endswith(".timer")):
        raise InputError("--run writes two files: name the timer with -o, as in -o flatten.timer")
    if service and service.endswith(".target"):
        raise InputError(f"--run writes a service, and {service} is a target")
    timer = Path(output).expanduser()
    path = timer.with_name(f"{(service or timer.stem).removesuffix('.service')}.service")
    if path.exists() and not path.read_bytes().startswith(SERVICE_MARK.encode()):
        raise InputError(f"{path} was not written by this command, so it stays: remove it, or leave out --run")
    return path


def _own_command(name: str, schedule: Schedule, *arguments: str) -> list[str]:
    """Return one of our command lines for the service. Paths are absolute, since systemd has another environment."""
    script = shutil.which("eurex-sessions", path=sysconfig.get_path("scripts"))
    rules = [word for path in options.rules_paths() for word in ("--rules", os.path.abspath(os.path.expanduser(path)))]
    return [
        *([script] if script else [sys.executable, "-m", "eurex_sessions"]),
        *(name, schedule.text, *arguments, *rules),
        *(["--as-if-listed"] if schedule.product.as_if_listed else []),
    ]


def _command(text: str) -> list[str]:
    lexer = shlex.shlex(text, posix=True, punctuation_chars=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise InputError(f"cannot read the command {quoted(text)}: {str(error).lower()}") from None
    if list(lexer) != words or {"&&", "||", "|", ";", "&", ">", ">>", "<"} & set(words):
        raise InputError(f"systemd runs no shell, so it cannot run {quoted(text)}: put that in a script, or in sh -c")
    words = [os.path.expanduser(word) for word in words]
    if not (words and (program := shutil.which(words[0]))):
        raise InputError(f"cannot find a program to run in {quoted(text)}: give the path of an executable file")
    return [os.path.abspath(program), *words[1:]]
