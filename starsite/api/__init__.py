"""What callers and the app may use of planning and the solver. Only what every run needs is loaded here."""

from solver.runtime.jit import is_compiling, on_first_compilation
from starsite.api.planning import plan
from starsite.api.projects import read_sites

__all__ = ["is_compiling", "on_first_compilation", "plan", "read_sites"]
