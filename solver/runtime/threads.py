"""Run independent tasks side by side. No result depends on how many threads there are."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import cache
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


def thread_count() -> int:
    """STARSITE_THREADS if it is set, otherwise the cores that this process may use."""
    chosen = os.environ.get("STARSITE_THREADS", "")
    if chosen.isdecimal():
        return max(1, int(chosen))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(process: int, threads: int) -> ThreadPoolExecutor:
    """Keyed by process, since a forked child inherits the pool but not its threads."""
    return ThreadPoolExecutor(threads, thread_name_prefix="starsite")


def run_all(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """The result of `work` for each task, in order."""
    threads = thread_count()
    if threads == 1 or len(tasks) <= 1:
        return [work(task) for task in tasks]
    # The caller's context says whether kernels may run uncompiled.
    context = copy_context()
    return list(_pool(os.getpid(), threads).map(lambda task: context.copy().run(work, task), tasks))
