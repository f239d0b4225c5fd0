"""Running the app under uvicorn."""

import asyncio
import logging
import socket
from typing import Any

import uvicorn
from starlette.types import ASGIApp
from uvicorn.protocols.http.h11_impl import H11Protocol

_IDLE_SECONDS = 5


class _Connection(H11Protocol):
    """Closes a connection that sends no whole request for a while. uvicorn times only the wait after an answer."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.loop.call_later(2 * _IDLE_SECONDS, self._close_if_idle, None)

    def _close_if_idle(self, last_answered: Any) -> None:
        if self.cycle is last_answered:
            self.transport.close()
        elif not self.transport.is_closing():
            answered = self.cycle if self.cycle.response_complete else last_answered
            self.loop.call_later(2 * _IDLE_SECONDS, self._close_if_idle, answered)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Java's client offers HTTP/2 with every request, and is served all the same."""
    return not str(record.msg).startswith(("Unsupported upgrade request", "No supported WebSocket library"))


def run(app: ASGIApp, listener: socket.socket) -> None:
    config = uvicorn.Config(
        app,
        http=_Connection,
        ws="none",
        log_level="warning",
        timeout_keep_alive=_IDLE_SECONDS,
        timeout_graceful_shutdown=5,
    )
    logging.getLogger("uvicorn.error").addFilter(_is_worth_logging)
    uvicorn.Server(config).run([listener])
