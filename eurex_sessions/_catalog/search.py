"""Finding products by words, the likeliest first."""

import re
from datetime import date
from typing import Any

from eurex_sessions._rules.files.other_names import OtherNames, long_words
from eurex_sessions._rules.files.records import Entry
from eurex_sessions._rules.files.rulebook import RuleBook

_WORD = re.compile(r"\w+")
_PLAIN = frozenset({"fut", "futures", "future", "opt", "option", "options", "on"})


def ranked(book: RuleBook, names: OtherNames, text: str, section: str) -> list[str]:
    """Return the names of the entries that match every word, best first. Without words, all of them, by family."""
    words, found = [word for word in text.casefold().split() if word not in ("-", "–")], []
    by_root = {root.product.lower() for root in names.roots.get(text.strip().upper(), ())} if words else set()
    for name in book.names(section):
        entry = book.inherited(book.descent(book.links(name, (section,))))
        currencies = (entry.terms.currency, entry.terms.base_currency) if entry.terms else ()
        own = _WORD.findall((entry.name or "").casefold()) if words else []
        spelt_out = [long for word in own for long in long_words().get(word, ())]
        about = " ".join(
            filter(None, (name, entry.name, entry.title, entry.group, entry.isin, *currencies, *spelt_out))
        ).casefold()
        if name in by_root or all(word in about for word in words):
            found.append(
                (
                    (words != [name], name not in by_root, *_rank(words, own, spelt_out, entry))
                    if words
                    else (entry.title or "",),
                    name,
                )
            )
    return [name for _, name in sorted(found)]


def _rank(words: list[str], own: list[str], spelt_out: list[str], entry: Entry) -> tuple[Any, ...]:
    """Return a sort key that puts the best match first.

    In order: listed before delisted, whole words of the name before prefixes, fewer other words in the name, and older
    before newer.
    """
    mine = [*own, *spelt_out]
    return (
        bool(entry.gone_by or entry.last_day or entry.delisted),
        sum(word not in mine for word in words),
        sum(not any(one.startswith(word) for one in mine) for word in words),
        sum(word not in _PLAIN for word in own),
        entry.first_day or entry.listed_by or date.min,
    )
