"""`serve`."""

import socket
from contextlib import suppress
from ipaddress import ip_address

import click

from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell
from eurex_sessions._errors import InputError, MissingExtraError, quoted
from eurex_sessions._server.live_rules import LiveRules


@click.command()
@click.option(
    "--host", metavar="ADDRESS", default="127.0.0.1", help="Where to listen. Default: 127.0.0.1, this machine only."
)
@click.option(
    "--port", metavar="N", type=click.IntRange(0, 65535), default=8000, help="Default: 8000. With 0, any that is free."
)
@options.rules_option
def serve(host: str, port: int) -> None:
    """Answer over HTTP, with a board for a desk. It is read-only, and has no log-in."""
    try:
        import uvicorn

        from eurex_sessions._server.routes import make_app
    except ImportError as error:
        raise MissingExtraError(
            "serve needs Starlette and uvicorn: install the extra, eurex-sessions[server]"
        ) from error
    app = make_app(LiveRules(options.rules_paths(), tell))
    with _listening(host, port) as listener:
        address, port = listener.getsockname()[:2]
        tell(f"Serving on http://{f'[{address}]' if ':' in address else address}:{port}/")
        if not ip_address(address).is_loopback:
            tell("There is no log-in: whoever can reach this address can read everything, your own rules included.")
        with suppress(KeyboardInterrupt):
            uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5)).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    if not host.strip():  # To the system this means every address.
        raise InputError("--host is empty: name an address")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(
            f"cannot listen on {quoted(host)}, port {port}: {str(error.strerror).partition(' (')[0]}"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Else each answer waits 40 ms between its parts.
    return listener
