"""A Dask cluster as an executor that says what is wrong with it, where Dask would wait in silence."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from relgui.base.errors import ModelError

PATIENCE_SECONDS = 10.0  # For the scheduler to answer, and for a worker to join or come back.


class Cluster(Executor):
    def __init__(self, client: Any) -> None:
        self.client = client
        self.executor = client.get_executor(pure=False)
        self.last_staffed = time.monotonic()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self.executor.submit(function, *args, **kwargs)

    def outcome(self, future: Future[Any], seconds: float) -> Any:
        """As `future.result(seconds)`, but raises BrokenExecutor if the cluster can no longer give it."""
        from distributed import KilledWorker

        try:
            return future.result(seconds)
        except KilledWorker:
            raise BrokenExecutor from None
        except TimeoutError:
            if self.client.status == "running" and self.client.nthreads():
                self.last_staffed = time.monotonic()
            if time.monotonic() - self.last_staffed > PATIENCE_SECONDS:
                raise BrokenExecutor from None
            raise


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at this address, or None for no address."""
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ModelError("--scheduler needs Dask. Install relgui with its 'cluster' extra.") from None
    try:
        client = Client(scheduler, timeout=PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ModelError(f"no Dask scheduler answers at {scheduler} ({error}). Check the address.") from None
    with client:
        _require_workers(client, scheduler)
        _require_relgui(client)
        yield Cluster(client)


def _require_workers(client: Any, scheduler: str) -> None:
    try:
        client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
    except TimeoutError:
        raise ModelError(
            f"the Dask scheduler at {scheduler} has no workers. "
            f"Start one with 'dask worker {scheduler}', or leave out --scheduler."
        ) from None


def _require_relgui(client: Any) -> None:
    """The scheduler unpacks each task before it hands it on, so it needs relgui as the workers do."""

    def has_relgui() -> bool:  # A local function travels by value, so it runs where relgui is missing.
        return find_spec("relgui") is not None

    hosts = {"the Dask scheduler": client.run_on_scheduler(has_relgui)}
    hosts |= {f"the Dask worker at {address}": found for address, found in client.run(has_relgui).items()}
    for host, found in hosts.items():
        if not found:
            raise ModelError(
                f"{host} does not have relgui. Install it on the scheduler and on every worker, "
                "and start them again."
            )
