"""Matching text against patterns and reading its named groups, for one text or for many at once."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from eurex_sessions._engine.one_or_many import IntOrArray, any_of
from eurex_sessions._parse.failures import ParseFailure


class Layout:
    """A text, and the positions of the named groups of the pattern that it last matched.

    A subclass in `_arrays/text_columns.py` holds many texts that differ only in their digits, and returns arrays where
    this class returns numbers.
    """

    def __init__(self, example: str) -> None:
        self.example = example
        self.rows: IntOrArray = 0
        self._spans: dict[str, tuple[int, int]] = {}

    def matches(self, patterns: Iterable[re.Pattern[str]]) -> bool:
        match = next(filter(None, (pattern.fullmatch(self.example) for pattern in patterns)), None)
        self._spans = {name: match.span(name) for name in match.re.groupindex} if match else {}
        return match is not None

    def text(self, name: str) -> str:
        return self.example[slice(*self._spans.get(name, (0, 0)))]

    def number(self, name: str, most_digits: int = 19) -> IntOrArray:
        return int(self.text(name)[:most_digits] or 0)

    def converted(self, convert: Callable[[str], int], *names: str) -> IntOrArray:
        return convert("".join(map(self.text, names)))

    def billionths(self) -> IntOrArray:
        return self.number("fraction", 9) * 10 ** max(9 - len(self.text("fraction")), 0)

    def first_row(self, condition: IntOrArray = True) -> int:
        """Return the first row for which the condition holds. There must be one."""
        return int(np.extract(condition, self.rows)[0])

    def refuse(self, wrong: IntOrArray, failure: ParseFailure) -> None:
        """Raise the failure for the first row where `wrong` is true, if there is one."""
        if any_of(wrong):
            raise failure.at(self.first_row(wrong))
