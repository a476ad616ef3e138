"""The objective of the published methods for one switch, with Weiszfeld's iterate and a lower bound."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.runtime.arrays import Floats

# The sites are scaled to lie about 1 from the origin, so these are shares of their spread.
TOUCHING = 1e-13
SMOOTHING = 1e-8**2  # the hyperbolic approximation's delta
_EPSILON = 2.0**-52


class Evaluation(NamedTuple):
    """The cost and Weiszfeld's step at one point."""

    point: Floats
    cost: float  # under a power N above 1, its Nth root, which cannot overflow
    step: Floats  # to Weiszfeld's next iterate; zero on a site
    pulls: Floats  # each site's coefficient in that iterate: [sites], or [axes, sites] under a norm
    on_site: bool = False


@dataclass(frozen=True, eq=False)
class Objective:
    """The cost of one switch among centered and scaled sites."""

    sites: Floats  # [axes, sites]
    weights: Floats  # all above zero
    origin: Floats  # where the caller's coordinates are zero
    power: float = 1.0
    norm: float = 2.0
    raised: bool = False  # the weights take the power too (Chen, eq. 11)
    smoothing: float = 0.0  # needed by every cost but the plain one

    @property
    def plain(self) -> bool:
        return self.power == 1 and self.norm == 2

    def evaluate(self, point: Floats) -> Evaluation:
        """The cost and Weiszfeld's iterate at a point (thesis eq. 1.3)."""
        offsets = self.sites - point[:, None]
        if not self.plain:
            return self._evaluate_general(point, offsets)
        lengths = np.sqrt(np.einsum("ij,ij->j", offsets, offsets) + len(point) * self.smoothing)
        cost = float(self.weights @ lengths)
        if lengths.min() <= TOUCHING:
            # Multiplied through by the zero distance, the iterate is the site itself (thesis 2.2).
            return Evaluation(point, cost, np.zeros_like(point), self.weights * (lengths <= TOUCHING), True)
        pulls = self.weights / lengths
        return Evaluation(point, cost, offsets @ pulls / pulls.sum(), pulls)

    def _evaluate_general(self, point: Floats, offsets: Floats) -> Evaluation:
        """Cooper's iterate for a power (Chen, eq. 7) and the one for a norm (thesis eq. 1.4), in one."""
        squares = offsets * offsets + self.smoothing
        if self.norm == 2:
            squared = squares.sum(axis=0)
            log_lengths, leverage = np.log(squared) / 2, 1 / squared
        else:
            longest = squares.max(axis=0)
            parts = (squares / longest) ** (self.norm / 2)
            whole = parts.sum(axis=0)
            log_lengths, leverage = np.log(longest) / 2 + np.log(whole) / self.norm, parts / whole / squares
        # Chen's normalisation: every term is divided by the largest before it can overflow.
        logs = self._log_weights + self.power * log_lengths
        largest = logs.max()
        terms = np.exp(logs - largest)
        pulls = terms * leverage
        step = (pulls * offsets).sum(axis=1) / np.maximum(pulls.sum(axis=-1), 1e-300)
        return Evaluation(
            point, math.exp((largest + math.log(terms.sum())) / max(self.power, 1)), step, pulls
        )

    @cached_property
    def _log_weights(self) -> Floats:
        return np.log(self.weights) * (self.power if self.raised else 1)

    def nearest(self, point: Floats) -> int:
        return int(np.square(self.sites - point[:, None]).sum(axis=0).argmin())

    def without(self, site: int) -> Self:
        """The sites other than this one and those on the same spot."""
        others = np.linalg.norm(self.sites - self.sites[:, [site]], axis=0) > TOUCHING
        return replace(self, sites=self.sites[:, others], weights=self.weights[others])

    def descent_from(self, site: int) -> Floats | None:
        """None if the site is the optimum of the plain cost, by Kuhn's test; otherwise a cheaper place.

        That place is Weiszfeld's step for the other sites, shortened by the share that this one holds back.
        """
        offsets = self.sites - self.sites[:, [site]]
        lengths = np.linalg.norm(offsets, axis=0)
        away = lengths > TOUCHING
        pulls = self.weights[away] / lengths[away]
        pull = offsets[:, away] @ pulls
        excess = math.hypot(*pull) - self.weights[~away].sum()
        if excess <= 16 * _EPSILON * self.weights.sum():
            return None
        return np.asarray(self.sites[:, site] + pull / math.hypot(*pull) * excess / pulls.sum())

    def log_bound(self, point: Floats) -> float:
        """The logarithm of a cost that no place can beat, for a power of 1 or more. Tight near the optimum.

        The forces of Weiszfeld's iterate add up to nothing, so the work that they do along the links is the
        same wherever the switch stands. Hölder's inequality turns that work into a bound on the cost.
        """
        evaluation = replace(self, smoothing=SMOOTHING).evaluate(point)
        offsets = self.sites - point[:, None]
        forces = evaluation.pulls * (offsets - evaluation.step[:, None])
        # The optimum is in the sites' box, which limits what any force left over by rounding can do.
        work = (forces * offsets).sum() - np.abs(forces.sum(axis=1)) @ np.abs(offsets).max(axis=1)
        if not work > 0:
            return -math.inf
        with np.errstate(divide="ignore"):
            strains = _log_dual_norm(np.log(np.abs(forces)), self.norm) - self._log_weights
        strain = _log_dual_norm(strains + self._log_weights * (1 - 1 / self.power), self.power)
        rounding = 8 * _EPSILON * (len(self.weights) + 100)
        return self.power * (math.log(work) - float(strain) - rounding)


def _log_dual_norm(logs: Floats, exponent: float) -> Floats:
    """Along the first axis, from the logarithms of the entries."""
    if exponent == 1:
        return np.asarray(logs.max(axis=0))
    dual = exponent / (exponent - 1)
    return np.asarray(scipy.special.logsumexp(dual * logs, axis=0) / dual)
