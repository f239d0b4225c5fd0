"""Which contracts are listed, given the nearest one: `15 monthly, 3 quarterly` or `3 monthly and 5 quarterly`."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.units import Bools, Ints
from eurex_sessions._errors import RulesError, quoted
from eurex_sessions._vocabulary import Kind

MONTHS_APART = {"monthly": 1, "quarterly": 3, "half-yearly": 6, "yearly": 12}
CYCLES = {word: tuple(range(step - 1, 12, step)) for word, step in MONTHS_APART.items()}
_OTHER_KINDS = {"weekly": Kind.WEEKLY, "weeks": Kind.WEEKLY, "month-end": Kind.MONTH_END, "daily": Kind.DAILY}
UNKNOWN = "unknown"


class Run(NamedTuple):
    """The next `size` months of a cycle. `cycle` has its months of the year in order, with January as 0."""

    size: int
    cycle: tuple[int, ...]

    def ends(self, fronts: Ints) -> tuple[Ints, Ints]:
        """Return the run's first and last month, if it starts at or after each of `fronts`."""
        cycle = np.array(self.cycle)
        place = fronts // 12 * len(cycle) + cycle.searchsorted(fronts % 12)
        first, last = (one // len(cycle) * 12 + cycle[one % len(cycle)] for one in (place, place + self.size - 1))
        return first, last


class Listing(Struct, frozen=True):
    """A listing rule. Each of its `chains` starts at the nearest contract, and has runs that follow each other.

    It works on keys: month numbers for monthly contracts, and consecutive numbers for the other kinds. `in_weeks`
    counts the weeks of monthly contracts too. Where it `is_unknown`, any month may have a contract. With `may_exist`
    it is the family's rule, and no source says whether the product has such contracts.
    """

    chains: tuple[tuple[Run, ...], ...]
    kind: Kind
    text: str
    in_weeks: bool = False
    is_unknown: bool = False
    no_new_after: int | None = None
    may_exist: bool = False

    @property
    def is_none(self) -> bool:
        return not (self.chains or self.is_unknown)

    @property
    def months(self) -> list[int]:
        """The months of the year that ever have a contract, with January as 0."""
        return list(range(12)) if self.is_unknown else sorted({one for chain in self.chains for one in chain[0].cycle})

    @property
    def cycle(self) -> str:
        *names, last = (MONTHS[month].title() for month in self.months)
        return "every month" if len(names) == 11 else f"{', '.join(names)} and {last}" if names else last

    def ever_lists(self, keys: Ints) -> Bools:
        return np.bincount(self.months, minlength=12).astype(bool)[keys % 12]

    def leads(self, keys: Ints) -> Ints:
        """Return how far ahead of the nearest contract each key can be and still be listed; -1 if it never is."""
        samples = np.arange(12)[:, None]
        reach = max((sum((run.size // len(run.cycle) + 1) * 12 for run in chain) for chain in self.chains), default=0)
        listed = np.zeros((12, reach + 1), bool)
        for chain in self.chains:
            fronts = samples - np.arange(reach + 1)
            for run in chain:
                first, last = run.ends(fronts)
                listed |= (samples >= first) & (samples <= last) & np.isin(samples, run.cycle)
                fronts = last + 1
        leads: Ints = listed.sum(axis=1) - 1
        return leads[keys % 12]


def parse_listing(text: str) -> Listing:
    tidy = " ".join(text.lower().split())
    if tidy in ("none", UNKNOWN):
        return Listing((), Kind.MONTHLY, text, is_unknown=tidy == UNKNOWN)
    if other := re.fullmatch(rf"([1-9]\d{{0,2}}) ({'|'.join(_OTHER_KINDS)})", tidy):
        return Listing(((Run(int(other[1]), CYCLES["monthly"]),),), _OTHER_KINDS[other[2]], text, other[2] == "weeks")
    chains = tuple(tuple(_run(part.strip(), text) for part in chain.split(",")) for chain in tidy.split(" and "))
    # Otherwise a contract would be listed, and then dropped as it came nearer.
    if any(not set(later.cycle) <= set(earlier.cycle) for chain in chains for earlier, later in pairwise(chain)):
        raise RulesError(f"in {quoted(text)} the shorter cycle must come first, and have every month of the next")
    return Listing(chains, Kind.MONTHLY, text)


def _run(part: str, text: str) -> Run:
    size, _, words = part.partition(" ")
    names = [name.strip() for name in words.split("/")]
    if re.fullmatch(r"[1-9]\d{0,2}", size, re.A):
        if words in CYCLES:
            return Run(int(size), CYCLES[words])
        if all(name in MONTHS for name in names):
            return Run(int(size), tuple(sorted({MONTHS.index(name) for name in names})))
    raise RulesError(
        f"cannot read {quoted(text)}: write runs that follow each other as '3 monthly, 3 quarterly, 2 half-yearly, "
        "2 yearly' or '13 monthly, 4 January/December', runs that count from the same month as '3 monthly and 5 "
        "quarterly', or one of '5 weekly', '5 weeks', '3 month-end' and '10 daily'"
    )
