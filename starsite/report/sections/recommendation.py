"""What to build, where, and for how much."""

from typing import NamedTuple

import numpy as np

from geo import geodesic, places
from starsite.figures import style
from starsite.model.checks import Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.rules.catalog import Rule
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.alternatives import cheapest_cities, gravity_cost
from starsite.planning.whatif.move import keeps_allocation
from starsite.report import parts
from starsite.report.parts import Column, Section, Table
from starsite.report.sections.assumptions import warnings
from starsite.report.sections.proof import is_best, verdict

_MOST_NAMED = 6  # switches, in a sentence
_MOST_PAIRS = 3_000_000  # of a site and a switch, for which other places are priced in a few seconds


class KeyFigure(NamedTuple):
    label: str
    value: str
    note: str


def heading(plan: Plan) -> str:
    existing, sites = plan.scenario.existing_count, style.format_count(len(plan.scenario.sites), "site")
    if not (new := len(plan.network.names) - existing):
        return f"Serve {sites} from {style.format_count(existing, 'existing switch')}"
    return f"Build {style.format_count(new, 'new switch' if existing else 'switch')} to serve {sites}"


def summary(plan: Plan) -> list[str]:
    scenario = plan.scenario
    paragraphs = [f"{_action(plan)} {_price(plan)} {verdict(plan)}"]
    counts = {"warning": len(warnings(plan)), "skipped row": len(scenario.sites.reading.skipped)}
    if cautions := [_counted(count, noun) for noun, count in counts.items() if count]:
        paragraphs.append(f"Before deciding, read the {parts.in_prose(cautions)} under Assumptions.")
    return paragraphs


def _counted(count: int, noun: str) -> str:
    """To follow "the"."""
    return noun if count == 1 else style.format_count(count, noun)


def _action(plan: Plan) -> str:
    scenario, network, existing = plan.scenario, plan.network, plan.scenario.existing_count
    names, kept = network.names[existing:], _counted(existing, "existing switch")
    if not names:
        return f"Build nothing new, and link the sites to the {kept}."
    start = f"Keep the {kept} and build" if existing else "Build"
    if len(names) > _MOST_NAMED:
        return f"{start} {len(names):,} switches at the places on the map."
    if listed_places(scenario) is not None:
        return f"{start} at {parts.in_prose(names)}."
    if scenario.sites.geographic:
        towns = dict.fromkeys(places.nearest_towns(network.positions[existing:]).labels)
        return f"{start} near {parts.in_prose([*towns])}."
    spots = [f"({style.format_position(position, False)})" for position in network.positions[existing:]]
    return f"{start} at {parts.in_prose(spots)}."


def _price(plan: Plan) -> str:
    scenario, cost = plan.scenario, plan.scenario.measure.describe(plan.cost)
    if scenario.cost_model.minimax:
        return f"The aim is to keep the dearest link cheap, and it comes to {cost}."
    if annual := scenario.measure.annual:
        cost += f", or {annual.describe(scenario.measure.period.per_year * plan.cost)}"
    if scenario.measure.money:
        return f"The network costs {cost}."
    return f"The network comes to {cost}, which is a measure for comparing plans and not money."


def key_figures(plan: Plan) -> list[KeyFigure]:
    scenario, measure, links = plan.scenario, plan.scenario.measure, plan.network.links
    cost, longest = measure.format(plan.cost), int(links.distance.argmax())
    second = KeyFigure(
        "Average link",
        style.format_distance(links.distance.mean(), scenario),
        f"over {style.format_count(len(links.site), 'link')}",
    )
    if scenario.cost_model.minimax:
        first = KeyFigure("Dearest link", cost, measure.unit)
    else:
        switches = f"with {style.format_count(scenario.switches, 'switch')}"
        first = KeyFigure(measure.total_label, cost, switches if measure.money else measure.name)
        if annual := measure.annual:
            yearly = annual.format(measure.period.per_year * plan.cost)
            second = KeyFigure(annual.total_label, yearly, "at the same prices")
    if plan.gap is None:
        proven = KeyFigure("Proof", "None", "for this plan")
    elif is_best(plan):
        proven = KeyFigure("Proven", "The best", "with these settings")
    else:
        proven = KeyFigure("Proven within", format_gap(plan.gap), "of the best possible")
    length = style.format_distance(links.distance[longest], scenario)
    site = scenario.sites.names[links.site[longest]]
    return [first, second, proven, KeyFigure("Longest link", length, f"from {site}")]


