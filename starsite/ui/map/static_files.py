"""The bulky parts of a map go as files named after their content, so only what is new is fetched."""

import json
from collections.abc import Iterable
from typing import Any

from streamlit import runtime

from starsite.figures.map.dense_sites import DenseSites

# An edit to one site then costs one small file, and not the whole column.
_SITES_IN_A_FILE = 10_000
_LONGEST_INLINE = 100_000  # characters


def pack_drawing(key: str, drawing: dict[str, Any]) -> dict[str, Any]:
    """The drawing itself if it is small, and otherwise its address."""
    text = json.dumps(drawing, separators=(",", ":"))
    if len(text) <= _LONGEST_INLINE:
        return drawing
    return {"drawingFile": _publish(f"{key} drawing", [text.encode()])[0]}


def pack_dense_sites(key: str, dense_sites: DenseSites) -> dict[str, Any]:
    parts = [slice(at, at + _SITES_IN_A_FILE) for at in range(0, len(dense_sites.names), _SITES_IN_A_FILE)]
    names = (json.dumps(dense_sites.names[part].tolist(), separators=(",", ":")).encode() for part in parts)
    columns = {
        name: {
            "type": f"{column.dtype.name.title()}Array",
            "files": _publish(f"{key} {name}", (column[part].tobytes() for part in parts)),
        }
        for name, column in dense_sites.columns.items()
    }
    return {
        "columns": columns,
        "colors": dense_sites.colors,
        "nameFiles": _publish(f"{key} names", names),
        "sitesInAFile": _SITES_IN_A_FILE,
    }


def _publish(label: str, files: Iterable[bytes]) -> list[str]:
    """Addresses relative to the page. Streamlit serves each until a run of the page no longer lists it."""
    store = runtime.get_instance().media_file_mgr
    return [
        store.add(content, "application/octet-stream", f"{label} {number}").lstrip("/")
        for number, content in enumerate(files)
    ]
