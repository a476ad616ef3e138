"""The colors of the cost surface. Each palette stays legible should the theme change under it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Palette:
    ramp: tuple[str, ...]  # from the cheapest place to the dearest
    ink: str  # sites and their names
    contour: str
    coast: str
    grid: str  # opaque, since WebGL draws a see-through grid differently on each background
    barred: str  # ground that the rules bar
    hatching: str


LIGHT = Palette(
    ramp=("#2f7fe0", "#58a6ea", "#8fcbee", "#bfe0f0", "#e2ecf3"),
    ink="#1b2433",
    contour="#2a62b0",
    coast="#7d8ca3",
    grid="#d5dbe4",
    barred="#dedcdb",
    hatching="#c98f8c",
)
DARK = Palette(
    ramp=("#3f92f5", "#2c6fc9", "#25528f", "#233c60", "#232e40"),
    ink="#eef2f8",
    contour="#8dbdf7",
    coast="#8593a8",
    grid="#303a49",
    barred="#38373b",
    hatching="#8a5558",
)
