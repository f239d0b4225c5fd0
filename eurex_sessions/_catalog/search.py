"""Finding products by words, the likeliest first."""

import re
from datetime import date
from typing import Any

from eurex_sessions._rules.records import Entry
from eurex_sessions._rules.rulebook import RuleBook

_PLAIN = frozenset({"fut", "futures", "future", "opt", "option", "options", "on"})


def ranked(book: RuleBook, text: str, section: str) -> list[str]:
    """The names of the entries that have every word. Without a word, all of them, by family."""
    words, found = text.casefold().split(), []
    for name in book.names(section):
        entry = book.inherited(book.descent(book.links(name, (section,))))
        currencies = (entry.terms.currency, entry.terms.base_currency) if entry.terms else ()
        about = " ".join(filter(None, (name, entry.name, entry.title, entry.group, entry.isin, *currencies))).casefold()
        if all(word in about for word in words):
            found.append((_rank(words, name, entry) if words else (entry.title or "",), name))
    return [name for _, name in sorted(found)]


def _rank(words: list[str], name: str, entry: Entry) -> tuple[Any, ...]:
    """The ID itself; then what is listed; whole words of the name before parts; and the name that says least else."""
    own = [word for word in re.findall(r"\w+", (entry.name or "").casefold()) if word not in _PLAIN]
    return (
        words != [name],
        bool(entry.gone_by or entry.last_day or entry.delisted),
        sum(word not in own and word not in _PLAIN for word in words),
        sum(not any(mine.startswith(word) for mine in own) and word not in name for word in words),
        len(own),
        entry.first_day or entry.listed_by or date.min,
    )
