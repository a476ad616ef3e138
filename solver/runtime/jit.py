"""How the inner loops are compiled, and how a small problem does without the compiler."""

import os
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted

from solver.runtime import background
from solver.runtime.cache import cache_root, source_digest
from solver.runtime.uncompiled import NeedsCompiling, Uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

WAIT_VARIABLE = "STARSITE_WAIT_FOR_COMPILER"

# Enough freedom to vectorise sums, while NaN and infinity keep their meaning.
_ARITHMETIC = {"reassoc", "contract", "arcp", "nsz"}
_LOOK_AGAIN = 1.0  # seconds before the cache is asked again for a kernel that it lacked
# Once a process has run uncompiled for about as long as compiling takes, it compiles for itself. So it is
# not slow for ever where nothing can be cached, or when the background process has died.
_MOST_UNCOMPILED = 30.0  # seconds

_warm_up: ContextVar[str | None] = ContextVar("warm_up", default=None)  # set during `without_waiting`
_cached_only = ContextVar("cached_only", default=False)


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and run without the GIL.

    Kernels run on ordinary threads: numba's own `parallel=True` can abort the process when two users
    enter it at once. A kernel must give the same result as plain Python, which `without_waiting` relies on.
    """
    config: Any = numba.config
    root, usual = cache_root(), config.CACHE_DIR
    if root is not None:
        config.CACHE_DIR = str(root / source_digest(function.__module__))
    try:
        options: dict[str, Any] = {
            "cache": root is not None,
            "nogil": True,
            "fastmath": _ARITHMETIC,
            "error_model": "numpy",
        }
        compiled = numba.njit(**options)(function)
    finally:
        config.CACHE_DIR = usual
    return cast(Function, Kernel(function, compiled)) if is_jitted(compiled) else function


def without_waiting(work: Callable[[], Result], warm_up: str) -> Result:
    """Do small work with the kernels that are cached, and run the others as plain Python.

    A background process compiles those, and then the `WARM_UP` of the module that `warm_up` names. If plain
    Python fails or takes too long, `work` is done again from the start with compiled code.
    """
    if os.environ.get(WAIT_VARIABLE):
        return work()
    token = _warm_up.set(warm_up)
    try:
        return work()
    except NeedsCompiling:
        pass
    finally:
        _warm_up.reset(token)
    return work()


class Kernel:
    """A function in two forms, compiled and uncompiled, of which each call from Python picks one."""

    def __init__(self, function: Callable[..., Any], compiled: Any) -> None:
        update_wrapper(self, function)
        self.function, self.compiled = function, compiled
        self._next_look = 0.0

    @property
    def _numba_type_(self) -> Any:
        """What numba takes this for, when another kernel calls it."""
        return self.compiled._numba_type_

    @cached_property
    def uncompiled(self) -> Uncompiled:
        return Uncompiled(self.function, _plain)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if (warm_up := _warm_up.get()) is None or Uncompiled.seconds > _MOST_UNCOMPILED:
            return self.compiled(*args, **kwargs)
        # Loading from the cache would wait for the lock of a thread that is compiling.
        if time.monotonic() >= self._next_look and (self.compiled.signatures or not is_compiling()):
            token = _cached_only.set(True)
            try:
                return self.compiled(*args, **kwargs)
            except _NotCached as missing:
                self._next_look = time.monotonic() + _LOOK_AGAIN
                if (root := cache_root()) is not None:
                    background.request(root, self.function, missing.args, warm_up)
            finally:
                _cached_only.reset(token)
        return self.uncompiled(*args, **kwargs)


def _plain(value: object) -> Uncompiled | None:
    return value.uncompiled if isinstance(value, Kernel) else None


class _NotCached(Exception):
    """Stops a compilation before it starts. Its arguments are the types that the kernel was called with."""


class _Compilations(event.Listener):
    """Numba reports a compilation here, and not a load from the cache."""

    def __init__(self) -> None:
        self.under_way = 0
        self.receivers: list[Callable[[], None]] = []

    def on_start(self, started: event.Event) -> None:
        if _cached_only.get():
            raise _NotCached(*started.data["args"])
        self.under_way += 1
        while self.receivers:
            self.receivers.pop()()

    def on_end(self, _: event.Event) -> None:
        if not _cached_only.get():
            self.under_way -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)  # type: ignore[no-untyped-call]


def is_compiling() -> bool:
    """Whether some work in this process is waiting for the compiler."""
    return _compilations.under_way > 0


def on_first_compilation(receiver: Callable[[], None]) -> None:
    _compilations.receivers.append(receiver)
