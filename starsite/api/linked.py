"""Switches that exchange traffic with each other."""

from starsite.files.formats.sources import Source
from starsite.files.inputs.linked import read_linked
from starsite.files.sites.read import read_sites
from starsite.model.linked import LinkedPlan
from starsite.model.sites import Sites
from starsite.planning.papers.linked import place_linked


def link_switches(
    sites: Sites | Source, traffic: Source, *, method: str = "hyperboloid", units: str = "mi"
) -> LinkedPlan:
    """Place switches at the least sum of flow times distance, given their flows to sites and to each other.

    `traffic` has the columns from, to and flow, or is a matrix with a row for each switch. `method` is
    "hyperboloid" or "gradient", the procedures of Lee's paper; Newton's method finishes either.
    """
    found = sites if isinstance(sites, Sites) else read_sites(sites)
    return place_linked(read_linked(found, traffic), method, units)
