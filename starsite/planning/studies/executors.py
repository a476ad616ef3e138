"""Run a study's independent tasks on any `concurrent.futures` executor."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from typing import TypeVar

from solver.runtime.arrays import Watcher
from solver.runtime.threads import thread_count
from starsite.model.errors import InputError
from starsite.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")

_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10


def run_tasks(
    work: Callable[[Task, Watcher], Result], tasks: Sequence[Task], executor: Executor | None, watch: Watcher
) -> list[Result]:
    """The results in the tasks' order. Without an executor, local threads do the work.

    Each task must carry its own seed, so that it gives the same result wherever and however often it runs.
    Whatever `watch` raises ends the study.
    """
    stopping = threading.Event()

    def stop_if_asked(_: float) -> None:
        if stopping.is_set():
            raise CancelledError

    with nullcontext(executor) if executor else ThreadPoolExecutor(thread_count(), "starsite-study") as pool:
        # An event cannot be sent to another process, so a task there runs to its end.
        futures = [pool.submit(work, task, _unwatched if executor else stop_if_asked) for task in tasks]
        try:
            waiting = set(futures)
            while waiting:
                watch(1 - len(waiting) / len(futures))
                done, waiting = wait(waiting, _POLL_SECONDS, FIRST_COMPLETED)
                for future in done:
                    future.result()
            return [future.result() for future in futures]
        finally:
            stopping.set()
            for future in futures:
                future.cancel()


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at this address, or None without one."""
    if not scheduler:
        yield None
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError(
            'A scheduler needs Dask. Install Starsite with its extra: pip install ".[dask]"'
        ) from error
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f'No Dask scheduler answers at "{scheduler}": {_cause(error)}. Check the address.'
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError as error:
            raise InputError(f'The Dask scheduler at "{scheduler}" has no workers. Start one.') from error
        _check_versions(client.run(_installed_version, on_error="return"))
        try:
            yield client.get_executor(pure=False)
        except (KilledWorker, CancelledError, OSError) as error:
            raise InputError(
                f'The Dask cluster at "{scheduler}" did not finish the study: {_cause(error)}. '
                "Check its logs, or work without it."
            ) from error


def _cause(error: BaseException) -> str:
    """Dask raises some errors with no text."""
    return str(error).strip().rstrip(".") or f"the connection was lost ({type(error).__name__})"


def _installed_version() -> str:
    return __version__


def _check_versions(versions: dict[str, object]) -> None:
    """Another version could give other plans."""
    if others := [worker for worker, version in versions.items() if version != __version__]:
        raise InputError(f"Install Starsite {__version__} on these Dask workers: {', '.join(others)}.")


def _unwatched(_: float) -> None:
    pass
