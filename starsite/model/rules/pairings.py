"""Which rules and cost models go together. docs/rules.md has the same as a table."""

from starsite.model.errors import InputError
from starsite.model.methods import check_method
from starsite.model.scenario import STEEP_POWER, Scenario

_AUTO = "an automatic number of switches"
_CHARGES = ("fixed charges", "mileage bands")

# These add to the cost, or are traded against it, and a steep cost is all but decided by one link.
_NOT_WHEN_STEEP = (
    "a minimum separation",
    "a capacity",
    "a reach",
    "a switch cost",
    "a load cost",
    "a backbone",
    _AUTO,
)


def check_pairings(scenario: Scenario) -> None:
    """Refuse by name whatever cannot be planned together."""
    model, rules = scenario.cost_model, scenario.rules
    chosen = (*rules.in_force, *scenario.tariff_features, *([_AUTO] if scenario.auto else []))
    cost = "minimax" if model.minimax else f"a power of {model.power:g}"
    if model.exponent > STEEP_POWER and (unfit := [name for name in chosen if name in _NOT_WHEN_STEEP]):
        raise InputError(
            f"Starsite cannot combine {cost} with {' or '.join(unfit)}. Use a power of {STEEP_POWER} or less."
        )
    if model.exponent != 1 and (unfit := [name for name in chosen if name in _CHARGES]):
        raise InputError(
            f"Starsite cannot combine {cost} with the tariff's {' and '.join(unfit)}. Use one or the other."
        )
    if rules.candidates is not None and rules.min_population is not None:
        raise InputError(
            "Candidates and a smallest population are two lists of places. Use one or the other."
        )
    if rules.min_separation and not rules.dual_home:
        raise InputError("A minimum separation is between a site's two switches, so it needs dual homing.")
    if rules.backbone_shape != "tree" and rules.backbone is None:
        raise InputError("A ring needs the backbone's price, which may be 0.")
    if scenario.auto and not ({"a switch cost", "a capacity", "a reach"} & {*chosen} or rules.backbone):
        raise InputError(
            "To find the number of switches, give a switch cost, a reach or a capacity. Without one, a "
            "switch on every site is cheapest."
        )
    if scenario.search.method is not None:
        binding = tuple(name for name in chosen if name != "fixed charges")
        check_method(
            scenario.search.method, 2 if scenario.auto else scenario.switches, model.variations, binding
        )
