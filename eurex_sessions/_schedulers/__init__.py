"""Running on a schedule: waiting for a fire, and what the adapters share."""

from eurex_sessions._schedulers.waiting import wait, wait_async

__all__ = ["wait", "wait_async"]
