"""Read the traffic from each switch to sites and to other switches. Whatever sends it is a switch."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from starsite.files.formats.sources import Source
from starsite.files.inputs.flows import lasting_warnings
from starsite.files.inputs.matching import match_names, refuse_unknown
from starsite.files.inputs.matrix import Traffic, read_traffic
from starsite.files.tables.table import quoted
from starsite.model.checks import Indices, Texts, name_some, refuse_any
from starsite.model.errors import InputError
from starsite.model.linked import LinkedProblem
from starsite.model.sites import Sites

# Newton's method solves a dense system with two rows for each switch.
MOST_SWITCHES = 500


def read_linked(sites: Sites, source: Source) -> LinkedProblem:
    traffic = read_traffic(source, sites.names)
    names, place = _places(traffic, sites)
    origin, target, count = place[traffic.origin], place[traffic.target], len(names)
    used = (traffic.flow > 0) & (origin != target)
    ends = np.minimum(origin, target)[used], np.maximum(origin, target)[used]
    links = sparse.coo_array((traffic.flow[used], ends), shape=(count + len(sites),) * 2)
    links.sum_duplicates()
    _, group = connected_components(links, directed=False)
    refuse_any(
        "Switch",
        names,
        ~np.isin(group[:count], group[count:]),
        "no flow leads to a site, even through other switches, so any place would do. Add a flow to a site.",
    )
    warnings = [*site_warnings(sites), *traffic.warnings]
    if (looped := np.bincount(origin, traffic.flow * (origin == target), count) > 0).any():
        warnings.append(
            f"{name_some('Switch', names, looped)}: a flow to itself crosses no link, and was left out."
        )
    if (idle := ~np.isin(count + np.arange(len(sites)), links.col)).any():
        warnings.append(f"{name_some('Site', sites.names, idle)}: no flow, and so no link.")
    switch, other = links.row.astype(np.int64), links.col.astype(np.int64)
    return LinkedProblem(sites, names, tuple(warnings), switch, other, np.asarray(links.data, dtype=float))


def site_warnings(sites: Sites) -> list[str]:
    warnings = lasting_warnings(sites)
    if sites.tiered.any() or sites.redundant.any() or (sites.weights != 1).any():
        warnings.append("Only the flows count here. The sites' weights, tiers and redundancy play no part.")
    return warnings


def traffic_table(traffic: Traffic) -> pd.DataFrame:
    """Any form of traffic as rows of from, to and flow, for editing. A matrix's empty cells are left out."""
    names = _labels(traffic)
    table = pd.DataFrame({"from": names[traffic.origin], "to": names[traffic.target], "flow": traffic.flow})
    # A switch that only receives keeps one row, which is what makes it a switch.
    first = ~table["from"].duplicated() & table.groupby("from")["flow"].transform("max").eq(0)
    return table[(table["flow"] > 0) | first].reset_index(drop=True)


def _labels(traffic: Traffic) -> Texts:
    if traffic.names is None:
        raise InputError(
            f"{traffic.label} needs the switches' names in its first column, and the sites' above."
        )
    if not len(traffic.flow):
        raise InputError(f"{traffic.label} has no flows. Add a row from a switch to a site.")
    return traffic.names


def _places(traffic: Traffic, sites: Sites) -> tuple[Texts, Indices]:
    """The switches' names, and where each of the table's names is among the switches and then the sites."""
    names = _labels(traffic)
    senders = pd.unique(traffic.origin)
    site = match_names(traffic, names, sites.names)
    if (mistaken := senders[site[senders] >= 0]).size:
        raise InputError(
            f"{traffic.where(mistaken[0])}: a flow must come from a switch, and a switch cannot share "
            f"its name with a site, as with {quoted(names[mistaken], 5)}. Swap from and to, or rename it."
        )
    switches = names[senders][~pd.Index([name.casefold() for name in names[senders]]).duplicated()]
    if len(switches) > MOST_SWITCHES:
        raise InputError(
            f"{traffic.label} has {len(switches):,} switches; at most {MOST_SWITCHES} can be linked."
        )
    place = np.where(site >= 0, len(switches) + site, match_names(traffic, names, switches))
    cause = "is neither a site nor a switch that sends a flow."
    refuse_unknown(traffic, names, place, [*switches, *sites.names], cause)
    return switches, place
