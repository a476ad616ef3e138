"""What happens when each switch fails."""

import numpy as np

from starsite.figures import style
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
    lost = np.array([failure.load for failure in found])
    shown = parts.largest(lost, parts.MOST_DISCUSSED)
    listed = [found[switch] for switch in shown]
    columns = [
        parts.switch_column(plan, shown, "If this fails"),
        parts.count_column("Sites cut off", [len(failure.cut_off) for failure in listed]),
        parts.amount_column("Load cut off", lost[shown], parts.load_unit(scenario.sites)),
    ]
    if scenario.dual.any():
        columns.append(parts.count_column("Sites on their other link", [len(f.on_backup) for f in listed]))
    extra = np.array([failure.rehoming for failure in listed], dtype=float)
    columns.append(parts.cost_column("Extra to re-home", extra, scenario.measure))
    paragraphs = [f"{_worst(plan, found)} {scenario.reword(_rehoming(plan))}"]
    if any(failure.obstacle for failure in listed):
        columns.append(Column("Within the rules?", "text", [_obstacle(failure) for failure in listed]))
        paragraphs.append("Where no way within the rules was found, the extra cost sets the rules aside.")
    note = parts.cut_note(len(shown), len(found), "switch", "whose failure cuts off the most load")
    return Section(paragraphs, [Table("failures", "", columns, scenario.reword(note))])


def _is_quick(plan: Plan) -> bool:
    """Under rules, each failure has all the sites linked afresh."""
    count = plan.scenario.switches
    pairs = count * len(plan.scenario.sites)
    if is_plain(plan.scenario):
        return pairs <= _MOST_PAIRS and count <= _MOST_SWITCHES
    return pairs * count <= _MOST_PAIRS / 10 and count <= parts.MOST_DISCUSSED


def _worst(plan: Plan, found: list[Failure]) -> str:
    scenario = plan.scenario
    worst = max(found, key=lambda failure: (failure.load, len(failure.cut_off)))
    if not len(worst.cut_off):
        return scenario.reword(
            "No single failure cuts a site off, since every site has links to two switches."
        )
    name = plan.network.names[worst.switch]
    share = f", with {format_share(worst.load / scenario.loads.sum())} of the load" if worst.load else ""
    return (
        f"The most load is lost with {scenario.facility} {worst.switch + 1}, {name}. "
        f"Its failure cuts off {style.format_count(len(worst.cut_off), 'site')}{share}."
    )


def _rehoming(plan: Plan) -> str:
    rise = "the dearest link" if plan.scenario.cost_model.minimax else "the links"
    words = (
        f"To re-home is to link the sites to the switches that remain; the extra is what that adds to {rise}."
    )
    return f"{words} Trunks are not counted." if len(plan.network.trunks.cost) else words


def _obstacle(failure: Failure) -> str:
    return "Yes" if failure.obstacle is None else f"No: {failure.obstacle}"
