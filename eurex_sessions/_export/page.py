"""A self-contained page: a year grid, and each product's phases on a timeline."""

import calendar
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from eurex_sessions._boundary.tables import Table, table_rows
from eurex_sessions._engine.provenance import Provenance, combined
from eurex_sessions._engine.units import DAY, HOUR, MISSING, Bools, Ints, to_date, to_datetime
from eurex_sessions._engine.zones import FRANKFURT, NEW_YORK, zone
from eurex_sessions._product import tables
from eurex_sessions._product.contracts import kinds_of
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._text.display import printable
from eurex_sessions._vocabulary import BASES, OFF_BOOK, PHASE_WORDS, Basis, Kind

_ZONES = {"frankfurt": FRANKFURT, "utc": "UTC", "new-york": NEW_YORK}
_MOST_STRETCHES = 4


@dataclass
class _Day:
    """What happens on a day: for each (kind, text, basis), the products that it happens to."""

    events: dict[tuple[str, str, Basis], list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def kinds(self) -> set[str]:
        return {kind for kind, _, _ in self.events}

    @property
    def closed(self) -> int:
        """How many products have a holiday."""
        return sum(len(whom) for (kind, _, _), whom in self.events.items() if kind == "holiday")

    @property
    def is_doubtful(self) -> bool:
        return any(basis is not Basis.PUBLISHED for _, _, basis in self.events)


def to_html(products: Sequence[Product], first: int, last: int, kind: str = Kind.MONTHLY) -> bytes:
    days = np.arange(first, last + 1)
    events: dict[date, _Day] = defaultdict(_Day)
    behind: dict[str, Provenance] = {}
    for product in products:
        behind[product.id] = calendar_of(product).evidence.history.behind(days)
        for row in table_rows(tables.holidays(calendar_of(product), first, last)):
            events[row["day"]].events["holiday", f"{row['name']} ({row['whose']})", row["basis"]].append(product.id)
        for one in kinds_of(calendar_of(product), kind) if calendar_of(product).dated_kinds else ():
            table = calendar_of(product).contracts(one).rows
            places = np.flatnonzero(np.isin(table.last_trading_day, days) | np.isin(table.delivery_day, days))
            behind[product.id] |= calendar_of(product).evidence.contract_provenance(one, places)
            _add_contracts(events, product, tables.contracts(calendar_of(product), one, places))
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
        notes=_notes(behind),
        sources=combined(behind.values()).sources,
        revision=calendar_of(products[0]).book.revision,
    )
    return page.encode()


def _notes(behind: dict[str, Provenance]) -> list[str]:
    """A note that is not about every product names those that it is about."""
    whom = {note: [id for id in behind if note in behind[id].notes] for note in combined(behind.values()).notes}
    return [note if len(ids) == len(behind) else f"{', '.join(ids)}: {note}" for note, ids in whom.items()]


def _add_contracts(events: dict[date, _Day], product: Product, table: Table) -> None:
    payment = "Payment" if product.terms.settlement == "cash" else "Delivery"
    for row in table_rows(table):
        events[row["last_trading_day"]].events["last", f"Last trade of {row['contract']}", row["basis"]].append(
            f"{product.id} {row['last_trade_time'].astimezone(zone(FRANKFURT).info):%H:%M}"
        )
        if row["delivery_day"]:
            events[row["delivery_day"]].events["delivery", f"{payment} of {row['contract']}", row["basis"]].append(
                product.id
            )


def _years(first: date, last: date) -> dict[int, list[tuple[date, list[list[date]]]]]:
    """Each month's first day and its weeks."""
    years = defaultdict(list)
    for number in range(first.year * 12 + first.month - 1, last.year * 12 + last.month):
        year, month = number // 12, number % 12 + 1
        years[year].append((date(year, month, 1), calendar.Calendar().monthdatescalendar(year, month)))
    return years


def _five_hours_apart(days: Ints) -> Bools:
    noons = days * DAY + 12 * HOUR
    return np.asarray(zone(FRANKFURT).offset_at(noons) - zone(NEW_YORK).offset_at(noons) == 5 * HOUR)


def _timelines(products: Sequence[Product], first: int, last: int) -> dict[str, Any]:
    """For each zone: an axis, and for each product one row for every different day that it has on that clock."""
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
    span = sessions.rows(first, last)
    days = sessions.days[span]
    edges = np.array([edge[span] for phase in sessions.phases for edge in sessions.bounds(phase)])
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
    """For two times counted from the trading day's midnight."""
    span = f"{to_datetime(start):%H:%M}–{to_datetime(end):%H:%M}"
    return span if start >= 0 else f"{span} ({'overnight' if end > 0 else 'day before'})"


def _stretches(days: Ints, chosen: Bools) -> str:
    changes = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    years = to_date(days[0]).year != to_date(days[-1]).year

    def spelt(day: int) -> str:
        return f"{to_date(day).day} {to_date(day):{'%b %Y' if years else '%b'}}".replace(" ", "\N{NO-BREAK SPACE}")

    spans = [
        " – ".join(dict.fromkeys(map(spelt, ends)))
        for ends in zip(days[changes[::2]], days[changes[1::2] - 1], strict=True)
    ]
    more = len(spans) - _MOST_STRETCHES
    return ", ".join(spans[:_MOST_STRETCHES]) + (f" and {more} more" if more > 0 else "")
