"""Planning in the background, so that the page answers while the search and the proof run."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, fields, replace

from starsite import api
from starsite.model.errors import StarsiteError
from starsite.model.plan import Plan, Progress
from starsite.model.scenario import Scenario
from starsite.ui.state.presence import watch_departure

# A small problem is drawn once, finished. A larger one is drawn as soon as it has a first plan.
_FEW_SITES = 300
_WAIT_FOR_FINISH = 0.5  # seconds
_WAIT_FOR_FIRST_PLAN = 1.5
_PLANS_KEPT = 12
# A large proof may take seconds to hear that it was cancelled, and the next edit should not wait for that.
_WAIT_FOR_CANCELLED = 0.25  # seconds
_MOST_AT_ONCE = 2
_QUEUE_POLL = 0.05  # seconds
# A page gives up the GIL a thousand times or so, for files, sockets and arrays. While the compiler or an
# uncompiled search runs, getting it back takes a switch interval each time, which is 5 ms by default.
_SWITCH_INTERVAL = 0.0003  # seconds

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Status:
    """How far the work on one scenario has come."""

    plan: Plan | None = None
    unpinned: Plan | None = None  # the plan with every switch free, when some are pinned
    stage: str = "search"  # "search", "proof", "compare" or "done"
    fraction: float = 0.0
    error: str | None = None
    stopped: bool = False  # by the user, before the plan and its proof were finished

    @property
    def working(self) -> bool:
        return self.stage != "done"

    def cut_short(self) -> "Status":
        return replace(self, stage="done", stopped=self.stage in ("search", "proof"))


@dataclass(eq=False)
class _Job:
    scenario: Scenario
    status: Status
    has_left: Callable[[], bool]
    cancelled: bool = False
    abandoned: bool = False  # it ended because its visitor had gone
    has_answer: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)

    def stop_if_unwanted(self, _: Progress | None = None) -> None:
        if not self.cancelled and self.has_left():
            self.abandoned = True
        if self.cancelled or self.abandoned:
            raise _Cancelled


class _Cancelled(Exception):
    """Raised in the progress callback, which ends the search."""


class Planner:
    """Works on one scenario at a time. Asking for another, or closing the tab, cancels the work in hand."""

    def __init__(self) -> None:
        sys.setswitchinterval(_SWITCH_INTERVAL)
        self._job: _Job | None = None
        self._latest: Plan | None = None
        self._finished: dict[tuple[object, ...], Plan] = {}
        self._switching = threading.Lock()
        self._working = threading.Semaphore(_MOST_AT_ONCE)

    def status(self, scenario: Scenario) -> Status:
        """The state of the work on this scenario. The first call starts it, and waits a moment."""
        with self._switching:
            if (job := self._job) is not None and job.scenario is scenario:
                if job.abandoned:  # the connection was only down for a while
                    job = self._start(scenario, job.status.plan)
                status = job.status
                # The search may take a moment to hear that it was stopped.
                return status.cut_short() if job.cancelled and status.working else status
            job = self._start(scenario, None)
        # No plan comes soon while the compiler works, and the sites should be on the map meanwhile.
        # Only a small plan is proven within a moment, and waiting for that spares the page a second run.
        brief = len(scenario.sites) <= _FEW_SITES and job.finished.wait(_WAIT_FOR_FINISH)
        if not brief and not api.is_compiling():
            job.has_answer.wait(_WAIT_FOR_FIRST_PLAN)
        return job.status

    def stop(self) -> None:
        """End the work in hand, and keep the best plan so far."""
        if self._job is not None:
            self._job.cancelled = True

    def resume(self) -> None:
        """Run a stopped search again. Its plan stays in view meanwhile."""
        with self._switching:
            if (job := self._job) is not None:
                self._start(job.scenario, job.status.plan)

    def adopt(self, plan: Plan, scenario: Scenario) -> None:
        """Take a plan from a project, so that its scenario needs no search."""
        self._keep(plan, scenario)

    def finished_plan(self, scenario: Scenario) -> Plan | None:
        """The final plan, if there is one yet. This starts no work."""
        return self._finished.get(_identity(scenario))

    def _start(self, scenario: Scenario, shown: Plan | None) -> _Job:
        self.stop()
        last_ended = self._job and self._job.finished
        job = self._job = _Job(scenario, Status(shown), watch_departure())
        threading.Thread(
            target=self._run, args=(job, last_ended), name="starsite-planner", daemon=True
        ).start()
        return job

    def _run(self, job: _Job, last_ended: threading.Event | None) -> None:
        if last_ended is not None:
            last_ended.wait(_WAIT_FOR_CANCELLED)
        error = None
        try:
            if len(job.scenario.sites):
                with self._exclusive(job):
                    self._work(job)
        except _Cancelled:
            job.status = job.status.cut_short()
        except StarsiteError as refusal:
            error = str(refusal)
        except Exception:
            _log.exception("Planning failed")
            error = "Planning failed through a fault in Starsite. The details are in its console."
        job.status = replace(job.status, stage="done", error=error)
        job.has_answer.set()
        job.finished.set()

    @contextmanager
    def _exclusive(self, job: _Job) -> Iterator[None]:
        """A job that is cancelled as it waits leaves at once, so that threads do not pile up."""
        while not self._working.acquire(timeout=_QUEUE_POLL):
            job.stop_if_unwanted()
        try:
            yield
        finally:
            self._working.release()

    def _work(self, job: _Job) -> None:
        def report(progress: Progress) -> None:
            job.stop_if_unwanted()
            plan = progress.plan or job.status.plan
            job.status = Status(plan, stage=progress.stage, fraction=progress.fraction)
            if plan is not None:
                self._latest = plan
                job.has_answer.set()

        job.stop_if_unwanted()
        scenario, start = job.scenario, self._latest
        if start is not None and start.scenario.sites.geographic != scenario.sites.geographic:
            start = None
        plan = self.finished_plan(scenario) or api.plan(scenario, start=start, progress=report)
        self._latest = self._keep(plan, scenario)
        job.status = Status(plan, stage="compare", fraction=1.0)
        job.has_answer.set()
        if scenario.existing_count:
            free = scenario.with_options(existing=None)
            quick = free.with_options(proof=False)
            unpinned = self.finished_plan(free) or self.finished_plan(quick)
            # The rules may be met only thanks to the existing switches, and then there is nothing to compare.
            with suppress(StarsiteError):
                unpinned = unpinned or self._keep(api.plan(quick, progress=job.stop_if_unwanted), quick)
            job.status = replace(job.status, unpinned=unpinned)

    def _keep(self, plan: Plan, scenario: Scenario) -> Plan:
        """Remember a finished plan, which makes undo and release immediate."""
        with self._switching:
            self._finished[_identity(scenario)] = plan
            if len(self._finished) > _PLANS_KEPT:
                del self._finished[next(iter(self._finished))]
        return plan


def _identity(scenario: Scenario) -> tuple[object, ...]:
    """Equal for scenarios that have the very same sites and equal settings."""
    return tuple(getattr(scenario, item.name) for item in fields(scenario))
