"""The downloads under the Plan page's tables, and the report on the Scenarios page."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from starsite.figures.style import escape_markdown, format_count
from starsite.files.exports.formats import FORMATS
from starsite.files.project.document import write_project
from starsite.files.project.opening import SUFFIX
from starsite.model.errors import StarsiteError
from starsite.model.plan import Plan
from starsite.report.evidence import Evidence
from starsite.report.formats import REPORT_SUFFIX, output_formats
from starsite.report.parts import in_prose
from starsite.ui.scenarios.questions import evidence_for
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.arrivals import rerun_later

_REPORT_HELP = (
    "The recommendation, map, costs and proof in one file, to print or hand over. "
    "It includes what the Scenarios page has found for this plan."
)
_UNFINISHED = "This is the best plan so far, taken before planning had finished. The final one may differ."


def show_downloads(workspace: Workspace) -> None:
    """A button for each format, the report first. A file is made only when its button is clicked."""
    plan = workspace.current_plan()
    _show_failure(workspace)
    if plan is None:
        if workspace.earlier_plan():
            st.caption(
                "The present settings have no plan to download. The project keeps your sites and settings."
            )
        _project(workspace)
        return
    with st.container(key="downloads", horizontal=True, vertical_alignment="center"):
        subject = "the plan" if workspace.finished_plan() else "the best plan so far"
        st.markdown(f"**Download {subject}**", width="content")
        evidence = _report(workspace, plan, "Report")
        formats = output_formats(workspace.study.title, workspace.display.min_population, evidence)
        for suffix in FORMATS:
            form = formats[suffix]
            if suffix == SUFFIX:
                _project(workspace)
                continue
            refusal = form.refusal(plan.scenario.sites)
            st.download_button(
                form.title,
                explaining(workspace, partial(form.write, plan)),
                file_name=f"{_stem(workspace.study.title)}-plan{suffix}",
                mime=form.mime,
                key=f"download{suffix}",
                help=refusal,
                on_click="ignore",
                icon=":material/download:",
                disabled=refusal is not None,
            )


def show_report_download(workspace: Workspace) -> None:
    """The report alone, and which studies it will hold."""
    if (plan := workspace.current_plan()) is None:
        return
    with st.container(key="report", gap="xsmall"):
        _show_failure(workspace)
        evidence = _report(workspace, plan, "Download the report")
        studies = {
            "Why this number": evidence.sweep,
            "The two plans compared": evidence.compared,
            "If demand changes": evidence.demand,
        }
        held = in_prose([f"“{name}”" for name, study in studies.items() if study])
        more = f"It includes {held}." if held else "It will include the studies that you run for that plan."
        count = plan.scenario.reword(format_count(plan.scenario.switches, "switch"))
        st.caption(f"For your plan with {count}. {more}")


def explaining(workspace: Workspace, write: Callable[[], bytes]) -> Callable[[], bytes]:
    """Streamlit says only that a download failed, so the page runs again to say why."""
    rerun = rerun_later()

    def explained() -> bytes:
        try:
            return write()
        except StarsiteError as error:
            workspace.download_error = str(error)
            rerun()
            raise

    return explained


def _show_failure(workspace: Workspace) -> None:
    # The container is there even when empty, or a message would rebuild the buttons.
    with st.container(key="download-error"):
        if cause := workspace.download_error:
            st.error(f"**The file was not written.** {escape_markdown(cause)}", icon=":material/error:")


def _report(workspace: Workspace, plan: Plan, label: str) -> Evidence:
    evidence = evidence_for(workspace, plan)
    noted = plan if workspace.finished_plan() else replace(plan, warnings=(*plan.warnings, _UNFINISHED))
    form = output_formats(workspace.study.title, workspace.display.min_population, evidence)[REPORT_SUFFIX]
    st.download_button(
        label,
        explaining(workspace, partial(form.write, noted)),
        file_name=f"{_stem(workspace.study.title)}-plan{REPORT_SUFFIX}",
        mime=form.mime,
        key=f"download{REPORT_SUFFIX}",
        help=_REPORT_HELP,
        on_click="ignore",
        type="primary",
        icon=":material/description:",
    )
    return evidence


def _project(workspace: Workspace) -> None:
    """Work can be kept while it has no plan. An unfinished plan is left out, or it would open as final."""
    study = workspace.study
    st.download_button(
        FORMATS[SUFFIX].title,
        explaining(
            workspace,
            partial(write_project, study.title, study.scenario, workspace.finished_plan(), study.saved),
        ),
        file_name=f"{_stem(study.title)}{SUFFIX}",
        mime=FORMATS[SUFFIX].mime,
        help="The sites, tariff, settings and plan, to open again in Starsite.",
        on_click="ignore",
        icon=":material/save:",
    )


def _stem(title: str) -> str:
    words = re.findall(r"\w+", re.sub(r"\.\w{2,8}$", "", title))
    return "-".join(words)[:60].removesuffix("-plan") or "starsite"
