"""Colors, and how distances, positions, counts and users' text are written in figures and pages."""

import html
import re

from starsite.model.checks import Floats
from starsite.model.costs.measure import LoadUnit
from starsite.model.formatting import format_number
from starsite.model.scenario import Scenario

Color = tuple[int, int, int]

# Middle tones: each has a contrast of 4.5 with white text, and of 3 with the dark theme's background.
SWITCH_COLORS: tuple[Color, ...] = (
    (44, 112, 228),
    (196, 83, 4),
    (4, 133, 100),
    (198, 60, 146),
    (126, 82, 218),
    (146, 113, 0),
    (0, 127, 160),
    (204, 32, 52),
    (76, 130, 16),
    (134, 92, 72),
)
NEUTRAL_COLOR: Color = (106, 118, 136)


def switch_color(switch: int) -> Color:
    return SWITCH_COLORS[switch % len(SWITCH_COLORS)]


def css_color(color: Color) -> str:
    return "#{:02x}{:02x}{:02x}".format(*color)


def format_distance(distance: float, scenario: Scenario) -> str:
    return f"{format_number(distance)} {scenario.units or 'units'}"


def format_load(load: float, scenario: Scenario) -> str:
    return LoadUnit.of(scenario.sites).format(load)


def format_position(position: Floats, geographic: bool) -> str:
    first, second = position
    if not geographic:
        return f"x {first:,.2f}, y {second:,.2f}"
    return f"{abs(second):.4f}° {'S' if second < 0 else 'N'}, {abs(first):.4f}° {'W' if first < 0 else 'E'}"


def format_count(count: int, noun: str) -> str:
    plural = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{plural}"


def escape_html(text: str) -> str:
    """Text that stays text in HTML and in plotly's labels, which do not know the entities for quotes."""
    return html.escape(text, quote=False)


def escape_markdown(text: str) -> str:
    """Text that stays text in Streamlit's Markdown, with its line breaks kept."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)
    # Emoji codes, icons and links are found after backslashes are read, so a word joiner breaks them up.
    return re.sub(r"(\\[:@]|\bwww)(?=\S)", "\\1\u2060", escaped).replace("\n", "  \n")
