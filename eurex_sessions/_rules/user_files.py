"""Opening a user's file of rules, however it was saved."""

import os
import re
from pathlib import Path

from eurex_sessions._errors import RulesError, shown
from eurex_sessions._rules.product_list import UnplacedRow, is_product_list, read_product_list
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._rules.rules_file import RulesFile
from eurex_sessions._text.encodings import decoded

_MOST_BYTES = 20_000_000


def read_rules(path: str | os.PathLike[str], book: RuleBook) -> tuple[RulesFile, list[UnplacedRow]]:
    """A TOML file or a product list as a layer over `book`, with the rows of a list that were left out."""
    path = Path(path).expanduser()
    text = _read_text(path)
    if path.suffix.lower() in (".csv", ".tsv") or (path.suffix.lower() != ".toml" and is_product_list(text)):
        return read_product_list(path.name, text, book)
    return RulesFile.from_toml(path.name, text), []


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > _MOST_BYTES
            data = b"" if too_large else file.read(_MOST_BYTES + 1)  # A pipe has no size.
    except (OSError, ValueError) as error:
        raise RulesError(
            f"cannot read the rules file {shown(str(path))}: {getattr(error, 'strerror', error)}"
        ) from None
    if too_large or len(data) > _MOST_BYTES:
        raise RulesError(
            f"{path.name}: a rules file may have {_MOST_BYTES // 10**6} MB at most; is this the right file?"
        )
    try:
        text = decoded(data)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise RulesError(f"{path.name}: this is not text in UTF-8, UTF-16 or cp1252: save it as TOML or CSV in UTF-8")
    # Editors and spreadsheets leave these behind: other line ends, no-break spaces, and DOS's end-of-file mark.
    return re.sub("\r\n?", "\n", text).replace("\xa0", " ").lstrip("\ufeff").rstrip("\x1a")
