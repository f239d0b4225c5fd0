"""Symbols as Eurex, brokers and vendors write them: a product, and perhaps one of its contracts."""

import re
from collections.abc import Callable, Iterator

from eurex_sessions._arrays.day_columns import read_contract_names
from eurex_sessions._errors import UnknownProductError, quoted
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.month import MONTH_CODES
from eurex_sessions._parse.time_spellings import month_number
from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._rules.files.other_names import REUTERS, YELLOW_KEYS, OtherNames, former_ids

_MONTH = rf"(?P<month>[{MONTH_CODES}]\d\d(?:\d\d)?)"
_DECADE = rf"(?P<decade>[{MONTH_CODES}]\d)"
_SPELT = r"(?P<month>[A-ZÄ]{3,9}\.? ?'?\d\d(?:\d\d)?|\d{4}-?\d\d(?:00|-W\d|-EOM|-D\d\d)?|\d\d?/\d{4})"
_NAMED_DAY = r"(?P<dd>\d\d?)(?P<mon>[A-ZÄ]{3})(?P<yy>\d\d)"
_DIGIT_DAY = r"(?P<yy>\d\d)(?P<mm>\d\d)(?P<dd>\d\d)"
_SIDE, _STRIKE = "(?P<side>[CP])", r"\d[\d.,]*"
_BLOOMBERG_OPTION = rf" (?P<mm>\d\d?)/(?P<dd>\d\d?)/(?P<yy>\d\d) {_SIDE}{_STRIKE}"
# What may follow a root.
_ENDINGS = (
    r" SI (?P<expiry>\d{8})(?: .*)?",
    r" (?P<expiry>\d{6}(?!00)\d\d|\d{4}-\d\d-\d\d)(?: [\d.]+)?(?: [A-Z])?",
    rf"[ \\]?(?:{_MONTH}|{_DECADE})",
    rf"{_DECADE}\^(?P<tens>\d)",
    rf" {_SPELT}(?: [\d.]+)?",
    r" (?P<mm>\d\d)-(?P<yy>\d\d)",
    rf" {_NAMED_DAY}(?: {_STRIKE} {_SIDE})?",
    rf" {_SIDE}{_STRIKE} {_NAMED_DAY}",
    rf"{_DIGIT_DAY}{_SIDE}{_STRIKE}",
    _BLOOMBERG_OPTION,
    r"C(?P<place>[1-9]\d?)",
    r"(?P<place>[1-9]\d?)!",
    r"\.C\.(?P<from_zero>\d\d?)",
    r"\.(?:FUT|OPT|[VN]\.\d\d?|S\.[\w.]+)|:",
)
_BLOOMBERG_ENDINGS = (f" ?(?:{_MONTH}|{_DECADE})", r" ?(?P<place>[1-9]\d?)", " ?A", _BLOOMBERG_OPTION)
_VENUE = r"^(?:EUREX(?:_DLY)?|XEUR):|[.:](?:EUREX|XEUR)$"
_LONGEST_ROOT, _LONGEST_ID = 32, 4


def without_venue(symbol: str) -> str:
    """Return a symbol in upper case, with single spaces, and without the exchange's name before or after it."""
    return re.sub(_VENUE, "", " ".join(symbol.upper().split()))


