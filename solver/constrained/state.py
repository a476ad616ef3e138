"""One layout of a problem, and what it costs."""

import math
from typing import NamedTuple

import numpy as np

from solver.problem import Costs, Problem
from solver.runtime.arrays import Flags, Floats, Indices, Points
from solver.runtime.jit import kernel
from solver.weber.cutting_plane import STEEP

FREE = -1  # the slot of a switch that is neither existing nor on a candidate


class State(NamedTuple):
    """A layout under search: its switches, allocation and trunks, with tables of its lengths and costs."""

    switches: Points
    slots: Indices  # each switch's entry in the problem's terms
    allocation: Indices  # two rows: each site's switch, and its second one or -1
    trunks: Indices  # pairs of switches
    capacity_duals: Floats  # per unit of load at each switch; they steer the allocation under capacities
    rivals: Floats  # for each site, no switch that it does not link to is nearer, or cheaper, than this
    paid: Floats  # for each site's links, with their penalties, when the layout was last scored
    moved: Flags  # the switches that have moved since the last allocation
    lengths: Floats  # from each switch to each site
    charges: Floats  # for each of those links
    spacings: Floats  # the distances between switches
    pairing: Floats  # the penalty on a dual-homed site for two switches: infinite for the same one twice

    @classmethod
    def blank(cls, problem: Problem, switches: Points, slots: Indices, tables: int = 2) -> "State":
        """Nothing linked or measured yet. With one table it has no charges, and with none only the layout."""
        count, size = len(switches), len(problem.points)
        rows = count if tables else 0
        trunks = 0 if problem.backbone is None or count == 1 else count - (not problem.backbone.ring)
        return cls(
            switches=np.array(switches, float, order="C"),
            slots=np.array(slots, np.int64),
            allocation=np.full((2, size), -1, np.int64),
            trunks=(np.arange(trunks, dtype=np.int64)[:, None] + np.arange(2)) % count,
            capacity_duals=np.zeros(count),
            rivals=np.full(size, -np.inf),
            paid=np.zeros(size),
            moved=np.ones(count, np.bool_),
            lengths=np.empty((rows, size)),
            charges=np.empty((count if tables == 2 else 0, size)),
            spacings=np.zeros((rows, rows)),
            pairing=np.diag(np.full(rows, np.inf)),
        )

    @classmethod
    def of(cls, problem: Problem, switches: Points, slots: Indices) -> "State":
        """A state with these switches, and nothing linked yet."""
        state = cls.blank(problem, switches, slots)
        for switch in range(len(switches)):
            state.move(problem, switch, switches[switch], slots[switch])
        return state

    def copy(self) -> "State":
        return State(*(each.copy() for each in self))  # type: ignore[arg-type]

    def move(self, problem: Problem, switch: int, at: Floats, slot: int) -> None:
        """Put a switch at a position and slot, and update its tables, in any geometry."""
        self.switches[switch], self.slots[switch], self.moved[switch] = at, slot, True
        self.lengths[switch] = problem.geometry.lengths(at, problem.points)
        self.charges[switch] = problem.charges(self.lengths[switch], slot)
        if problem.costs.coupled:
            self.spacings[switch] = problem.geometry.lengths(at, self.switches)
            update_spacings(problem.costs, self.spacings, self.pairing, switch)

    def relink(self, allocation: Indices) -> None:
        """Take an allocation that was found elsewhere."""
        self.allocation[:], self.rivals[:] = allocation, -np.inf

    def links(self) -> tuple[Indices, Indices]:
        """The switch and the site of every link."""
        linked = np.flatnonzero(self.allocation.ravel() >= 0)
        return self.allocation.ravel()[linked], linked % self.allocation.shape[1]


class Score(NamedTuple):
    """A layout's cost, and its penalty for broken rules."""

    value: float  # the cost; under a steep power, its root
    distance_cost: float  # the part of the cost that depends on lengths
    penalty: float  # for broken rules

    @property
    def rank(self) -> tuple[float, float]:
        """The order of layouts: any feasible one comes before any infeasible one."""
        return self.penalty, self.value


def score(problem: Problem, state: State) -> Score:
    return evaluate(problem.costs, state, math.inf)


@kernel
def update_spacings(costs: Costs, spacings: Floats, pairing: Floats, switch: int) -> None:
    """From a switch's new row of spacings, write its column and its pairing penalties.

    Shapes: `spacings`, `pairing` (switches, switches).
    """
    for other in range(len(spacings)):
        spacings[other, switch] = spacings[switch, other]
        if other != switch:
            short = max(costs.separation - spacings[switch, other], 0.0)
            pairing[switch, other] = pairing[other, switch] = costs.length_penalty * short


