"""The terms on which reviewed sites are planned: the noun, units, money, prices and today's network."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from starsite.files.sites.corrections.locations import Location
from starsite.files.sites.draft import Draft
from starsite.files.sites.guesses import guess_terms
from starsite.model.costs.currency import MONTH, USD
from starsite.model.costs.link_types import link_bandwidth
from starsite.model.costs.tariff import DEFAULT_TARIFF, METERS_PER_UNIT, Tariff, Tier
from starsite.model.errors import InputError
from starsite.model.facility import DEFAULT_FACILITY
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites


class Price(NamedTuple):
    """What the user typed for one circuit of a link type, for a month."""

    flat: float | None = None
    per_distance: float | None = None


@dataclass(frozen=True, slots=True)
class SwitchName:
    """One of today's switches, as the subject of a search for its place."""

    name: str


@dataclass(frozen=True, slots=True)
class Answers:
    """What the user has said of the terms, in place of what would be guessed."""

    options: dict[str, Any] = field(default_factory=dict)  # facility, units, currency, period and rate
    prices: dict[str, Price] = field(default_factory=dict)
    compare: bool = True  # with today's network
    today_file: Locations | None = None
    today_places: dict[str, Location] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Terms:
    """The terms as the review shows them."""

    facility: str
    units: str
    currency: str
    period: str
    rate: float | None
    listed: Tariff  # the prices that were known before any was typed, if they are in this currency
    tariff: Tariff  # with the typed prices
    today: Locations | None

    @property
    def options(self) -> dict[str, Any]:
        """For `Scenario.with_options`. Dollars need not be stated, and then a later tariff may differ."""
        names = ("facility", "units", "period", "rate", "tariff", "today")
        stated = None if self.currency == USD.code else self.currency
        return {name: getattr(self, name) for name in names} | {"currency": stated}


def settle_terms(
    draft: Draft, sites: Sites, answers: Answers, tariff_file: Tariff | None, present: Scenario
) -> Terms:
    """An answer comes before a guess from the file, and that before the present setting."""
    model, known = present.cost_model, tariff_file or present.cost_model.tariff
    values: dict[str, Any] = {"facility": present.facility, "units": model.units, "period": model.period}
    values |= {"currency": present.measure.currency.code, "rate": None}
    listed_in = known.currency or (None if tariff_file else values["currency"])
    guessed = _guesses(sites, present)
    if sites.tier_names and listed_in and (tariff_file or set(sites.tier_names) <= set(known.names)):
        guessed["currency"] = listed_in  # these prices will do as they are
    values |= guessed | answers.options
    if sites.tiered.all():
        values["rate"] = None
    if listed_in not in (None, values["currency"]):
        known = Tariff((), values["units"], values["currency"]) if sites.tier_names else DEFAULT_TARIFF
    tariff = _with_prices(known, sites, answers.prices, values["units"], values["currency"])
    return Terms(**values, listed=known, tariff=tariff, today=_today(draft, sites, answers))


def added_prices(terms: Terms, answers: Answers, tariff_file: Tariff | None, present: Scenario) -> Tariff:
    """The present tariff with the prices given in a review, for rows that join the present sites."""
    own, currency = present.cost_model.tariff, present.measure.currency.code
    if tariff_file is None and all(price == Price() for price in answers.prices.values()):
        return own
    if terms.currency != currency:
        raise InputError(
            f"These prices are in {terms.currency} and your sites' in {currency}, and nothing is converted. "
            f"Give them in {currency}, or use these sites in place of yours."
        )
    used = [name for name in present.sites.tier_names if name in own.names]
    if lacking := [name for name in used if name not in terms.tariff.names]:
        raise InputError(
            f"The tariff file lacks tiers of your present sites: {', '.join(lacking)}. Add them."
        )
    return terms.tariff


def _guesses(sites: Sites, present: Scenario) -> dict[str, Any]:
    if _weighed_alike(sites, present):
        return {"rate": present.cost_model.rate}
    guessed = {name: value for name, value in asdict(guess_terms(sites)).items() if value is not None}
    if not (sites.tier_names or "weight" in sites.reading.columns):
        guessed.pop("currency", None)  # a plain list has nothing to price
    if sites.tier_names and not present.sites.tier_names:
        guessed = {"facility": DEFAULT_FACILITY, "period": MONTH.noun} | guessed
    return guessed


def _weighed_alike(sites: Sites, present: Scenario) -> bool:
    """Whether this is another list of the kind that the present rate was given for."""
    header = sites.reading.columns.get("weight")
    return bool(present.cost_model.rate and header and header == present.sites.reading.columns.get("weight"))


def _with_prices(known: Tariff, sites: Sites, prices: dict[str, Price], units: str, currency: str) -> Tariff:
    """A typed price replaces all that the tariff says of that link type, except its bandwidth."""
    typed = {name: prices[name] for name in sites.tier_names if prices.get(name, Price()) != Price()}
    if not typed:
        return known
    tiers = {tier.name: tier for tier in known.for_period("month").tiers}
    longer = METERS_PER_UNIT[known.units] / METERS_PER_UNIT[units] if sites.geographic else 1.0
    for name, (flat, per_distance) in typed.items():
        bandwidth = tiers[name].bandwidth if name in tiers else link_bandwidth(name) or 0.0
        tiers[name] = Tier(name, (per_distance or 0.0) * longer, bandwidth, flat or 0.0)
    return replace(known, tiers=tuple(tiers.values()), currency=currency, period="month")


def _today(draft: Draft, sites: Sites, answers: Answers) -> Locations | None:
    """None until every name under "served by" has its place."""
    if not answers.compare or not draft.todays_switches:
        return None
    if answers.today_file is not None:
        return answers.today_file
    places = {each.name: answers.today_places.get(each.name, each.location) for each in draft.todays_switches}
    points = [place.point for place in places.values() if place and place.geographic == sites.geographic]
    if len(points) < len(places):
        return None
    return Locations.at(points, geographic=sites.geographic, names=list(places))