class SymbolReader:
    def __init__(self, names: OtherNames, is_id: Callable[[str], bool]) -> None:
        self._names, self._is_present_id = names, is_id

    def _is_id(self, text: str) -> bool:
        return self._is_present_id(text) or text in former_ids()

    def read(self, given: str) -> tuple[str, ContractRef | None] | None:
        """Parse a symbol as a product ID and its contract, if any. None if it is no symbol; an error if ambiguous."""
        text, has_side = re.subn(r"^[CP] (?=\w+ )", "", without_venue(given))
        if self._is_id(text):
            return text, None
        if text in self._names.roots:  # It may look like another product and a month.
            return None
        if (both := re.fullmatch(r"(\w+) ((\w+) .+)", text)) and both[1] in self._names.roots and self._is_id(both[3]):
            text = both[2]  # The underlying, and then the product.
        whole = self._names.isins.get(text, set()) if re.fullmatch(r"[A-Z]{2}\w{9}\d", text) else set()
        readings: dict[tuple[str, ContractRef | None], str] = {(id, None): "ISIN" for id in whole}
        readings = readings or dict(self._readings(text, bool(has_side)))
        readings = readings or {(id, None): "a vendor's code" for id in self._names.codes.get(text, ())}
        if not readings:
            return None
        # Four letters and digits may as well be the ID of a product that we do not know.
        if len(readings) > 1 or (len(text) <= _LONGEST_ID and text.isalnum()):
            candidates = " or ".join(sorted({f"{id} ({whose})" for (id, _), whose in readings.items()}))
            raise UnknownProductError(
                f"{quoted(given)} is unclear: it may mean {candidates}; write Eurex's ID, or the vendor's whole symbol",
                argument="product",
            )
        return next(iter(readings))

    def _readings(self, text: str, has_side: bool) -> Iterator[tuple[tuple[str, ContractRef | None], str]]:
        body, key = text.removeprefix("0#"), ""
        endings: tuple[str, ...] = _ENDINGS
        if re.search(f" ({YELLOW_KEYS})$", text):
            (body, _, key), endings = text.rpartition(" "), _BLOOMBERG_ENDINGS
        elif text.startswith("/"):  # It marks a future, so six digits are a day rather than a year and a month.
            body, endings = text[1:], (*_ENDINGS, _DIGIT_DAY)
        for cut in range(1, min(len(body), _LONGEST_ROOT + 1)):
            root, rest = body[:cut], body[cut:]
            if match := next(filter(None, (re.fullmatch(ending, rest) for ending in endings)), None):
                parts = {name: part for name, part in match.groupdict().items() if part}
                for id, whose in self._products(root, key, rest, has_side or "side" in parts):
                    yield (id, _contract(parts)), whose

    def _products(self, root: str, key: str, rest: str, is_option: bool) -> list[tuple[str, str]]:
        """Return the products that a root may mean, each as its ID and whose root it is."""
        roots = [one for one in self._names.roots.get(root, ()) if one.key == key or not key]
        # A built-in root is either a future's or an index option's. A product list does not say which its roots are.
        roots = [one for one in roots if one.is_option in (is_option, None)]
        if rest[:1] == ":" or "^" in rest or re.fullmatch(r"C\d+", rest):
            roots = [one for one in roots if one.vendor == REUTERS]
        vendors = [(one.product, one.vendor) for one in roots]
        if key or not self._is_id(root):
            return vendors
        # Eurex's own spellings, and those of the vendors that use its IDs, are not in doubt.
        return [*(vendors if re.fullmatch(r"[A-Z]\d+| .*", rest) and " SI " not in rest else []), (root, "Eurex")]


def _contract(parts: dict[str, str]) -> ContractRef | None:
    if "dd" in parts:
        month = month_number(parts["mon"].lower()) or parts["mon"] if "mon" in parts else parts["mm"]
        return ContractRef("expiry", one_day(f"20{parts['yy']}-{month:0>2}-{parts['dd']:0>2}"))
    if "expiry" in parts:
        return ContractRef("expiry", one_day(parts["expiry"]))
    if "place" in parts or "from_zero" in parts:
        return ContractRef("place", int(parts.get("place") or int(parts["from_zero"]) + 1))
    if "decade" in parts:
        letter, digit, tens = parts["decade"][0], parts["decade"][1], parts.get("tens")
        decade = "199" if tens == "9" else f"20{tens or 0}"  # Reuters adds the tens once a contract has expired.
        return ContractRef("name" if tens else "decade", read_contract_names(letter + decade + digit).values)
    name = f"20{parts['yy']}-{parts['mm']}" if "mm" in parts else parts.get("month")
    return ContractRef("name", read_contract_names(name).values) if name else None
