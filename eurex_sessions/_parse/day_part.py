"""Parsing a part of the day: a window, or the phases that count as open."""

import re
from functools import lru_cache
from typing import Any

from msgspec import Struct

from eurex_sessions._engine.windows import Window
from eurex_sessions._errors import InputTypeError, WindowError, amended, did_you_mean, quoted
from eurex_sessions._parse.window import parse_window
from eurex_sessions._vocabulary import OFF_BOOK, ORDER_BOOK, PHASES, Phase


class DayPart(Struct, frozen=True):
    """What calls of `during` have asked for: every window, and the last choice of phases."""

    windows: tuple[Window, ...] = ()
    phases: tuple[Phase, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.windows or self.phases)

    @property
    def texts(self) -> tuple[str, ...]:
        """The texts that give this part again."""
        ends = " to ".join(dict.fromkeys((*self.phases[:1], *self.phases[-1:])))
        return tuple(filter(None, (ends, *(window.text for window in self.windows))))


def texts_of_parts(given: Any) -> tuple[str, ...]:
    """Return a `during` argument, which is None, one text or several, as a tuple."""
    texts = () if given is None else tuple(given) if isinstance(given, list | tuple) else (given,)
    for text in texts:
        if not isinstance(text, str):
            raise InputTypeError(f"{quoted(text)} is not a window or a phase: give text", argument="during")
    return texts


@lru_cache(maxsize=1024)
def parse_day_part(texts: tuple[str, ...]) -> DayPart:
    windows, phases = dict[Window, None](), DayPart().phases
    for text in (" ".join(text.split()) for text in texts):
        try:
            if re.search(r"\d", text):
                windows[parse_window(text)] = None
            else:
                phases = _phases(text)
        except WindowError as error:
            raise amended(error, argument="during") from None
    return DayPart(tuple(windows), phases)


def _phases(text: str) -> tuple[Phase, ...]:
    names = [re.sub("[ -]", "_", name) for name in re.split(" (?:to|until|-) ", text.lower())]
    if wrong := [name for name in names if name not in PHASES] or names[2:]:
        hint = did_you_mean(wrong[0], PHASES, f"the phases are {', '.join(PHASES)}")
        raise WindowError(
            f"{quoted(text)} is not a window such as '09:00 - 17:30 CET', a phase, or two as in 'continuous to "
            f"closing_auction': {hint}"
        )
    first, last = Phase(names[0]), Phase(names[-1])
    for track in (ORDER_BOOK, OFF_BOOK):
        if first in track and last in track[track.index(first) :]:
            return tuple(track[track.index(first) : track.index(last) + 1])
    raise WindowError(f"in {quoted(text)}, {last} does not follow {first}")
