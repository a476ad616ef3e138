"""Place switches, data centers and hubs at the least cost. What `__all__` lists is supported for good."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from starsite.model.errors import InfeasibleError, InputError, StarsiteError

if TYPE_CHECKING:
    from starsite.api import link_switches, locate, plan, read_sites, weber

__all__ = [
    "InfeasibleError",
    "InputError",
    "StarsiteError",
    "link_switches",
    "locate",
    "plan",
    "read_sites",
    "weber",
]


def __getattr__(name: str) -> Any:
    """Load the libraries on first use, so that the command line can first make Ctrl-C quiet."""
    if name not in __all__:
        raise AttributeError(f"module 'starsite' has no attribute {name!r}")
    globals()[name] = getattr(import_module("starsite.api"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
