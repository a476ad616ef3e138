"""Place switches, data centers and hubs at the least cost. What `__all__` lists is supported for good."""

from starsite.api import locate, plan, weber
from starsite.files.reading import read_sites
from starsite.model.errors import InfeasibleError, InputError, StarsiteError

__all__ = ["InfeasibleError", "InputError", "StarsiteError", "locate", "plan", "read_sites", "weber"]
