"""What happens in Celery's beat just before it sends a task, so that no fire is sent twice."""

import logging
from datetime import UTC, datetime
from inspect import currentframe
from typing import Any
from weakref import WeakKeyDictionary

from celery.beat import Scheduler

SENT_AT, IS_REPEAT = "eurex_sent_at", "eurex_is_repeat"
_log = logging.getLogger("eurex_sessions.celery")
_last_minutes: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()  # By scheduler, and then by entry.


def before_sending(headers: dict[str, Any], **_: Any) -> None:
    """Stamp a task that beat sends with the time, and save beat's record of it. This receives `before_task_publish`.

    Beat counts the task as sent by now, but would save that only minutes later. `beat_sync_every = 1` saves it after
    the sending, which still leaves a moment in which a crash repeats it.
    """
    if not headers.get("celery_beat_task") or headers.get("retries"):
        return
    now = headers.setdefault(SENT_AT, datetime.now(UTC).isoformat())
    scheduler, entry = _sender()
    if scheduler is None:
        _log.warning("%s may run twice if beat crashes: set beat_sync_every = 1", headers.get("task"))
        return
    # A send that waited for the broker can arrive in the next minute, just before that minute's own.
    minutes = _last_minutes.setdefault(scheduler, {})
    headers[IS_REPEAT], minutes[entry] = minutes.get(entry) == now[:16], now[:16]
    scheduler.sync()


def _sender() -> tuple[Any, str]:
    """Return the scheduler that is sending, and its entry's name. The signal lacks both, so the stack is read."""
    frame = currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name == "apply_async" and isinstance(scheduler := frame.f_locals.get("self"), Scheduler):
            return scheduler, getattr(frame.f_locals.get("entry"), "name", "")
    return None, ""
