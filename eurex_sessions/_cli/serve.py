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
@click.option("--allow-origin", metavar="URL", multiple=True, help="Let that site's pages call it; may be repeated.")
@click.option(
    "--allow-host",
    metavar="NAME",
    multiple=True,
    help="Answer only requests for this name, or for this machine's; may be repeated. Default: any name.",
)
@options.rules_option
def serve(host: str, port: int, allow_origin: tuple[str, ...], allow_host: tuple[str, ...]) -> None:
    """Answer over HTTP, with a board for a desk. It is read-only, and has no log-in."""
    try:
        from eurex_sessions._server import connections
        from eurex_sessions._server.routes import make_app
    except ImportError as error:
        raise MissingExtraError(
            "serve needs Starlette and uvicorn: install the extra, eurex-sessions[server]"
        ) from error
    app = make_app(LiveRules(options.rules_paths(), tell), allow_host, allow_origin)
    with _listening(host, port) as listener:
        address, port = listener.getsockname()[:2]
        tell(f"Serving on http://{f'[{address}]' if ':' in address else address}:{port}/")
        if not ip_address(address).is_loopback:
            tell("There is no log-in: whoever can reach this address can read everything, your own rules included.")
        if options.rules_paths() and not allow_host:
            tell("A web page that you visit could read your own rules here. --allow-host localhost prevents that.")
        with suppress(KeyboardInterrupt):
            connections.run(app, listener)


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
