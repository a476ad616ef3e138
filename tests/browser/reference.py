"""Costs worked out with pyproj and SciPy alone, to hold the figures on screen against."""

from functools import cache, partial
from itertools import product

import numpy as np
from pyproj import Geod
from scipy.optimize import minimize

Site = tuple[float, float, float]  # longitude, latitude, and price per mile

_EARTH = Geod(ellps="WGS84")


def miles(sites: list[Site], switch: tuple[float, float]) -> np.ndarray:
    lon, lat, _ = np.transpose(sites)
    return _EARTH.inv(lon, lat, np.full(len(lon), switch[0]), np.full(len(lon), switch[1]))[2] / 1609.344


def cost_at(sites: list[Site], switch: tuple[float, float]) -> float:
    return float(miles(sites, switch) @ np.transpose(sites)[2])


def best_cost(sites: list[Site], switches: int = 1) -> float:
    """The cheapest of every way to share the sites among the switches."""
    return min(
        sum(
            _one_switch(tuple(site for site, own in zip(sites, shares, strict=True) if own == switch))
            for switch in set(shares)
        )
        for shares in product(range(switches), repeat=len(sites))
    )


def nearest(sites: list[Site], switches: np.ndarray) -> np.ndarray:
    """Each site's miles to its nearest switch."""
    return np.min([miles(sites, switch) for switch in switches], axis=0)


def searched_cost(sites: list[Site], switches: int, starts: int = 4) -> float:
    """The best that alternating location and allocation finds, for too many sites to try every way."""
    random, table, costs = np.random.default_rng(0), np.array(sites), []
    for _ in range(starts):
        at, shares = table[random.choice(len(table), switches, replace=False), :2], None
        while not np.array_equal(shares, shares := np.argmin([miles(table, each) for each in at], axis=0)):
            at = [
                minimize(partial(cost_at, table[shares == own]), each, method="Nelder-Mead").x
                for own, each in enumerate(at)
                if (shares == own).any()
            ]
        costs.append(nearest(sites, at) @ table[:, 2])
    return min(costs)


def dollars(amount: float) -> str:
    return f"${amount:,.0f}"


@cache
def _one_switch(sites: tuple[Site, ...]) -> float:
    at_sites = {site[:2]: cost_at(sites, site[:2]) for site in sites}
    start = np.add(min(at_sites, key=at_sites.get), 0.5)
    free = minimize(lambda at: cost_at(sites, at), start, method="Nelder-Mead", options={"fatol": 1e-6})
    return min(free.fun, *at_sites.values())
