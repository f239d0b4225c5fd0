"""Times of day written as bare numbers. Whether 1500 is 15:00 or 00:15:00 depends on the rest of its column."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc


def longest_number(cells: Any) -> int:
    """Return the most digits that any cell has before its decimal mark."""
    texts = cells.view(pa.large_binary())
    numbers = pc.extract_regex(texts, r"^(?P<digits>[0-9]{1,9})(?:[.,][0-9]+)?$")
    return int(pc.max(pc.binary_length(numbers.field("digits"))).as_py() or 0)


def with_colons(cells: Any, width: int) -> Any:
    """Return numbers of up to `width` digits as times such as 22:30. Any other cell is left as it is."""
    texts = pc.replace_substring_regex(cells.view(pa.large_binary()), r"^([0-9]+)[.,]0+$", r"\1")
    texts = pc.replace_substring_regex(texts, r"^([0-9]+(?:[.,][0-9]+)?)$", "0" * width + r"\1")
    pattern, clock = {
        4: (r"^0+(\d\d)(\d\d)$", r"\1:\2"),
        6: (r"^0+(\d\d)(\d\d)(\d\d(?:[.,]\d+)?)$", r"\1:\2:\3"),
        9: (r"^0+(\d\d)(\d\d)(\d\d)(\d\d\d)$", r"\1:\2:\3.\4"),
    }[width]
    return pc.replace_substring_regex(texts, pattern, clock).view(pa.large_string())
