"""A process of low priority that compiles kernels into the cache, and ends when it has no more to do.

Each request is a file in a folder of the cache. Nothing waits for the process, so it may be killed at any
time. It is no thread, since the compiler would hold the GIL and keep a short command from ending.
"""

import hashlib
import os
import pickle
import sqlite3
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any
from uuid import uuid4

_NICENESS = 10
_asking = threading.Lock()
_asked: set[object] = set()
_started: list[subprocess.Popen[bytes]] = []


def request(root: Path, function: Callable[..., Any], types: tuple[object, ...], warm_up: str) -> None:
    """Have a kernel compiled for these types of argument, into the cache at `root`."""
    wanted = (function.__module__, function.__name__, types)
    # With a full disk or no way to start a process, the caller still has its uncompiled kernel.
    with _asking, suppress(OSError):
        path = _folder(root) / f"{_digest(wanted)}.request"
        if wanted not in _asked:
            _asked.add(wanted)
            path.parent.mkdir(exist_ok=True)
            draft = path.with_name(uuid4().hex)
            draft.write_bytes(pickle.dumps(wanted))
            draft.replace(path)
        if path.exists() and not is_running(root):
            _start(root, warm_up)


def is_running(root: Path) -> bool:
    """Whether a process is compiling this installation's kernels into the cache at `root`."""
    if any(process.poll() is None for process in _started):
        return True
    with _lock(_folder(root), patience=0) as free:
        return not free and _folder(root).is_dir()


def _folder(root: Path) -> Path:
    """Installations that share a cache cannot compile for each other."""
    return root / f"requests-{_digest((sys.prefix, str(Path(__file__).resolve())))}"


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


@contextmanager
def _lock(folder: Path, patience: float) -> Iterator[bool]:
    """Whether the lock was had. SQLite's works on every system, and goes with a process that is killed."""
    try:
        connection = sqlite3.connect(folder / "lock", timeout=patience)
    except sqlite3.Error:
        yield False
        return
    with closing(connection):
        held = False
        with suppress(sqlite3.Error):
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
            held = True
        yield held


def _start(root: Path, warm_up: str) -> None:
    # A group of its own keeps Ctrl-C from it. A session of its own would undo its niceness on Linux.
    detached: dict[str, Any] = {"process_group": 0}
    if sys.platform == "win32":
        detached = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(root), warm_up],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=root.anchor,
        env=os.environ | {"PYTHONPATH": search_path, "NUMBA_CACHE_DIR": str(root)},
        **detached,
    )
    _started[:] = [process]
    threading.Thread(target=process.wait, name="starsite-compiler", daemon=True).start()


def _serve(root: Path, warm_up: str) -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    folder = _folder(root)
    # `is_running` holds the lock for a moment, too.
    with _lock(folder, patience=0.5) as held:
        if not held:
            return
        _compile_requested(folder)
        for step in import_module(warm_up).WARM_UP:
            if not folder.is_dir():  # the cache was deleted
                return
            step()
            _compile_requested(folder)


def _compile_requested(folder: Path) -> None:
    while requests := list(folder.glob("*.request")):
        oldest = min(requests, key=lambda path: path.stat().st_mtime_ns)
        content = oldest.read_bytes()
        oldest.unlink()
        # A request may be from before an upgrade. A real fault shows when a caller compiles for itself.
        with suppress(Exception):
            module, name, types = pickle.loads(content)
            getattr(import_module(module), name).compiled.compile(types)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), sys.argv[2])
