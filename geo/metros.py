"""The world's data-center markets: a model-compiled list, built by scripts/geodata/metros.py."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from geo.arrays import Floats

TABLE = Path(__file__).parent / "assets" / "metros.json"


@dataclass(frozen=True, slots=True, eq=False)
class Markets:
    names: list[str]  # "Dallas, TX", or "Ashburn, VA (Northern Virginia)"
    positions: Floats


@cache
def markets() -> Markets:
    positions = json.loads(TABLE.read_text(encoding="utf-8"))
    return Markets(list(positions), np.array(list(positions.values())))
