"""The Plan page's controls: the everyday ones in view, the rest folded away."""

from functools import partial

import streamlit as st

from starsite.figures.style import escape_markdown
from starsite.files.exports.template import template_csv, template_xlsx
from starsite.files.samples import SAMPLES
from starsite.ui.plan import settings
from starsite.ui.plan.add_city import show_add_city
from starsite.ui.plan.all_sites import show_all_sites
from starsite.ui.plan.rules.controls import show_rules
from starsite.ui.plan.rules.summary import rules_in_words
from starsite.ui.plan.terms.money import show_money
from starsite.ui.plan.terms.today import show_today
from starsite.ui.review.state import receive_file, receive_rows
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets import opening
from starsite.ui.widgets.binding import bind, bind_click, bind_field, bind_option, bind_submit
from starsite.ui.widgets.paging import FEW_SITES

_PLAIN = "\0"  # stands for the empty tier, which a segmented control would take for no choice
_LETTERS_IN_A_ROW = 16  # longer names of tiers do not fit side by side
_MARK_RULES = '<style>.st-key-sidebar-tabs [role="tablist"] { --rule-mark: inline-block; }</style>'


def show_sidebar(workspace: Workspace) -> None:
    lazy = len(workspace.scenario.sites) > FEW_SITES
    with st.sidebar:
        _switches(workspace)
        with st.container(key="sidebar-tabs"):
            basics, rules, rarer = st.tabs(
                ["Basics", "Rules", "Settings"], key="controls", on_change="rerun" if lazy else "ignore"
            )
    with basics:
        _basics(workspace, lazy)
        if rules.open is False and rules_in_words(workspace.scenario):
            st.html(_MARK_RULES)
    if rules.open is not False:
        with rules:
            show_rules(workspace)
    if rarer.open is not False:
        with rarer:
            settings.show_settings(workspace)


def _basics(workspace: Workspace, lazy: bool) -> None:
    with st.container(gap="xsmall"):
        _upload(workspace)
        _other_starts(workspace)
    with st.container(gap="xsmall"):
        _brush(workspace)
    with st.container(gap="xsmall"):
        for title, icon, show in (
            ("Today's network", "history", show_today),
            ("Money and wording", "payments", show_money),
            ("Type or paste sites", "edit_location_alt", _typed_sites),
            ("Change all sites", "select_all", show_all_sites),
        ):
            section = st.expander(
                title,
                icon=f":material/{icon}:",
                key=f"basics-{icon}",
                on_change="rerun" if lazy else "ignore",
            )
            if section.open is not False:
                with section:
                    show(workspace)


def _typed_sites(workspace: Workspace) -> None:
    show_add_city(workspace)
    _from_a_spreadsheet(workspace)


def _upload(workspace: Workspace) -> None:
    # Bound to None, the box empties itself after each file, so the same file can be sent again.
    st.file_uploader(
        "Sites",
        help="A spreadsheet or map file with positions or city names, or a .starsite project.",
        **bind(workspace, "upload", None, partial(receive_file, workspace)),
    )


def _other_starts(workspace: Workspace) -> None:
    samples = {sample.title: sample for sample in SAMPLES}
    choice = bind(workspace, "sample", None, lambda title: opening.open_sample(workspace, samples[title]))
    st.selectbox(
        "Sample",
        samples,
        index=None,
        placeholder="Open a sample",
        label_visibility="collapsed",
        **choice,
    )
    st.button("Start empty", width="stretch", **bind_click(workspace, opening.start_empty, workspace))


def _from_a_spreadsheet(workspace: Workspace) -> None:
    with st.container(horizontal=True, gap="xxsmall", horizontal_alignment="distribute"):
        if st.button("Paste rows", type="tertiary"):
            _paste(workspace)
        with st.popover("Template", type="tertiary"):
            st.caption("A site list to fill in and upload.")
            for label, make, name in (
                ("Excel", template_xlsx, "sites.xlsx"),
                ("CSV", template_csv, "sites.csv"),
            ):
                st.download_button(
                    label, make, name, icon=":material/download:", on_click="ignore", width="stretch"
                )


@st.dialog("Paste rows", width="medium")
def _paste(workspace: Workspace) -> None:
    def receive(text: str) -> None:
        if text.strip():
            receive_rows(workspace, text)

    with st.form("paste", border=False):
        text = st.text_area(
            "Copy the rows in your spreadsheet, with their headers, and paste them here.",
            height=260,
            key="pasted-rows",
        )
        submit = bind_submit(workspace, "pasted-rows", receive)
        if st.form_submit_button("Review", type="primary", **submit) and text.strip():
            st.rerun()


def _switches(workspace: Workspace) -> None:
    scenario = workspace.scenario
    if scenario.auto:
        plan = workspace.current_plan()
        st.text_input(
            scenario.reword("Switches"),
            f"{len(plan.network.names) if plan else 'To be'} chosen for you",
            disabled=True,
        )
        return
    st.number_input(
        scenario.reword("Switches"),
        min_value=min(max(1, scenario.existing_count), scenario.switches),
        value=scenario.switches,
        help=scenario.reword(
            "How many switches to place, counting the existing and pinned ones. "
            "Under Rules, Starsite can choose the number."
        ),
        **bind_option(workspace, "switches", scenario.switches),
    )


def _brush(workspace: Workspace) -> None:
    brush, scenario = workspace.brush, workspace.scenario
    if workspace.shows_tiers:
        _brush_tier(workspace)
    if not brush.tier:
        st.number_input(
            "Weight of the new site" if workspace.shows_tiers else "A click on the map adds a weight of",
            min_value=0.0,
            value=brush.weight,
            step=1.0,
            format="%g",
            label_visibility="collapsed" if workspace.shows_tiers else "visible",
            icon=":material/weight:",
            **bind_field(workspace, brush, "weight"),
        )
    st.checkbox(
        "Redundant",
        brush.redundant,
        help=scenario.reword(
            "A backup link to a second switch, priced by its own length."
            if scenario.rules.dual_home
            else "A second link to the same switch, which doubles the site's cost. "
            "See Dual homing, under Rules."
        ),
        **bind_field(workspace, brush, "redundant"),
    )


def _brush_tier(workspace: Workspace) -> None:
    brush, tiers = workspace.brush, workspace.scenario.tariff.names
    label, choices, chosen = "A click on the map adds", [*tiers, _PLAIN], brush.tier or _PLAIN
    binding = bind(workspace, "tier", chosen, lambda tier: setattr(brush, "tier", tier.replace(_PLAIN, "")))
    if len(" ".join(tiers)) > _LETTERS_IN_A_ROW:
        st.selectbox(
            label, choices, choices.index(chosen), lambda tier: tier.replace(_PLAIN, "Weight"), **binding
        )
        return
    st.segmented_control(
        label,
        choices,
        default=chosen,
        required=True,
        format_func=lambda tier: "Weight" if tier == _PLAIN else escape_markdown(tier),
        width="stretch",
        **binding,
    )
