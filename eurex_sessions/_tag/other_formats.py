"""Naming the formats that `tag` does not read, with what to do instead."""

import re

from eurex_sessions._errors import InputError
from eurex_sessions._tag.compression import compression_of

_CONVERT = "save it as CSV or Parquet"
_UNPACK = "unpack it, and tag the file in it"
_FORMATS = (
    (rb"\s*\{\s*\".*\}\s*\n\s*\{", "JSON Lines", "use es.label(pandas.read_json(..., lines=True)), or " + _CONVERT),
    (rb'\s*(\{\s*["}]|\[\s*[]["{])', "JSON", "use es.label(pandas.read_json(...)), or " + _CONVERT),
    (rb"ARROW1|FEA1", "a Feather (Arrow) file", "use es.label(pandas.read_feather(...)), or " + _CONVERT),
    (rb"\xff{4}(?s:..)\0\0", "an Arrow stream", _CONVERT),
    (rb"PARE(?s:.{0,64})\0", "Parquet with an encrypted footer", "decrypt it first"),
    (rb"PAR1(?s:.{0,256})[\0-\x08]", "compressed Parquet", _UNPACK),
    (rb"(?s:.{257})ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4", _UNPACK),
    (rb"ORC[\0-\x1f]", "an ORC file", _CONVERT),
    (rb"Obj\x01", "an Avro file", _CONVERT),
    (rb"\x89HDF", "an HDF5 file", _CONVERT),
    (rb"DBN[\x01-\x08]", "in Databento's binary encoding", _CONVERT),
    (rb"SQLite format|(?s:.{8})DUCK[\0-\x7f]\0", "a database", "export the table as CSV or Parquet"),
    (rb"\x93NUMPY", "a numpy array", _CONVERT),
    (rb"\x80[\x02-\x05]", "a Python pickle", _CONVERT),
    (rb"%PDF-", "a PDF document", "export the table as CSV"),
    (rb"(?i:\s*<(\?xml|!doctype|html|table[ >]))", "XML or HTML", "open it in a spreadsheet, and save it as CSV"),
    (rb"version https://git-lfs", "a Git LFS pointer", "run git lfs pull to get the file"),
)


def refuse_other_formats(head: bytes) -> None:
    """Raise an InputError that names the format, if these first bytes of what should be CSV show another."""
    if compression_of(head):
        raise InputError(f"it is compressed twice, or is a compressed workbook: {_UNPACK}")
    for mark, name, advice in _FORMATS:
        if re.match(mark, head[:4096]):
            raise InputError(f"it is {name}, which tag does not read: {advice}")
