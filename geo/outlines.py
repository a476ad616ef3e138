"""The files that a map needs to draw the world without a network.

FOLDER is served to the browser as it is, so it holds nothing but these:

- land.geojson: a feature for each country, with its `name`, cut at the antimeridian.
- lakes.geojson: the larger lakes, to draw over the land.
- borders.geojson: lines whose `kind` is "country" or "state". Coasts are not among them.
- cities.json: `name`, `position` and `rank` for each label, lowest rank first. The rank is the smallest zoom
  at which the label clears all those before it, where the world at zoom 0 is 512 pixels wide, as in deck.gl.
"""

from pathlib import Path

FOLDER = Path(__file__).parent / "assets" / "outlines"

CREDIT = "Outlines: Natural Earth, US Census Bureau. Places: GeoNames (CC BY 4.0)."
