"""A kernel run as plain Python: at once, and about a hundred times more slowly than compiled."""

import time
from collections.abc import Callable
from contextvars import ContextVar
from types import FunctionType
from typing import Any

import numpy as np

_LONGEST_CALL = 5.0  # seconds of processor time, so that a busy computer does not throw work away
_deadline = ContextVar("deadline", default=(np.inf, np.inf))  # on the clock, and in the thread's own time


class NeedsCompiling(Exception):
    """An uncompiled kernel failed or took too long, and may have left its arguments half changed."""


class Uncompiled:
    """A copy of a kernel's function that calls the like copies of other kernels."""

    seconds = 0.0  # spent in all of them by this process

    def __init__(self, function: Any, copy_of: Callable[[object], "Uncompiled | None"]) -> None:
        """`copy_of` gives the copy for a global that is a kernel, and None for any other."""
        self._original, self._copy_of = function, copy_of
        self._globals: dict[str, Any] = {}
        self._function = FunctionType(
            function.__code__, self._globals, function.__name__, function.__defaults__, function.__closure__
        )
        self._linked = False

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if not self._linked:
            self._link(set())
            self._linked = True
        began = time.thread_time()
        token = _deadline.set((time.monotonic() + _LONGEST_CALL, began + _LONGEST_CALL))
        try:
            with np.errstate(all="ignore"):
                return _as_numba_returns(self._function(*args, **kwargs))
        except Exception as error:
            # Python raises where compiled code goes on with infinity or NaN, as in 1.0 / 0.0 or sqrt(-1.0).
            raise NeedsCompiling from error
        finally:
            _deadline.reset(token)
            Uncompiled.seconds += time.thread_time() - began

    def _link(self, seen: set["Uncompiled"]) -> None:
        """Fill in the globals of this copy, and of those that it can reach."""
        seen.add(self)
        names = self._original.__globals__ | {"range": _range_in_time}
        for name, value in names.items():
            if (other := self._copy_of(value)) is not None:
                names[name] = other._function
                if other not in seen and not other._linked:
                    other._link(seen)
        self._globals.update(names)


def _range_in_time(*limits: int) -> range:
    """`range`, which every long kernel calls often, and so the place to end one that overruns."""
    on_clock, in_thread = _deadline.get()
    if time.monotonic() > on_clock and time.thread_time() > in_thread:  # the first is far cheaper to read
        raise TimeoutError
    return range(*limits)


def _as_numba_returns(value: Any) -> Any:
    """With Python's numbers in place of numpy's."""
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(_as_numba_returns, value))
    return value.item() if isinstance(value, np.generic) else value
