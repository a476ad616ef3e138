"""The sample scenarios that the app offers. The first is the one that it opens on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from starsite import resources
from starsite.files.inputs.flows import weigh_by_flows
from starsite.files.sites.read import read_sites
from starsite.model.scenario import Scenario


@dataclass(frozen=True, slots=True)
class Sample:
    """A scenario that ships with Starsite: its files and its options."""

    title: str
    file: str  # in the data folder
    options: Mapping[str, object] = field(default_factory=dict, hash=False)  # for Scenario.with_options
    flows: str | None = None  # a file in the data folder
    load: str | None = None  # the header of the sites' loads


SAMPLES = (
    Sample("14-city WAN", "wan.csv"),
    Sample("14-city WAN on the V&H grid", "wan_vh.csv", {"distance": "vh"}),
    Sample("Office floor", "office.csv", {"switches": 2}),
    Sample("US cities", "us_cities.csv", {"switches": 5}),
    Sample("Across the Pacific", "pacific.csv", {"switches": 3}),
    Sample("Seven users with flows", "seven_users.csv", flows="seven_users_flows.csv"),
    Sample(
        "European warehouses",
        "customers.csv",
        {"switches": 5, "facility": "warehouse", "units": "km"}
        | {"currency": "EUR", "period": "year", "rate": 0.11, "switch_cost": 400_000},
        load="pallets",
    ),
)


def load_sample(sample: Sample) -> Scenario:
    sites = read_sites(resources.DATA / sample.file, load=sample.load)
    if sample.flows is not None:
        sites = weigh_by_flows(sites, resources.DATA / sample.flows)
    return Scenario(sites).with_options(**sample.options)
