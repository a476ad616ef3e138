import tomllib

import pytest

from starsite.figures.style import NEUTRAL_COLOR, SWITCH_COLORS
from tests.paths import ROOT


def luminance(color):
    """As WCAG 2 defines it."""
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in (v / 255 for v in color)]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("color", [*SWITCH_COLORS, NEUTRAL_COLOR], ids=str)
def test_a_switchs_color_carries_white_text_and_stands_out_in_the_dark_theme(color):
    theme = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())["theme"]
    dark = bytes.fromhex(theme["dark"]["backgroundColor"][1:])
    assert 1.05 / (luminance(color) + 0.05) >= 4.5
    assert (luminance(color) + 0.05) / (luminance(dark) + 0.05) >= 3
