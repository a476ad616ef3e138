"""What every way of placing switches hands back."""

from typing import NamedTuple

from starsite.model.checks import Floats, Indices


class Found(NamedTuple):
    positions: Floats  # like the sites', existing switches first
    owner: Indices  # each site's switch
    exact: bool = False  # the method itself proves that no plan is cheaper
    warnings: tuple[str, ...] = ()
