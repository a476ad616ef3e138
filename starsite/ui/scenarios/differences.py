"""The settings in which two scenarios differ, in words."""

import numpy as np

from starsite.figures import style
from starsite.files.exports.facts import Fact, settings
from starsite.files.project.rules import write_locations, write_rules
from starsite.model.checks import Indices
from starsite.model.scenario import Scenario
from starsite.model.site_columns import SITE_COLUMNS

_PLACES = {
    "existing": "Existing switches",
    "candidates": "Candidates",
    "avoid": "No-build zones",
    "today": "Today's switches",
}


def differences(first: Scenario, second: Scenario, rows: Indices) -> list[tuple[str, str, str]]:
    """A label and each side's value. `rows` pairs the sites that both have."""
    # Labels hold the noun, and must match.
    both = first.with_options(facility=second.facility), second
    ours, theirs = ({fact.label: fact for fact in settings(each)} for each in both)
    found = {}
    for label in ours | theirs:
        one, other = ours.get(label), theirs.get(label)
        if (pair := (_words(one), _words(other)))[0] != pair[1]:
            found[label] = pair
    if first.facility != second.facility:
        found["Facility"] = first.facility, second.facility
    before, after = map(_places, both)
    for key, words in _PLACES.items():
        label = second.reword(words)
        if label not in found and before.get(key) != after.get(key):
            found[label] = _words(ours[label]), "as many, in other places or on other terms"
    return [*_site_differences(first, second, rows), *((label, *pair) for label, pair in found.items())]


def _places(scenario: Scenario) -> dict[str, object]:
    today = scenario.baseline.today
    return write_rules(scenario.rules, scenario.sites.geographic) | {
        "today": today and write_locations(today)
    }


def _site_differences(first: Scenario, second: Scenario, rows: Indices) -> list[tuple[str, str, str]]:
    found, counts = [], (len(first.sites), len(second.sites))
    if len(rows) < max(counts):
        ours, theirs = (f"{count:,}, of which {count - len(rows):,} only here" for count in counts)
        found.append(("Sites", ours, theirs))
    unlike = []
    for column in SITE_COLUMNS:
        before, after = (
            getattr(each.sites, column.field)[rows[:, side]] for side, each in enumerate((first, second))
        )
        unlike.append((before != after) & ~(column.is_default(before) & column.is_default(after)))
    if altered := int(np.any(unlike, axis=0).sum()):
        found.append(("Sites' needs", "", f"changed at {style.format_count(altered, 'site')}"))
    return found


def _words(fact: Fact | None) -> str:
    if fact is None:
        return "not set"
    value = f"{fact.value:,.10g}" if isinstance(fact.value, int | float) else str(fact.value)
    if not (fact.note and fact.value):
        return value
    return f"{value}: {fact.note}" if fact.kind == "count" else f"{value} {fact.note}"
