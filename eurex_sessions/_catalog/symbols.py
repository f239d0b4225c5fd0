"""Symbols as Eurex, brokers and vendors write them: a product, and perhaps one of its contracts."""

import re
from collections.abc import Callable, Iterator

from eurex_sessions._arrays.day_columns import read_contract_names
from eurex_sessions._errors import UnknownProductError, quoted
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.month import MONTH_CODES
from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._rules.files.other_names import REUTERS, YELLOW_KEYS, OtherNames, former_ids

_MONTH = rf"(?P<month>[{MONTH_CODES}]\d\d(?:\d\d)?)"
_DECADE = rf"(?P<decade>[{MONTH_CODES}]\d)"
_SPELT = r"(?P<month>[A-ZÄ]{3,9}\.? ?'?\d\d(?:\d\d)?|\d{4}-?\d\d(?:00|-W\d|-EOM|-D\d\d)?|\d\d?/\d{4})"
# What may follow a root.
_ENDINGS = (
    r" SI (?P<expiry>\d{8})(?: .*)?",
    r" (?P<expiry>\d{6}(?!00)\d\d|\d{4}-\d\d-\d\d)(?: [\d.]+)?(?: [A-Z])?",
    rf"[ \\]?(?:{_MONTH}|{_DECADE})",
    rf" {_SPELT}(?: [\d.]+)?",
    r" (?P<short>\d\d-\d\d)",
    r"C(?P<place>[1-9]\d?)",
    r"(?P<place>[1-9]\d?)!",
    r"\.C\.(?P<from_zero>\d\d?)",
    r"\.(?:FUT|OPT|[VN]\.\d\d?|S\.[\w.]+)|:",
)
_BLOOMBERG_ENDINGS = (f" ?(?:{_MONTH}|{_DECADE})", r" ?(?P<place>[1-9]\d?)", " ?A")
_LONGEST_ROOT, _LONGEST_ID = 32, 4


class SymbolReader:
    def __init__(self, names: OtherNames, is_id: Callable[[str], bool]) -> None:
        self._names, self._is_id = names, is_id

    def read(self, given: str) -> tuple[str, ContractRef | None] | None:
        """Parse a symbol as a product ID and its contract, if any. None if it is no symbol; an error if ambiguous."""
        text = re.sub(r"^(?:(?:EUREX|XEUR):|[CP] (?=\w+ ))", "", " ".join(given.upper().split()))
        if self._is_id(text) or text in former_ids():
            return text if self._is_id(text) else former_ids()[text], None
        whole = self._names.isins.get(text, set()) if re.fullmatch(r"[A-Z]{2}\w{9}\d", text) else set()
        readings: dict[tuple[str, ContractRef | None], str] = {(id, None): "ISIN" for id in whole}
        readings = readings or dict(self._readings(text))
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

    def _readings(self, text: str) -> Iterator[tuple[tuple[str, ContractRef | None], str]]:
        body, _, key = (
            text.rpartition(" ") if re.search(f" ({YELLOW_KEYS})$", text) else (text.removeprefix("0#"), "", "")
        )
        for cut in range(1, min(len(body), _LONGEST_ROOT + 1)):
            root, rest = body[:cut], body[cut:]
            matches = (re.fullmatch(ending, rest) for ending in (_BLOOMBERG_ENDINGS if key else _ENDINGS))
            if match := next(filter(None, matches), None):
                for id, whose, week in self._products(root, key, rest):
                    yield (id, _contract({name: part for name, part in match.groupdict().items() if part}, week)), whose

    def _products(self, root: str, key: str, rest: str) -> list[tuple[str, str, str]]:
        """Return the products that a root may mean: (ID, whose root it is, the week suffix of a former ID)."""
        roots = [one for one in self._names.roots.get(root, ()) if one.key == key or not key]
        if rest[:1] == ":" or re.fullmatch(r"C\d+", rest):
            roots = [one for one in roots if one.vendor == REUTERS]
        vendors = [(one.product, one.vendor, "") for one in roots]
        if key:
            return vendors
        if self._is_id(root):  # Eurex's own spellings, and those of the vendors that use its IDs, are not in doubt.
            return [
                *(vendors if re.fullmatch(r"[A-Z]\d+| .*", rest) and " SI " not in rest else []),
                (root, "Eurex", ""),
            ]
        return [(former_ids()[root], "Eurex", f"-W{root[-1]}")] if root in former_ids() else vendors


def _contract(parts: dict[str, str], week: str) -> ContractRef | None:
    if "expiry" in parts:
        return ContractRef("expiry", one_day(parts["expiry"]))
    if "place" in parts or "from_zero" in parts:
        return ContractRef("place", int(parts.get("place") or int(parts["from_zero"]) + 1))
    if "decade" in parts:
        return ContractRef("decade", read_contract_names(f"{parts['decade'][0]}0{parts['decade'][1]}{week}").values)
    month = f"20{parts['short'][3:]}-{parts['short'][:2]}" if "short" in parts else parts.get("month")
    return ContractRef("name", read_contract_names(month + week).values) if month else None
