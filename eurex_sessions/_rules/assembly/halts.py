"""Finding the recorded outages that apply to a product."""

from operator import attrgetter

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.windows import Clock
from eurex_sessions._errors import RulesError
from eurex_sessions._parse.window import parse_clock
from eurex_sessions._rules.assembly.holidays import notice_days, notices_for
from eurex_sessions._rules.files.records import HaltRecord
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import errors_in


class Halt(Struct, frozen=True):
    """An outage on one day. Without a `start` it begins at the open, and without an `end` it lasts to the close."""

    day: int
    start: Clock | None
    end: Clock | None
    name: str
    provenance: Provenance


def halts_for(book: RuleBook, labels: frozenset[str]) -> tuple[Halt, ...]:
    """Return the halts that apply to any of a product's names, in order of day."""
    return _halts_for(book, labels & _addressed(book))


@cached_tables
def _addressed(book: RuleBook) -> frozenset[str]:
    return frozenset(label.lower() for _, notice in book.notices("halts") for label in notice.applies_to)


@cached_tables
def _halts_for(book: RuleBook, labels: frozenset[str]) -> tuple[Halt, ...]:
    notices = (found for layer in book.layers_with("halts") for found in notices_for(layer, "halts", set(labels)))
    halts = (halt for where, notice, _ in notices for halt in read_halts(book, where, notice))
    return tuple(sorted(halts, key=attrgetter("day")))


def read_halts(book: RuleBook, where: str, notice: HaltRecord) -> list[Halt]:
    days = notice_days(where, notice)
    with errors_in(where):
        start, end = (parse_clock(text) if text else None for text in (notice.start, notice.end))
        if start and end and (start.on(np.array(days)) >= end.on(np.array(days))).any():
            raise RulesError(f"it starts at {start.text}, which is not before its end at {end.text}")
    return [Halt(day, start, end, notice.name, book.provenance(notice)) for day in days]
