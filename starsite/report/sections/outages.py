"""What happens when each switch fails."""

import numpy as np

from starsite.figures.studies.outages import (
    failure_terms,
    failures_finding,
    share_of_load,
    split_in_words,
    worst_failure,
)
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.studies import Failure
from starsite.planning.solve.engines import is_plain
from starsite.planning.studies.failures import failures
from starsite.report import parts
from starsite.report.parts import Column, Section, Table

# Pairs of a site and a switch that are priced in a few seconds. Counted, so that a plan has only one report.
_MOST_PAIRS = 3_000_000
_MOST_SWITCHES = 300


def outages(plan: Plan) -> Section:
    scenario = plan.scenario
    if scenario.switches == 1:
        words = "There is only one switch. If it fails, every site is cut off until it is back in service."
        return Section([scenario.reword(words)])
    if not _is_quick(plan):
        words = "This plan is too large for the report to work out the failure of each switch."
        return Section([scenario.reword(words)])
    found = failures(plan, lambda _: None)
    shown = parts.largest(np.array([failure.lost_load for failure in found]), parts.MOST_DISCUSSED)
    columns = [
        parts.switch_column(plan, shown, "If this fails"),
        *_columns(plan, [found[row] for row in shown]),
    ]
    paragraphs = [
        " ".join(failures_finding(plan, found)),
        split_in_words(plan, worst_failure([each for each in found if len(each.split_switches)] or found)),
        " ".join(f"{term} {meaning}" for term, meaning in failure_terms(plan)),
    ]
    note = parts.cut_note(len(shown), len(found), "switch", "whose failure loses the most load")
    return Section([*filter(None, paragraphs)], [Table("failures", "", columns, scenario.reword(note))])


def _columns(plan: Plan, listed: list[Failure]) -> list[Column]:
    scenario, unit = plan.scenario, parts.load_unit(plan.scenario.sites)
    columns = [
        parts.count_column("Sites cut off", [len(each.cut_off) for each in listed]),
        parts.amount_column("Load cut off", np.array([each.load for each in listed]), unit),
    ]
    if any(len(each.split_switches) for each in listed):
        parted = [", ".join(map(str, each.split_switches + 1)) or "–" for each in listed]
        columns += [
            Column(scenario.reword("Switches split off"), "text", parted),
            parts.count_column("Sites split off", [len(each.split_sites) for each in listed]),
            parts.amount_column("Load split off", np.array([each.split_load for each in listed]), unit),
        ]
    shares = [format_share(share_of_load(plan, each.lost_load)) for each in listed]
    columns.append(Column("Share of load lost", "number", shares))
    if scenario.dual.any():
        columns.append(parts.count_column("Sites on their other link", [len(f.on_backup) for f in listed]))
    if not all(each.obstacle for each in listed):
        extra = np.array([None if each.obstacle else each.rehoming for each in listed], dtype=float)
        columns.append(parts.cost_column("Extra to re-home", extra, scenario.measure))
    if any(each.obstacle for each in listed):
        columns.append(Column("Obstacle to re-homing", "text", [_obstacle(plan, each) for each in listed]))
    return columns


def _is_quick(plan: Plan) -> bool:
    """Under rules, each failure has all the sites linked afresh."""
    count = plan.scenario.switches
    pairs = count * len(plan.scenario.sites)
    if is_plain(plan.scenario):
        return pairs <= _MOST_PAIRS and count <= _MOST_SWITCHES
    return pairs * count <= _MOST_PAIRS / 10 and count <= parts.MOST_DISCUSSED


def _obstacle(plan: Plan, failure: Failure) -> str:
    if failure.obstacle is None or failure.rehoming is None:
        return "None"
    extra = plan.scenario.measure.describe(failure.rehoming)
    return f"{failure.obstacle} With the rules set aside, re-homing adds {extra}."
