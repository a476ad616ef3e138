"""Mounting a scene in the browser, and hearing what the user does to it."""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pydeck
import streamlit as st
from pydeck.bindings.json_tools import serialize
from streamlit.components.v1 import declare_component

from geo import outlines
from starsite.figures.map.scene import Scene
from starsite.ui.map.cards import Card
from starsite.ui.map.drag_prices import DragPrices
from starsite.ui.map.static_files import compact, pack_dense_sites, pack_json, pack_tips, publish
from starsite.ui.state.preferences import Display, is_tile_address
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_event

Event = Mapping[str, Any]

DECK_BUNDLE = Path(pydeck.__file__).parent / "nbextension" / "static" / "index.js"
_WEB = Path(__file__).parent / "web"
_OPEN_STREET_MAP_HOST = re.compile(r"(.+\.)?(openstreetmap\.(org|de|fr)|osm\.org)(:\d+)?", re.IGNORECASE)
_LOADER = """
export default function (component) {
  const address = new URL(component.data.folders.web + "main.js", document.baseURI);
  import(address).then((map) => map.show(component));
}
"""

_mount = st.components.v2.component("starsite_map", js=_LOADER)


@dataclass(frozen=True, slots=True)
class Mode:
    """A button on the map that stays pressed. It sends an event of its name, with its new state as `on`."""

    name: str
    label: str
    help: str
    on: bool


@dataclass(frozen=True, slots=True)
class Editing:
    """What turns a map that is looked at into one that is worked on."""

    on_event: Callable[[Event], None]
    hint: str
    banner: str | None  # shown in place of the hint
    actions: list[tuple[str, str]]  # the banner's buttons: the event to send, and a label
    card: Card | None
    drawing: bool  # every click is then a corner, even one on a site
    modes: list[Mode]
    prices: DragPrices | None


def show_map(
    workspace: Workspace,
    scene: Scene,
    *,
    key: str,
    height: str,
    editing: Editing | None = None,
    opening: str = "",
    group: str = "",
) -> None:
    """Draw a map with this CSS height. It keeps its pan and zoom until other sites are opened.

    A page with sites of its own gives an `opening` that changes when it opens others. Maps with the same
    `group` pan and zoom together.
    """
    layers = [
        pack_json(f"{key} layer {number}", serialize(layer, compact=True))
        for number, layer in enumerate(scene.deck.layers)
    ]
    labels = [{"position": label.position, "name": label.name} for label in scene.labels]
    data = {
        "key": key,
        "height": height,
        "folders": {
            "web": _serve(_WEB),
            "deck": _serve(DECK_BUNDLE.parent),
            "outlines": _serve(outlines.FOLDER),
        },
        "opening": opening or workspace.study.opening,
        "group": group,
        "numbering": workspace.numbering,
        "applied": workspace.events_applied.copy(),
        "layers": layers,
        "labels": pack_json(f"{key} labels", compact(labels)),
        "tips": {kind: pack_tips(f"{key} tips {kind}", tips) for kind, tips in scene.tips.items()},
        "gravity": scene.gravity,
        "noun": workspace.scenario.reword("switch"),
        "denseSites": scene.dense_sites and pack_dense_sites(key, scene.dense_sites),
        "geographic": scene.geographic,
        "bounds": scene.bounds,
        "markers": [asdict(marker) for marker in scene.markers],
        "legend": [asdict(entry) for entry in scene.legend],
        **(_background(workspace.display) if scene.geographic else {}),
    }
    if editing is not None:
        card = editing.card and asdict(editing.card)
        data["editing"] = {
            "hint": editing.hint,
            "banner": editing.banner,
            "actions": editing.actions,
            "card": card,
            "drawing": editing.drawing,
            "modes": [asdict(mode) for mode in editing.modes],
        }
        if prices := editing.prices:
            data["prices"] = {"terms": prices.terms, "file": publish(f"{key} prices", prices.links)}

    def receive(batch: Mapping[str, Any] | None) -> None:
        if editing is not None and batch:
            apply_once(workspace, batch, editing.on_event)

    _mount(data=data, **bind_event(workspace, key, "batch", receive))


def apply_once(workspace: Workspace, batch: Mapping[str, Any], on_event: Callable[[Event], None]) -> None:
    """The browser sends each numbered event again until it is acknowledged, so quick clicks are not lost."""
    sender = batch["sender"]
    for event in batch["events"]:
        if event["number"] > workspace.events_applied.get(sender, 0):
            workspace.events_applied[sender] = event["number"]
            on_event(event)


def _background(display: Display) -> dict[str, Any]:
    address = display.tile_address
    if not (display.street_map and is_tile_address(address)):
        return {"credit": outlines.CREDIT}
    return {"tiles": address, "tileCredit": tile_credit(address), "credit": outlines.CREDIT}


def tile_credit(address: str) -> dict[str, str]:
    """The words that credit a tile server. OpenStreetMap's licence also asks for a link to its terms."""
    host = _host(address)
    if _OPEN_STREET_MAP_HOST.fullmatch(host):
        return {"words": "© OpenStreetMap contributors", "link": "https://www.openstreetmap.org/copyright"}
    return {"words": f"Streets: {host}"}


def _host(address: str) -> str:
    return address.split("/")[2].rpartition("@")[2]


def _serve(folder: Path) -> str:
    """The folder's address on this server. Streamlit serves the files of a component that is declared."""
    return f"component/{declare_component(_fingerprint(folder), path=folder).name}/"


@cache
def _fingerprint(folder: Path) -> str:
    """A name that changes with the files, since browsers keep them."""
    stamps = sorted((file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in folder.iterdir())
    return hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]
