"""All rules in force: the built-in files, with users' files laid over them in order."""

from datetime import date
from typing import Any

from msgspec import Struct

from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._errors import RulesError, did_you_mean, shown
from eurex_sessions._rules.built_in import built_in_files, built_in_holders
from eurex_sessions._rules.records import ENTRY_SECTIONS, Cited, Entry, TermsRecord, stated
from eurex_sessions._rules.rules_file import PlacedError, RulesFile
from eurex_sessions._vocabulary import Basis

MOST_LINKS = 30
# A product may be like another one without being it.
_OWN = ("name", "terms", "first_day", "last_day", "listed_by", "delisted")


class Definition(Struct, frozen=True):
    """One family, group or product in a line of descent, as one file gives it."""

    section: str
    name: str
    layer: RulesFile

    @property
    def entry(self) -> Entry:
        return self.layer.get(self.section, self.name)  # type: ignore[no-any-return]

    @property
    def where(self) -> str:
        return self.layer.where(self.section, self.name)


class RuleBook:
    """Looks names up, in any letter case."""

    def __init__(self, layers: tuple[RulesFile, ...] = ()) -> None:
        self.layers = layers

    def holders(self, section: str, name: str) -> list[RulesFile]:
        """The files that have this entry, the built-in ones first."""
        name = name.lower()
        return [*built_in_holders(section, name), *self.user_holders(section, name)]

    def user_holders(self, section: str, name: str) -> list[RulesFile]:
        return [layer for layer in self.layers if name in layer.data.get(section, ())]

    def require(self, section: str, name: str) -> list[RulesFile]:
        if holders := self.holders(section, name):
            return holders
        hint = "define it, or see `eurex-sessions show` of a similar product"
        hint = hint if self.links(name) else did_you_mean(name, self.names(section), hint)
        raise RulesError(f"there is no {section} rule {shown(name)}: {hint}")

    def layers_with(self, section: str) -> list[RulesFile]:
        return [*built_in_files(section), *self.layers]

    def names(self, *sections: str) -> list[str]:
        found = (name for section in sections for layer in self.layers_with(section) for name in layer.names(section))
        return list(dict.fromkeys(found))

    def notices(self, section: str) -> list[tuple[str, Any]]:
        return [notice for layer in self.layers_with(section) for notice in layer.notices(section)]

    @property
    def revision(self) -> date:
        layers = (*built_in_files("holidays"), *self.layers)
        return max(revision for layer in layers if (revision := layer.revision))

    def provenance(self, record: Cited, otherwise: Basis | None = None) -> Provenance:
        """A rule is published if it cites a source, unless it says otherwise."""
        usual = Basis.PUBLISHED if record.source else otherwise or Basis.INFERRED
        sources, notes = self.texts("sources", record.source), self.texts("notes", record.notes)
        return Provenance(Basis(record.basis or usual), sources, notes)

    def texts(self, section: str, keys: tuple[str, ...]) -> tuple[str, ...]:
        holders = [[] if " " in key else self.holders(section, key) for key in keys]
        return tuple(
            held[-1].get(section, key.lower()) if held else key for key, held in zip(keys, holders, strict=True)
        )

    def links(self, name: str, sections: tuple[str, ...] = ENTRY_SECTIONS) -> list[Definition]:
        """What each file says under a name. A later file amends an earlier one's entry."""
        name = name.lower()
        for section in sections:
            if holders := self.holders(section, name):
                return [Definition(section, name, layer) for layer in holders]
        return []

    def descent(self, links: list[Definition]) -> list[Definition]:
        """An entry with all that it is like, the most general first."""
        line = list(links)
        while named := [link for link in links if link.entry.like] or [link for link in links if link.entry.group]:
            child = named[-1]
            parent = child.entry.like or child.entry.group or ""
            links = self.links(parent)
            if not links:
                known = [*self.names("families"), *map(str.upper, self.names("groups", "products"))]
                hint = did_you_mean(parent, known, "`eurex-sessions products` lists them")
                raise PlacedError(f"{child.where}: there is no family, group or product {shown(parent)}: {hint}")
            if links[0] in line or len(line) > MOST_LINKS:
                raise circular(child.where, [*dict.fromkeys(link.name for link in reversed(line)), links[0].name])
            line = links + line
        return line


def inherited(line: list[Definition]) -> Entry:
    """The last entry of a line, filled in from those before it."""
    values: dict[str, Any] = {}
    for link in line:
        own = stated(link.entry)
        if link.section == "groups":
            own["group"] = link.name.upper()
        if link.section == "products" and link.name != line[-1].name:
            own = {key: value for key, value in own.items() if key not in _OWN}
        for key in ("source", "notes", "inferred"):
            own[key] = values.get(key, ()) + own[key]
        if "terms" in own and "terms" in values:
            own["terms"] = TermsRecord(**stated(values["terms"]) | stated(own["terms"]))
        values |= own
    values["name"] = next(
        (link.entry.name for link in line[::-1] if link.name == line[-1].name and link.entry.name), None
    )
    return Entry(**values)


def circular(where: str, trail: list[str]) -> RulesError:
    cause = "refers to itself" if trail[-1] in trail[:-1] else f"is more than {MOST_LINKS} references deep"
    return PlacedError(f"{where}: it {cause}: {' -> '.join(trail)}")
