"""Whether round trips are worth showing."""

from starsite.model.scenario import Scenario

_NETWORK_NOUNS = ("switch", "data center", "data centre", "datacenter", "datacentre")


def shows_latency(scenario: Scenario) -> bool:
    """They are for a network on the Earth, and mean nothing for freight."""
    sites, limited = scenario.sites, scenario.rules.max_latency is not None
    network = limited or bool(sites.tier_names) or scenario.facility.lower().endswith(_NETWORK_NOUNS)
    return sites.geographic and network
