"""The queue, and what happens when a client, a worker or the service itself goes away."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import psutil

from tests.server.serving import connection, gauges, hold_to, serving
from tests.support import until

LARGE = "/v1/sessions?product=FESX&product=FGBL&from=2020&to=2029"
RUNNING, WAITING = ("eurex_queue_running", "large"), ("eurex_queue_waiting", "large")


def asking(service):
    return connection(service, f"GET {LARGE} HTTP/1.1\r\nHost: localhost\r\n\r\n")


@contextmanager
def stuck_workers(service):
    """Start both workers for large requests and suspend them, so that no such request ends by itself."""
    with ThreadPoolExecutor() as pool:
        assert all(response.is_success for response in pool.map(service.get, [LARGE] * 2))
    workers = psutil.Process(service.process.pid).children()
    for worker in workers:
        worker.suspend()
    try:
        yield workers
    finally:
        for worker in workers:
            with suppress(psutil.NoSuchProcess):
                worker.kill()


def test_a_full_queue_refuses_and_abandoned_work_stops(tmp_path, description):
    with serving(tmp_path) as service, stuck_workers(service) as workers:
        with ExitStack() as clients:
            for _ in range(8):
                clients.enter_context(asking(service))
            until(lambda: gauges(service).items() >= {(RUNNING, 2), (WAITING, 6)})
            refused = service.get(LARGE)
            assert (refused.status_code, refused.headers["retry-after"], refused.json()["code"]) == (503, "2", "busy")
            hold_to(description, refused)
            assert service.get("/v1/status?product=FESX").is_success
        until(lambda: gauges(service).items() >= {(RUNNING, 0), (WAITING, 0)})
        until(lambda: not any(worker.is_running() for worker in workers))
        assert service.get(LARGE).is_success


def test_a_worker_that_dies(tmp_path, description):
    with serving(tmp_path) as service, stuck_workers(service) as workers, ThreadPoolExecutor() as pool:
        asked = pool.submit(service.get, LARGE)
        until(lambda: gauges(service)[RUNNING] == 1)
        for worker in workers:
            worker.kill()
        assert (asked.result().status_code, asked.result().json()["code"]) == (500, "worker_failed")
        hold_to(description, asked.result())
        until(lambda: not any(worker.is_running() for worker in workers))  # The service has seen the idle one go too.
        assert gauges(service)[RUNNING] == 0
        assert service.get(LARGE).is_success


def test_a_shutdown(tmp_path, description):
    with serving(tmp_path) as service, stuck_workers(service), ThreadPoolExecutor() as pool:
        asked = pool.submit(service.get, LARGE)
        until(lambda: gauges(service)[RUNNING] == 1)
        service.process.terminate()
        assert (asked.result().status_code, asked.result().json()["code"]) == (503, "shutting_down")
        hold_to(description, asked.result())
        service.process.wait()
