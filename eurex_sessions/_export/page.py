"""A self-contained page: a year grid, and each product's phases on a timeline."""

from calendar import Calendar
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from eurex_sessions._agenda.event import Event, EventKind
from eurex_sessions._agenda.finding import agenda_of, contracts_met, dated_kinds_of
from eurex_sessions._engine.provenance import Provenance, combined
from eurex_sessions._engine.units import DAY, HOUR, MISSING, Bools, Ints, to_date, to_datetime
from eurex_sessions._engine.zones import FRANKFURT, NEW_YORK, zone
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._text.display import printable
from eurex_sessions._vocabulary import BASES, OFF_BOOK, PHASE_WORDS, Basis

_ZONES = {"frankfurt": FRANKFURT, "utc": "UTC", "new-york": NEW_YORK}
_MARKS = {
    EventKind.HOLIDAY: "holiday",
    EventKind.LAST_TRADE: "last",
    EventKind.LAST_EXERCISE: "last",
    EventKind.DELIVERY: "delivery",
}
_MOST_STRETCHES = 4


class _Day(list[Event]):
    @property
    def kinds(self) -> set[str]:
        return {_MARKS.get(event.kind, "other") for event in self}

    @property
    def closed(self) -> int:
        """How many products have a holiday."""
        return sum(len(event.products) for event in self if event.kind is EventKind.HOLIDAY)

    @property
    def is_doubtful(self) -> bool:
        return any(event.basis is not Basis.PUBLISHED for event in self)


def to_html(products: Sequence[Product], first: int, last: int, kind: str, roll_days: int | None) -> bytes:
    days, agenda = np.arange(first, last + 1), agenda_of(products, first, last, kind, roll_days)
    events: dict[date, _Day] = defaultdict(_Day)
    for event in agenda.events:
        events[event.day].append(event)
    behind = {product.id: _behind(calendar_of(product), first, last, kind) for product in products}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    page = environment.get_template("page.html").render(
        products=products,
        first=to_date(first),
        last=to_date(last),
        years=_years(to_date(first), to_date(last)),
        events=events,
        five_hours={to_date(day) for day in days[_five_hours_apart(days)]},
        timelines=_timelines(products, first, last),
        notes=[*agenda.remarks, *_notes(behind)],
        marks=_MARKS,
        frankfurt=zone(FRANKFURT).info,
        sources=combined(behind.values()).sources,
        revision=calendar_of(products[0]).book.revision,
    )
    return page.encode()


def _notes(behind: dict[str, Provenance]) -> list[str]:
    """Return the notes of all products. One that applies only to some is prefixed with their IDs."""
    whom = {note: [id for id in behind if note in behind[id].notes] for note in combined(behind.values()).notes}
    return [note if len(ids) == len(behind) else f"{', '.join(ids)}: {note}" for note, ids in whom.items()]


def _behind(calendar: ProductCalendar, first: int, last: int, kind: str) -> Provenance:
    contracts = (
        calendar.evidence.contract_provenance(one, contracts_met(calendar, one, first, last))
        for one in dated_kinds_of(calendar, kind)
    )
    return combined([calendar.evidence.history.behind(np.arange(first, last + 1)), *contracts])


def _years(first: date, last: date) -> dict[int, list[tuple[date, list[list[date]]]]]:
    """Return, for each year, its months in the span: each month's first day and its weeks."""
    years = defaultdict(list)
    for number in range(first.year * 12 + first.month - 1, last.year * 12 + last.month):
        year, month = number // 12, number % 12 + 1
        years[year].append((date(year, month, 1), Calendar().monthdatescalendar(year, month)))
    return years


def _five_hours_apart(days: Ints) -> Bools:
    noons = days * DAY + 12 * HOUR
    return np.asarray(zone(FRANKFURT).offset_at(noons) - zone(NEW_YORK).offset_at(noons) == 5 * HOUR)


def _timelines(products: Sequence[Product], first: int, last: int) -> dict[str, Any]:
    """Return each zone's timeline: its axis, and for each product a row for each distinct day of hours there."""
    timelines = {}
    for key, name in _ZONES.items():
        rows = [(product, _patterns(product, name, first, last)) for product in products]
        edges = [edge for _, patterns in rows for one in patterns for phase in one["phases"] for edge in phase["span"]]
        low, high = min([*edges, 0]) // 3 * 3, -(-max([*edges, 24]) // 3) * 3
        ticks = [(hour, f"{hour % 24:02}") for hour in range(int(low), int(high) + 1, 3)]
        timelines[key] = {"products": rows, "low": low, "width": high - low, "ticks": ticks}
    return timelines


def _patterns(product: Product, zone_name: str, first: int, last: int) -> list[dict[str, Any]]:
    sessions, clock = calendar_of(product).sessions, zone(zone_name)
    days = sessions.between(first, last)
    edges = np.array([edge for phase in sessions.phases for edge in sessions.timetable.bounds(phase, days)])
    walls = np.where(edges == MISSING, MISSING, edges + clock.offset_at(edges) - days * DAY)
    shapes = np.vstack([walls, calendar_of(product).evidence.history.basis(days)])
    _, examples, places = np.unique(shapes, axis=1, return_index=True, return_inverse=True)
    patterns = []
    for place in np.argsort(examples):
        *times, basis = shapes[:, examples[place]].tolist()
        phases = [
            {
                "key": str(phase),
                "name": PHASE_WORDS[phase],
                "lane": "beside" if phase in OFF_BOOK else "book",
                "span": (start / HOUR, end / HOUR),
                "text": _span_text(start, end),
            }
            for phase, start, end in zip(sessions.phases, times[::2], times[1::2], strict=True)
            if start < end
        ]
        patterns.append({"phases": phases, "basis": BASES[basis], "when": _stretches(days, places.ravel() == place)})
    return patterns


def _span_text(start: int, end: int) -> str:
    """Format a start and an end, in nanoseconds from the trading day's midnight, as text such as 08:00–22:00."""
    span = f"{to_datetime(start):%H:%M}–{to_datetime(end):%H:%M}"
    return span if start >= 0 else f"{span} ({'overnight' if end > 0 else 'day before'})"


def _stretches(days: Ints, chosen: Bools) -> str:
    changes = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    years = to_date(days[0]).year != to_date(days[-1]).year

    def day_text(day: int) -> str:
        return f"{to_date(day).day} {to_date(day):{'%b %Y' if years else '%b'}}".replace(" ", "\N{NO-BREAK SPACE}")

    spans = [
        " – ".join(dict.fromkeys(map(day_text, ends)))
        for ends in zip(days[changes[::2]], days[changes[1::2] - 1], strict=True)
    ]
    more = len(spans) - _MOST_STRETCHES
    return ", ".join(spans[:_MOST_STRETCHES]) + (f" and {more} more" if more > 0 else "")
