"""A layout on the whole table of link costs, improved a few neighbouring switches at a time."""

from typing import NamedTuple

import numpy as np

from solver.discrete.capacitated.anneal import Schedule, anneal, rank
from solver.discrete.capacitated.moves import Region, State, evaluate, insertion_order, recreate
from solver.discrete.capacitated.problem import Allocation, CapacitatedProblem
from solver.runtime.arrays import Floats, Indices

_NEAR = 10  # places that a switch tries when it moves to the center of its links
_PLACES = 8, 60  # in a region: for each switch, and at least
_COOLING = 0.04
_RELOCATION = 0.3


class Guide(NamedTuple):
    """What the relaxation makes of each place."""

    gains: Floats
    shares: Floats  # of being open


class Run(NamedTuple):
    """One annealing run on some open places and their links."""

    group: Indices
    work: float
    heat: float  # as a share of a typical cost
    afresh: bool  # start from the places that the relaxation favours
    seed: int


class Change(NamedTuple):
    saving: float
    closed: Indices
    opened: Indices
    links: tuple[Indices, Indices]  # as indices into `Allocation.links`
    places: Indices  # of those links


class Regions:
    def __init__(self, problem: CapacitatedProblem, costs: Floats) -> None:
        """`costs` (sites, places) is kept, and its infinities are replaced by the cost `broken`."""
        self.problem, self.costs, allowed = problem, costs, np.isfinite(costs)
        dearest = costs.max(axis=1, where=allowed, initial=0.0)
        self.broken = 2 * float(problem.needs @ dearest + problem.opening.sum()) or 1.0
        self._scales = costs.sum(axis=1, where=allowed) / np.maximum(allowed.sum(axis=1), 1)
        costs[~allowed] = self.broken
        self._homes = np.concatenate(
            [_homes(costs[:, at : at + 256], self._scales) for at in range(0, costs.shape[1], 256)]
        )
        self._cheapest = costs.argmin(axis=1)

    def link_costs(self, allocation: Allocation) -> Floats:
        """As (sites, 2), with 0 where a site has no second link."""
        return np.where(allocation.links >= 0, np.take_along_axis(self.costs, allocation.links, 1), 0.0)

    def cost(self, allocation: Allocation) -> float:
        """At least `broken` if it breaks a rule, and then the more the further it is from meeting them."""
        problem, (sites, which) = self.problem, np.nonzero(allocation.links >= 0)
        carried = np.bincount(allocation.links[sites, which], problem.loads[sites], len(problem.opening))
        excess = np.maximum(carried - problem.capacities, 0).sum() / (problem.loads.mean() or 1.0)
        cost = self.link_costs(allocation).sum() + problem.opening[allocation.places].sum()
        return rank(float(cost), float(excess), self.broken)

    def allocate(self, places: Indices, rng: np.random.Generator) -> Allocation:
        """Greedy links to these places, which rise."""
        needed = np.nonzero(np.arange(2) < self.problem.needs[:, None])
        region, links = self._region(needed[0], places, len(places)), np.full((len(self.costs), 2), -1)
        links[needed] = places[self._greedy(region, np.arange(len(places)), rng).slot_of]
        return Allocation(places, links)

    def rounded(self, places: Indices, shares: Floats, count: int) -> Indices:
        """Positions of `count` of the places: each has the highest share, and uses up its neighbours'."""
        left, chosen = np.where(places < self.problem.fixed, 2.0, shares), []
        for _ in range(count):
            chosen.append(at := int(left.argmax()))
            missing, left[at] = max(1 - left[at], 0.0), -np.inf
            others = np.flatnonzero((left > 0) & (places >= self.problem.fixed))
            others = others[self.costs[self._homes[places[at]], places[others]].argsort(kind="stable")]
            left[others] = np.clip(left[others].cumsum() - missing, 0, left[others])
        return np.sort(chosen)

    def groups(self, allocation: Allocation, count: int, rng: np.random.Generator) -> list[Indices]:
        """The open places in so many groups of neighbours. The last are what is left, near or not."""
        left, found = allocation.places, []
        for remaining in range(count, 0, -1):
            order = self.costs[self._homes[rng.choice(left)], left].argsort(kind="stable")
            size = len(left) // remaining
            found.append(np.sort(left[order[:size]]))
            left = left[order[size:]]
        return found

    def improve(self, allocation: Allocation, guide: Guide | None, run: Run) -> Change | None:
        """None unless the run ends better than the allocation."""
        problem, rng, group = self.problem, np.random.default_rng(run.seed), run.group
        sites, which = np.nonzero(np.isin(allocation.links, group))
        if not len(sites):
            return None
        places = self._places(allocation, group, sites, guide, rng)
        free = problem.fewest < problem.most
        region = self._region(sites, places, int(problem.needs[sites].max()) if free else len(group))
        spare = np.full((2 + len(group) // (4 if guide else 1)) * free, len(places))
        slots = np.searchsorted(group, allocation.links[sites, which])
        state = State(
            slots, np.append(np.searchsorted(places, group), spare), np.zeros(len(group) + len(spare))
        )
        before, paid = self._rank(region, state), region.costs[np.arange(len(sites)), state.place_in[slots]]
        if run.afresh and guide:
            shares = guide.shares[places] * rng.uniform(0.5, 1.5, len(places))
            state = self._greedy(region, np.append(self.rounded(places, shares, len(group)), spare), rng)
        total = float(paid[paid < self.broken].sum() or self._scales[sites].mean() or self.broken)
        heat, penalty = (
            run.heat * total / (len(sites) * len(group)) ** 0.5,
            2 * total / (region.loads.sum() or 1.0),
        )
        kept, best = (State(*(array.copy() for array in state)) for _ in range(2))  # type: ignore[arg-type]
        moving = _RELOCATION * (free or region.fixed < len(group) < len(places))
        anneal(
            region, state, kept, best, Schedule(run.work, heat, _COOLING, moving, penalty, self.broken), rng
        )
        if (saving := before - self._rank(region, best)) <= 1e-12 * before:
            return None
        opened = places[best.place_in[best.place_in < len(places)]]
        return Change(saving, group, opened, (sites, which), places[best.place_in[best.slot_of]])

    def _rank(self, region: Region, state: State) -> float:
        cost, excess = evaluate(region, state)
        return rank(cost, excess / (float(region.loads.mean()) or 1.0), self.broken)

    def _greedy(self, region: Region, place_in: Indices, rng: np.random.Generator) -> State:
        size = len(region.loads)
        state, links = State(np.full(size, -1), place_in, np.zeros(len(place_in))), np.arange(size)
        order = insertion_order(region, place_in, links, np.empty(size), rng)
        recreate(region, state, links, order, self.broken / (float(region.loads.sum()) or 1.0), rng)
        return state

    def _places(
        self,
        allocation: Allocation,
        group: Indices,
        sites: Indices,
        guide: Guide | None,
        rng: np.random.Generator,
    ) -> Indices:
        """The group, and the most promising closed places near its sites."""
        near = np.isin(self._homes, sites)
        near[self._cheapest[sites]] = True
        wanted = max(_PLACES[0] * len(group), _PLACES[1])
        # With few places about, those of the neighbours are worth trying too.
        near |= len(near) <= wanted
        near[allocation.places] = False
        closed = rng.permutation(np.flatnonzero(near))
        if guide is None:
            return np.union1d(group, closed[:wanted])
        ranked = [closed[np.argsort(-values[closed], kind="stable")[: 2 * wanted // 3]] for values in guide]
        return np.unique(np.concatenate([group, closed[: wanted // 4], *ranked]))

    def _region(self, sites: Indices, places: Indices, fewest: int) -> Region:
        problem, costs = self.problem, self.costs[np.ix_(sites, places)]
        twins, firsts = np.full(len(sites), -1), np.flatnonzero(np.diff(sites) == 0)
        twins[firsts], twins[firsts + 1] = firsts + 1, firsts
        return Region(
            np.ascontiguousarray(np.column_stack([costs, np.full(len(sites), np.inf)])),
            twins,
            problem.loads[sites],
            np.append(problem.capacities[places], 0.0),
            np.append(problem.opening[places], 0.0),
            np.ascontiguousarray(costs.argsort(axis=1)[:, :_NEAR]),
            np.append(_homes(costs, self._scales[sites]), 0),
            int((places < problem.fixed).sum()),
            fewest,
        )


def applied(allocation: Allocation, change: Change) -> Allocation:
    """Unchanged if another region has opened one of the same places meanwhile."""
    others = np.setdiff1d(allocation.places, change.closed)
    if np.isin(change.opened, others).any():
        return allocation
    links = allocation.links.copy()
    links[change.links] = change.places
    return Allocation(np.union1d(others, change.opened), links)


def _homes(costs: Floats, scales: Floats) -> Indices:
    """For each column, the row that pays least there for its scale. A row that never pays is left out."""
    relative = np.divide(costs, scales[:, None], out=np.full(costs.shape, np.inf), where=scales[:, None] > 0)
    return np.asarray(relative.argmin(axis=0))
