"""The ways of measuring a link. A new one is a class in a file of its own, and an entry in `METRICS`."""

from starsite.model.metrics.base import Metric
from starsite.model.metrics.geodesic import Geodesic
from starsite.model.metrics.plane import Plane
from starsite.model.metrics.vh_grid import VHGrid
from starsite.model.sites import Sites

METRICS: dict[str, type[Metric]] = {metric.name: metric for metric in (Geodesic, VHGrid, Plane)}


def default_metric(sites: Sites) -> type[Metric]:
    if not sites.geographic:
        return Plane
    return VHGrid if sites.vh_only else Geodesic
