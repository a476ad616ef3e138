"""Dropping the notes on how a file was read, once the user has changed what they are about.

A project stores these notes as text, so each kind is known by its wording. A note of no kind here, such as
the name of the encoding, stays true whatever is edited, and goes only when it is dismissed.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from geo import geodesic, vh
from geo.naming.matching import match_places
from geo.naming.parsing import Written
from starsite.files.sites.positions.plausibility import warn_of_unlikely_positions
from starsite.files.tables.cells import Cells
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table
from starsite.model.checks import Flags, Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

Places = Sites | Locations

_FLOWS = "Flows: "
_SKIPPED = re.compile(r"Skipped rows? [^:]*, which could not be used\.")
_TOWN = re.compile(r'[“"](?P<written>.*)[”"] was taken (?:as|to be at) (?P<label>.*?)(?:: .*)?\.$')
_LARGEST = re.compile(r"(?P<start>.*by far the largest was taken: )(?P<labels>.*)\.$")
_UNLIKELY = re.compile(r"The sites lie (in the open sea|at sea or far)|A site lies far|The position is 0, 0")
_ONE_SPOT = re.compile(r"All [\d,]+ rows are on one spot")
_WEIGHT_COLUMN = re.compile(r'The weights are |".*" was read as a population')
_DISAGREEING = re.compile(r"V and H are more than (\d+) miles")
_SAME_PLACE = 1e-4  # degrees, which is as exact as the tables show them


def _default_weight(sites: Sites) -> bool:
    return sites.flow_exponent is None and bool((~sites.tiered & (sites.weights == 1)).any())


def _off_the_grid(sites: Sites) -> bool:
    return not vh.covers(vh.from_vh(sites.vh[np.isfinite(sites.vh).all(axis=1)])).all()


# The notes that the present sites alone confirm or refute.
_STILL_TRUE: dict[str, Callable[[Sites], object]] = {
    "Every site weighs 1": lambda sites: not sites.tiered.any() and (sites.weights == 1).all(),
    "Sites with no weight and no tier": _default_weight,
    "Circuits count only": lambda sites: (~sites.tiered & (sites.circuits > 1)).any(),
    r'".*" holds (link types, but|none of the tariff)': lambda sites: not sites.tiered.any(),
    r'".*" holds a failed formula': lambda sites: any(re.fullmatch(r"Site \d+", n) for n in sites.names),
    "V and H point outside": _off_the_grid,
    f"{_FLOWS}.*no flow in or out": lambda sites: (sites.weights == 0).any(),
    f"{_FLOWS}They replace the sites' tiers": lambda sites: not sites.tiered.any(),
}


def without_outdated_notes(before: Scenario, after: Scenario) -> Scenario:
    """`after`, less the notes that the change from `before` settles. The same object if there are none."""
    changed: dict[str, Places] = {}
    if (sites := _current_sites(before.sites, after.sites)) is not after.sites:
        changed["sites"] = sites
    for option, old, new in (
        ("existing", before.rules.existing, after.rules.existing),
        ("candidates", before.rules.candidates, after.rules.candidates),
        ("today", before.baseline.today, after.baseline.today),
    ):
        if new and (notes := _about_positions(new.warnings, old or new, new)) != new.warnings:
            changed[option] = replace(new, warnings=notes)
    return after.with_options(**changed) if changed else after


def _current_sites(before: Sites, after: Sites) -> Sites:
    reading = after.reading
    if not reading.warnings:
        return after
    notes, skipped = reading.warnings, reading.skipped
    if reading.columns is not before.reading.columns:  # another file, so nothing of it was edited
        before = after
    elif not set(notes) <= set(before.reading.warnings):
        # The Sites table applies all its edits to the sites that it began with, and so to their notes.
        old = [note for note in before.reading.warnings if not note.startswith(_FLOWS)]
        notes, skipped = (*old, *(note for note in notes if note.startswith(_FLOWS))), before.reading.skipped
    if len(after) > len(before) and skipped:
        added = set(after.names) - set(before.names)
        left = tuple(row for row in skipped if added.isdisjoint(re.findall(r'[“"](.*?)[”"]', row.reason)))
        notes = tuple(_restated(notes, [row.row for row in skipped], [row.row for row in left]))
        skipped = left
    kept = [note for note in notes if len(after) and _holds(note, before, after)]
    notes = _about_positions(kept, before, after)
    if (notes, skipped) == (reading.warnings, reading.skipped):
        return after
    return replace(after, reading=replace(reading, warnings=notes, skipped=skipped))


def _restated(notes: Iterable[str], skipped: list[int], left: list[int]) -> Iterable[str]:
    """With the note on the skipped rows naming only those that are left."""
    for note in notes:
        if not (_SKIPPED.fullmatch(note) and f" {name_rows(np.array(skipped))}, which" in note):
            yield note
        elif left:
            yield note.replace(name_rows(np.array(skipped)), name_rows(np.array(left)), 1)


def _holds(note: str, before: Sites, after: Sites) -> bool:
    if _WEIGHT_COLUMN.match(note):
        # It goes with the last weight that came from the column.
        flows = after.flow_exponent is not None
        left = np.isin(after.weights[~after.tiered], before.weights).any()
        return not flows and (before is after or bool(left))
    if found := _DISAGREEING.match(note):
        given = np.isfinite(after.vh).all(axis=1)
        apart = geodesic.distance(after.positions[given], vh.from_vh(after.vh[given]))
        return bool((apart > int(found[1]) * METERS_PER_UNIT["mi"]).any())
    return all(is_true(after) for start, is_true in _STILL_TRUE.items() if re.match(start, note))


def _about_positions(notes: Iterable[str], before: Places, after: Places) -> tuple[str, ...]:
    """The notes that moving, adding and deleting places leave true. Some name fewer towns."""
    points = after.positions
    notes = [note for note in notes if not _ONE_SPOT.search(note) or _on_one_spot(points)]
    if not notes or not after.geographic or np.array_equal(before.positions, points):
        return tuple(notes)
    unlikely = _unlikely_kinds(points) if any(map(_UNLIKELY.search, notes)) else set()
    kept = []
    for note in notes:
        if town := _TOWN.search(note):
            if not _has_left(town["written"], town["label"], before, after):
                kept.append(note)
        elif largest := _LARGEST.match(note):
            labels = [
                each for each in largest["labels"].split("; ") if not _has_left("", each, before, after)
            ]
            kept += [f"{largest['start']}{'; '.join(labels)}."] if labels else []
        elif not (kind := _UNLIKELY.search(note)) or kind[0] in unlikely:
            kept.append(note)
    return tuple(kept)


def _on_one_spot(points: Floats) -> bool:
    return len(points) > 1 and bool((points == points[0]).all())


def _unlikely_kinds(points: Floats) -> set[str]:
    """How the warnings start that a file of these positions would get."""
    every = np.ones(len(points), dtype=bool)
    cells = Cells(Table("", (), (), np.arange(len(points)), ~every), {})
    warn_of_unlikely_positions(cells, points, every)
    return {kind[0] for kind in map(_UNLIKELY.search, cells.warnings()) if kind}


def _has_left(written: str, label: str, before: Places, after: Places) -> bool:
    """Whether the places that were put at this town have all been moved or deleted."""
    spots = before.positions[before.names == written]
    if not len(spots) and (town := match_places([Written(label)])[0].place):
        spots = before.positions[_at(before.positions, np.array([town.lon, town.lat]))]
    return bool(len(spots)) and not any(_at(after.positions, spot).any() for spot in np.unique(spots, axis=0))


def _at(points: Floats, spot: Floats) -> Flags:
    return np.asarray((np.abs(points - spot) < _SAME_PLACE).all(axis=1))
