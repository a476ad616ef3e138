"""How the inner loops are compiled and cached."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
from numba.core import event
from numba.extending import is_jitted
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough freedom to vectorise sums, while NaN and infinity keep their meaning.
_ARITHMETIC = {"reassoc", "contract", "arcp", "nsz"}
_stamps: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and run without the GIL.

    Kernels run on ordinary threads: numba's own `parallel=True` can abort the process when two users
    enter it at once.
    """
    config: Any = numba.config
    root, usual = _cache_root(), config.CACHE_DIR
    if root is not None:
        config.CACHE_DIR = str(root / _stamp(function.__module__))
    try:
        options: dict[str, Any] = {
            "cache": root is not None,
            "nogil": True,
            "fastmath": _ARITHMETIC,
            "error_model": "numpy",
        }
        return cast(Function, numba.njit(**options)(function))
    finally:
        config.CACHE_DIR = usual


@cache
def _cache_root() -> Path | None:
    """The first folder for compiled code that can be written, or None to compile in every process.

    Left to choose, numba would fall back on a folder without the digest, and fail when there is none.
    """
    named = getattr(numba.config, "CACHE_DIR", "")
    folders = [Path(named).absolute()] if named else []
    folders += [Path(__file__).parents[1] / "__pycache__", user_cache_path("starsite", appauthor=False)]
    return next((folder for folder in folders if folder.is_absolute() and _can_write(folder)), None)


def _can_write(folder: Path) -> bool:
    # Not with tempfile, which on Windows tries name after name in a folder that cannot be written.
    probe = folder / f"probe-{uuid4().hex}"
    try:
        probe.mkdir(parents=True)
        probe.rmdir()
    except OSError:
        return False
    return True


def _stamp(name: str) -> str:
    """A digest of a module and of the kernels that it imports.

    Numba notices a change only in a kernel's own file, so after an upgrade it would keep running stale
    copies of the kernels that this one calls. Each digest gets a cache folder of its own.
    """
    if name not in _stamps:
        module = sys.modules[name]
        imported = {item.__module__ for item in vars(module).values() if is_jitted(item)} - {name}
        digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
        for other in sorted(imported):
            digest.update(_stamp(other).encode())
        _stamps[name] = digest.hexdigest()[:12]
    return _stamps[name]


class _Compilations(event.Listener):
    """Numba reports a compilation here, and not a load from the cache."""

    def __init__(self) -> None:
        self.under_way = 0
        self.receivers: list[Callable[[], None]] = []

    def on_start(self, _: event.Event) -> None:
        self.under_way += 1
        while self.receivers:
            self.receivers.pop()()

    def on_end(self, _: event.Event) -> None:
        self.under_way -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)  # type: ignore[no-untyped-call]


def is_compiling() -> bool:
    return _compilations.under_way > 0


def on_first_compilation(receiver: Callable[[], None]) -> None:
    _compilations.receivers.append(receiver)
