"""The sidebar's Rules tab: a folded section for each kind of rule."""

from collections.abc import Callable
from functools import partial
from typing import BinaryIO

import streamlit as st

from starsite.figures.style import format_count
from starsite.files.inputs.zones import read_zones
from starsite.model.costs.measure import LoadUnit
from starsite.model.metrics.vh_grid import VHGrid
from starsite.model.rules.locations import Locations
from starsite.model.rules.settings import BACKBONE_SHAPES
from starsite.model.scenario import Scenario
from starsite.report.latency import shows_latency
from starsite.ui.plan.all_sites import show_all_redundant
from starsite.ui.plan.rules import edits
from starsite.ui.plan.rules.amount import show_amount
from starsite.ui.plan.rules.latency import show_latency
from starsite.ui.plan.rules.summary import rules_by_group
from starsite.ui.plan.terms.tariff_table import show_tariff_file
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click, bind_option, bind_upload, optional_number

_MOST_ZONES_LISTED = 100
_LOCATION_FILE = (
    "A spreadsheet or map file with positions or city names. "
    "Capacity, switch cost and load cost are optional. "
    "It replaces the present list."
)


def show_rules(workspace: Workspace) -> None:
    sections = (
        ("redundancy", "Redundancy", "alt_route", _redundancy),
        ("existing", "Existing switches", "push_pin", _existing),
        ("where", "Where to build", "location_city", _where),
        ("zones", "No-build zones", "block", _zones),
        ("limits", "Capacity and reach", "speed", _limits),
        ("costs", "Switch cost and number", "payments", _costs),
        ("backbone", "Backbone", "polyline", _backbone),
        ("routes", "Tariff and routes" if workspace.shows_tiers else "Routes", "route", _routes),
    )
    with st.container(gap="xsmall"):
        for group, title, icon, show in sections:
            with (
                st.container(key=f"rules-{group}"),
                st.expander(workspace.scenario.reword(title), icon=f":material/{icon}:"),
            ):
                show(workspace)
    # A section is marked by style, since a change of its title would fold it.
    marked = [
        f".st-key-rules-{group}" for group, words in rules_by_group(workspace.scenario).items() if words
    ]
    selectors = ", ".join([*marked, '.st-key-sidebar-tabs [role="tablist"]'])
    st.html(f"<style>{selectors} {{ --rule-mark: {'inline-block' if marked else 'none'}; }}</style>")


def _redundancy(workspace: Workspace) -> None:
    scenario, rules = workspace.scenario, workspace.scenario.rules
    st.toggle(
        "Dual homing",
        rules.dual_home,
        help=scenario.reword(
            "A redundant site's two circuits go to two different switches, and not both to one."
        ),
        **bind(
            workspace,
            "dual_home",
            rules.dual_home,
            lambda on: workspace.set_options(dual_home=on, min_separation=0.0),
        ),
    )
    show_amount(
        workspace,
        "min_separation",
        f"Least separation ({scenario.units or 'units'})",
        "The least straight distance between a site's two switches, so that one disaster cannot take both.",
        unset=0.0,
        disabled=not rules.dual_home,
    )
    show_all_redundant(workspace, "rules-all-redundant")


def _existing(workspace: Workspace) -> None:
    _locations(workspace, "existing", "Switches that stay where they are", edits.set_existing)
    st.caption(
        workspace.scenario.reword(
            "Or drag a switch on the map to pin it. Edit them under the map, in **Locations**. "
            "To compare with switches that may close, use **Today's network**, under Basics."
        )
    )


def _where(workspace: Workspace) -> None:
    scenario, rules = workspace.scenario, workspace.scenario.rules
    _locations(workspace, "candidates", "Only at these candidates", edits.set_candidates)
    st.caption("Or type them under the map, in **Locations**.")
    if not scenario.sites.geographic:
        return
    show_amount(
        workspace,
        "min_population",
        "Only in cities of at least (people)",
        "New switches go only in towns this large. Remove the candidates to use it.",
        step=100_000.0,
        disabled=rules.candidates is not None or rules.metros,
    )
    st.toggle(
        "Only in data-center markets",
        rules.metros,
        help="About 150 metropolitan areas around the world, from a model-compiled list. "
        "Remove the candidates to use it.",
        disabled=rules.candidates is not None and not rules.metros,
        **bind(
            workspace,
            "metros",
            rules.metros,
            lambda on: workspace.set_options(metros=on, min_population=None),
        ),
    )
    st.toggle(
        "Only on land",
        rules.on_land,
        help="Not at sea or in a large lake. The coastline is good to a few miles.",
        **bind_option(workspace, "on_land", rules.on_land),
    )


def _locations(
    workspace: Workspace, option: str, label: str, change: Callable[[Scenario, Locations | None], Scenario]
) -> None:
    st.file_uploader(
        workspace.scenario.reword(label),
        help=workspace.scenario.reword(_LOCATION_FILE),
        **bind_upload(
            workspace,
            f"{option}-file",
            lambda scenario, file: change(scenario, edits.read_places(scenario, file)),
        ),
    )

    def remove() -> None:
        workspace.edit(lambda scenario: change(scenario, None))

    if listed := getattr(workspace.scenario.rules, option):
        st.button(
            workspace.scenario.reword(
                f"Remove {format_count(len(listed), 'switch' if option == 'existing' else 'candidate')}"
            ),
            icon=":material/delete:",
            width="stretch",
            **bind_click(workspace, remove),
        )


