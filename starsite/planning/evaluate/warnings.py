"""What the user should know about a plan."""

import numpy as np

from starsite.model.checks import Flags, and_more, name_some
from starsite.model.costs.tariff import DEFAULT_TARIFF, METERS_PER_UNIT
from starsite.model.plan import Network
from starsite.model.scenario import Scenario
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.siting import barred_candidates

# Two switches are close when they are nearer each other than this share of the mean link.
_CLOSE = 0.1
_MOST_NAMED = 8
_DEAREST_MILE, _COMPARABLE = 200, ("USD", "EUR", "GBP", "CHF", "CAD", "AUD")  # a month, in these currencies


def plan_warnings(scenario: Scenario, network: Network) -> tuple[str, ...]:
    sites, tiered = scenario.sites, scenario.sites.tiered
    idle = np.bincount(network.links.switch, minlength=len(network.names)) == 0
    plain = ~tiered & (scenario.measure.money and scenario.cost_model.rate is None)
    price = scenario.measure.prices.per(scenario.units or "unit of distance")
    notes = [
        (tiered & (sites.weights != 1), "both a tier and a weight are given. The tier sets the price."),
        (plain, f"no tier, so the weight is taken as {price}."),
        (~tiered & (sites.circuits != 1), "circuits count only with a tier. Multiply the weight instead."),
    ]
    warnings = [f"{name_some('Site', sites.names, chosen)}: {note}" for chosen, note in notes if chosen.any()]
    if not tiered.any() and scenario.cost_model.tariff != DEFAULT_TARIFF:
        warnings.append('No site has a tier, so the tariff changes nothing. Add a column "tier" to use it.')
    if idle.any():
        named = name_some(scenario.reword("Switch"), np.array(network.names, object), idle)
        warnings.append(f"{named}: no site links there.")
    if scenario.yardstick != 1:
        warnings.append(
            f"At this power the cost is beyond any number, so it is given as {scenario.measure.name}."
        )
    if not pricing.rates(scenario).any() and not scenario.tariff_features:
        warnings.append("No site has a weight or a price above zero, so the links cost nothing.")
    return (*sites.reading.warnings, *warnings, *_about_money(scenario), *_about_rules(scenario, network))


def close_backups(scenario: Scenario, network: Network) -> Flags:
    """For each backup link, whether the site's two switches are close with no separation having been set."""
    close: Flags = pricing.separations(scenario, network) <= _CLOSE * network.links.distance.mean()
    return np.zeros_like(close) if scenario.rules.min_separation else close


def _about_money(scenario: Scenario) -> list[str]:
    model, baseline, warnings = scenario.cost_model, scenario.baseline, []
    if unpriced := scenario.unpriced:
        listed = ", ".join(f'"{name}"' for name in unpriced[:_MOST_NAMED]) + and_more(
            len(unpriced), _MOST_NAMED
        )
        warnings.append(
            f"The tariff has no price for {listed}. Until it has, every site weighs by its bandwidth in "
            "Mbit/s, and the cost is not money."
        )
    elif model.currency is not None and not scenario.priced:
        warnings.append(f"The cost is not in {model.currency} until there is a rate for weight and distance.")
    warnings += _implausible_prices(scenario)
    if model.rate is not None and scenario.sites.tiered.all():
        warnings.append("Every site has a tier, so the rate changes nothing.")
    if baseline.today is None and (baseline.move_cost or baseline.opening_cost):
        warnings.append("The one-time costs count only against today's network, and none is given.")
    return warnings


def _implausible_prices(scenario: Scenario) -> list[str]:
    """A circuit's whole price, read as one for each mile, would be wrong a thousandfold."""
    tariff, measure = scenario.cost_model.tariff.for_period("month"), scenario.measure
    if not (measure.money and scenario.sites.geographic) or measure.currency.code not in _COMPARABLE:
        return []
    per_mile = METERS_PER_UNIT["mi"] / METERS_PER_UNIT[tariff.units]
    return [
        f'The price of "{tier.name}" is high for each {tariff.units}. If it is the whole price of a circuit, '
        'put it under "fixed" in the tariff.'
        for tier in tariff.tiers
        if tier.name in scenario.sites.tier_names and not tier.fixed and tier.price * per_mile > _DEAREST_MILE
    ]


def _about_rules(scenario: Scenario, network: Network) -> list[str]:
    rules, links, warnings = scenario.rules, network.links, []
    if rules.dual_home and not scenario.dual.any():
        warnings.append("No site is redundant, so dual homing changes nothing.")
    if (close := close_backups(scenario, network)).any():
        apart = pricing.separations(scenario, network)
        chosen = np.bincount(links.site[links.backup], close, len(scenario.sites)) > 0
        warnings.append(
            f"{name_some('Site', scenario.sites.names, chosen)}: {scenario.reword('the two switches')} "
            "are close, as little as "
            f"{scenario.distance_words(round(apart.min(), 3))} apart, so one outage could take both. "
            "Set a minimum separation."
        )
    if rules.candidates and (barred := barred_candidates(scenario)).any():
        warnings.append(
            f"{name_some('Candidate', rules.candidates.names, barred)}: building is not allowed there."
        )
    return warnings
