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
    """How well sources support an answer, strongest first. Each member equals its text, such as "published".

    Attributes:
        PUBLISHED: A cited source states the rule for that date.
        INFERRED: The rule is carried to a date or a product that no source covers.
        HYPOTHETICAL: The rule is applied outside the product's life.
    """

    PUBLISHED = "published"
    INFERRED = "inferred"
    HYPOTHETICAL = "hypothetical"


class Phase(Word):
    """A part of a session. Each member equals its text, such as "continuous".

    The order book is in one phase at a time, and the two off-book phases run beside it.

    Attributes:
        PRE_TRADING: The order book before the open.
        OPENING_AUCTION: The auction that starts trading. It counts as open.
        CONTINUOUS: Continuous trading. It counts as open.
        CLOSING_AUCTION: The auction after continuous trading. It does not count as open.
        POST_TRADING: The order book after trading has ended.
        OFF_BOOK: Trading outside the order book.
        OFF_BOOK_POST_TRADING: The period after off-book trading.
        CLOSED: The order book is in no phase whose hours are known.
    """

    PRE_TRADING = "pre_trading"
    OPENING_AUCTION = "opening_auction"
    CONTINUOUS = "continuous"
    CLOSING_AUCTION = "closing_auction"
    POST_TRADING = "post_trading"
    OFF_BOOK = "off_book"
    OFF_BOOK_POST_TRADING = "off_book_post_trading"
    CLOSED = "closed"


class Kind(Word):
    """A kind of contract, by what names it. Each member equals its text, such as "weekly".

    Attributes:
        MONTHLY: Named by its month alone, as in 2026-03. Quarterly contracts are of this kind too.
        WEEKLY: Named by a week of the month, as in 2026-03-W2 for the second Friday.
        MONTH_END: Named by the end of the month, as in 2026-07-EOM.
        DAILY: Named by a day of the month, as in 2026-07-D06.
    """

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
