"""Switches whose traffic to sites and to each other is given, and where they should stand."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from starsite.model.checks import Flags, Floats, Indices, Texts
from starsite.model.plan import position_columns
from starsite.model.sites import Sites


@dataclass(frozen=True, slots=True, eq=False)
class LinkedProblem:
    """One entry for each link in the last three arrays. A trunk is listed once, with its flow both ways."""

    sites: Sites
    names: Texts  # of the switches
    warnings: tuple[str, ...]
    switch: Indices
    other: Indices  # counts the switches first, and the sites after them
    flow: Floats

    @property
    def trunk(self) -> Flags:
        return self.other < len(self.names)

    @property
    def other_names(self) -> Texts:
        return np.concatenate([self.names, self.sites.names])[self.other]

    def ends(self, positions: Floats) -> tuple[Floats, Floats]:
        """Where each link starts and ends, with the switches at these positions."""
        return positions[self.switch], np.concatenate([positions, self.sites.positions])[self.other]


@dataclass(frozen=True, slots=True, eq=False)
class LinkedPlan:
    problem: LinkedProblem
    units: str | None  # None on a plane
    positions: Floats
    distances: Floats  # of the links
    lower_bound: float | None
    iterations: int  # of the published procedure
    procedure_cost: float  # where that stopped, before Newton's method finished
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<LinkedPlan: {len(self.positions)} switches, {self.cost:,.2f} {self.measure}>"

    @property
    def costs(self) -> Floats:
        return self.problem.flow * self.distances

    @property
    def cost(self) -> float:
        return float(self.costs.sum())

    @property
    def measure(self) -> str:
        return {"mi": "flow-miles", "km": "flow-km", None: "flow-units"}[self.units]

    @property
    def gap(self) -> float | None:
        if self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.cost if self.cost > 0 else 0.0

    @property
    def switches(self) -> pd.DataFrame:
        problem = self.problem
        return pd.DataFrame(
            {"name": problem.names, **position_columns(self.positions, problem.sites.geographic)}
        )

    @property
    def links(self) -> pd.DataFrame:
        problem = self.problem
        ends = {"from": problem.names[problem.switch], "to": problem.other_names, "trunk": problem.trunk}
        return pd.DataFrame({**ends, "flow": problem.flow, "distance": self.distances, "cost": self.costs})
