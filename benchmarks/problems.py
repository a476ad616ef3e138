"""The problems: TSPLIB point sets from the shared folder, real towns, and random ones."""

import csv
import os
from pathlib import Path

import numpy as np

import starsite
from geo import places
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites


class MissingInstances(Exception):
    pass


def shared_file(folder: str, name: str) -> Path:
    path = Path(os.environ.get("STARSITE_SHARED", "../shared")) / folder / name
    if not path.exists():
        raise MissingInstances(
            f"{path} is not there. Set STARSITE_SHARED to the folder that holds {folder}/."
        )
    return path


def instance(name: str) -> Sites:
    table = np.loadtxt(shared_file("instances", f"{name}.csv"), delimiter=",", skiprows=1)
    return Sites.at(table[:, :2], geographic=False, weights=table[:, 2])


def best_known(name: str) -> dict[int, float]:
    with shared_file("instances", "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"] == name]
    return {int(row["switches"]): float(row["cost"]) for row in rows}


def largest_towns(count: int, box: tuple[float, float, float, float] = (-180, -90, 180, 90)) -> Sites:
    """Towns weighted by population. The box is west, south, east and north; east may run past 180."""
    towns, (west, south, east, north) = places.cities(50_000), box
    lon, lat = towns.positions.T
    inside = np.flatnonzero(((lon - west) % 360 <= east - west) & (south <= lat) & (lat <= north))
    rows = inside[np.argsort(-towns.populations[inside], kind="stable")[:count]]
    return Sites.at(towns.positions[rows], geographic=True, weights=towns.populations[rows])


def other_problems() -> dict[str, Sites]:
    rng, size = np.random.default_rng(0), 1500
    spreads = rng.choice([0.003, 0.01, 0.04], (size, 1))
    clustered = rng.random((40, 2))[rng.integers(40, size=size)] + spreads * rng.normal(size=(size, 2))
    return {
        "Uniform": Sites.at(rng.random((size, 2)), geographic=False),
        "Clustered": Sites.at(clustered, geographic=False, weights=rng.random(size)),
        "Pareto weights": Sites.at(rng.random((size, 2)), geographic=False, weights=rng.pareto(1, size)),
        "Towns of North America": largest_towns(size, (-125, 24, -66, 50)),
        "Towns around the Pacific": largest_towns(size, (120, -50, 250, 65)),
        "Towns of the world": largest_towns(size),
    }


def warm_up() -> None:
    """Compile or load every kernel, so that no measurement includes that."""
    for switches in (1, 30):
        starsite.plan(largest_towns(200), switches)
    towns = largest_towns(300)
    listed = {"candidates": Locations.at(towns.positions, geographic=True)}
    capacity = {"capacity": towns.weights.sum() / 4}
    for options in (listed, listed | {"minimax": True}, listed | capacity, capacity, {"backbone": 1}):
        starsite.plan(towns, 5, time_limit=1, **options)
    starsite.weber(np.random.default_rng(0).random((10, 2)))
