"""The one function that the app, the command line and Python callers all go through."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from starsite.api.projects import plan_project
from starsite.files.flows import weigh_by_flows, with_economies
from starsite.files.reading import read_sites
from starsite.model.errors import InputError
from starsite.model.plan import Plan, Progress
from starsite.model.project import ProjectSites
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.run import make_plan


def plan(
    sites: Sites | Scenario | pd.DataFrame,
    switches: int | None = None,
    *,
    start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Plan:
    """Place the switches at the least cost, and prove how close to the best possible that is.

    The options are those of the command line, as docs/python.md lists them. `progress` is called often, and
    may end the run by raising. Given an earlier plan as `start`, its first report carries a quick plan; the
    final plan does not depend on `start`.
    """
    if switches is not None:
        options["switches"] = switches
    if isinstance(sites, pd.DataFrame):
        sites = read_sites(sites, tariff=options.get("tariff"))
    project = sites.project if isinstance(sites, ProjectSites) else None
    if project is not None:
        sites = project.scenario
    if isinstance(sites, Sites):
        # The sites come in together with the options, since they may need its tariff.
        options["sites"], sites = sites, Scenario(Sites.at([], geographic=sites.geographic))
    if not isinstance(sites, Scenario):
        raise InputError(
            f"The sites must come from read_sites or be a DataFrame, not {type(sites).__name__}."
        )
    for read in _SIDE_FILES:
        read(options, options.get("sites", sites.sites))
    if project is not None:
        return plan_project(project, options, start, progress)
    return make_plan(sites.with_options(**options) if options else sites, start, progress)


def _read_flows(options: dict[str, Any], sites: Sites) -> None:
    if (flows := options.pop("flows", None)) is not None:
        options["sites"] = sites = weigh_by_flows(sites, flows)
    if (exponent := options.pop("flow_exponent", None)) is not None:
        options["sites"] = with_economies(sites, exponent)


# Each replaces the options that name its file with the options of a scenario that the file stands for.
_SIDE_FILES = (_read_flows,)
