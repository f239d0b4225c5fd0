"""Reading a whole file as text, however it was saved."""

import os
import re
from pathlib import Path

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._text.encodings import decoded

_MOST_BYTES = 20_000_000


def read_text(path: Path, what: str, error_type: type[InputError]) -> str:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > _MOST_BYTES
            data = b"" if too_large else file.read(_MOST_BYTES + 1)  # A pipe has no size.
    except (OSError, ValueError) as error:
        raise error_type(f"cannot read the {what} {quoted(str(path))}: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > _MOST_BYTES:
        raise error_type(f"{path.name}: a {what} may have {_MOST_BYTES // 10**6} MB at most; is this the right file?")
    try:
        text = decoded(data)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise error_type(f"{path.name}: this is not text in UTF-8, UTF-16 or cp1252: save it as TOML or CSV in UTF-8")
    # Editors and spreadsheets leave these behind: other line ends, no-break spaces, and DOS's end-of-file mark.
    return re.sub("\r\n?", "\n", text).replace("\xa0", " ").lstrip("\ufeff").rstrip("\x1a")
