"""A piece of work as it is stored: a scenario under a title, and the plan that was found for it."""

from dataclasses import dataclass, field, fields

from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites


@dataclass(frozen=True, slots=True, eq=False)
class StoredPlan:
    """What a file claims. It becomes a Plan only by being priced again."""

    positions: Floats
    allocation: Indices
    backup: Indices  # the second switch of each dual-homed site
    candidates: Indices  # each new switch's row among the candidates, when there are any
    trunks: Indices  # pairs of switches
    cost: float
    lower_bound: float | None
    warnings: tuple[str, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Project:
    title: str
    scenario: Scenario
    plan: StoredPlan | None = None
    had_plan: bool = False  # true even when the plan was left out for not matching the rest of the file
    scenarios: tuple[tuple[str, "Project"], ...] = ()  # saved beside it, each under a name


@dataclass(frozen=True, slots=True, eq=False)
class Saved:
    """A scenario that was put by under a name, to open or compare later."""

    name: str
    title: str  # of the work that it was saved from
    scenario: Scenario
    plan: Plan | None  # None when the plan in its file did not hold up


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class ProjectSites(Sites):
    """A project's sites, which bring its settings and its plan along to `starsite.plan`."""

    project: Project = field(kw_only=True)


def sites_of(project: Project) -> ProjectSites:
    sites = project.scenario.sites
    return ProjectSites(**{item.name: getattr(sites, item.name) for item in fields(Sites)}, project=project)
