"""One visitor's saves on disk: a project file for each browser tab."""

import hashlib
import os
import re
import secrets
import tempfile
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import platformdirs

from starsite import resources
from starsite.files.project.document import read_project
from starsite.files.project.opening import SUFFIX
from starsite.model.errors import InputError
from starsite.model.project import Project

TABS_KEPT = 20

_ID = re.compile(r"[0-9a-f]{32}")
_ABANDONED = 24 * 3600  # seconds after which a half-written file has no writer


def new_id() -> str:
    return secrets.token_hex(16)


def valid_id(text: object) -> str | None:
    """Ids come from the browser, so nothing else may become part of a path."""
    return text if isinstance(text, str) and _ID.fullmatch(text) else None


def saving_is_on() -> bool:
    return os.environ.get(resources.NO_SAVE_VARIABLE, "") in ("", "0")


class Shelf:
    def __init__(self, visitor: str) -> None:
        root = os.environ.get(resources.DATA_VARIABLE) or platformdirs.user_data_dir("starsite", False)
        # Messages show this path, and so it must not give the visitor's id away.
        self.folder = Path(root) / "workspaces" / hashlib.sha256(visitor.encode()).hexdigest()[:32]
        self.notices: list[str] = []

    def path(self, tab: str) -> Path:
        return self.folder / f"{tab}{SUFFIX}"

    def tabs(self) -> list[str]:
        """The last saved first."""
        times = {}
        with suppress(OSError):
            for path in self.folder.glob(f"*{SUFFIX}"):
                with suppress(OSError):
                    if valid_id(path.stem):
                        times[path.stem] = path.stat().st_mtime_ns
        return sorted(times, key=times.__getitem__, reverse=True)

    def load(self, tab: str) -> Project | None:
        """A save that cannot be read is set aside, and `notices` says so."""
        try:
            return read_project("The save", self.path(tab).read_bytes())
        except InputError as error:
            cause = str(error)
        except OSError as error:
            cause = f"{error.strerror}."
        path = self.path(tab)
        with suppress(OSError):
            path = path.rename(self.path(f"set-aside-{time.strftime('%Y-%m-%d')}-{secrets.token_hex(4)}"))
        self.notices.append(f"Your saved work could not be opened. {cause} It is kept as {path}.")
        return None

    def write(self, path: Path, content: bytes) -> None:
        """All or nothing, even if the power fails."""
        self.folder.mkdir(0o700, parents=True, exist_ok=True)
        handle, name = tempfile.mkstemp(".part", dir=self.folder)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            Path(name).replace(path)
        finally:
            Path(name).unlink(missing_ok=True)

    def tidy(self, in_use: Collection[Path]) -> None:
        """Delete the saves of the oldest closed tabs, and what a crash left half written."""
        with suppress(OSError):
            for tab in self.tabs()[TABS_KEPT:]:
                if self.path(tab) not in in_use:
                    for path in self.folder.glob(f"{tab}.*"):
                        path.unlink()
            for path in self.folder.glob("*.part"):
                if path.stat().st_mtime < time.time() - _ABANDONED:
                    path.unlink()