def places_section(plan: Plan, min_population: int) -> Section:
    scenario, network = plan.scenario, plan.network
    count = len(network.names)
    served = np.bincount(network.links.switch[: len(scenario.sites)], minlength=count)
    shown = parts.largest(served.astype(float), parts.MOST_DISCUSSED)
    columns = [parts.switch_column(plan, shown), Column("Where", "text", _locations_in_words(plan, shown))]
    if scenario.existing_count:
        actions = ["Keep" if switch < scenario.existing_count else "Build" for switch in shown]
        columns.append(Column("Action", "text", actions))
    columns.append(parts.count_column("Sites", served[shown]))
    paragraphs, free = [], count > scenario.existing_count and listed_places(scenario) is None
    quick = count * len(scenario.sites) <= _MOST_PAIRS
    if free and scenario.sites.geographic:
        paragraphs.append("A new switch is named for the nearest town. Its exact position is under Tables.")
        if quick and count <= parts.MOST_DISCUSSED:
            cities, words = _cities(plan, min_population)
            columns += cities
            paragraphs[0] += f" {words}"
        else:
            paragraphs[0] += " With a plan this large, the report does not price big cities instead."
    if scenario.existing_count:
        paragraphs.append("An existing switch is one whose place was given or pinned, not chosen.")
    if free and quick and (saving := _saving(plan)):
        paragraphs.append(saving)
    note = parts.cut_note(len(shown), count, "switch", "that serve the most sites")
    return Section(paragraphs, [Table("places", "", columns, note)])


def _locations_in_words(plan: Plan, switches: Indices) -> list[str]:
    """With the distance to the town, since the nearest one can be an ocean away."""
    scenario, positions = plan.scenario, plan.network.positions[switches]
    if scenario.units is None:
        return [style.format_position(position, False) for position in positions]
    towns = places.nearest_towns(positions)
    distances = geodesic.distance(positions, towns.positions) / METERS_PER_UNIT[scenario.units]
    return [
        f"In {town}" if distance < 1 else f"{distance:,.0f} {scenario.units} from {town}"
        for town, distance in zip(towns.labels, distances, strict=True)
    ]


def _cities(plan: Plan, min_population: int) -> tuple[list[Column], str]:
    scenario, existing = plan.scenario, plan.scenario.existing_count
    cities = [None] * existing + cheapest_cities(plan, min_population)[existing:]
    if not any(cities):
        return [], f"No city of {min_population:,} people or more could take a new switch instead."
    extra = np.array([city.extra_cost if city else np.nan for city in cities])
    columns = [
        Column("Cheapest big city", "text", [city.name if city else "–" for city in cities]),
        parts.cost_column("Extra there", extra, scenario.measure),
    ]
    words = f"Should it go in a city of {min_population:,} people or more, the table gives the cheapest."
    if len(cities) > 1:
        staying = "the other switches and every link's ends" if keeps_allocation(scenario) else "the others"
        words += f" Each extra cost is for moving that switch alone, while {staying} stay as they are."
    return columns, words


def _saving(plan: Plan) -> str:
    """Only without rules, which switches at their centers of gravity might break."""
    if {*plan.scenario.rules.in_force} - {Rule.EXISTING}:
        return ""
    usual = gravity_cost(plan)
    if (saving := usual - plan.cost) <= 1e-4 * usual:
        return ""
    return (
        "A rule of thumb puts a switch at the center of gravity of its sites. Against that, this plan "
        f"saves {plan.scenario.measure.describe(saving)} ({format_share(saving / usual)})."
    )
