"""Writing a save in the background, so that no click waits for the disk."""

import logging
import threading
from collections.abc import Callable
from pathlib import Path

from starsite.model.errors import InputError
from starsite.ui.autosave.store import SaveFolder

_log = logging.getLogger(__name__)


class Saver:
    """Keeps one file up to date. Of the changes that come during a write, only the last is written."""

    def __init__(self, saves: SaveFolder, path: Path) -> None:
        self.failure: str | None = None
        self._saves, self._path = saves, path
        self._version: object = None
        self._waiting: Callable[[], bytes] | None = None
        self._lock = threading.Lock()
        self._idle = threading.Event()
        self._idle.set()

    def assume(self, version: object) -> None:
        """Take it that the file holds this version already."""
        self._version = version

    def save(self, version: object, make: Callable[[], bytes]) -> None:
        """Write what `make` gives, unless this version is written. A failed write is tried again."""
        with self._lock:
            if version == self._version and not (self.failure and self._idle.is_set()):
                return
            self._version, self._waiting = version, make
            if self._idle.is_set():
                self._idle.clear()
                # Not a daemon, so that a server that is stopped finishes the write.
                threading.Thread(target=self._work, name="starsite-saver", daemon=False).start()

    def wait(self, seconds: float | None = None) -> None:
        self._idle.wait(seconds)

    def _work(self) -> None:
        while make := self._next():
            try:
                self._saves.write(self._path, make())
            except OSError as error:
                self.failure = f"{self._saves.folder} cannot be written: {error.strerror or error}."
            except InputError as error:
                self.failure = str(error)
            except Exception:
                _log.exception("Saving failed")
                self.failure = "The cause is a fault in Starsite, and the details are in its console."
            else:
                self.failure = None

    def _next(self) -> Callable[[], bytes] | None:
        with self._lock:
            make, self._waiting = self._waiting, None
            if make is None:
                self._idle.set()
            return make
