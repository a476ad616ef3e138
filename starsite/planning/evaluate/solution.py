"""What every engine hands back."""

from dataclasses import dataclass

from starsite.model.checks import Floats, Indices


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """Switch positions and links, not yet priced or verified."""

    positions: Floats  # like the sites', existing switches first
    allocation: Indices  # each site's switch
    exact: bool = False  # the method itself proves that no plan is cheaper
    warnings: tuple[str, ...] = ()
    backup: Indices | None = None  # each site's second switch, or -1
    listed: Indices | None = None  # each new switch's row among the listed places
    trunks: Indices | None = None  # pairs of switches
    lower_bound: float | None = None  # from an engine that proves as it searches
    feasible: bool = True  # otherwise this is the layout that came nearest to meeting the rules
    impossible: bool = False  # it is proven that none does
