"""Recorded outages, laid on a product's sessions."""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.provenance import Provenance, combined
from eurex_sessions._engine.sessions import Sessions
from eurex_sessions._engine.timeline import Steps
from eurex_sessions._engine.timetable import Timetable
from eurex_sessions._engine.units import MISSING, to_date
from eurex_sessions._rules.assembly.halts import Halt
from eurex_sessions._vocabulary import BASES


class Halts:
    """A product's outages in order, each clipped to its session's open and close and to the end of the one before."""

    def __init__(self, halts: Sequence[Halt], sessions: Sessions, uncut: Timetable) -> None:
        spans = [(*_span(halt, uncut), halt) for halt in halts if len(sessions.between(halt.day, halt.day))]
        kept: list[tuple[int, int, Halt]] = []
        for start, end, halt in sorted(spans, key=itemgetter(0)):
            opens, closes = sessions.timetable.edges(("open", "close"), halt.day)
            start, end = max(start, opens, kept[-1][1] if kept else 0), min(end, closes)
            if start < end:
                kept.append((start, end, halt))
        self.halts = [halt for _, _, halt in kept]
        self.starts, self.ends, self.days = (
            np.array([(*span, halt.day) for *span, halt in kept], np.int64).reshape(-1, 3).T.copy()
        )
        self.places = Steps.of_intervals(self.starts, self.ends, np.arange(len(kept)), -1)
        self.bases = np.array([*(BASES.index(halt.provenance.basis) for halt in self.halts), 0])

    def behind(self, places: IntOrArray) -> Provenance:
        """Return the combined provenance of the outages at these indexes, ignoring -1, with a note naming each."""
        met = [self.halts[place] for place in np.unique(places).tolist() if place >= 0]
        return combined(
            Provenance(notes=(f"{one.name} on {to_date(one.day)}: trading was halted.",)) | one.provenance
            for one in met
        )


def _span(halt: Halt, timetable: Timetable) -> tuple[int, int]:
    """Return a halt's start and end. A session may start the evening before its trading day, and so may its halt."""
    opens, closes = timetable.edges(("open", "close"), halt.day)
    days = halt.day + np.array([0, -1, 1])
    starts, ends = (clock.on(days).tolist() if clock else [MISSING] * 3 for clock in (halt.start, halt.end))
    fitting = (
        span for span in zip(starts, ends, strict=True) if opens <= span[0] < closes or opens < span[1] <= closes
    )
    start, end = next(fitting, (starts[0], ends[0]))
    return max(start, opens), min(end, closes) if halt.end else closes
