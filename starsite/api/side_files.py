"""Options that name a file, turned into what a scenario holds."""

from typing import Any

from starsite.files.inputs.flows import weigh_by_flows, with_economies
from starsite.files.inputs.locations import locations_of, read_locations
from starsite.files.inputs.tariff import read_tariff
from starsite.model.costs.tariff import Tariff
from starsite.model.rules.locations import Locations, Zone
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel
from starsite.model.sites import Sites

LOCATIONS = ("existing", "candidates", "today")


def with_tariff(options: dict[str, Any]) -> dict[str, Any]:
    """Apart from the others, since the sites' tiers cannot be read without it."""
    others = {name: value for name, value in options.items() if name != "tariff"}
    if (tariff := options.get("tariff")) is None:
        return others
    if not isinstance(tariff, Tariff):
        tariff = read_tariff(tariff, currency=options.get("currency"))
    return others | {"tariff": tariff}


def money_terms(options: dict[str, Any], stored: CostModel) -> dict[str, Any]:
    """The period and the currency that a list of places is read in: as given, or else as stored."""
    return {name: options.get(name, getattr(stored, name)) for name in ("period", "currency")}


def with_side_files(given: dict[str, Any], scenario: Scenario) -> dict[str, Any]:
    options, sites = dict(given), given.get("sites", scenario.sites)
    money = money_terms(given, scenario.cost_model)
    if (flows := options.pop("flows", None)) is not None:
        options["sites"] = sites = weigh_by_flows(sites, flows)
    if (exponent := options.pop("flow_exponent", None)) is not None:
        options["sites"] = with_economies(sites, exponent)
    for name in LOCATIONS:
        if not isinstance(source := options.get(name), Locations | None):
            options[name] = (
                locations_of(source) if isinstance(source, Sites) else read_locations(source, **money)
            )
    if "avoid" in options:
        options["avoid"] = _zones(options["avoid"], sites.geographic)
    return options


def _zones(source: Any, geographic: bool) -> tuple[Zone, ...]:
    if source is None:
        return ()
    if isinstance(source, tuple | list) and all(isinstance(zone, Zone) for zone in source):
        return tuple(source)
    # Imported here so that the command line starts without shapely.
    from starsite.files.inputs.zones import read_zones

    return read_zones(source, geographic)
