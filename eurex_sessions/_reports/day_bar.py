"""A session drawn as a bar, with a mark at now."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta

import click

from eurex_sessions._engine.zones import Zone
from eurex_sessions._reports.for_people import clock
from eurex_sessions._results import Session
from eurex_sessions._vocabulary import OFF_BOOK, ORDER_BOOK, PHASE_WORDS, Phase

# For each phase: its mark on a terminal, its mark in a pipe, and its colour.
_LOOKS = {
    Phase.PRE_TRADING: ("░", "p", "yellow"),
    Phase.OPENING_AUCTION: ("▓", "a", "magenta"),
    Phase.CONTINUOUS: ("█", "#", "green"),
    Phase.CLOSING_AUCTION: ("▓", "a", "magenta"),
    Phase.POST_TRADING: ("▒", "t", "blue"),
    Phase.OFF_BOOK: ("━", "=", "cyan"),
    Phase.OFF_BOOK_POST_TRADING: ("─", "-", "blue"),
    Phase.CLOSED: ("·", ".", "bright_black"),
}
INDENT = 10


def day_bar(session: Session, now: datetime, zone: Zone, width: int, fancy: bool) -> Iterator[str]:
    midnight = datetime.combine(session.trading_day, time(), zone.info).astimezone(now.tzinfo)
    edges = [midnight, midnight + timedelta(days=1), *(edge for span in session.phases.values() for edge in span)]
    start, end, width = min(edges), max(edges), min(width, 72)
    margin = " " * INDENT

    def column(moment: datetime) -> int:
        return min(int((moment - start) / (end - start) * width), width - 1)

    def mark(phase: Phase) -> str:
        return click.style(_LOOKS[phase][0 if fancy else 1], fg=_LOOKS[phase][2])

    yield f"  {click.style('Session', dim=True)} {session.trading_day:%a %Y-%m-%d}, {zone.place} time"
    lanes = []
    for track in (ORDER_BOOK, OFF_BOOK):
        cells, free = [Phase.CLOSED] * (width + len(track)), 0
        for phase in (phase for phase in track if phase in session.phases):
            first = max(column(session.phases[phase].start), free)  # Even the shortest phase gets a cell.
            free = max(column(session.phases[phase].end), first + 1)
            cells[first:free] = [phase] * (free - first)
        lanes += [cells[: max(width, free)]] if free else []
    if start <= now < end:
        current = next(
            (p for p in ORDER_BOOK if p in session.phases and session.phases[p].start <= now < session.phases[p].end),
            Phase.CLOSED,
        )
        spots = [spot for spot, phase in enumerate(lanes[0] if lanes else ()) if phase is current] or [column(now)]
        spot = min(spots, key=lambda spot: abs(spot - column(now)))
        yield margin + " " * spot + click.style("▼ now" if fancy else "v now", bold=True)
    yield from (margin + "".join(map(mark, lane)) for lane in lanes)
    axis = ""
    for tick in (midnight + timedelta(hours=hour) for hour in range(-18, 48, 6)):
        if start <= tick < end:
            axis = axis.ljust(column(tick)) + f"{tick.astimezone(zone.info):%H:%M}"
    yield margin + click.style(axis, dim=True)
    for phase, span in session.phases.items():
        times = " - ".join(clock(edge, zone, session.trading_day) for edge in span)
        line = f"{PHASE_WORDS[phase]:22}{times}"
        yield f"{margin}{mark(phase)} {click.style(line, bold=True) if span.start <= now < span.end else line}"
