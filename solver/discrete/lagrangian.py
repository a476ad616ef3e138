"""The Lagrangian bound on a table, raised by the volume algorithm (Barahona and Anbil).

A place's gain is what it saves the sites against their multipliers, less its own cost. See docs/model.md.
"""

import numpy as np

from solver.discrete.table import Lists, Table
from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel
from solver.runtime.threads import run_all

_PATIENCE = 8, 25  # steps without a better bound before the steps are shortened, at first and once short
_SHORT_STEP, _SHORTEST_STEP = 0.005, 3e-4
_MEMORY = 0.3, 0.1  # the most that one subgradient counts in the average, likewise
_STEP_WORK = 30_000  # beyond the sites' lists


class Ascent:
    """The best multipliers so far, and the averages of the subproblem's solutions that steer them."""

    def __init__(self, table: Table, paid: Floats, following: Floats | None = None) -> None:
        """In a good layout, `paid` is what each site's dearest link costs and `following` its next."""
        following = np.full(len(paid), np.inf) if following is None else np.minimum(following, table.cutoffs)
        # A link that costs more than all those in use is a penalty, and tells nothing of the multiplier.
        following = np.where(following <= paid.sum(), following, paid + paid.mean() / 2)
        self.table, self.multipliers = table, np.minimum(paid + 0.4 * (following - paid), table.cutoffs)
        self._scale = following + (paid.mean() or 1.0) / 100
        self.bound, self.gains, self._direction, opened, _ = self._evaluate(self.multipliers)
        self.shares = np.bincount(opened, minlength=len(table.opening)).astype(float)  # of being open
        self._step, self._stalled = 0.1, 0

    @property
    def converged(self) -> bool:
        return self._step < _SHORTEST_STEP

    def run(self, cost: float, goal: float, work: float) -> float:
        """Step toward a known cost, until the goal is reached or this much work is done. Returns the work."""
        done = 0.0
        while done < work and self.bound < goal and not self.converged:
            free = (self.multipliers < self.table.cutoffs) | (self._direction < 0)
            direction = self._direction * free * self._scale
            if not (length := float(direction @ self._direction)):
                self._step = 0.0
                break
            trial = self.multipliers + self._step * (cost - self.bound) / length * direction
            np.minimum(trial, self.table.cutoffs, out=trial)
            bound, gains, slope, opened, spent = self._evaluate(trial)
            self._accept(trial, bound, gains, float(slope @ direction) >= 0)
            self._average(slope, opened)
            done += spent
        return done

    def _accept(self, trial: Floats, bound: float, gains: Floats, still_rising: bool) -> None:
        if bound > self.bound:
            self.multipliers, self.bound, self.gains, self._stalled = trial, bound, gains, 0
            self._step = min(self._step * (1.1 if still_rising else 1.0), 2.0)
        elif (stalled := self._stalled + 1) >= _PATIENCE[self._step < _SHORT_STEP]:
            self._step, self._stalled = self._step * 0.66, 0
        else:
            self._stalled = stalled

    def _average(self, slope: Floats, opened: Indices) -> None:
        """Mix in the share of the new subgradient that leaves the direction shortest, within limits."""
        change = slope - self._direction
        weighted = change * self._scale
        best = -float(self._direction @ weighted) / (float(change @ weighted) or 1.0)
        most = _MEMORY[self._step < _SHORT_STEP]
        share = min(max(best, most / 10), most)
        self._direction += share * change
        self.shares *= 1 - share
        self.shares[opened] += share

    def _evaluate(self, multipliers: Floats) -> tuple[float, Floats, Floats, Indices, float]:
        """The bound, each place's gain, the subgradient, the places that open, and the work."""
        table, gains = self.table, -self.table.opening
        if len(table.by_site.costs):
            work = _add_gains(table.by_site, multipliers, gains)
        else:
            halves = np.array_split(np.arange(len(gains)), 2)
            work = max(
                run_all(
                    lambda places: _add_gains_by_place(table.by_place, multipliers, gains, places), halves
                )
            )
        free = gains[table.fixed :]
        count = min(max(int((free > 0).sum()), table.fewest - table.fixed), table.most - table.fixed)
        opened = np.arange(table.fixed + count)
        if 0 < count < len(free):
            opened[table.fixed :] = table.fixed + np.argpartition(-free, count)[:count]
        slope = table.needs.astype(float)
        work += _subtract_links(table.by_place, multipliers, opened, slope)
        magnitude = float(
            np.abs(multipliers).sum() + np.abs(gains[opened]).sum() + table.opening[opened].sum()
        )
        rounding = 2.0**-51 * (len(multipliers) + 64) * magnitude
        bound = float((table.needs * multipliers).sum() - gains[opened].sum()) - rounding
        return bound, gains, slope, opened, work + _STEP_WORK + 20 * len(multipliers) + 4 * len(gains)


@kernel
def _add_gains(by_site: Lists, multipliers: Floats, gains: Floats) -> int:
    """Add what each place saves against the multipliers (sites,) to `gains` (places,). Returns the work."""
    starts, places, costs = by_site
    work = 0
    for i in range(len(multipliers)):
        entry, end, multiplier = starts[i], starts[i + 1], multipliers[i]
        while entry < end and costs[entry] < multiplier:
            gains[places[entry]] += multiplier - costs[entry]
            entry += 1
        work += entry - starts[i]
    return work


@kernel
def _add_gains_by_place(by_place: Lists, multipliers: Floats, gains: Floats, places: Indices) -> int:
    """The same for these places, where the table is too large to be held by site as well."""
    starts, sites, costs = by_place
    work = 0
    for place in places:
        gain = 0.0
        for entry in range(starts[place], starts[place + 1]):
            gain += max(multipliers[sites[entry]] - costs[entry], 0.0)
        gains[place] += gain
        work += starts[place + 1] - starts[place]
    return work


@kernel
def _subtract_links(by_place: Lists, multipliers: Floats, opened: Indices, slope: Floats) -> int:
    """Take one off `slope` (sites,) for each open place that would link the site. Returns the work."""
    starts, sites, costs = by_place
    work = 0
    for place in opened:
        for entry in range(starts[place], starts[place + 1]):
            slope[sites[entry]] -= costs[entry] < multipliers[sites[entry]]
        work += starts[place + 1] - starts[place]
    return work
