"""A rules file while it is being put together."""

import re
import zlib
from copy import deepcopy
from typing import Any

import tomli_w

from eurex_sessions._engine.units import to_date
from eurex_sessions._rules.files.records import FORMAT

EraKeys = dict[str, Any]


class Draft:
    """The content of a rules file that cites `source`, the name of some data of `day`."""

    def __init__(self, source: str, day: int) -> None:
        self._source, self._day = source, day
        self.data: dict[str, Any] = {"format": FORMAT, "revision": to_date(day), "sources": {}}
        self.cite(day)

    def copy(self) -> "Draft":
        return deepcopy(self)

    def cite(self, day: int) -> dict[str, str]:
        """Return the key with which an entry cites the data of a day."""
        name = f"eurex-{to_date(day):%Y%m%d}"
        self.data["sources"][name] = f"{self._source}, {to_date(day)}"
        return {"source": name}

    def amend(self, id: str, **keys: Any) -> None:
        self.data.setdefault("products", {}).setdefault(id, {}).update(keys, **self.cite(self._day))

    def add_era(self, section: str, name: str, era: EraKeys) -> None:
        self.data.setdefault(section, {}).setdefault(name, []).append(era)

    def shared_rule(self, section: str, *eras: EraKeys) -> str:
        """Add a rule and return its name, which has a hash of the content so as not to clash with another file's."""
        name = f"verified/{to_date(self._day):%Y%m%d}-{zlib.crc32(repr(eras).encode()):08x}"
        self.data.setdefault(section, {})[name] = list(eras)
        return name

    def text(self) -> str:
        return re.sub(r"\[\n((?: .*\n)+)\]", _on_one_line, tomli_w.dumps(self.data))


def _on_one_line(array: re.Match[str]) -> str:
    line = f"[{' '.join(map(str.strip, array[1].splitlines())).removesuffix(',')}]"
    return line if len(line) <= 100 else array[0]
