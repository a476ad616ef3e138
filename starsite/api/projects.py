"""Projects, wherever a list of sites is taken."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from starsite.api.side_files import with_tariff
from starsite.files.formats.sources import Source
from starsite.files.project.opening import is_project, load_project
from starsite.files.sites import read
from starsite.model.changes.units import change_units
from starsite.model.errors import InputError
from starsite.model.metrics import METRICS
from starsite.model.plan import Plan, Progress
from starsite.model.project import Project, sites_of
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.evaluate.restore import STALE, restore_plan
from starsite.planning.run import make_plan

# An option, and the stored setting that it would otherwise clash with or be idle under.
_OVERRULED: dict[str, dict[str, Any]] = {
    "power": {"minimax": False},
    "minimax": {"power": 1.0},
    "gap": {"proof": True},
    "candidates": {"min_population": None, "metros": False},
    "min_population": {"candidates": None, "metros": False},
    "metros": {"candidates": None, "min_population": None},
}
_HARMLESS = ("skip_bad_rows", "tariff")  # reading options that would change none of a project's sites


def read_sites(source: Source, **options: Any) -> Sites:
    """Read sites from a file (a path or an open binary file), a DataFrame or a GeoDataFrame.

    The options are the reading options of the command line, as docs/python.md says. Rows that cannot be
    used are all listed in one `InputError`, or left out when `skip_bad_rows` is set. The sites of a
    .starsite project bring its settings and its plan along to `plan`.
    """
    if not is_project(source):
        return read.read_sites(source, **with_tariff(options))
    if given := [name for name, value in options.items() if value is not None and name not in _HARMLESS]:
        raise InputError(f"A project's sites are already read, so it takes no {' or '.join(given)} option.")
    return sites_of(load_project(source))


def overridden(stored: Scenario, options: dict[str, Any]) -> Scenario:
    implied = {
        name: value for key in _OVERRULED if options.get(key) for name, value in _OVERRULED[key].items()
    }
    if options.get("distance") in [name for name, metric in METRICS.items() if not metric.billable]:
        implied["billed_miles"] = False
    # The stored rules are converted first, since those given beside the units are already in them.
    scenario = change_units(stored, options.get("units", stored.cost_model.units))
    return scenario.with_options(**(implied | options))


def plan_project(
    project: Project, scenario: Scenario, start: Plan | None, progress: Callable[[Progress], None] | None
) -> Plan:
    """The stored plan, unless the scenario is another problem than the project's."""
    if _terms(scenario) != _terms(project.scenario) or not project.had_plan:
        return make_plan(scenario, start, progress)
    if stored := restore_plan(replace(project, scenario=scenario)):
        return stored
    plan = make_plan(scenario, start, progress)
    return replace(plan, warnings=(*plan.warnings, STALE))


def _terms(scenario: Scenario) -> tuple[object, ...]:
    return (
        scenario.sites,
        scenario.switches,
        scenario.auto,
        scenario.cost_model,
        scenario.search,
        scenario.rules,
        scenario.latency_reach,
    )
