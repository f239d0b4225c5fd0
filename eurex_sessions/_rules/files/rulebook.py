"""All rules in force: the built-in files, with users' files laid over them in order."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from eurex_sessions._engine.cache import TableOwner
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._errors import RulesError, did_you_mean, quoted
from eurex_sessions._rules.files.built_in import PRODUCTS, built_in_files, built_in_holders
from eurex_sessions._rules.files.own_names import own_names
from eurex_sessions._rules.files.records import ENTRY_SECTIONS, Cited, Entry, stated
from eurex_sessions._rules.files.rules_file import PlacedError, RulesFile
from eurex_sessions._vocabulary import Basis

MOST_LINKS = 30
# The keys that are not inherited from another product through `like`.
_OWN = (
    "name",
    "isin",
    "terms",
    "first_day",
    "last_day",
    "listed_by",
    "last_seen",
    "gone_by",
    "delisted",
    "bloomberg",
    "reuters",
)


class Definition(Struct, frozen=True):
    """One file's entry for a family, a group or a product."""

    section: str
    name: str
    layer: RulesFile

    @property
    def entry(self) -> Entry:
        return self.layer.get(self.section, self.name)  # type: ignore[no-any-return]

    @property
    def where(self) -> str:
        return self.layer.where(self.section, self.name)


class RuleBook(TableOwner):
    """The built-in rules plus the users' files in `layers`. Names are looked up in any letter case."""

    def __init__(self, layers: tuple[RulesFile, ...] = ()) -> None:
        self.layers, self._own_names = layers, own_names(layers)
        self._lines: dict[str, tuple[Definition, ...]] = {}
        self._passed_on: dict[tuple[Definition, ...], dict[str, Any]] = {}

    def holders(self, section: str, name: str) -> list[RulesFile]:
        """The files that have this entry, the built-in ones first."""
        name = name.lower()
        if section == "products" and name in self._own_names:
            return self.user_holders(section, name)
        return [*built_in_holders(section, name), *self.user_holders(section, name)]

    def is_built_in(self, product: str) -> bool:
        return product not in self._own_names and product in PRODUCTS.data["products"]

    def user_holders(self, section: str, name: str) -> list[RulesFile]:
        return [layer for layer in self.layers if name in layer.data.get(section, ())]

    def require(self, section: str, name: str) -> list[RulesFile]:
        if holders := self.holders(section, name):
            return holders
        hint = "define it, or see `eurex-sessions show` of a similar product"
        hint = hint if self.links(name) else did_you_mean(name, self.names(section), hint)
        raise RulesError(f"there is no {section} rule {quoted(name)}: {hint}")

    def layers_with(self, section: str) -> list[RulesFile]:
        return [*built_in_files(section), *self.layers]

    def names(self, *sections: str) -> list[str]:
        found = (name for section in sections for layer in self.layers_with(section) for name in layer.names(section))
        return [name for name in dict.fromkeys(found) if name not in self._own_names or self._is_held(sections, name)]

    def _is_held(self, sections: tuple[str, ...], name: str) -> bool:
        return any(self.holders(section, name) for section in sections)

    def notices(self, section: str) -> list[tuple[str, Any]]:
        return [notice for layer in self.layers_with(section) for notice in layer.notices(section)]

    @property
    def revision(self) -> date:
        layers = (*built_in_files("holidays"), *self.layers)
        return max(revision for layer in layers if (revision := layer.revision))

    def provenance(self, record: Cited, otherwise: Basis | None = None) -> Provenance:
        """Return a record's provenance. Its basis is the one it states, else published if it cites a source.

        Failing both, the basis is `otherwise`, which defaults to inferred.
        """
        usual = Basis.PUBLISHED if record.source else otherwise or Basis.INFERRED
        sources, notes = self.texts("sources", record.source), self.texts("notes", record.notes)
        return Provenance(Basis(record.basis or usual), sources, notes)

    def texts(self, section: str, keys: tuple[str, ...]) -> tuple[str, ...]:
        holders = [[] if " " in key else self.holders(section, key) for key in keys]
        return tuple(
            held[-1].get(section, key.lower()) if held else key for key, held in zip(keys, holders, strict=True)
        )

    def links(self, name: str, sections: tuple[str, ...] = ENTRY_SECTIONS) -> list[Definition]:
        """Return each file's definition of a name, in order. A later file amends an earlier one's entry."""
        name = name.lower()
        for section in sections:
            if holders := self.holders(section, name):
                return [Definition(section, name, layer) for layer in holders]
        return []

    def descent(self, links: list[Definition]) -> list[Definition]:
        """Return an entry's chain of inheritance: its most general ancestor first, and its own definitions last."""
        first = self._parent(links)
        if first and first[1] in self._lines and links[0] not in self._lines[first[1]]:
            return [*self._lines[first[1]], *links]
        line, own = list(links), len(links)
        while named := self._parent(links):
            child, parent = named
            links = self.links(parent)
            if not links:
                known = [*self.names("families"), *map(str.upper, self.names("groups", "products"))]
                hint = did_you_mean(parent, known, "`eurex-sessions products` lists them")
                raise PlacedError(f"{child.where}: there is no family, group or product {quoted(parent)}: {hint}")
            if links[0] in line or len(line) > MOST_LINKS:
                raise circular(child.where, [*dict.fromkeys(link.name for link in reversed(line)), links[0].name])
            line = links + line
        if first:
            self._lines[first[1]] = tuple(line[:-own])
        return line

    def _parent(self, links: list[Definition]) -> tuple[Definition, str] | None:
        """Return the definition that names an entry's parent, and that name; None if it has no parent.

        The parent is the entry's `like`, or else its group. A group set by an amendment is only a label.
        """
        named = [link for link in links if link.entry.like and not (link.entry.group and link.layer is PRODUCTS)]
        named = named or [link for link in links if link.entry.group and not link.entry.amend]
        return (named[-1], named[-1].entry.like or named[-1].entry.group or "") if named else None

    def inherited(self, line: list[Definition]) -> Entry:
        """Merge a chain from `descent` into one Entry: the last one, with the values that it inherits filled in."""
        own = [link for link in line if link.name == line[-1].name]
        above = tuple(line[: -len(own)])
        if above not in self._passed_on:
            self._passed_on[above] = _merged({}, above, is_own=False)
        entry = Entry(**_merged(self._passed_on[above] | {"name": None}, own, is_own=True))
        is_back = entry.gone_by and entry.last_seen and entry.last_seen >= entry.gone_by
        return replace(entry, gone_by=None, last_seen=None) if is_back else entry


def _merged(values: dict[str, Any], links: Sequence[Definition], is_own: bool) -> dict[str, Any]:
    for link in links:
        said = stated(link.entry)
        if link.section == "groups":
            said["group"] = link.name.upper()
        if link.section == "products" and not is_own:
            said = {key: value for key, value in said.items() if key not in _OWN}
        if not said.get("name"):
            said.pop("name", None)
        for key in ("source", "notes", "inferred"):
            said[key] = values.get(key, ()) + said[key]
        if "terms" in said and "terms" in values:
            said["terms"] = replace(values["terms"], **stated(said["terms"]))
        values |= said
    return values


def circular(where: str, trail: list[str]) -> RulesError:
    cause = "refers to itself" if trail[-1] in trail[:-1] else f"is more than {MOST_LINKS} references deep"
    return PlacedError(f"{where}: it {cause}: {' -> '.join(trail)}")
