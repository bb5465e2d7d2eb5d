"""Many independent calls, on local processes or on a Dask cluster, with the same results either way."""

import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from itertools import zip_longest
from multiprocessing.connection import wait
from typing import TypeVar

from relgui.base.dask_cluster import Cluster
from relgui.base.errors import RelguiWarning
from relgui.base.progress import report, watched_by

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Starting processes costs about a second, so shorter work stays in this one.
_WORTH_PROCESSES_SECONDS = 4.0
_MAX_BATCHES = 64
_POLL_SECONDS = 0.5
_MOST_PROCESSES = 61  # Windows cannot wait on more.
_WORKERS_LOST = (
    "a worker was lost: it was killed, ran out of memory or left the cluster. "
    "The finished work is kept, and the rest is done in this process."
)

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
    batches = [items[start : start + size] for start in range(len(outcomes), len(items), size)]
    futures: list[Future[list[Outcome]]] = []
    is_broken = False
    try:
        with suppress(BrokenExecutor):
            futures.extend(executor.submit(_batch, function, batch) for batch in batches)
        for batch, future in zip_longest(batches, futures):
            finished = None
            if future and (future.done() or not is_broken):
                with suppress(BrokenExecutor):
                    finished = _awaited(executor, future, len(outcomes) / len(items), activity)
            if finished is None:
                if not is_broken:
                    warnings.warn(_WORKERS_LOST, RelguiWarning, stacklevel=2)
                is_broken = True
                with watched_by(None):
                    finished = _batch(function, batch)
            outcomes.extend(finished)
            report(len(outcomes) / len(items), activity)
    finally:
        for future in futures:
            future.cancel()
    return outcomes


def _awaited(executor: Executor, future: Future[Outcome], fraction: float, activity: str) -> Outcome:
    outcome = executor.outcome if isinstance(executor, Cluster) else Future.result
    while True:
        try:
            return outcome(future, _POLL_SECONDS)
        except TimeoutError:
            if future.done() and future.exception():
                raise
            report(fraction, activity)


def _batch(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    return [function(item) for item in items]


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_PROCESSES)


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
