"""A scenario whose switches stand at listed places, as the discrete solver's problem."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.discrete.table import DiscreteProblem
from solver.problem import Terms
from starsite.model.checks import Floats, Indices
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import fixed_total
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.formulate import formulate, straight_reach
from starsite.planning.solve.multisource import solve_multisource
from starsite.planning.solve.projection import exact_projection, fast_projection

_EXACT_PAIRS = 50_000  # with more, the Earth is measured by Lambert's formula
_LAMBERT_ERROR = 5e-6  # up to a quarter circle
_CACHED_PAIRS = 10_000_000


class ListedProblem:
    """The places are the existing switches, and then the listed ones."""

    def __init__(self, scenario: Scenario, without_remote: bool = False) -> None:
        """`without_remote` leaves out places that no best plan needs, unless capacities bind."""
        self.scenario, self.fixed = scenario, scenario.existing_count
        groups = scenario.rules.existing, listed_places(scenario)
        self.positions = np.vstack([group.positions for group in groups if group is not None])
        self._exact, self._fast = exact_projection(scenario), fast_projection(scenario)
        self.problem, self._rows = formulate(scenario, self._exact), np.arange(len(self.positions))
        if without_remote:
            self._rows = self._not_remote()
            terms = Terms(*(np.append(each[self._rows], each[-1]) for each in self.problem.terms))
            self.positions, self.problem = self.positions[self._rows], replace(self.problem, terms=terms)
        self._points = self._exact.points(self.positions), self._fast.points(self.positions)
        pairs = len(self.positions) * len(scenario.sites)
        self._reach = straight_reach(scenario)
        self._approximate = scenario.metric.curved and pairs > _EXACT_PAIRS
        self.lengths: Callable[[int], Floats] = (
            cache(self._lengths) if pairs <= _CACHED_PAIRS else self._lengths
        )

    def discrete(self, link_costs: Callable[[int], Floats]) -> DiscreteProblem:
        """With the scenario's number of switches, or any number if it seeks the cheapest."""
        scenario, needs = self.scenario, 1 + self.problem.dual.astype(np.int64)
        fewest = most = scenario.switches
        if scenario.auto and scenario.seeks_cheapest:
            fewest, most = max(self.fixed, int(needs.max())), len(self.positions)
        return DiscreteProblem(link_costs, needs, self.problem.terms.costs[:-1], self.fixed, fewest, most)

    def charges(self, place: int) -> Floats:
        """What each site's link to a place adds, with a penalty beyond the reach that nothing can pay for."""
        lengths = self.lengths(place)
        charges = self.problem.charges(lengths, place)
        if self.problem.reach < math.inf:
            charges += self._penalty * (lengths > self.problem.reach)
        return charges

    def bound(self, bound: float) -> float:
        """A bound on the charges, as one on the scenario's cost."""
        power = 1.0 if self.scenario.cost_model.minimax else self.problem.power
        # A band's price can be steeper than the mean price before it.
        error = _LAMBERT_ERROR * self._approximate * max(power, 100 * bool(self.problem.bands))
        return max(bound, 0.0) * (1 - error) + fixed_total(self.scenario)

    def first_places(self, count: int, budget: Budget, start: Floats | None) -> Indices:
        """The existing switches, and the places nearest to `start` or to the plan for the plain cost."""
        scenario, fixed, geometry = self.scenario, self.fixed, self._fast.geometry
        if count == fixed:
            return np.arange(fixed)
        if start is None:
            plain = replace(scenario, switches=min(count, fixed + len(scenario.sites)))
            start = np.resize(solve_multisource(plain, budget).positions[fixed:], (count - fixed, 2))
        tree = scipy.spatial.KDTree(geometry.in_space(self._points[1][fixed:]))
        chosen: set[int] = set()
        for at in geometry.in_space(self._fast.points(start)):
            rows = np.atleast_1d(tree.query(at, len(chosen) + 1)[1]).tolist()
            chosen.add(next(row for row in rows if row not in chosen))
        return np.concatenate([np.arange(fixed), fixed + np.array(sorted(chosen))])

    def solution(self, places: Indices, links: Indices | None = None) -> Solution:
        """`links` (sites, 2) holds each site's places, by default its cheapest."""
        if links is None:
            # A site that costs nothing anywhere still takes its nearest switch.
            links, _ = self.discrete(self.lengths if self.problem.by_length else self.charges).cheapest_links(
                places, 2
            )
        switch = np.searchsorted(places, links)
        return Solution(
            self.positions[places],
            switch[:, 0],
            backup=np.where(self.problem.dual, switch[:, 1], -1),
            listed=self._rows[places[self.fixed :]] - self.fixed,
        )

    def _not_remote(self) -> Indices:
        """On equal terms, a place is remote if each switch could be nearer to every site elsewhere."""
        scenario, fixed, terms = self.scenario, self.fixed, self.problem.terms
        if np.ptp(terms.costs[fixed:-1]) or np.ptp(terms.load_costs[fixed:-1]):
            return self._rows
        metric, sites = scenario.metric, scenario.sites
        everyone = np.arange(len(sites))
        center = metric.center_of_gravity(sites, everyone, np.ones(len(sites)))
        radius, away = (
            metric.site_lengths(sites, everyone, center).max(),
            metric.lengths(center, self.positions),
        )
        enough = 2 if scenario.auto and scenario.seeks_cheapest else scenario.switches
        nearest = np.sort(away[fixed:])[:enough].max()
        return np.flatnonzero((away <= (nearest + 2 * radius) * (1 + 1e-6)) | (self._rows < fixed))

    @cached_property
    def _penalty(self) -> float:
        return self.problem.cost_range + float(self.problem.terms.costs.max())

    def _lengths(self, place: int) -> Floats:
        exact, fast, (at, roughly_at) = self._exact, self._fast, (each[place] for each in self._points)
        if not self._approximate:
            return exact.geometry.lengths(at, exact.sites)
        lengths = fast.geometry.lengths(roughly_at, fast.sites)
        # The reach is decided exactly, and so is any length at which the formula is less sure.
        unsure = np.abs(lengths / self._reach - 1) < 2 * _LAMBERT_ERROR
        if (unsure := unsure | (lengths > fast.geometry.convex_within)).any():
            lengths[unsure] = exact.geometry.lengths(at, exact.sites[unsure])
        return lengths
