"""The schemas that Arrow, pandas and Spark keep in a Parquet footer. Each must learn of the new columns."""

import base64
import json
from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa

_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"
_SPARK_TYPES = {"bool": "boolean", "date32[day]": "date", "int64": "long", "timestamp[us, tz=UTC]": "timestamp"}
_PANDAS_TYPES = {
    "bool": ("bool", "bool", None),
    "date32[day]": ("date", "datetime64[ns]", None),
    "int64": ("int64", "Int64", None),
    "timestamp[us, tz=UTC]": ("datetimetz", "datetime64[us]", {"timezone": "UTC"}),
}


def is_from_spark(metadata: Mapping[bytes, bytes]) -> bool:
    return any(key.startswith(b"org.apache.spark.") for key in metadata)


def column_names(names: Sequence[str], metadata: Mapping[bytes, bytes]) -> list[str]:
    """Return the names that new columns get in the file. Where pandas' columns have levels, each is a tuple as text."""
    levels = len(json.loads(metadata.get(b"pandas", b"{}")).get("column_indexes", ()))
    return [str((name, *[""] * (levels - 1))) if levels > 1 else name for name in names]


def with_columns(added: Any, may_be_null: bool, key: bytes, value: bytes) -> bytes:
    """Return a key's value for a file that has gained the fields of the Arrow schema `added`."""
    if key == b"ARROW:schema":
        schema = pa.ipc.read_schema(pa.py_buffer(base64.b64decode(value)))
        metadata = schema.metadata and {
            one: with_columns(added, may_be_null, one, text) for one, text in schema.metadata.items() if one != key
        }
        return base64.b64encode(pa.schema([*schema, *added], metadata).serialize())
    if key == b"pandas":
        return json.dumps(_for_pandas(json.loads(value), added, may_be_null)).encode()
    if key == _SPARK_SCHEMA:
        schema = json.loads(value)
        kinds = ((field.name, _SPARK_TYPES.get(str(field.type), "string")) for field in added)
        schema["fields"] += [{"name": name, "type": kind, "nullable": True, "metadata": {}} for name, kind in kinds]
        return json.dumps(schema).encode()
    return value


def _for_pandas(described: dict[str, Any], added: Any, may_be_null: bool) -> dict[str, Any]:
    """pandas converts every column's name to the type of the old names, so that type must now allow text."""
    levels, columns = described.get("column_indexes", []), described["columns"]
    if [level.get("pandas_type") for level in levels] == ["int64"]:
        for column in columns:
            if column.get("field_name") not in described["index_columns"]:
                column |= {"name": int(column["name"]), "field_name": column.get("field_name", column["name"])}
    for level in levels:
        if level.get("pandas_type") not in ("unicode", "mixed-integer"):
            level |= {"pandas_type": "mixed-integer", "numpy_type": "object", "metadata": None}
    for field in added:
        kind, dtype, more = _PANDAS_TYPES.get(str(field.type), ("unicode", "object", None))
        dtype = "boolean" if may_be_null and kind == "bool" else dtype
        columns.append(
            {"name": field.name, "field_name": field.name, "pandas_type": kind, "numpy_type": dtype, "metadata": more}
        )
    return described
