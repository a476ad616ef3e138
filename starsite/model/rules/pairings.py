"""Which rules and cost models go together. docs/rules.md has the same as a table."""

from starsite.model.errors import InputError
from starsite.model.methods import check_method
from starsite.model.rules.catalog import PLACE_LISTS, SERVICE_LIMITS, Costs, Rule, labels
from starsite.model.scenario import Scenario
from starsite.model.settings import STEEP_POWER


def check_pairings(scenario: Scenario) -> None:
    """Refuse by name whatever cannot be planned together."""
    model, rules, chosen = scenario.cost_model, scenario.rules, scenario.in_force
    cost = "minimax" if model.minimax else f"a power of {model.power:g}"
    unfit = [rule for rule in chosen if rule.about.costs is Costs.NOT_STEEP]
    if unfit and model.exponent > STEEP_POWER:
        raise InputError(
            f"Starsite cannot combine {cost} with {scenario.reword(labels(unfit, ' or '))}. "
            f"Use a power of {STEEP_POWER} or less."
        )
    unfit = [rule for rule in chosen if rule.about.costs is Costs.LINEAR]
    if unfit and model.exponent != 1:
        raise InputError(
            f"Starsite cannot combine {cost} with the tariff's {labels(unfit, ' and ')}. "
            "Use one or the other."
        )
    if len(lists := [rule for rule in chosen if rule in PLACE_LISTS]) > 1:
        both = labels(lists[:2], " and ").capitalize()
        raise InputError(f"{both} are two lists of places. Use one or the other.")
    if scenario.latency_reach <= 0:
        raise InputError(
            f"No link can meet a latency limit of {rules.max_latency:g} ms, since even the shortest is "
            f"estimated at {scenario.latency.latency_fixed:g} ms. Raise the limit, or lower that part."
        )
    if rules.cover < 1 and scenario.reach is None:
        raise InputError("A share to cover needs a reach or a latency limit for that share to be within.")
    if rules.min_separation and not rules.dual_home:
        raise InputError(
            scenario.reword("A minimum separation is between a site's two switches, so it needs dual homing.")
        )
    if rules.backbone_shape != "tree" and rules.backbone is None:
        raise InputError("A ring needs the backbone's price, which may be 0.")
    if scenario.auto and not ({Rule.SWITCH_COST, *SERVICE_LIMITS} & {*chosen} or rules.backbone):
        raise InputError(
            scenario.reword(
                "To find the number of switches, give a switch cost, a reach or a capacity. Without one, a "
                "switch on every site is cheapest."
            )
        )
    if scenario.search.method is not None:
        binding = tuple(rule for rule in chosen if not rule.about.published)
        check_method(
            scenario.search.method,
            2 if scenario.auto else scenario.switches,
            model.variations,
            binding,
            scenario.facility,
        )
