"""What the failures of the switches come to, in words for the page and the report."""

from collections.abc import Sequence

from starsite.figures import style
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.studies import Failure

_MOST_NAMED = 5


def worst_failure(found: Sequence[Failure]) -> Failure:
    """The one that loses most load, and of equals most sites."""
    return max(found, key=lambda each: (each.lost_load, each.lost_sites, each.rehoming or 0))


def share_of_load(plan: Plan, load: float) -> float:
    return load / (float(plan.scenario.loads.sum()) or 1)


def failures_finding(plan: Plan, found: Sequence[Failure]) -> tuple[str, str]:
    """A headline and the remarks on it. Their figures are those of the table of failures."""
    scenario, worst = plan.scenario, worst_failure(found)
    lost = _sites_and_load(plan, len(worst.cut_off), worst.load)
    if len(found) == 1:
        return (
            scenario.reword(f"If the only switch fails, it cuts off {lost}."),
            scenario.reword("There is no other switch to re-home them to."),
        )
    headline, remarks = "No single failure cuts off any site.", []
    if worst.lost_sites:
        most = "load is" if worst.lost_load else "sites are"
        if beyond := len(worst.split_sites):
            share = format_share(share_of_load(plan, worst.lost_load))
            cut = style.format_count(len(worst.cut_off), "site")
            lost = f"{cut} and splits off {beyond:,} more, with {share} of the load in all"
        headline = f"The most {most} lost if {_named(plan, worst.switch)} fails: it cuts off {lost}."
        widest = max(found, key=lambda each: each.lost_sites)
        if widest.lost_sites > worst.lost_sites:
            remarks.append(
                f"The most sites, {widest.lost_sites:,}, are lost with {_named(plan, widest.switch)}."
            )
    remarks += [_backbone(plan, found), _takeover(plan, found)]
    if not scenario.rules.dual_home and scenario.sites.redundant.any():
        remarks.append(scenario.reword("Dual homing, under Rules, gives redundant sites a second switch."))
    return headline, " ".join(filter(None, remarks))


def split_in_words(plan: Plan, failure: Failure) -> str:
    """Which switches this failure parts from the largest part of the backbone. Empty if it parts none."""
    if not len(parted := failure.split_switches):
        return ""
    names = [_named(plan, switch) for switch in parted[:_MOST_NAMED]]
    names += [f"{len(parted) - len(names):,} more"] * (len(parted) > len(names))
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    lost = _sites_and_load(plan, len(failure.split_sites), failure.split_load)
    return (
        f"Without {_named(plan, failure.switch)}, the backbone splits: {listed}, with {lost}, "
        "can no longer reach its largest part."
    )


def failure_terms(plan: Plan) -> list[tuple[str, str]]:
    """The table's terms, each with the rest of a sentence that defines it."""
    scenario = plan.scenario
    rise = "the dearest link" if scenario.cost_model.minimax else "the links"
    backups = " and new backup links" * bool(scenario.dual.any() and scenario.switches > 2)
    terms = [("Cut off", "are the sites whose only link goes to the failed switch.")]
    if len(plan.network.trunks.cost):
        meaning = "are those that keep a link, but not to the part of the backbone that serves most load."
        terms.append(("Split off", meaning))
    rehoming = (
        f"orders new links{backups} to the other switches, which stay where they are. "
        f"Its cost is what that adds to {rise}."
    )
    if scenario.dual.any() and scenario.switches == 2:
        rehoming += " Both circuits of a dual-homed site then go to the one switch that is left."
    terms.append(("Re-homing", rehoming + " It mends no trunk." * bool(len(plan.network.trunks.cost))))
    return [(term, scenario.reword(meaning)) for term, meaning in terms]


def _named(plan: Plan, switch: int) -> str:
    """With its number, as in the table and on the map."""
    name, number = plan.network.names[switch], f"{plan.scenario.facility} {switch + 1}"
    return number if name.casefold() == number.casefold() else f"{number} ({name})"


def _sites_and_load(plan: Plan, sites: int, load: float) -> str:
    return f"{style.format_count(sites, 'site')} and {format_share(share_of_load(plan, load))} of the load"


def _backbone(plan: Plan, found: Sequence[Failure]) -> str:
    if not len(plan.network.trunks.cost) or len(found) < 3:
        return ""
    if splits := sum(len(each.split_switches) > 0 for each in found):
        return f"The backbone splits in {splits} of the {len(found)} failures; a ring would not."
    return "The backbone stays in one piece."


def _takeover(plan: Plan, found: Sequence[Failure]) -> str:
    if blocked := sum(each.obstacle is not None for each in found):
        cases = "every failure" if blocked == len(found) else f"{blocked} of the {len(found)} failures"
        return f"In {cases}, no way was found to re-home the sites within the rules."
    if not any(len(each.cut_off) for each in found):
        return ""
    return plan.scenario.reword(
        "Sites that are cut off stay so until the switch is back or they are re-homed."
    )
