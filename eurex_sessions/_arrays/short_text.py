"""Telling short texts apart as 64-bit numbers, which is several times faster than hashing them as text."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]

_CHUNK = 1 << 16
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio.
_SLOT_BITS = 18
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], np.uint64)


def distinct_short_texts(data: Any) -> tuple[NDArray[np.int32], list[str]] | None:
    """Codes and distinct values of an Arrow or numpy array of text. None unless each has at most eight bytes."""
    is_numpy = isinstance(data, np.ndarray)
    if not (
        data.dtype.kind == "U" if is_numpy else str(data.type) in ("string", "large_string") and not data.null_count
    ):
        return None
    codes, done, known = np.empty(len(data), np.int32), 0, _Known()
    for piece in [data] if is_numpy else data.chunks:
        for start in range(0, len(piece), _CHUNK):
            keys = (_numpy_keys if is_numpy else _arrow_keys)(piece[start : start + _CHUNK])
            if keys is None:
                return None
            if not done:  # Learning from a few spares sorting the whole first chunk.
                known.codes(keys[:1024])
            codes[done : done + len(keys)] = known.codes(keys)
            done += len(keys)
    return codes, [key.to_bytes(8, "little").rstrip(b"\0").decode() for key in known.places]


class _Known:
    """The keys seen so far, in a table addressed by their hash. Two that share a slot are sorted out the slow way."""

    def __init__(self) -> None:
        self.places: dict[int, int] = {0: 0}
        self._keys, self._table = np.zeros(1, np.uint64), np.zeros(1 << _SLOT_BITS, np.int64)

    def codes(self, keys: Keys) -> NDArray[np.int64]:
        slots = keys * _SCATTER
        slots >>= np.uint64(64 - _SLOT_BITS)
        codes = self._table.take(slots.view(np.int64), mode="clip")
        missed = self._keys.take(codes, mode="clip") != keys
        if missed.any():
            new = np.unique(keys[missed])
            places = np.array([self.places.setdefault(key, len(self.places)) for key in new.tolist()])
            self._keys = np.array(list(self.places), np.uint64)
            codes[missed] = self._table[slots[missed]] = places[new.searchsorted(keys[missed])]
        return codes


def _arrow_keys(texts: Any) -> Keys | None:
    _, offset_bytes, text_bytes = texts.buffers()
    kind = np.dtype(np.int32 if str(texts.type) == "string" else np.int64)
    offsets = np.frombuffer(offset_bytes, kind, len(texts) + 1, texts.offset * kind.itemsize)
    lengths, letters = offsets[1:] - offsets[:-1], bytes(text_bytes[offsets[0] : offsets[-1]] if text_bytes else b"")
    if lengths.max() > 8 or b"\0" in letters:
        return None
    from_each_byte = np.ndarray(len(letters) + 1, "<u8", letters + bytes(8), strides=(1,))
    keys: Keys = from_each_byte.take(offsets[:-1] - offsets[0], mode="clip")
    keys &= _MASKS.take(lengths, mode="clip")
    return keys


def _numpy_keys(texts: NDArray[np.str_]) -> Keys | None:
    points = np.ascontiguousarray(texts).view(np.uint32).reshape(len(texts), -1)
    if points.shape[1] > 8 or points.max(initial=0) > 127:
        return None
    letters = np.zeros((len(texts), 8), np.uint8)
    letters[:, : points.shape[1]] = points
    return letters.view("<u8").ravel()