def _zones(workspace: Workspace) -> None:
    def add(scenario: Scenario, file: BinaryIO) -> Scenario:
        return edits.add_zones(scenario, read_zones(file, scenario.sites.geographic))

    st.button(
        "Draw a zone on the map",
        icon=":material/draw:",
        width="stretch",
        disabled=workspace.corners is not None,
        **bind_click(workspace, workspace.start_drawing),
    )
    st.file_uploader(
        "Or add zones from a file", help="Polygons in a map file.", **bind_upload(workspace, "zones", add)
    )
    zones = workspace.scenario.rules.avoid
    if not zones:
        return
    st.button(
        f"Remove {format_count(len(zones), 'zone')}",
        icon=":material/delete:",
        width="stretch",
        **bind_click(workspace, lambda: workspace.set_options(avoid=())),
    )
    if not 1 < len(zones) <= _MOST_ZONES_LISTED:
        return
    distinct = len({zone.name for zone in zones}) == len(zones)
    named = {zone.name if distinct else f"{row + 1}. {zone.name}": zone for row, zone in enumerate(zones)}
    binding = bind(
        workspace,
        "avoid",
        list(named),
        lambda kept: workspace.set_options(avoid=[named[name] for name in kept]),
    )
    st.multiselect("Zones (× deletes one)", named, default=list(named), **binding)


def _limits(workspace: Workspace) -> None:
    scenario = workspace.scenario
    show_amount(
        workspace,
        "capacity",
        f"Capacity of a switch ({LoadUnit.of(scenario.sites).symbol or 'weight'})",
        "The most load on one switch. A link goes whole to one switch, and backup links count.",
    )
    show_amount(
        workspace,
        "max_distance",
        f"Longest link allowed ({scenario.units or 'units'})",
        "The reach of a switch, as routed and billed. Backup links count.",
        step=100.0,
    )
    if shows_latency(scenario):
        show_latency(workspace)
    if scenario.reach is not None or scenario.rules.cover < 1:
        percent = round(100.0 * scenario.rules.cover, 9)
        st.number_input(
            "Share of the load within reach (%)",
            min_value=1.0,
            max_value=100.0,
            value=max(percent, 1.0),
            step=1.0,
            format="%g",
            help="The rest may be farther away. It is still linked, and paid for.",
            **bind(
                workspace, "cover", max(percent, 1.0), lambda share: workspace.set_options(cover=share / 100)
            ),
        )


def _costs(workspace: Workspace) -> None:
    scenario = workspace.scenario
    unit = scenario.measure.short_name
    show_amount(
        workspace,
        "switch_cost",
        f"Each switch ({unit})",
        "Existing switches pay it too. They and the candidates can have their own.",
        unset=0.0,
        step=1000.0,
    )
    show_amount(
        workspace,
        "load_cost",
        f"Each {LoadUnit.of(scenario.sites).symbol or 'unit'} of load ({unit})",
        "For the load that a switch carries. Existing switches and candidates can have their own.",
        unset=0.0,
        step=1.0,
    )
    st.toggle(
        "Choose the number for me",
        scenario.auto,
        help=scenario.reword(
            "With a switch cost, the cheapest number. With only a reach or capacity, the fewest."
        ),
        **bind(workspace, "auto", scenario.auto, partial(_set_auto, workspace)),
    )


def _set_auto(workspace: Workspace, auto: bool) -> None:
    """Turned off, it leaves the number that it chose."""
    plan = workspace.current_plan()
    workspace.set_options(switches="auto" if auto else (plan or workspace).scenario.switches)


def _backbone(workspace: Workspace) -> None:
    scenario, rules = workspace.scenario, workspace.scenario.rules

    def set_price(price: float | None) -> None:
        workspace.set_options(
            backbone=price, backbone_shape="tree" if price is None else rules.backbone_shape
        )

    optional_number(
        workspace,
        "backbone",
        rules.backbone,
        set_price,
        label=f"Trunk price ({scenario.measure.short_name} per {scenario.units or 'unit'})"
        if scenario.measure.money
        else "Trunk weight",
        help=scenario.reword(
            "Trunks join all the switches. The dearer they are, the closer they pull the switches."
        ),
        placeholder="No backbone",
        step=1.0,
    )
    st.segmented_control(
        "Shape",
        BACKBONE_SHAPES,
        default=rules.backbone_shape,
        required=True,
        format_func=str.title,
        width="stretch",
        disabled=rules.backbone is None,
        help="A tree is the cheapest. A ring survives the cut of any one trunk.",
        **bind_option(workspace, "backbone_shape", rules.backbone_shape),
    )


def _routes(workspace: Workspace) -> None:
    scenario, model = workspace.scenario, workspace.scenario.cost_model
    if workspace.shows_tiers:
        show_tariff_file(workspace)
    st.number_input(
        "Route factor",
        min_value=1.0,
        value=float(model.circuity),
        step=0.05,
        format="%g",
        help="Every link and trunk is this many times its straight length.",
        **bind_option(workspace, "circuity", model.circuity),
    )
    if scenario.sites.geographic:
        st.toggle(
            "Billed V&H miles",
            model.billed_miles,
            help="Measures on the V&H grid, and rounds each length up to a whole mile as carriers do.",
            **bind(
                workspace,
                "billed_miles",
                model.billed_miles,
                lambda on: workspace.set_options(
                    billed_miles=on, distance=VHGrid.name if on else model.distance
                ),
            ),
        )
