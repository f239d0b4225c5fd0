"""The `eurex-sessions` command: its subcommands, and how every failure becomes one line and an exit code."""

import os
import re
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

import eurex_sessions
from eurex_sessions._catalog.catalog import BUILT_IN
from eurex_sessions._cli.options import rules_option
from eurex_sessions._cli.output import tell
from eurex_sessions._errors import Error, InputWarning, did_you_mean, shown
from eurex_sessions._rules.built_in import checked_day
from eurex_sessions._text.display import in_flags, printable

_COMMANDS = {
    **dict.fromkeys(("is-open", "status"), "status"),
    **dict.fromkeys(("sessions", "expiries", "holidays", "resolve"), "calendars"),
    "show": "show",
    **dict.fromkeys(("products", "check", "diff"), "catalog"),
    **dict.fromkeys(("fetch", "verify"), "reference"),
    **dict.fromkeys(("next", "due", "wait", "timer"), "schedules"),
    "tag": "tag",
    "mip": "mip",
}

# systemd's ExecCondition= takes 1 to 254 as a quiet "no", so a guard's mistake must be neither.
_GUARDS, _GUARD_FAILED, _FAILED, _INTERRUPTED, _PIPE_CLOSED = ("is-open", "due"), 255, 2, 130, 141


class _Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _COMMANDS:
            raise click.UsageError(
                f"unknown command {shown(cmd_name)}: {did_you_mean(cmd_name, _COMMANDS, 'see --help')}"
            )
        members = vars(import_module(f"{__package__}.{_COMMANDS[cmd_name]}")).values()
        return next(one for one in members if isinstance(one, click.Command) and one.name == cmd_name)


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        data = f"data {BUILT_IN.revision}, checked against Eurex's of {checked_day()}"
        click.echo(f"eurex-sessions {eurex_sessions.__version__}, {data}")
        context.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@rules_option
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the versions of the program and its data.",
)
def cli() -> None:
    """Trading hours, holidays, expiries and schedules for Eurex."""


def run(arguments: Sequence[str]) -> int:
    command = next((word for word in arguments if word in _COMMANDS), "")
    is_guard = command in _GUARDS
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {in_flags(str(message))}")
            return int(cli.main(arguments or ["--help"], "eurex-sessions", standalone_mode=False) or 0)
    except click.Abort:
        message, code = "interrupted", _INTERRUPTED
    except (BrokenPipeError, SystemExit):  # The reader has gone, as after `| head`. Click exits on that.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return _GUARD_FAILED if is_guard else _PIPE_CLOSED
    except click.ClickException as error:
        message, code = " ".join(error.format_message().split()), _FAILED
        if _COMMANDS.get(command) == "schedules" and re.match(r"Got unexpected|No such option\W+-\d", message):
            message = f"{message.rstrip('.')}: put the whole schedule in quotes"
    except Error as error:
        message, code = in_flags(str(error)), _FAILED
    except OSError as error:
        message, code = str(error), _FAILED
    except Exception as error:
        message, code = f"unexpected {type(error).__name__}: {error}", _FAILED
    click.echo(f"eurex-sessions: {printable(message)}", err=True)
    return _GUARD_FAILED if is_guard else code
