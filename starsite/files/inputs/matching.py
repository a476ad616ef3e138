"""Match the names in a table of traffic to the sites."""

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

from starsite.files.inputs.matrix import Traffic
from starsite.model.checks import Indices, Texts
from starsite.model.errors import InputError

_MOST_EXPLAINED = 20


def match_names(traffic: Traffic, names: Texts, known: Texts) -> Indices:
    """Each name's place among the known ones, or -1. Letter case counts only where it tells two apart."""
    places: defaultdict[str, list[int]] = defaultdict(list)
    for place, name in enumerate(known):
        places[name.strip().casefold()].append(place)
    found = np.full(len(names), -1)
    for index, name in enumerate(names):
        alike = places.get(name.casefold(), [])
        fitting = [place for place in alike if known[place] == name] or alike
        if len(fitting) > 1:
            raise InputError(
                f'{traffic.where(index)}: {len(fitting)} sites are named "{name}". Give each its own name.'
            )
        found[index] = fitting[0] if fitting else -1
    return found


def refuse_unknown(traffic: Traffic, names: Texts, found: Indices, known: Iterable[str], cause: str) -> None:
    """`cause` follows each name that was not found."""
    unknown, choices = np.flatnonzero(found < 0), list(known)
    lines = []
    for index in unknown[:_MOST_EXPLAINED]:
        close = get_close_matches(names[index], choices, 1, 0.75)
        hint = f' Is it "{close[0]}"?' if close else ""
        lines.append(f'{traffic.where(index)}: "{names[index][:60]}" {cause}{hint}')
    if len(unknown) > _MOST_EXPLAINED:
        lines.append(f"{traffic.label}: {len(unknown) - _MOST_EXPLAINED:,} more names are unknown.")
    if lines:
        raise InputError("\n".join(lines))
