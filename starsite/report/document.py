"""The whole report. The sections are plain text and numbers; only the templates write markup."""

from datetime import date
from functools import cache

import jinja2

from starsite.figures import style
from starsite.files.exports.tables import writable
from starsite.model.plan import Plan
from starsite.report.evidence import Evidence
from starsite.report.map.drawing import draw_map
from starsite.report.sections import assumptions, comparisons, costs, listings, recommendation, studies
from starsite.report.sections.curve import draw_curve
from starsite.report.sections.outages import outages
from starsite.report.sections.proof import proof
from starsite.version import __version__


def write_report(plan: Plan, title: str, min_population: int, evidence: Evidence) -> bytes:
    today = date.today()
    page = _template().render(
        title=title,
        date=f"{today.day} {today:%B %Y}",
        version=__version__,
        reword=plan.scenario.reword,
        heading=recommendation.heading(plan),
        summary=recommendation.summary(plan),
        cautions=recommendation.cautions(plan),
        figures=recommendation.key_figures(plan),
        map=draw_map(plan),
        places=recommendation.places_section(plan, min_population),
        costs=costs.cost_section(plan),
        number=evidence.sweep and studies.number_section(plan, evidence.sweep, evidence.within),
        curve=evidence.sweep and draw_curve(plan, evidence.sweep),
        today=comparisons.today_section(plan),
        compared=evidence.compared and comparisons.compared_section(plan, evidence.compared),
        demand=evidence.demand and studies.demand_section(plan, evidence.demand),
        proof=proof(plan),
        outages=outages(plan),
        terms=assumptions.terms(plan),
        tariff=assumptions.tariff_table(plan.scenario),
        warnings=assumptions.warnings(plan),
        skipped=assumptions.skipped_table(plan.scenario),
        listings=filter(None, [comparisons.moved_links(plan), *listings.listings(plan)]),
    )
    return writable(page).encode()


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("starsite.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["color"] = lambda switch: style.css_color(style.switch_color(switch))
    return environment.get_template("report.html")
