"""A line on the terminal that tells what a search is doing."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from starsite.api import on_first_compilation
from starsite.model.plan import Progress

_STAGES = {"search": "Searching", "proof": "Proving"}
_COMPILING = "Compiling the solver for this computer. Later runs start faster."
_WIDTH = 20


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """A receiver of progress, or None when no terminal is watching. The line is wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    on_first_compilation(lambda: print(_COMPILING, file=sys.stderr))
    try:
        yield lambda progress: _show(f"{_STAGES.get(progress.stage, 'Working')} {progress.fraction:.0%}")
    finally:
        _show("")


def _show(text: str) -> None:
    print(text.ljust(_WIDTH), end="\r", file=sys.stderr, flush=True)
