"""The body of an answer, compressed if that is worth it, with its ETag."""

import gzip
import hashlib
from typing import NamedTuple

_WORTH_COMPRESSING = 2000


class Body(NamedTuple):
    content: bytes
    is_compressed: bool
    etag: str | None


def packed(content: bytes, may_compress: bool, *, has_tag: bool = True) -> Body:
    """Return a body. Compressed, it has the weak form of the same ETag, since its bytes differ but not its meaning."""
    etag = f'"{hashlib.sha256(content).hexdigest()[:32]}"' if has_tag else None
    if not may_compress or len(content) < _WORTH_COMPRESSING or content.startswith(b"PK"):  # A workbook is a zip file.
        return Body(content, False, etag)
    return Body(gzip.compress(content, compresslevel=1, mtime=0), True, etag and f"W/{etag}")
