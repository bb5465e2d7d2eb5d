"""Many independent calls, on local processes or on a Dask cluster, with the same results either way."""

import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import TypeVar

from relgui.base.errors import ModelError
from relgui.base.progress import report, watched_by

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Starting processes costs about a second, so shorter work stays in this one.
_WORTH_PROCESSES_SECONDS = 4.0
_MAX_BATCHES = 64
_CONNECT_SECONDS = 10

_main_is_guarded = False


def allow_local_processes() -> None:
    """Promise that the main module can be imported again without running, as a spawned process does."""
    global _main_is_guarded
    _main_is_guarded = True


def map_in_order(
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    activity: str,
    executor: Executor | None = None,
) -> list[Outcome]:
    """`function` of each item, with progress. It must pickle: a module's function, or a partial of one.

    Without an `executor`, work starts here, and moves to local processes if it proves long.
    """
    if executor is not None:
        return _on_executor(executor, function, items, activity, [])
    outcomes: list[Outcome] = []
    started = time.monotonic()
    for done, item in enumerate(items):
        report(done / len(items), activity)
        elapsed, left = time.monotonic() - started, len(items) - done
        if (
            elapsed > 0.5
            and done
            and left > 1
            and elapsed / done * left > _WORTH_PROCESSES_SECONDS
            and _may_spawn()
        ):
            with local_processes() as pool:
                return _on_executor(pool, function, items, activity, outcomes)
        with watched_by(None):
            outcomes.append(function(item))
    return outcomes


@contextmanager
def local_processes() -> Iterator[Executor]:
    pool = ProcessPoolExecutor(_cores(), multiprocessing.get_context("spawn"), initializer=_prepare_process)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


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
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ModelError(f"no Dask scheduler answers at {scheduler} ({error}). Check the address.") from None
    with client:
        yield client.get_executor(pure=False)


def end_with_parent() -> None:
    """Make this child process end when its parent does, even if the parent is killed."""
    parent = multiprocessing.parent_process()

    def watch(sentinel: int) -> None:
        wait([sentinel])
        os._exit(1)

    if parent is not None:
        threading.Thread(target=watch, args=(parent.sentinel,), daemon=True).start()


def _on_executor(
    executor: Executor,
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    activity: str,
    outcomes: list[Outcome],
) -> list[Outcome]:
    size = -(-(len(items) - len(outcomes)) // _MAX_BATCHES) or 1
    starts = range(len(outcomes), len(items), size)
    futures = [executor.submit(_batch, function, items[start : start + size]) for start in starts]
    try:
        for future in futures:
            outcomes.extend(future.result())
            report(len(outcomes) / len(items), activity)
    finally:
        for future in futures:
            future.cancel()
    return outcomes


def _batch(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    return [function(item) for item in items]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _may_spawn() -> bool:
    """A spawned process runs a user's script again unless it is guarded, which we cannot know."""
    is_script = hasattr(sys.modules["__main__"], "__file__")
    return (
        _cores() > 1 and (_main_is_guarded or not is_script) and not multiprocessing.current_process().daemon
    )


def _prepare_process() -> None:
    from threadpoolctl import threadpool_limits

    end_with_parent()
    threadpool_limits(1)
