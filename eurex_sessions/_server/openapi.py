"""The OpenAPI description. Tests check the service's responses against the schemas here."""

from collections.abc import Sequence
from typing import Any

import eurex_sessions
from eurex_sessions._agenda.event import EventKind
from eurex_sessions._server import limits
from eurex_sessions._server.parameters import ENDPOINTS, LABEL_PARAMETERS, LONGEST_VALUE, METRICS_PARAMETERS, Parameter
from eurex_sessions._vocabulary import PHASES, Basis, Kind, Phase

REMARK = "Eurex-Remark"
MEDIA_TYPES = {
    "json": "application/json",
    "table": "text/plain",
    "csv": "text/csv",
    "ics": "text/calendar",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_TYPES: dict[str, dict[str, Any]] = {
    "text": {"type": "string"},
    "texts": {"type": "array", "items": {"type": "string"}},
    "bool": {"type": "boolean"},
    "count": {"type": "integer"},
    "decimal": {"type": "string", "pattern": r"^\d+(\.\d+)?$"},
    "day": {"type": "string", "format": "date"},
    "time": {"type": "string", "format": "date-time"},
    "files": {"type": "array", "items": {"$ref": "#/components/schemas/RulesFile"}},
    **{word.__name__: {"type": "string", "enum": list(word)} for word in (Basis, Phase, Kind, EventKind)},
}
# A field is name:type, or text without a type. With ? it may be null, and with ! also left out.
_RECORDS = {
    "is-open": "is_open:bool product at:time basis:Basis",
    "status": """product at:time is_open:bool phase:Phase trading_day:day? reason next_change:time? next_phase:Phase?
        basis:Basis notes:texts sources:texts halted:bool checked:day name contract?""",
    "sessions": "product trading_day:day open:time close:time basis:Basis "
    + " ".join(f"{phase}_start:time? {phase}_end:time?" for phase in PHASES),
    "expiries": """product contract_month contract kind:Kind last_trading_day:day last_trade_time:time
        final_settlement_day:day? delivery_day:day? basis:Basis exercise_until:time?""",
    "holidays": "product day:day name whose is_clearing_day:bool basis:Basis",
    "agenda": "day:day time:time? event:EventKind products:texts contract? description basis:Basis",
    "next": "schedule fire:time basis:Basis",
    "products": """product name family? first_day:day? last_day:day? delisted:bool group? cash_market? base_currency?
        currency? contract_size:decimal? tick_size:decimal? tick_value:decimal? larger_ticks? spread_tick:decimal?
        strike_step:decimal? settlement? block_size:count? enlight_block_size:count? order_multiple:count?
        max_term_months:count? as_of? isin? gone_by:day?""",
    "health": "status rules_error? version revision:day checked:day rules:files",
    "rules-file": "file sha256? loaded_at:time",
    "label": """is_open:bool? phase:Phase? trading_day:day? front_month! basis:Basis! reason! session_open:time!
        session_close:time! last_trading_day:day! last_trade_time:time! trading_days_left:count!""",
    "error": "error code parameter?",
}
_ROW = {
    "type": "object",
    "properties": {
        "time": {
            "type": "string",
            "description": "An instant or a day. With unit, a Unix timestamp, also as a number.",
        },
        "product": {"type": "string", "description": "An ID or a symbol. Default: the parameter product."},
        "contract": {
            "type": "string",
            "description": "A month, a code or an expiry date. If empty, the row is not open.",
        },
    },
    "required": ["time"],
}
_FILE = {"schema": {"type": "string", "format": "binary"}}
_ERRORS = {
    "400": "A bad request, or one past a limit.",
    "500": "The service failed.",
    "503": "The queue is full, or the service is shutting down.",
}


def description() -> dict[str, Any]:
    paths = {f"/v1/{name}": _of_report(name) for name in ENDPOINTS}
    text = {"schema": _TYPES["text"]}
    paths["/v1/label"] = _of_label()
    paths["/metrics"] = _get("metrics", "Gauges for Prometheus.", {"text/plain": text}, METRICS_PARAMETERS)
    paths["/healthz"] = _get("health", "Whether the rules files loaded.", _json(_reference("health")), [])
    paths["/"] = _get("board", "A board for a desk.", {"text/html": _FILE}, [])
    paths["/openapi.json"] = _get("openapi", "This description.", _json({"type": "object"}), [])
    about = (
        "Trading hours, holidays, expiries and schedules for Eurex. Instants are in UTC. One request may ask for "
        f"{limits.MOST_PRODUCTS} products, {limits.MOST_DAYS:,} days and {limits.MOST_ROWS:,} rows."
    )
    return {
        "openapi": "3.1.0",
        "info": {"title": "eurex-sessions", "version": eurex_sessions.__version__, "description": about},
        "paths": paths,
        "components": {"schemas": {_title(name): _record(fields) for name, fields in _RECORDS.items()} | {"Row": _ROW}},
    }


def _of_report(name: str) -> dict[str, Any]:
    _, summary, parameters = ENDPOINTS[name]
    if name == "is-open":
        return _get("is_open", summary, _json(_reference(name)), parameters)
    formats = next(one.choices for one in parameters if one.name == "format")
    content = _json({"type": "array", "items": _reference(name)})  # Generators take the first for the result's type.
    content |= {MEDIA_TYPES[format_]: {"schema": _TYPES["text"]} for format_ in formats if format_ != "json"}
    content[MEDIA_TYPES["xlsx"]] = _FILE
    path = _get(name, summary, content, parameters)
    responses = path["get"]["responses"]
    responses["200"]["headers"] = {
        "ETag": {"schema": _TYPES["text"]},
        REMARK: {"description": "A remark or a warning beside the answer.", "schema": _TYPES["text"]},
    }
    responses["304"] = {"description": "The answer is the one named in If-None-Match."}
    return path


def _of_label() -> dict[str, Any]:
    labels = _json({"type": "array", "items": _reference("label")})
    operation = _get("label", "The labels of many rows, in order.", labels, LABEL_PARAMETERS)["get"]
    rows = {"type": "array", "items": _reference("row"), "maxItems": limits.MOST_LABELS}
    return {"post": operation | {"requestBody": {"required": True, "content": _json(rows)}}}


def _get(name: str, summary: str, content: dict[str, Any], parameters: Sequence[Parameter]) -> dict[str, Any]:
    responses: dict[str, Any] = {"200": {"description": "The answer.", "content": content}}
    responses |= {
        status: {"description": text, "content": _json(_reference("error"))} for status, text in _ERRORS.items()
    }
    responses["503"]["headers"] = {"Retry-After": {"description": "In seconds.", "schema": _TYPES["count"]}}
    described = list(map(_parameter, parameters))
    return {"get": {"operationId": name, "summary": summary, "parameters": described, "responses": responses}}


def _parameter(parameter: Parameter) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": "string", "maxLength": LONGEST_VALUE}
    if parameter.choices:
        schema = {"type": "string", "enum": list(parameter.choices)}
    elif parameter.type != "text":
        schema = _TYPES["bool" if parameter.type == "flag" else "count"]
    return {
        "name": parameter.name,
        "in": "query",
        "required": parameter.is_required,
        "description": parameter.description,
        "schema": {"type": "array", "items": schema} if parameter.is_repeatable else schema,
    }


def _record(fields: str) -> dict[str, Any]:
    properties = {}
    for field in fields.split():
        name, _, kind = field.rstrip("?!").partition(":")
        schema = _TYPES[kind or "text"]
        properties[name] = {"anyOf": [schema, {"type": "null"}]} if field[-1] in "?!" else schema
    required = [name for name, field in zip(properties, fields.split(), strict=True) if not field.endswith("!")]
    return {"type": "object", "properties": properties, "required": required}


def _title(name: str) -> str:
    return name.title().replace("-", "")


def _reference(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{_title(name)}"}


def _json(schema: dict[str, Any]) -> dict[str, Any]:
    return {"application/json": {"schema": schema}}
