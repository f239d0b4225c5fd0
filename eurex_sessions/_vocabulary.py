"""The closed sets of words that answers are made of. Each member is also its own text."""

from enum import StrEnum
from typing import Self

from eurex_sessions._errors import InputError, did_you_mean, quoted

__all__ = ["Basis", "Kind", "Phase"]


class Word(StrEnum):
    @classmethod
    def _missing_(cls, value: object) -> Self:
        word = str(value).strip().lower().replace("-", "_").replace(" ", "_")
        for member in cls:
            if member == word:
                return member
        hint = did_you_mean(word, cls, f"use one of {', '.join(cls)}")
        raise InputError(f"unknown {cls.__name__.lower()} {quoted(value)}: {hint}", argument=cls.__name__.lower())

    def __repr__(self) -> str:
        return repr(self.value)


class Basis(Word):
    """How well an answer is founded, strongest first."""

    PUBLISHED = "published"
    INFERRED = "inferred"
    HYPOTHETICAL = "hypothetical"


class Phase(Word):
    """A part of a session. The order book is in one phase at a time, and the off-book ones run beside it."""

    PRE_TRADING = "pre_trading"
    OPENING_AUCTION = "opening_auction"
    CONTINUOUS = "continuous"
    CLOSING_AUCTION = "closing_auction"
    POST_TRADING = "post_trading"
    OFF_BOOK = "off_book"
    OFF_BOOK_POST_TRADING = "off_book_post_trading"
    CLOSED = "closed"


class Kind(Word):
    """What names a contract: its month alone (quarterly contracts too), or a week, the end or a day of that month."""

    MONTHLY = "monthly"
    WEEKLY = "weekly"
    MONTH_END = "month_end"
    DAILY = "daily"


BASES = tuple(Basis)
ORDER_BOOK = (Phase.PRE_TRADING, Phase.OPENING_AUCTION, Phase.CONTINUOUS, Phase.CLOSING_AUCTION, Phase.POST_TRADING)
OFF_BOOK = (Phase.OFF_BOOK, Phase.OFF_BOOK_POST_TRADING)
PHASES = ORDER_BOOK + OFF_BOOK
OPEN_PHASES = (Phase.OPENING_AUCTION, Phase.CONTINUOUS)
PHASE_WORDS = {
    Phase.PRE_TRADING: "pre-trading",
    Phase.OPENING_AUCTION: "opening auction",
    Phase.CONTINUOUS: "continuous trading",
    Phase.CLOSING_AUCTION: "closing auction",
    Phase.POST_TRADING: "post-trading",
    Phase.OFF_BOOK: "off-book trading",
    Phase.OFF_BOOK_POST_TRADING: "off-book post-trading",
    Phase.CLOSED: "closed",
}
