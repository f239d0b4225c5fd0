"""The agenda as a DataFrame."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from eurex_sessions._agenda.event import Event, EventKind
from eurex_sessions._arrays.answer_types import CodedColumn
from eurex_sessions._arrays.frames import frame
from eurex_sessions._engine.units import MISSING
from eurex_sessions._parse.instant import aware_nanoseconds
from eurex_sessions._vocabulary import BASES

if TYPE_CHECKING:
    import pandas as pd


def agenda_frame(events: list[Event]) -> "pd.DataFrame":
    def labels(values: list[Any], names: Iterable[Any] = ()) -> CodedColumn:
        places = {name: place for place, name in enumerate(names or dict.fromkeys(filter(None, values)))}
        return CodedColumn(np.array([places.get(value, -1) for value in values], np.int64), list(places))

    times = [aware_nanoseconds(event.time) if event.time else MISSING for event in events]
    return frame(
        {
            "day": np.array([event.day for event in events], "M8[D]"),
            "time": np.array(times, np.int64).view("M8[ns]"),
            "event": labels([event.kind for event in events], EventKind),
            "products": np.fromiter((event.products for event in events), object),
            "contract": labels([event.contract for event in events]),
            "description": labels([event.text for event in events]),
            "basis": labels([event.basis for event in events], BASES),
        }
    )
