"""The names of an export's sheets and layers, by which the reader also knows one."""

from collections.abc import Iterable

SITES, SWITCHES, LINKS, TRUNKS = "Sites", "Switches", "Links", "Trunks"


def is_export(names: Iterable[str]) -> bool:
    """In an export the switches have positions too, but only the sites are to be read as sites."""
    return {SITES, SWITCHES, LINKS}.issubset(names)
