"""Asking Eurex's GraphQL API for whole tables. This is the only code that opens a connection."""

import ipaddress
import json
import re
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date as Date
from email.utils import parsedate_to_datetime

import httpx
import msgspec
from msgspec import Struct

from eurex_sessions._errors import InputError
from eurex_sessions._reference.api_tables import KEY_VARIABLE

_PAGE, _TRIES, _LONGEST_WAIT = 1000, 5, 120
_PAST_A_MINUTE = 61.0  # No figure is published for the rate limit, so it is taken to count by the minute.
TIMEOUT = httpx.Timeout(60, connect=10)


class _PageInfo(Struct, rename="camel"):
    has_next_page: bool
    end_cursor: str | None = None


class Page(Struct, rename="camel"):
    data: list[dict[str, str | int | float | None]]
    date: Date | None = None
    page_info: _PageInfo | None = None

    @property
    def is_last(self) -> bool:
        return not (self.page_info and self.page_info.has_next_page)


class _NoPagingError(Exception):
    """The service does not know the `page` argument."""


class Client:
    """A client for the API. To protect the key, it follows no redirect and blanks the key out of every message."""

    def __init__(self, address: str, key: str, tell: Callable[[str], None]) -> None:
        if not (key.isascii() and key.isprintable()):
            raise InputError(f"{KEY_VARIABLE} has a character that no key has: copy it again")
        self._key, self._tell = key, tell
        try:
            self._url = httpx.URL(address)
        except httpx.InvalidURL as error:
            raise self._error(f"--url is not an address: {error}") from None
        is_local = _is_loopback(self._url.host)
        if not self._url.host or self._url.scheme not in (("http", "https") if is_local else ("https",)):
            raise self._error("--url must start with https://, so that the key does not travel in the clear")
        self.http = httpx.Client(headers={"X-DBP-APIKEY": key}, timeout=TIMEOUT, trust_env=not is_local)

    def pages(self, table: str, fields: tuple[str, ...]) -> Iterator[Page]:
        """Yield the pages of a table, or all of it as one page if the service has no paging."""
        after, seen, wanted = "", set[str](), f"date data {{ {' '.join(fields)} }}"
        while True:
            query = (
                f"{{ {table}(page: {{first: {_PAGE}{after}}}) {{ {wanted} pageInfo {{ hasNextPage endCursor }} }} }}"
            )
            try:
                page = self._page(table, fields, query, is_first=not after)
            except _NoPagingError:
                yield self._page(table, fields, f"{{ {table} {{ {wanted} }} }}", is_first=False)
                return
            if page.page_info is None:
                raise self._error(f"{table}: the reply does not say whether more pages follow")
            yield page
            if page.is_last:
                return
            cursor = page.page_info.end_cursor
            if cursor is None or cursor in seen:
                raise self._error(f"{table}: the service's pages go round in a circle")
            after, seen = f", after: {json.dumps(cursor)}", seen | {cursor}

    def _page(self, table: str, fields: tuple[str, ...], query: str, *, is_first: bool) -> Page:
        response = self._post(table, query)
        try:
            reply = response.json()
        except ValueError:
            reply = None
        if isinstance(reply, dict) and (errors := reply.get("errors")):
            first = errors[0] if isinstance(errors, list) else errors
            message = str(first.get("message", first) if isinstance(first, dict) else first)
            if is_first and _denies_paging(message):
                raise _NoPagingError
            is_renamed = "field" in message.lower() and any(field in message for field in (*fields, table))
            hint = "; if Eurex has renamed it, upgrade eurex-sessions" if is_renamed else ""
            raise self._error(f"{table}: the service reports an error: {self._blanked(message)[:300]}{hint}")
        if response.status_code != 200 or not isinstance(reply, dict):
            raise self._error(f"{table}: the service answered {response.status_code} without data; check --url")
        try:
            page = msgspec.convert(reply["data"][table], Page)
        except (KeyError, TypeError, msgspec.ValidationError) as error:
            raise self._error(f"{table}: the reply is not in the documented form: {error}") from None
        if missing := [field for row in page.data for field in fields if field not in row]:
            raise self._error(f"{table}: the reply lacks {missing[0]}; if Eurex has renamed it, upgrade eurex-sessions")
        return page

    def _post(self, table: str, query: str) -> httpx.Response:
        for attempt in range(1, _TRIES + 1):
            wait = 2.0 ** (attempt - 1)
            try:
                response = self.http.post(self._url, json={"query": query})
            except httpx.RequestError as error:
                cause = f"{self._url.host} did not answer ({str(error) or type(error).__name__})"
            else:
                status = response.status_code
                if status in (401, 403):
                    raise self._error(f"the service refused the key ({status}): check {KEY_VARIABLE}")
                if 300 <= status < 400:
                    raise self._error(f"the service redirects ({status}), and the key is not sent on: set --url")
                if status == 404:
                    raise self._error(f"the service answered 404 at {self._url}: try --url {_other_form(self._url)}")
                if status != 429 and status < 500:
                    return response
                cause = f"the service answered {status}"
                wait = _retry_after(response.headers.get("Retry-After"), _PAST_A_MINUTE if status == 429 else wait)
            if wait > _LONGEST_WAIT:
                raise self._error(f"{table}: {cause}, and asks to wait {wait:,.0f} s: try again then")
            if attempt < _TRIES:
                self._tell(self._blanked(f"{table}: {cause}; trying again in {wait:.0f} s"))
                time.sleep(wait)
        raise self._error(f"{table}: {cause}, {_TRIES} times")

    def _blanked(self, text: str) -> str:
        return text.replace(self._key, "[key]")

    def _error(self, message: str) -> InputError:
        return InputError(self._blanked(message))


def _denies_paging(message: str) -> bool:
    """Return whether a GraphQL error says that `page` or `pageInfo` is not in the schema. Wordings differ."""
    denial = r"unknown|undefined|not defined|cannot query|n[o']t (exist|accept)"
    return bool(re.search(r"\bpage(info)?\b", message, re.I) and re.search(denial, message, re.I))


def _other_form(url: httpx.URL) -> httpx.URL:
    """Return the address with `graphql` added as the last part of its path, or removed if it is there."""
    path = url.path.rstrip("/")
    return url.copy_with(path=path.removesuffix("graphql") if path.endswith("/graphql") else f"{path}/graphql")


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _retry_after(header: str | None, otherwise: float) -> float:
    """Return the seconds to wait by a Retry-After header, which holds seconds or a date; failing that, `otherwise`."""
    if header and header.strip().isdecimal():
        return float(header)
    with suppress(ValueError, TypeError):
        return max(parsedate_to_datetime(header or "").timestamp() - time.time(), 0)
    return otherwise
