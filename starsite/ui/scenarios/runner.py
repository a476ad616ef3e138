"""Running a study in the background, so that the page answers meanwhile. Closing the tab ends it."""

import logging
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from starsite.model.errors import StarsiteError
from starsite.ui.state.presence import watch_departure

Result = TypeVar("Result")
Watch = Callable[[float], None]

_RESULTS_KEPT = 4  # so that undo, or going back to a setting, needs no new run

_log = logging.getLogger(__name__)


class _Stopped(Exception):
    """Raised in the progress callback, which ends the study."""


@dataclass(eq=False)
class Run(Generic[Result]):
    fraction: float = 0.0
    result: Result | None = None
    error: str | None = None
    stopped: bool = False
    has_left: Callable[[], bool] = field(default_factory=watch_departure)
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def working(self) -> bool:
        return not (self.stopped or self.ended.is_set())

    def stop(self) -> None:
        self.stopped = not self.ended.is_set()

    def execute(self, work: Callable[[Watch], Result]) -> None:
        try:
            self.result = work(self._watch)
        except _Stopped:
            self.stopped = True
        except StarsiteError as refusal:
            self.error = str(refusal)
        except Exception:
            _log.exception("A study failed")
            self.error = "The study failed unexpectedly. The details are in Starsite's console."
        self.ended.set()

    def _watch(self, fraction: float) -> None:
        if self.stopped or self.has_left():
            raise _Stopped
        self.fraction = fraction


class Runner(Generic[Result]):
    """A study's background runs, keyed by their inputs so that a result for other inputs is never shown."""

    def __init__(self) -> None:
        self._runs: dict[Hashable, Run[Result]] = {}

    def find(self, question: Hashable) -> Run[Result] | None:
        """Work on any other question is given up."""
        for other, run in list(self._runs.items()):
            if other != question and run.result is None:
                run.stop()
                self._runs.pop(other, None)
        return self._runs.get(question)

    def answer(self, question: Hashable) -> Result | None:
        """What has been found already, without starting or stopping anything."""
        run = self._runs.get(question)
        return None if run is None else run.result

    def start(self, question: Hashable, work: Callable[[Watch], Result]) -> Run[Result]:
        if earlier := self.find(question):
            earlier.stop()
        self._runs[question] = run = Run[Result]()
        if len(self._runs) > _RESULTS_KEPT:
            del self._runs[next(iter(self._runs))]
        threading.Thread(target=run.execute, args=(work,), name="starsite-runner", daemon=True).start()
        return run
