"""The `eurex-sessions` command: its subcommands, and how every failure becomes one line and an exit code."""

import os
import re
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

import eurex_sessions
from eurex_sessions._catalog.catalog import BUILT_IN
from eurex_sessions._cli.commands import FAILED, INTERRUPTED, MODULES, PIPE_CLOSED, command_in, failure
from eurex_sessions._cli.options import rules_option
from eurex_sessions._cli.output import as_option, tell
from eurex_sessions._errors import Error, InputWarning, did_you_mean, quoted
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._text.display import printable


class _Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in MODULES:
            raise click.UsageError(
                f"unknown command {quoted(cmd_name)}: {did_you_mean(cmd_name, MODULES, 'see --help')}"
            )
        members = vars(import_module(f".{MODULES[cmd_name]}", __package__)).values()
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
    """Run a command line, and return its exit code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda warning, *_, **__: tell("Warning: ", warning)
            return int(cli.main(arguments or ["--help"], "eurex-sessions", standalone_mode=False) or 0)
    except click.Abort:
        message, code = "interrupted", INTERRUPTED
    except (BrokenPipeError, SystemExit):  # The reader has gone, as after `| head`. Click exits on that.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return failure(arguments, PIPE_CLOSED)
    except click.ClickException as error:
        message, code = " ".join(error.format_message().split()), FAILED
        if MODULES.get(command_in(arguments)) in ("schedules", "timer") and re.match(
            r"Got unexpected|No such option\W+-\d", message
        ):
            message = f"{message.rstrip('.')}: put the whole schedule in quotes"
    except Error as error:
        message, code = error.worded(as_option), FAILED
    except OSError as error:
        message, code = str(error), FAILED
    except Exception as error:
        message, code = f"unexpected {type(error).__name__}: {error}", FAILED
    click.echo(f"eurex-sessions: {printable(message)}", err=True)
    return failure(arguments, code)
