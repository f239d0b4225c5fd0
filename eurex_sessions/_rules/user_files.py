"""Opening a user's file of rules, or a product list."""

import os
from pathlib import Path

from eurex_sessions._errors import RulesError
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.product_list.reader import is_product_list, read_product_list
from eurex_sessions._text.small_files import read_text


def read_rules(path: str | os.PathLike[str], book: RuleBook) -> tuple[RulesFile, list[UnplacedRow]]:
    """Read a TOML file or a product list as a layer over `book`. Also return the list's rows that were left out."""
    path = Path(path).expanduser()
    text = read_text(path, "rules file", RulesError)
    if path.suffix.lower() in (".csv", ".tsv") or (path.suffix.lower() != ".toml" and is_product_list(text)):
        return read_product_list(path.name, text, book)
    return RulesFile.from_toml(path.name, text), []
