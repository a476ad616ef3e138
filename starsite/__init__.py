"""Place switches, data centers and hubs at the least cost. What `__all__` lists is supported for good."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from starsite.model.errors import InfeasibleError, InputError, StarsiteError

if TYPE_CHECKING:
    from starsite.api.linked import link_switches
    from starsite.api.one_switch import weber
    from starsite.api.planning import plan
    from starsite.api.projects import read_sites
    from starsite.api.several import locate
    from starsite.api.studies import sweep, vary_demand

__all__ = [
    "InfeasibleError",
    "InputError",
    "StarsiteError",
    "link_switches",
    "locate",
    "plan",
    "read_sites",
    "sweep",
    "vary_demand",
    "weber",
]

_MODULES = {
    "link_switches": "linked",
    "locate": "several",
    "plan": "planning",
    "read_sites": "projects",
    "sweep": "studies",
    "vary_demand": "studies",
    "weber": "one_switch",
}


def __getattr__(name: str) -> Any:
    """Load the libraries on first use, so that the command line can first make Ctrl-C quiet."""
    if name not in _MODULES:
        raise AttributeError(f"module 'starsite' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"starsite.api.{_MODULES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
