"""The one line of text that a schedule is."""

import re
from collections.abc import Iterable

from msgspec import Struct

from eurex_sessions._boundary.durations import duration_text, parse_duration
from eurex_sessions._engine.units import DAY, SECOND
from eurex_sessions._engine.window_text import parse_clock
from eurex_sessions._engine.windows import Clock
from eurex_sessions._errors import InputError, ScheduleError, did_you_mean, shown
from eurex_sessions._vocabulary import PHASES, Kind

_EVENTS = (
    "open",
    "close",
    "every",
    "daily",
    "expiry",
    "weekly",
    *(f"{p}.{e}" for p in PHASES for e in ("start", "end")),
)
_WORD = re.compile(r"""^\s*["“][^"”]+["”]|^\s*'[^']+'|\S+""")  # A symbol with spaces is in quotation marks.
_LONGEST = 366 * DAY
_MOST_DAYS = 250


class Plan(Struct, frozen=True):
    """What a schedule says. Spellings that mean the same give equal plans."""

    product: str
    event: str
    kind: Kind = Kind.MONTHLY
    days: int = 0
    at: Clock | None = None
    offset: int = 0
    step: int = 0

    def __str__(self) -> str:
        words = (
            self.product,
            "weekly" if self.kind is Kind.WEEKLY else "",
            self.event,
            duration_text(self.step),
            f"{self.days:+}d" if self.days else "",
            f"{'-' if self.offset < 0 else '+'}{duration_text(abs(self.offset))}" if self.offset else "",
            f"at {self.at.text}" if self.at else "",
        )
        return " ".join(filter(None, words))


class Words:
    """Hands out a schedule's words, and points at the one that is wrong."""

    def __init__(self, text: str) -> None:
        spaced = re.sub(r"(?i)(open|close|start|end|expiry)(?=[+-]\d)", r"\1 ", re.sub("[−–]", "-", text))
        self._text, self._words, self._taken = text, _WORD.findall(spaced), 0

    def peek(self) -> str:
        return self._words[self._taken].strip().lower() if self._taken < len(self._words) else ""

    def take(self, expected: str) -> str:
        word = self.peek()
        if not word:
            raise ScheduleError(f"the schedule {shown(self._text)} ends too soon: add {expected}")
        self._taken += 1
        return word

    def take_one_of(self, choices: Iterable[str], expected: str) -> str:
        word = self.take(expected)
        if word not in choices:
            if word in PHASES:
                raise self.fault(f"write {word}.start or {word}.end")
            raise self.fault(did_you_mean(word, choices, f"write {expected}"))
        return word

    def take_clock(self) -> Clock:
        start = self._taken
        self.take("a time, such as 17:00 ET")
        self._taken = len(self._words)
        if self._words[-1][0] in "+-":
            raise self.fault("a time takes no offset after it")
        try:
            return parse_clock(" ".join(self._words[start:]))
        except InputError as error:
            raise self.fault(str(error), start + 1) from None

    def fault(self, cause: str, number: int | None = None) -> ScheduleError:
        number = number or self._taken
        return ScheduleError(
            f"in the schedule {shown(self._text)}, word {number}, {shown(self._words[number - 1])}: {cause}"
        )


def parse(words: Words) -> Plan:
    product = words.take("a product and an event, such as 'close -5m'").strip("\"'“”").upper()
    event = words.take_one_of(_EVENTS, "open, close, PHASE.start, PHASE.end, every, daily or expiry")
    kind, days, at, offset, step = Kind.MONTHLY, 0, None, 0, 0
    if event == "weekly":
        kind, event = Kind.WEEKLY, words.take_one_of(["expiry"], "expiry")
    if event == "every":
        step = _length(words, words.take("an interval, such as 15m"))
        if not step:
            raise words.fault("the interval must be above zero")
    elif event == "daily":
        words.take_one_of(["at"], "at and a time")
        at = words.take_clock()
    else:
        if event == "expiry" and re.fullmatch(r"[+-][0-9]{1,9}d", words.peek()):
            days = int(words.take("")[:-1])
            if abs(days) > _MOST_DAYS:
                raise words.fault(f"an offset may be {_MOST_DAYS} trading days at most")
        if event == "expiry" and words.peek() == "at":
            words.take("")
            at = words.take_clock()
        elif words.peek():
            offset = _offset(words, event)
    if words.peek():
        words.take("")
        raise words.fault("the schedule is complete without it")
    return Plan(product, event, kind, days, at, offset, step)


def _offset(words: Words, event: str) -> int:
    word = words.take("")
    if word.endswith("d") and "p" not in word and event != "expiry":
        raise words.fault(f"trading days count from an expiry only, since {event} comes on every one")
    if word[0] not in "+-":
        raise words.fault("an offset has a sign, as in -5m or +30s")
    return _length(words, word[1:]) * (-1 if word[0] == "-" else 1)


def _length(words: Words, text: str) -> int:
    length = parse_duration(text)
    if length is None or length % SECOND or length > _LONGEST:
        raise words.fault("write a length of whole seconds, up to a year, as one word: 30s, 15m or 1h30m")
    return length
