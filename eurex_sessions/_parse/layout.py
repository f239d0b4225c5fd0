"""Text whose parts a pattern has found: one text, or many that differ only in their digits."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from eurex_sessions._engine.one_or_many import IntOrArray, any_of
from eurex_sessions._parse.failures import ParseFailure


class Layout:
    """One text. Many texts are a subclass, whose numbers are arrays."""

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

    def refuse(self, wrong: IntOrArray, fault: ParseFailure) -> None:
        if any_of(wrong):
            raise fault.at(self.first_row(wrong))
