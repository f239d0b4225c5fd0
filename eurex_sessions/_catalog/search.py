"""Finding products by words, the likeliest first."""

import re
import unicodedata
from datetime import date
from itertools import pairwise
from typing import Any

from eurex_sessions._rules.files.other_names import OtherNames, long_words
from eurex_sessions._rules.files.records import Entry
from eurex_sessions._rules.files.rulebook import RuleBook

_WORD = re.compile(r"\w+")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})  # As Eurex often spells them.
_PLAIN = frozenset({"fut", "futures", "future", "opt", "option", "options", "on"})


def ranked(book: RuleBook, names: OtherNames, text: str, section: str) -> list[str]:
    """Return the names of the entries that match every word, best first. Without words, all of them, by family."""
    words, found = [word for word in _folded(text).split() if word not in ("-", "–")], []
    in_german = [word for word in _folded(text.casefold().translate(_UMLAUTS)).split() if word not in ("-", "–")]
    by_root = {root.product.lower() for root in names.roots.get(text.strip().upper(), ())} if words else set()
    for name in book.names(section):
        entry = book.inherited(book.descent(book.links(name, (section,))))
        currencies = (entry.terms.currency, entry.terms.base_currency) if entry.terms else ()
        own = _WORD.findall(_folded(entry.name or "")) if words else []
        spelt_out = [long for word in own for long in long_words().get(word, ())]
        joined = ["".join(pair) for pair in pairwise(own)]  # As in eurostoxx.
        spelt_out += [word for word in joined if word in words]
        texts = name, entry.name, entry.title, entry.group, entry.isin, *currencies, *spelt_out
        about = _folded(" ".join(filter(None, texts)))
        if name in by_root or all(word in about for word in words) or all(word in about for word in in_german):
            found.append(
                (
                    (words != [name], name not in by_root, *_rank(words, own, spelt_out, entry))
                    if words
                    else (entry.title or "",),
                    name,
                )
            )
    return [name for _, name in sorted(found)]


def _folded(text: str) -> str:
    """Return text in lower case, and without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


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
