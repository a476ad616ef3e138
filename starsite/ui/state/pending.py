"""The edits that a visitor has made and that have not been applied yet."""

import threading
from collections import deque
from collections.abc import Callable


class PendingEdits:
    """Any thread may add an edit or apply them all. Each is applied once, in the order of adding."""

    def __init__(self) -> None:
        self._edits: deque[Callable[[], object]] = deque()
        self._applying = threading.RLock()

    def add(self, edit: Callable[[], object]) -> None:
        """Never waits. The edit must not use Streamlit, any call to which may end the run that applies it."""
        self._edits.append(edit)

    def apply(self) -> None:
        """Also waits for an edit that an earlier run is still applying."""
        with self._applying:
            while self._edits:
                self._edits.popleft()()
