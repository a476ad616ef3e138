"""The downloads under the Plan page's tables."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st

from starsite.files.exports.formats import FORMATS
from starsite.files.project.document import write_project
from starsite.files.project.opening import SUFFIX
from starsite.report.formats import REPORT_SUFFIX, output_formats
from starsite.ui.workspace import Workspace

_REPORT_HELP = "The recommendation, map, costs and proof in one file, to print or hand over."
_UNFINISHED = "This is the best plan so far, taken before planning had finished. The final one may differ."


def show_downloads(workspace: Workspace) -> None:
    """A button for each format, the report first. A file is made only when its button is clicked."""
    plan = workspace.current_plan()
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
        noted = plan if workspace.finished_plan() else replace(plan, warnings=(*plan.warnings, _UNFINISHED))
        formats = output_formats(workspace.study.title, workspace.display.min_population)
        for suffix in sorted(formats, key=lambda suffix: suffix != REPORT_SUFFIX):
            form, is_report = formats[suffix], suffix == REPORT_SUFFIX
            if suffix == SUFFIX:
                _project(workspace)
                continue
            refusal = form.refusal(plan.scenario.sites)
            st.download_button(
                form.title,
                partial(form.write, noted if is_report else plan),
                file_name=f"{_stem(workspace.study.title)}-plan{suffix}",
                mime=form.mime,
                key=f"download{suffix}",
                help=_REPORT_HELP if is_report else refusal,
                on_click="ignore",
                type="primary" if is_report else "secondary",
                icon=":material/description:" if is_report else ":material/download:",
                disabled=refusal is not None,
            )


def _project(workspace: Workspace) -> None:
    """Work can be kept while it has no plan. An unfinished plan is left out, or it would open as final."""
    study = workspace.study
    st.download_button(
        FORMATS[SUFFIX].title,
        partial(write_project, study.title, study.scenario, workspace.finished_plan(), study.saved),
        file_name=f"{_stem(study.title)}{SUFFIX}",
        mime=FORMATS[SUFFIX].mime,
        help="The sites, tariff, settings and plan, to open again in Starsite.",
        on_click="ignore",
        icon=":material/save:",
    )


def _stem(title: str) -> str:
    words = re.findall(r"\w+", re.sub(r"\.\w{2,8}$", "", title))
    return "-".join(words)[:60].removesuffix("-plan") or "starsite"
