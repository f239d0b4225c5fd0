"""iCalendar files. An event's UID says what it is, never when, so a corrected event replaces the old one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import icalendar

from eurex_sessions._agenda.event import Event, EventKind
from eurex_sessions._engine.units import FIRST_DAY, day_number
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._rules.files.records import ERA_SECTIONS, NOTICE_SECTIONS
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._text.display import printable, some_of
from eurex_sessions._vocabulary import PHASE_WORDS, PHASES, Basis


@dataclass(frozen=True)
class Entry:
    """One calendar event. It lasts all day if `start` is a date, and has no duration if a time has no `end`."""

    identity: str
    summary: str
    basis: Basis
    start: date
    end: datetime | None = None
    details: tuple[str, ...] = ()


def entry_of(event: Event) -> Entry:
    """Convert an agenda event to a calendar entry.

    A shared event's UID uses the alphabetically first product, so it does not depend on the order of the products.
    """
    kind = "expiry" if event.kind is EventKind.LAST_TRADE else event.kind
    whom = some_of(event.products, 8)
    summary = f"{whom} {event.title}" if event.title else f"{whom}: {event.text}"
    details = (*event.details, *([f"Products: {' '.join(event.products)}"] if event.products[1:] else []))
    identity = f"{kind}-{min(event.products)}-{event.contract or event.day}" + (
        f"-{event.number}" if event.number else ""
    )
    return Entry(identity, summary, event.basis, event.time or event.day, None, details)


def session_entry(row: Row, name: str) -> Entry:
    known = (phase for phase in PHASES if row[f"{phase}_start"])
    details = (name, *(f"{PHASE_WORDS[p]}: {row[f'{p}_start']:%H:%M}-{row[f'{p}_end']:%H:%M} UTC" for p in known))
    identity = f"session-{row['product']}-{row['trading_day']}"
    return Entry(identity, f"{row['product']} open", row["basis"], row["open"], row["close"], details)


def to_ics(title: str, entries: Iterable[Entry], book: RuleBook, reminders: Sequence[timedelta] = ()) -> bytes:
    """Return the entries as an iCalendar file. It has no METHOD, since that would need an organizer's address."""
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//eurex-sessions//EN")
    calendar.add("x-wr-calname", icalendar.vText(printable(title)))
    calendar.add("refresh-interval", icalendar.vDuration(timedelta(hours=1)), {"value": "DURATION"})
    calendar.add("x-published-ttl", "PT1H")
    stamp, sequence = datetime.combine(book.revision, time(), UTC), _sequence(book)
    for entry in entries:
        event = icalendar.Event()
        summary = printable(entry.summary + ("" if entry.basis is Basis.PUBLISHED else f" ({entry.basis})"))
        event.add("uid", f"{entry.identity}@eurex-sessions")
        event.add("dtstamp", stamp)
        event.add("sequence", sequence)
        event.add("summary", summary)
        event.add("description", "\n".join(map(printable, (*entry.details, f"Basis: {entry.basis}"))))
        event.add("dtstart", entry.start)
        if end := entry.end if isinstance(entry.start, datetime) else entry.start + timedelta(days=1):
            event.add("dtend", end)
        event.add("transp", "TRANSPARENT")
        for before in reminders:
            event.add_component(_with(icalendar.Alarm(), action="DISPLAY", description=summary, trigger=-before))
        calendar.add_component(event)
    if not calendar.subcomponents:  # A calendar must have a component, and a time zone is invisible.
        calendar.add_component(_utc())
    return bytes(calendar.to_ical())


def _utc() -> icalendar.Component:
    utc, none = _with(icalendar.Timezone(), tzid="UTC"), timedelta()
    utc.add_component(
        _with(icalendar.TimezoneStandard(), dtstart=datetime(1970, 1, 1), tzoffsetfrom=none, tzoffsetto=none)
    )
    return utc


def _with(component: icalendar.Component, **properties: Any) -> icalendar.Component:
    for name, value in properties.items():
        component.add(name, value)
    return component


def _sequence(book: RuleBook) -> int:
    """Return the events' SEQUENCE number, which rises with any file's revision and with each entry a user adds."""
    revisions = [RuleBook().revision, *filter(None, (layer.revision for layer in book.layers))]
    entries = 0
    for layer in book.layers:
        entries += sum(len(layer.notices(section)) for section in NOTICE_SECTIONS) + len(layer.names("products"))
        entries += sum(len(layer.get(section, name)) for section in ERA_SECTIONS for name in layer.names(section))
    return sum(max(day_number(revision) - FIRST_DAY, 0) for revision in revisions) + entries
