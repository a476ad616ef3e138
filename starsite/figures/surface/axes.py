"""The axes of a plotly figure of an area, with its true shape and its coasts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from starsite.figures.surface.coasts import coasts_and_borders
from starsite.model.checks import Floats


@dataclass(frozen=True, slots=True, eq=False)
class MapAxes:
    x: Floats  # longitudes or x, rising
    y: Floats
    geographic: bool

    @property
    def degree_width(self) -> float:
        """The true length of a step in x, relative to one in y."""
        return float(np.cos(np.radians((self.y[0] + self.y[-1]) / 2))) if self.geographic else 1.0

    def settings(self) -> list[dict[str, Any]]:
        axes = []
        for name, line, sides in (("x", self.x, "WE"), ("y", self.y, "SN")):
            axis: dict[str, Any] = {"range": [line[0], line[-1]], "title": {"text": name}}
            if self.geographic:
                ticks = _round_degrees(line[0], line[-1])
                labels = [_degrees(tick, sides) for tick in ticks]
                axis |= {"title": {"text": ""}, "tickvals": ticks, "ticktext": labels}
            axes.append(axis)
        return axes

    def from_above(self) -> dict[str, Any]:
        """The axes of a flat figure, for its layout."""
        x_axis, y_axis = self.settings()
        flat = {"showgrid": False, "zeroline": False, "constrain": "domain"}
        true_shape = {"scaleanchor": "x", "scaleratio": 1 / self.degree_width}
        return {"xaxis": x_axis | flat, "yaxis": y_axis | flat | true_shape}

    def coasts(self) -> list[Floats]:
        return coasts_and_borders(self.x[0], self.y[0], self.x[-1], self.y[-1]) if self.geographic else []


def joined(lines: list[Floats]) -> Floats:
    """Many lines as one, with a gap after each."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([part for line in lines for part in (line, gap)] or [gap])


def line_style(color: str, width: float) -> dict[str, Any]:
    return {
        "mode": "lines",
        "line": {"color": color, "width": width},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _round_degrees(low: float, high: float) -> Floats:
    steps = np.append(np.outer(10.0 ** np.arange(-12, 1), [1, 2, 5]), [10, 20, 30, 60])
    step = steps[np.argmax((high - low) / steps <= 7)]
    return np.asarray(np.arange(np.ceil(low / step), high / step) * step)


def _degrees(angle: float, sides: str) -> str:
    angle = round((angle + 180) % 360 - 180, 9)
    side = "" if abs(angle) in (0, 180) else f" {sides[int(angle > 0)]}"
    return f"{abs(angle):.10g}°{side}"
