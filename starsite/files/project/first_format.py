"""What format 1 can hold. A project that holds no more is written in it, so that release 0.1 opens it."""

from starsite.files.project.rules import write_rules
from starsite.files.project.settings import write_settings, write_tariff
from starsite.model.scenario import Scenario
from starsite.model.site_columns import SITE_COLUMNS
from starsite.model.sites import column_values

# These never change: any other key is of a later format.
_SETTINGS = {
    *("switches", "auto", "distance", "units", "power", "norm", "minimax", "circuity", "billed_miles"),
    *("method", "seed", "time_limit", "gap", "proof"),
}
_TARIFF = {"units", "tiers"}
_RULES = {
    *("dual_home", "min_separation", "min_population", "on_land", "capacity", "max_distance", "switch_cost"),
    *("load_cost", "backbone", "backbone_shape", "existing", "candidates", "avoid"),
}
_LOCATIONS = {"name", "lat", "lon", "x", "y", "capacity", "switch_cost", "load_cost", "warnings"}
_SITE_COLUMNS = {"weight", "tier", "circuits", "redundant"}


def fits_first_format(scenario: Scenario) -> bool:
    sites = scenario.sites
    rules = write_rules(scenario.rules, sites.geographic)
    later = (column for column in SITE_COLUMNS if column.key not in _SITE_COLUMNS)
    return (
        write_settings(scenario).keys() <= _SETTINGS
        and write_tariff(scenario.cost_model.tariff).keys() <= _TARIFF
        and rules.keys() <= _RULES
        and {*rules.get("existing", ()), *rules.get("candidates", ())} <= _LOCATIONS
        and all(column.is_default(column_values(sites, column)).all() for column in later)
        and not (sites.extra or scenario.unpriced)
        and scenario.baseline.today is None
    )
