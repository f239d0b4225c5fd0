"""Reading a schedule word by word, with errors that list what could have stood in place of a wrong word."""

import re
from collections.abc import Collection

from eurex_sessions._errors import Part, ScheduleError, quoted
from eurex_sessions._parse.duration import parse_duration

_SYMBOL = re.compile(r"""\s*(["“][^"”]+["”]|'[^']+'|\S*)""")  # One with spaces is in quotation marks.
_GLUED_OFFSET = re.compile(
    r"(?i)(open|close|start|end|expiry|ment|delivery|exercise|day|week|month|quarter|year)(?=[+-] ?\d)"
)
_LOOSE_SIGN = re.compile(r"(?<!\S)([+-])\s+(?=\d)")
_LONGEST_LENGTH = 6  # In words, as in 1 hour 30 minutes 15 seconds.


class WordReader:
    """A cursor over a schedule's words. For error messages, it remembers the forms tried at the current word."""

    def __init__(self, text: str) -> None:
        _, symbol, rest = _SYMBOL.split(re.sub("[−–]", "-", text), maxsplit=1)
        rest = _LOOSE_SIGN.sub(r"\1", _GLUED_OFFSET.sub(r"\1 ", " ".join(rest.split())))
        self._text, self.words = text, [symbol, *rest.split()] if symbol else []
        self.taken = 0
        self.doubts: list[str] = []  # What was accepted, but probably meant something else.
        self._possible: list[str] = []

    def peek(self, ahead: int = 0) -> str:
        place = self.taken + ahead
        return self.words[place].lower() if place < len(self.words) else ""

    def accept(self, pattern: str, *forms: str) -> str:
        """Consume and return the next word if it matches, else return "". Errors show `forms` as what would match."""
        if self.peek() and re.fullmatch(pattern, self.peek()):
            return self._advance(1).lower()
        self._possible += forms
        return ""

    def require(self, pattern: str, *forms: str) -> str:
        if word := self.accept(pattern, *forms):
            return word
        raise self.unexpected_word()

    def accept_length(self) -> str:
        """Consume the most words that spell one length, perhaps with a sign, and return them as written; else ""."""
        for count in range(min(_LONGEST_LENGTH, len(self.words) - self.taken), 0, -1):
            if parse_duration(re.sub("^[+-]", "", " ".join(self.words[self.taken : self.taken + count]))) is not None:
                return self._advance(count)
        return ""

    def require_until(self, stops: Collection[str], form: str) -> str:
        """Consume the words before any of `stops`, and return them as written. There must be at least one."""
        count = next(ahead for ahead in range(len(self.words) + 1) if self.peek(ahead) in ("", *stops))
        if not count:
            self._possible.append(form)
            raise self.unexpected_word()
        return self._advance(count)

    def _advance(self, count: int) -> str:
        self.taken, self._possible = self.taken + count, []
        return " ".join(self.words[self.taken - count : self.taken])

    def finish(self) -> None:
        if self.peek():
            if not self._possible:
                raise self.error_at("the schedule is complete without it", self.taken + 1)
            self._possible.append("nothing more")
            raise self.unexpected_word()

    def unexpected_word(self) -> ScheduleError:
        *others, last = dict.fromkeys(self._possible)
        comma = "; " if "," in "".join(self._possible) else ", "
        forms = f"{comma.join(others)}{comma}or {last}" if others else last
        if not self.peek():
            return ScheduleError(f"the schedule {quoted(self._text)} ends too soon: add {forms}", argument="schedule")
        return self.error_at(f"write {forms}", self.taken + 1)

    def never_fires(self, *cause: Part) -> ScheduleError:
        return ScheduleError(f"the schedule {quoted(self._text)} can never fire", *cause, argument="schedule")

    def error_at(self, cause: Part, number: int | None = None) -> ScheduleError:
        number = number or self.taken
        return ScheduleError(
            f"in the schedule {quoted(self._text)}, word {number}, {quoted(self.words[number - 1])}: ",
            cause,
            argument="schedule",
        )
