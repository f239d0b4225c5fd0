"""Running on a schedule: waiting for a fire, and what the adapters share."""

from eurex_sessions._schedulers.guard import due
from eurex_sessions._schedulers.waiting import wait, wait_async

__all__ = ["due", "wait", "wait_async"]
