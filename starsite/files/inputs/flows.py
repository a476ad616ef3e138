"""Weigh each site by its inflow plus outflow of traffic (Polyakov 2003, section 4.3)."""

from dataclasses import replace

import numpy as np

from starsite.files.formats.sources import Source
from starsite.files.inputs.matching import match_names, refuse_unknown
from starsite.files.inputs.matrix import Traffic, read_traffic
from starsite.model.checks import Flags, Floats, check_number, name_some
from starsite.model.errors import InputError
from starsite.model.sites import Sites

LEAST_EXPONENT = 0.1

_PREFIX = "Flows: "
# How the warnings start that concern the weights which the flows replace.
_OUTDATED = (_PREFIX, "Every site weighs", "Sites with no weight", "The weights are", "Circuits count")


def weigh_by_flows(sites: Sites, source: Source) -> Sites:
    """The flows replace the sites' weights and tiers. A redundant site still pays twice."""
    traffic = read_traffic(source, sites.names)
    totals, looped = _totals(traffic, sites)
    if not totals.any():
        raise InputError(f"{traffic.label} has no flow from one site to another, so nothing would weigh.")
    notes = list(traffic.warnings)
    if looped.any():
        notes.append(
            f"{name_some('Site', sites.names, looped)}: a flow to itself uses no link, and was left out."
        )
    if not totals.all():
        notes.append(f"{name_some('Site', sites.names, totals == 0)}: no flow in or out, so the weight is 0.")
    if sites.tiered.any():
        notes.append("They replace the sites' tiers, so the cost is flow times distance and not money.")
    elif sites.flow_exponent is None and (sites.weights != 1).any():
        notes.append("They replace the sites' own weights.")
    warnings = (*lasting_warnings(sites), *(_PREFIX + note for note in notes))
    return replace(
        sites,
        weights=totals,
        tiers=np.full(len(sites), "", dtype=object),
        circuits=np.ones(len(sites), dtype=np.int64),
        flow_exponent=1.0,
        reading=replace(sites.reading, warnings=warnings),
    )


def lasting_warnings(sites: Sites) -> list[str]:
    """The warnings from reading the sites that still matter once flows take the place of their weights."""
    return [warning for warning in sites.reading.warnings if not warning.startswith(_OUTDATED)]


def with_economies(sites: Sites, exponent: float) -> Sites:
    """Weigh each site by its whole flow to this power, so that a large flow costs less for each unit."""
    check_number("The flow exponent", exponent, LEAST_EXPONENT)
    if exponent > 1:
        raise InputError(
            f"The flow exponent is at most 1, which means no economies of scale, not {exponent:g}."
        )
    if sites.flow_exponent is None:
        raise InputError("The flow exponent applies to flows, but none were given. Give the flows too.")
    return replace(sites, weights=sites.volumes**exponent, flow_exponent=float(exponent))


def _totals(traffic: Traffic, sites: Sites) -> tuple[Floats, Flags]:
    """Each site's inflow plus outflow, and whether it has a flow to itself."""
    origin, target, count = traffic.origin, traffic.target, len(sites)
    if traffic.names is not None:
        site = match_names(traffic, traffic.names, sites.names)
        refuse_unknown(traffic, traffic.names, site, sites.names, "is not the name of a site.")
        origin, target = site[origin], site[target]
    crossing = np.where(origin != target, traffic.flow, 0)
    totals = np.bincount(origin, crossing, count) + np.bincount(target, crossing, count)
    return np.asarray(totals, dtype=float), np.bincount(origin, traffic.flow - crossing, count) > 0
