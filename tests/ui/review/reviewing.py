"""Reviews of small files, and the app's page with one open."""

import io

from starsite.files.sites.draft import draft_sites
from starsite.model.costs.tariff import DEFAULT_TARIFF
from starsite.ui.review.state import Review

# Longitude and latitude, from an atlas.
CHICAGO, DENVER, BOISE = (-87.65, 41.85), (-104.98, 39.74), (-116.2, 43.61)
SPRINGFIELD_IL, PORTLAND_ME = (-89.64, 39.8), (-70.26, 43.66)

MESSY = """name,city,tier
A,Chicgo,T1
B,Springfield,Fiber
C,Boise,T3
D,Springfield,T1
E,Denver,Fiber
"""


def review_of(content):
    source = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return Review("rows", source, DEFAULT_TARIFF, draft_sites(source))
