"""Building responses: answers with their ETags and remarks, and errors as JSON."""

import re

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from eurex_sessions._errors import Error
from eurex_sessions._export.csv_and_json import to_json
from eurex_sessions._server.bodies import Body
from eurex_sessions._server.openapi import REMARK
from eurex_sessions._server.parameters import as_parameter, parameter_name
from eurex_sessions._server.workers import ServiceError
from eurex_sessions._text.display import printable

_MOST_REMARKS = 10
_POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:"
NO_CACHE = {"Cache-Control": "no-cache"}
_HEADERS = {**NO_CACHE, "Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"}


def takes_gzip(request: Request) -> bool:
    return bool(re.search(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", request.headers.get("Accept-Encoding", "").lower()))


def answer(request: Request, body: Body, media_type: str) -> Response:
    """Return the body, or 304 if the request's If-None-Match has its ETag."""
    headers = {**_HEADERS, "Vary": "Accept-Encoding"}
    if body.etag:
        headers["ETag"] = body.etag
        known = {tag.strip().removeprefix("W/") for tag in request.headers.get("If-None-Match", "").split(",")}
        if known & {body.etag.removeprefix("W/"), "*"}:
            return Response(None, 304, headers)
    return Response(
        body.content, 200, headers | ({"Content-Encoding": "gzip"} if body.is_compressed else {}), media_type
    )


def with_remarks(response: Response, remarks: list[str]) -> Response:
    for remark in remarks[:_MOST_REMARKS]:
        response.headers.append(REMARK, printable(remark)[:300].encode("ascii", "backslashreplace").decode().strip())
    return response


def refusal(error: Exception) -> Response:
    """Return any error as JSON, with its message, its code, and the parameter that is wrong, if one is."""
    headers, parameter = dict(_HEADERS), None
    if isinstance(error, HTTPException):
        status, message, code = error.status_code, error.detail, error.detail.lower().replace(" ", "_")
        headers |= error.headers or {}
    elif isinstance(error, Error):
        status, message, code = (
            error.status if isinstance(error, ServiceError) else 400,
            error.worded(as_parameter),
            error.code,
        )
        parameter = error.argument and (
            error.argument if code == "unknown_parameter" else parameter_name(error.argument)
        )
    else:
        status, message, code = 500, f"unexpected {type(error).__name__}: {error}", "unexpected"
    if status == 503:
        headers["Retry-After"] = "2"
    body = {"error": printable(message), "code": code, "parameter": parameter}
    return Response(to_json(body), status, headers, "application/json")
