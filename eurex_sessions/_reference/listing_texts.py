"""Wording a set of contract months as a listing rule, such as `3 monthly, 2 quarterly`."""

from collections.abc import Iterable, Sequence

from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.listing import CYCLES

_WORDS = {frozenset(cycle): word for word, cycle in CYCLES.items()}
_QUARTERS = frozenset(CYCLES["quarterly"])


def usual_listing(months: Sequence[int]) -> str | None:
    """Return a listing of these sorted months in the usual cycles where they fit, or None if the months have a gap.

    Its cycle may have more months of the year than `months` has.
    """
    return _chain(months, prefers_usual=True)


def narrow_listing(months: Sequence[int], unlisted: Iterable[int]) -> str | None:
    """Return a listing of these sorted months, or None if they have a gap.

    Its cycle has only their months of the year, and those of `unlisted`, which are later than the first.
    """
    text, extra = _chain(months, prefers_usual=False), _cycle_of(unlisted) - _cycle_of(months)
    return f"{text} and 1 {_words(extra | _cycle_of(months[:1]))}" if text and extra else text


def _chain(months: Sequence[int], *, prefers_usual: bool) -> str | None:
    runs, rest, start, widest = [], list(months), months[0], frozenset(range(12))
    while rest:
        cycle = _cycle_of(rest)
        size = _run_size(rest, start, cycle)
        if prefers_usual and not len(cycle) < size == len(rest):  # A cycle that is seen to repeat needs no guess.
            usual = min((one for one in _WORDS if cycle <= one), key=len)
            count = _run_size(rest, start, usual)
            if usual <= widest and (count > 1 or (count and _cycle_of(rest[1:]) <= _QUARTERS)):
                cycle, size = usual, count
        if not size:
            return None
        runs.append(f"{size} {_words(cycle)}")
        start, rest, widest = rest[size - 1] + 1, rest[size:], cycle
    return ", ".join(runs)


def _run_size(months: list[int], start: int, cycle: frozenset[int]) -> int:
    """Count how many of `months` are the cycle's next ones from `start` on."""
    expected = (month for month in range(start, months[-1] + 1) if month % 12 in cycle)
    pairs = enumerate(zip(months, expected, strict=False))
    return next((place for place, (month, due) in pairs if month != due), len(months))


def _cycle_of(months: Iterable[int]) -> frozenset[int]:
    return frozenset(month % 12 for month in months)


def _words(cycle: frozenset[int]) -> str:
    return _WORDS.get(cycle) or "/".join(MONTHS[month].title() for month in sorted(cycle))
