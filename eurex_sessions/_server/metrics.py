"""The text of `/metrics`, for Prometheus."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from eurex_sessions._catalog.catalog import Catalog, index_of
from eurex_sessions._engine.units import DAY, SECOND, day_number
from eurex_sessions._errors import InputError
from eurex_sessions._product.instrument_status import next_open_and_close
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._server.workers import Queue
from eurex_sessions._text.display import printable
from eurex_sessions._vocabulary import Phase

Sample = tuple[str, Mapping[str, object], float]  # A metric's name, its labels, and its value.
_MEANINGS = {
    "eurex_rules_ok": "1 if the rules files loaded, 0 if older rules are in force.",
    "eurex_data_age_seconds": "The time since the built-in data was checked against Eurex's.",
    "eurex_product_ok": "1 if the product could be answered for, 0 if it or its phase is not known.",
    "eurex_open": "1 if the product is open, else 0.",
    "eurex_halted": "1 if a recorded outage halts the product, else 0.",
    "eurex_next_open_timestamp_seconds": "When the product next opens.",
    "eurex_next_close_timestamp_seconds": "When the product next closes.",
    "eurex_requests_total": "The requests that have been answered.",
    "eurex_queue_running": "The requests that workers are answering.",
    "eurex_queue_waiting": "The requests that wait for a worker.",
}


def of_product(catalog: Catalog, symbol: str, now: int, phase: Phase | None, during: Sequence[str]) -> list[Sample]:
    """Return a product's samples. If it cannot be answered for, one sample says so, and the scrape goes on."""
    labels = {"product": symbol}
    try:
        instrument = index_of(catalog).resolve(symbol).during(during).instrument()
        is_open, (opens, closes) = instrument.is_open(now, phase), next_open_and_close(instrument, now, phase)
    except InputError:
        return [("eurex_product_ok", labels, 0)]
    values = {
        "eurex_product_ok": True,
        "eurex_open": is_open,
        "eurex_halted": instrument.calendar.halts.places.at(now) >= 0,
        "eurex_next_open_timestamp_seconds": opens and opens.timestamp(),
        "eurex_next_close_timestamp_seconds": closes and closes.timestamp(),
    }
    return [(name, labels, value) for name, value in values.items() if value is not None]


def of_service(rules_are_ok: bool, now: int, counts: Counter[tuple[str, int]], queues: Iterable[Queue]) -> list[Sample]:
    samples: list[Sample] = [
        ("eurex_rules_ok", {}, rules_are_ok),
        ("eurex_data_age_seconds", {}, (now - day_number(checked_day()) * DAY) // SECOND),
    ]
    samples += [("eurex_requests_total", {"route": key[0], "status": key[1]}, counts[key]) for key in sorted(counts)]
    for queue in queues:
        size = {"size": queue.size}
        samples += [("eurex_queue_running", size, queue.running), ("eurex_queue_waiting", size, queue.waiting)]
    return samples


def as_exposition(samples: Sequence[Sample]) -> bytes:
    lines = []
    for name, meaning in _MEANINGS.items():
        lines += [f"# HELP {name} {meaning}", f"# TYPE {name} {'counter' if name.endswith('_total') else 'gauge'}"]
        lines += [f"{name}{_labels(labels)} {value:.0f}" for own, labels, value in samples if own == name]
    return "".join(f"{line}\n" for line in lines).encode()


def _labels(labels: Mapping[str, object]) -> str:
    pairs = (f"{name}={json.dumps(printable(str(value)), ensure_ascii=False)}" for name, value in labels.items())
    return f"{{{','.join(pairs)}}}" if labels else ""
