"""Run one command, and turn however it ends into an exit status without a traceback."""

import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from starsite.cli.terminal import print_error
from starsite.model.errors import StarsiteError

_FAULT, _BAD_INPUT = 1, 2
_BROKEN_PIPE = 141  # as a shell reports SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot spell is no failure
    try:
        with _quiet_interrupt():
            # Imported here so that Ctrl-C is quiet while the libraries load, too.
            from starsite.cli.parser import parse

            arguments = parse(sys.argv[1:] if argv is None else argv)
            arguments.run(arguments)
            sys.stdout.flush()
    except StarsiteError as error:
        print_error(str(error))
        return _BAD_INPUT
    except BrokenPipeError:
        # Python flushes standard output once more as it exits, and would report that failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except Exception as error:
        if os.environ.get("STARSITE_DEBUG"):
            raise
        print_error(f"Starsite failed: {type(error).__name__}: {error}\nFor details, set STARSITE_DEBUG=1.")
        return _FAULT
    return 0


@contextmanager
def _quiet_interrupt() -> Iterator[None]:
    """Let Ctrl-C end the process at once. Python's own handler would wait for compiled code to return."""
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
