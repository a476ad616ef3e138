"""What to build, where, and for how much."""

import re

import numpy as np

from geo import geodesic, places
from starsite.figures import style
from starsite.model.checks import Flags, Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import mean_distance
from starsite.model.results.today import today_summary
from starsite.model.rules.catalog import Rule
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.alternatives import best_cities, gravity_cost
from starsite.planning.whatif.move import keeps_allocation
from starsite.report import parts
from starsite.report.parts import Column, KeyFigure, Section, Table
from starsite.report.sections.assumptions import warnings
from starsite.report.sections.proof import is_best, verdict

_BESIDE = re.compile(r"Near |(?i:(north|south)?(east|west)?) of ")  # how a name outside its town starts
_CITIES = 3  # for each switch
_MOST_PAIRS = 3_000_000  # of a site and a switch, for which other places are priced in a few seconds


def heading(plan: Plan) -> str:
    scenario, sites = plan.scenario, style.format_count(len(plan.scenario.sites), "site")
    standing = int(_standing(plan).sum())
    if not (new := len(plan.network.names) - standing):
        return scenario.reword(f"Serve {sites} from {style.format_count(standing, 'existing switch')}")
    built = style.format_count(new, "new switch" if standing else "switch")
    return scenario.reword(f"Build {built} to serve {sites}")


def summary(plan: Plan) -> list[str]:
    """What is saved comes first, when there is a network today."""
    recommended = f"{_action(plan)} {_price(plan)} {verdict(plan)}"
    return [" ".join(today.sentences), recommended] if (today := today_summary(plan)) else [recommended]


def cautions(plan: Plan) -> list[str]:
    scenario, found = plan.scenario, []
    if scenario.unpriced:
        found.append(
            f"The tariff has no price for {parts.in_prose(scenario.unpriced)}. Until every link type has "
            "one, sites weigh by bandwidth, and no cost in this report is money."
        )
    if plan.migration and plan.migration.breaches:
        found.append("Today's network breaks rules that this plan keeps. They are listed under the map.")
    counts = {"warning": len(warnings(plan)), "skipped row": len(scenario.sites.reading.skipped)}
    if notes := [_counted(count, noun) for noun, count in counts.items() if count]:
        found.append(f"Before deciding, read the {parts.in_prose(notes)} under Assumptions.")
    return found


def _standing(plan: Plan) -> Flags:
    """The switches that need no building: the existing ones, and those at a place that has one today."""
    existing = np.arange(len(plan.network.names)) < plan.scenario.existing_count
    return ~plan.migration.opened if plan.migration else existing


def _counted(count: int, noun: str) -> str:
    """To follow "the"."""
    return noun if count == 1 else style.format_count(count, noun)


def _action(plan: Plan) -> str:
    scenario, network, standing = plan.scenario, plan.network, _standing(plan)
    new, kept = np.flatnonzero(~standing), scenario.reword(_counted(int(standing.sum()), "existing switch"))
    if plan.migration and plan.migration.closed.any():
        kept = f"{standing.sum():,} of today's {scenario.reword('switches')}"
    else:
        kept = f"the {kept}"
    if not len(new):
        return f"Build nothing new, and link the sites to {kept}."
    start = f"Keep {kept} and build" if standing.any() else "Build"
    if len(new) > parts.MOST_NAMED:
        return f"{start} {len(new):,} {scenario.reword('switches')} at the places on the map."
    if listed_places(scenario) is not None or new[0] < scenario.existing_count:
        return f"{start} at {parts.in_prose([network.names[switch] for switch in new])}."
    if scenario.sites.geographic:
        names = [network.names[switch] for switch in new]
        spots = [name[0].lower() + name[1:] if _BESIDE.match(name) else f"in {name}" for name in names]
        return f"{start} {parts.in_prose(spots)}."
    spots = [f"({style.format_position(position, False)})" for position in network.positions[new]]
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
        "Average distance",
        "–" if np.isnan(mean := mean_distance(plan)) else style.format_distance(mean, scenario),
        "weighted by load",
    )
    if scenario.cost_model.minimax:
        first = KeyFigure("Dearest link", cost, measure.unit)
    else:
        switches = scenario.reword(f"with {style.format_count(scenario.switches, 'switch')}")
        first = KeyFigure(measure.total_label, cost, switches if measure.money else measure.name)
        if annual := measure.annual:
            yearly = annual.format(measure.period.per_year * plan.cost)
            second = KeyFigure(annual.total_label, yearly, "at the same prices")
    if plan.gap is None:
        proven = KeyFigure("Proof", "None", "for this plan")
    elif is_best(plan):
        proven = KeyFigure("Proven", "The best", "with these settings")
    else:
        proven = KeyFigure("Proven within", format_gap(plan.gap), plan.gap_caveat or "of the best possible")
    length = style.format_distance(links.distance[longest], scenario)
    site = scenario.sites.names[links.site[longest]]
    return [*_savings(plan), first, second, proven, KeyFigure("Longest link", length, f"from {site}")]


