"""One visitor's saves on disk: for each browser tab, a project and perhaps its linked switches."""

import hashlib
import os
import re
import secrets
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

import platformdirs

from starsite import resources
from starsite.files.project.opening import SUFFIX
from starsite.model.errors import InputError

T = TypeVar("T")

TABS_KEPT = 20
PROJECT, LINKED = SUFFIX, ".linked"  # the kinds of file that a tab has

_ID = re.compile(r"[0-9a-f]{32}")
_OUR_FILE = re.compile(
    rf"({_ID.pattern}|set-aside-[0-9-]{{10}}-[0-9a-f]{{8}})({re.escape(PROJECT)}|{re.escape(LINKED)})"
    rf"|({_ID.pattern}|tmp[a-z0-9_]{{8}})\.part"
)
_ABANDONED = 24 * 3600  # seconds after which a half-written file has no writer


def new_id() -> str:
    return secrets.token_hex(16)


def valid_id(text: object) -> str | None:
    """Ids come from the browser, so nothing else may become part of a path."""
    return text if isinstance(text, str) and _ID.fullmatch(text) else None


def saving_is_on() -> bool:
    return os.environ.get(resources.NO_SAVE_VARIABLE, "") in ("", "0")


def delete_expired(days: int) -> None:
    """Delete the saves of visitors who have not come for so long. Links and others' files stay."""
    for folder in _visitors_folders():
        with suppress(OSError):
            files = list(folder.iterdir())
            if max(path.lstat().st_mtime for path in (folder, *files)) < time.time() - days * 24 * 3600:
                for path in files:
                    if _OUR_FILE.fullmatch(path.name) and path.is_file() and not path.is_symlink():
                        path.unlink()
                folder.rmdir()  # refused unless it is empty


def latest_save(besides: "SaveFolder") -> Path | None:
    """The project that any other visitor saved last."""
    times: dict[Path, int] = {}
    for folder in set(_visitors_folders()) - {besides.folder}:
        with suppress(OSError):
            saves = (path for path in folder.glob(f"*{PROJECT}") if valid_id(path.stem))
            times |= {path: path.stat().st_mtime_ns for path in saves}
    return max(times, key=times.__getitem__, default=None)


def _root() -> Path:
    data = os.environ.get(resources.DATA_VARIABLE) or platformdirs.user_data_dir("starsite", False)
    return Path(data) / "workspaces"


def _visitors_folders() -> list[Path]:
    try:
        return [path for path in _root().iterdir() if valid_id(path.name) and not path.is_symlink()]
    except OSError:
        return []


class SaveFolder:
    """The folder that holds one visitor's saves."""

    def __init__(self, visitor: str) -> None:
        # Messages show this path, and so it must not give the visitor's id away.
        self.folder = _root() / hashlib.sha256(visitor.encode()).hexdigest()[:32]
        self.notices: list[str] = []

    def path(self, tab: str, kind: str = PROJECT) -> Path:
        return self.folder / f"{tab}{kind}"

    def tabs(self) -> list[str]:
        """The last saved first."""
        times: dict[str, int] = {}
        with suppress(OSError):
            for path in self.folder.iterdir():
                with suppress(OSError):
                    if path.suffix in (PROJECT, LINKED) and (tab := valid_id(path.stem)):
                        times[tab] = max(times.get(tab, 0), path.stat().st_mtime_ns)
        return sorted(times, key=times.__getitem__, reverse=True)

    def load(self, tab: str, kind: str, read: Callable[[bytes], T]) -> T | None:
        """A save that cannot be read is set aside, and `notices` says so."""
        path = self.path(tab, kind)
        try:
            return read(path.read_bytes())
        except FileNotFoundError:
            return None
        except InputError as error:
            cause = str(error)
        except OSError as error:
            cause = f"{error.strerror}."
        with suppress(OSError):
            path = path.rename(
                self.path(f"set-aside-{time.strftime('%Y-%m-%d')}-{secrets.token_hex(4)}", kind)
            )
        self.notices.append(f"Some saved work could not be opened, and is kept as {path}. {cause}")
        return None

    def write(self, path: Path, content: bytes) -> None:
        """All or nothing, even if the power fails."""
        self.folder.mkdir(0o700, parents=True, exist_ok=True)
        # Not tempfile, which on Windows tries name after name in a folder that cannot be written.
        part = self.path(new_id(), ".part")
        try:
            with open(part, "xb", opener=partial(os.open, mode=0o600)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)

    def note_visit(self) -> None:
        """Start the time to expiry afresh, though nothing is written."""
        with suppress(OSError):
            os.utime(self.folder)

    def tidy(self, in_use: Collection[str]) -> None:
        """Delete the saves of the oldest closed tabs, and what a crash left half written."""
        with suppress(OSError):
            for tab in self.tabs()[TABS_KEPT:]:
                if tab not in in_use:
                    for path in self.folder.glob(f"{tab}.*"):
                        path.unlink()
            for path in self.folder.glob("*.part"):
                if path.stat().st_mtime < time.time() - _ABANDONED:
                    path.unlink()
