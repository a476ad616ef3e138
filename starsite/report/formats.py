"""Every kind of file that a plan can be written as: the exports, and the report that builds on them."""

from dataclasses import replace

from starsite.files.exports.formats import FORMATS, Format, within_limit
from starsite.files.exports.workbook import write_workbook
from starsite.model.plan import Plan
from starsite.report.evidence import Evidence

REPORT_SUFFIX = ".html"
BIG_CITY = 500_000  # people


def output_formats(
    title: str = "", min_population: int = BIG_CITY, evidence: Evidence | None = None
) -> dict[str, Format]:
    """By suffix. `title` names the sites in the report, which offers cities of `min_population` or more."""
    studies = evidence or Evidence()

    def write(plan: Plan) -> bytes:
        # Imported here so that the command line starts without Jinja, shapely and the figures.
        from starsite.report.document import write_report

        return write_report(plan, title, min_population, studies)

    formats = FORMATS | {REPORT_SUFFIX: Format("Report", "text/html", write)}
    if compared := studies.compared:
        formats[".xlsx"] = replace(
            formats[".xlsx"], write=lambda plan: within_limit(write_workbook(plan, compared))
        )
    return formats
