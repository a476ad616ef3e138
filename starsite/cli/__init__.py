"""The `starsite` command."""

from starsite.cli.running import main

__all__ = ["main"]
