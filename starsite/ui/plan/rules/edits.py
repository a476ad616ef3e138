"""Changes to the rules, each from one scenario to the next."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import BinaryIO

import numpy as np
import shapely

from geo import geodesic, places
from starsite.files.inputs.locations import read_locations
from starsite.model.checks import Floats
from starsite.model.errors import InputError
from starsite.model.rules.locations import Locations, Zone
from starsite.model.scenario import Scenario
from starsite.ui.state.edits import on_one_world, with_row


def read_places(scenario: Scenario, file: BinaryIO) -> Locations:
    """A list of places, with its costs for the scenario's period."""
    return read_locations(file, period=scenario.cost_model.period, currency=scenario.cost_model.currency)


def set_existing(scenario: Scenario, existing: Locations | None) -> Scenario:
    """The number of switches counts the existing ones, so it rises to hold them."""
    changed = scenario.with_options(existing=existing or None)
    return replace(changed, switches=max(changed.switches, changed.existing_count))


def set_candidates(scenario: Scenario, candidates: Locations | None) -> Scenario:
    """Candidates take the place of large cities and data-center markets."""
    if not candidates:
        return scenario.with_options(candidates=None)
    return scenario.with_options(candidates=candidates, min_population=None, metros=False)


def pin_switch(scenario: Scenario, switch: int, position: Floats, city: str = "") -> Scenario:
    """Hold a switch at this position, which may be a city's. Pinned switches come first in a plan."""
    geographic, pins, candidates = (
        scenario.sites.geographic,
        scenario.rules.existing,
        scenario.rules.candidates,
    )
    position = on_one_world(position, geographic)
    number = min(switch, scenario.existing_count) + 1
    name = city or place_name(position, geographic, scenario.reword(f"Switch {number}"))
    if pins is not None and switch < len(pins):
        # A name that only says where the switch stood would mislead once it has moved.
        if not city and pins.names[switch] != place_name(pins.positions[switch], geographic, name):
            name = pins.names[switch]
        return set_existing(scenario, with_row(pins, switch, {"positions": position, "names": name}))
    pin = Locations.at(position, geographic=geographic, names=[name])
    if candidates is not None:
        here = np.isclose(candidates.positions, position, rtol=0, atol=1e-9).all(axis=1)
        pin = candidates.select(np.flatnonzero(here)[:1]) or pin
    return set_existing(scenario, pin if pins is None else pins.join(pin))


def release_switch(scenario: Scenario, switch: int) -> Scenario:
    pins = scenario.rules.existing
    if pins is None:
        return scenario
    pins = pins.select(np.arange(len(pins)) != switch)
    noun = scenario.reword("Switch")
    numbered = re.compile(rf"{re.escape(noun)} \d+")
    names = [f"{noun} {row + 1}" if numbered.fullmatch(name) else name for row, name in enumerate(pins.names)]
    return set_existing(scenario, replace(pins, names=np.array(names, dtype=object)))


def place_name(position: Floats, geographic: bool, on_a_plane: str) -> str:
    return places.position_names(position[None], exact=True)[0] if geographic else on_a_plane


def add_zones(scenario: Scenario, zones: Sequence[Zone]) -> Scenario:
    return scenario.with_options(avoid=(*scenario.rules.avoid, *zones))


def add_drawn_zone(scenario: Scenario, corners: Sequence[Sequence[float]]) -> Scenario:
    taken = {zone.name for zone in scenario.rules.avoid}
    name = next(name for number in count(1) if (name := f"Zone {number}") not in taken)
    zone = Zone(name, (drawn_outline(corners, scenario.sites.geographic),))
    if not shapely.Polygon(zone.rings[0]).is_valid:
        raise InputError("The zone's edges cross or overlap. Take back a corner, and go round it in order.")
    return add_zones(scenario, [zone])


def drawn_outline(corners: Sequence[Sequence[float]], geographic: bool) -> Floats:
    """Clicks on any copy of the world, with each edge going the short way round."""
    outline = np.array(corners, dtype=float).reshape(-1, 2)
    if geographic:
        outline[:, 0] = np.unwrap(geodesic.wrap_longitude(outline[:, 0]), period=360)
    return outline
