"""What callers and the app may use of planning and the solver."""

from solver.compiling import is_compiling, on_first_compilation
from starsite.api.linked import link_switches
from starsite.api.one_switch import weber
from starsite.api.planning import plan
from starsite.api.projects import read_sites
from starsite.api.several import locate

__all__ = ["is_compiling", "link_switches", "locate", "on_first_compilation", "plan", "read_sites", "weber"]