def _savings(plan: Plan) -> list[KeyFigure]:
    """A row of four, or none without a network today."""
    if not (today := today_summary(plan)):
        return []
    measure, texts = plan.scenario.measure, {figure.key: figure.text for figure in today.figures}
    notes = {
        "month": "against today",
        "year": f"{texts['share']} of today's cost" if "share" in texts else "",
        "saving": measure.unit,
        "moved": f"one-time cost {texts['once']}" if "once" in texts else "no one-time cost counted",
        "payback": "of the one-time cost",
        "cost": measure.unit,
        "opened": f"and {texts['closed']} closed",
    }
    figures = [figure for key in notes if (figure := today.figure(key))]
    return [
        KeyFigure(figure.label, figure.text.removesuffix(f" {measure.unit}"), notes[figure.key])
        for figure in figures[:4]
    ]


def places_section(plan: Plan, min_population: int) -> Section:
    scenario, network = plan.scenario, plan.network
    count = len(network.names)
    served = np.bincount(network.links.switch[: len(scenario.sites)], minlength=count)
    shown = parts.largest(served.astype(float), parts.MOST_DISCUSSED)
    columns = [parts.switch_column(plan, shown), Column("Where", "text", _locations_in_words(plan, shown))]
    if (standing := _standing(plan)).any():
        columns.append(Column("Action", "text", np.where(standing[shown], "Keep", "Build").tolist()))
    columns.append(parts.count_column("Sites", served[shown]))
    paragraphs, free = [], count > scenario.existing_count and listed_places(scenario) is None
    tables: list[Table] = []
    quick = count * len(scenario.sites) <= _MOST_PAIRS
    if free and scenario.sites.geographic:
        paragraphs.append("A new switch is named for a town near it. Its exact position is under Tables.")
        if quick and count <= parts.MOST_DISCUSSED:
            tables, words = _cities(plan, min_population)
            paragraphs[0] += f" {words}"
        else:
            paragraphs[0] += " With a plan this large, the report does not price big cities instead."
    if scenario.existing_count:
        paragraphs.append("An existing switch is one whose place was given or pinned, not chosen.")
    if free and quick and (saving := _saving(plan)):
        paragraphs.append(saving)
    note = parts.cut_note(len(shown), count, "switch", "that serve the most sites")
    tables.insert(0, Table("places", "", columns, scenario.reword(note)))
    return Section([scenario.reword(paragraph) for paragraph in paragraphs], tables)


def _locations_in_words(plan: Plan, switches: Indices) -> list[str]:
    """With the distance to the town, since even the nearest can be an ocean away."""
    scenario, positions = plan.scenario, plan.network.positions[switches]
    if scenario.units is None:
        return [style.format_position(position, False) for position in positions]
    towns = places.known_towns(positions)
    distances = geodesic.distance(positions, towns.positions) / METERS_PER_UNIT[scenario.units]
    return [
        f"In {town}" if distance < 1 else f"{distance:,.0f} {scenario.units} from {town}"
        for town, distance in zip(towns.labels, distances, strict=True)
    ]


def _cities(plan: Plan, min_population: int) -> tuple[list[Table], str]:
    scenario, cities = plan.scenario, best_cities(plan, min_population, _CITIES)
    new = [switch for switch in range(scenario.existing_count, len(cities)) if cities[switch]]
    if not new:
        return [], f"No city of {min_population:,} people or more could take a new switch instead."
    choices = [city for switch in new for city in cities[switch]]
    columns = [
        parts.switch_column(plan, np.repeat(new, [len(cities[switch]) for switch in new])),
        Column("In the center of", "text", [city.name for city in choices]),
        parts.cost_column("Extra there", np.array([city.extra_cost for city in choices]), scenario.measure),
    ]
    words = (
        f"Should it go in a city of {min_population:,} people or more, the second table gives the cheapest."
    )
    if len(cities) > 1:
        staying = "the other switches and every link's ends" if keeps_allocation(scenario) else "the others"
        words += f" Each extra cost is for moving that switch alone, while {staying} stay as they are."
    return [Table("cities", "The best large cities", columns)], words


def _saving(plan: Plan) -> str:
    """Only without rules, which switches at their centers of gravity might break."""
    if {*plan.scenario.rules.in_force} - {Rule.EXISTING}:
        return ""
    usual = gravity_cost(plan)
    if (saving := usual - plan.cost) <= 1e-9 * usual:
        return ""
    return (
        "A rule of thumb puts a switch at the center of gravity of its sites. Against that, this plan "
        f"saves {plan.scenario.measure.describe(saving)} ({format_share(saving / usual)})."
    )