@kernel
def fill_link_costs(costs: Costs, lengths: Floats, found: Floats) -> None:
    """Write the cost of each site's link at these lengths. Under a steep power these are roots.

    Shapes: `lengths`, `found` (sites,).
    """
    rates, power, tiers, bands = costs.rates, costs.power, costs.tiers, costs.bands
    if power == 1 or power == 2 or power > STEEP:
        for i in range(len(found)):
            found[i] = rates[i] * lengths[i] * (lengths[i] if power == 2 else 1.0)
    else:
        for i in range(len(found)):
            found[i] = rates[i] * lengths[i] ** power
    for i in range(len(found) if len(bands) else 0):
        if tiers[i] >= 0:
            total = before = 0.0
            for band in range(bands.shape[1]):
                start, price = bands[tiers[i], band, 0], bands[tiers[i], band, 1]
                total, before = total + (price - before) * max(lengths[i] - start, 0.0), price
            found[i] = rates[i] * total


@kernel
def overheads(costs: Costs, state: State) -> tuple[float, float]:
    """The cost of the trunks, and the fixed cost of the switches."""
    trunks = own = 0.0
    for row in range(len(state.trunks)):
        trunks += state.spacings[state.trunks[row, 0], state.trunks[row, 1]]
    for slot in state.slots:
        own += costs.terms[slot, 1]
    return costs.trunk_price * trunks, own


@kernel
def _root(state: State, most_links: int, rates: Floats, power: float, sharpness: float) -> float:
    """The root of a steep cost, as a norm over the switches.

    Shapes: `rates` (sites,).
    """
    allocation, lengths, each, largest = state.allocation, state.lengths, np.zeros(len(state.slots)), 0.0
    for paid in state.paid:
        largest = max(largest, paid)
    if largest == 0:
        return 0.0
    for row in range(most_links):
        for i in range(len(rates)):
            j = allocation[row, i]
            if j >= 0:
                share = rates[i] * lengths[j, i] / largest
                each[j] = max(each[j], share) if power == math.inf else each[j] + share**power
    top, total, norm = 0.0, 0.0, min(power, sharpness)
    for j in range(len(each)):
        each[j] = each[j] if power == math.inf else each[j] ** (1 / power)
        top = max(top, each[j])
    for j in range(len(each)):
        total += (each[j] / top) ** norm
    return float(largest * top * total ** (1 / norm))


@kernel
def evaluate(costs: Costs, state: State, sharpness: float) -> Score:
    """A layout's cost and penalty. It also writes what each site pays.

    Under a steep power, a finite sharpness lets the switches other than the costliest count.
    """
    loads, reaches, paid, table, steep = (
        costs.loads,
        costs.reaches,
        state.paid,
        state.lengths,
        costs.power > STEEP,
    )
    size = len(loads)
    lengths, link_costs, carried = np.empty(size), np.empty(size), np.zeros(len(state.slots))
    access = too_long = too_full = too_close = 0.0
    for row in range(costs.most_links):
        linked = state.allocation[row]
        for i in range(size):
            j = max(linked[i], 0)
            lengths[i] = table[j, i] * (linked[i] >= 0)
            carried[j] += loads[i] * (linked[i] >= 0)
        fill_link_costs(costs, lengths, link_costs)
        for i in range(size):
            beyond = max(lengths[i] - reaches[i], 0.0)
            access, too_long = access + link_costs[i], too_long + beyond
            charge, other = link_costs[i] + costs.length_penalty * beyond, paid[i] if row else 0.0
            paid[i] = max(charge, other) if steep else charge + other
    if steep:
        root = _root(state, costs.most_links, costs.rates, costs.power, sharpness)
        return Score(root, root, 0.0)
    for i in range(size if costs.separation else 0):
        if costs.dual[i]:
            too_close += state.pairing[state.allocation[0, i], state.allocation[1, i]]
    trunks, own = overheads(costs, state)
    for j in range(len(carried)):
        too_full += max(carried[j] - costs.terms[state.slots[j], 0], 0.0)
        own += carried[j] * costs.terms[state.slots[j], 2]
    penalty = costs.load_penalty * too_full + costs.length_penalty * too_long + too_close
    return Score(access + trunks + own, access + trunks, penalty)
