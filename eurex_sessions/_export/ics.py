"""iCalendar files. An event's UID says what it is, never when, so a corrected event replaces the old one."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import icalendar

from eurex_sessions._engine.units import FIRST_DAY, day_number
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._rules.records import ERA_SECTIONS, NOTICE_SECTIONS
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._text.display import printable
from eurex_sessions._vocabulary import PHASE_WORDS, PHASES, Basis


@dataclass(frozen=True)
class Event:
    """It lasts all day if `start` is a date, and is a moment if it has no `end`."""

    identity: str
    summary: str
    basis: Basis
    start: date
    end: datetime | None = None
    details: tuple[str, ...] = ()


def expiry_event(row: Row, name: str) -> Event:
    days = {"Final settlement": row["final_settlement_day"], "Delivery or payment": row["delivery_day"]}
    details = (name, *(f"{label}: {day}" for label, day in days.items() if day))
    summary = f"{row['product']} {row['contract']}: last trade"
    return Event(
        f"expiry-{row['product']}-{row['contract']}", summary, row["basis"], row["last_trade_time"], None, details
    )


def holiday_event(row: Row, name: str) -> Event:
    details = (name, f"Holiday of: {row['whose']}", "Clearing is open" if row["is_clearing_day"] else "No clearing")
    summary = f"{row['product']} closed: {row['name']}"
    return Event(f"holiday-{row['product']}-{row['day']}", summary, row["basis"], row["day"], None, details)


def session_event(row: Row, name: str) -> Event:
    known = (phase for phase in PHASES if row[f"{phase}_start"])
    details = (name, *(f"{PHASE_WORDS[p]}: {row[f'{p}_start']:%H:%M}-{row[f'{p}_end']:%H:%M} UTC" for p in known))
    identity = f"session-{row['product']}-{row['trading_day']}"
    return Event(identity, f"{row['product']} open", row["basis"], row["open"], row["close"], details)


EVENTS = {"expiry": expiry_event, "holiday": holiday_event, "session": session_event}


def to_ics(title: str, events: Iterable[Event], book: RuleBook) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//eurex-sessions//EN")
    calendar.add("method", "PUBLISH")
    calendar.add("x-wr-calname", icalendar.vText(printable(title)))
    stamp, sequence = datetime.combine(book.revision, time(), UTC), _sequence(book)
    for event in events:
        entry = icalendar.Event()
        mark = "" if event.basis is Basis.PUBLISHED else f" ({event.basis})"
        entry.add("uid", f"{event.identity}@eurex-sessions")
        entry.add("dtstamp", stamp)
        entry.add("sequence", sequence)
        entry.add("summary", printable(event.summary + mark))
        entry.add("description", "\n".join(map(printable, (*event.details, f"Basis: {event.basis}"))))
        entry.add("dtstart", event.start)
        if end := event.end if isinstance(event.start, datetime) else event.start + timedelta(days=1):
            entry.add("dtend", end)
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    return bytes(calendar.to_ical())


def _sequence(book: RuleBook) -> int:
    """Rises with the revision of any file, and with each entry that a user's file gains."""
    revisions = [RuleBook().revision, *filter(None, (layer.revision for layer in book.layers))]
    entries = 0
    for layer in book.layers:
        entries += sum(len(layer.notices(section)) for section in NOTICE_SECTIONS) + len(layer.names("products"))
        entries += sum(len(layer.get(section, name)) for section in ERA_SECTIONS for name in layer.names(section))
    return sum(max(day_number(revision) - FIRST_DAY, 0) for revision in revisions) + entries
