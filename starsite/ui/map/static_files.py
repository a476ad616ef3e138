"""The bulky parts of a map go as files named after their content, so only what is new is fetched."""

import json
from base64 import b64encode
from typing import Any

from streamlit import runtime

from starsite.figures.map.dense_sites import MOST_SITES, DenseSites

# An edit to one site then costs one small file, and not the whole column.
_SITES_IN_A_FILE, _DENSE_SITES_IN_A_FILE = 250, 10_000
_TIPS_IN_A_FILE = 250
_LONGEST_INLINE = 2_100  # bytes
_LONGEST_INLINE_TIPS = 200


def pack_json(label: str, text: str, longest: int = _LONGEST_INLINE) -> dict[str, str]:
    """The JSON itself if it is short, and otherwise its address."""
    return {"json": text} if len(text) <= longest else {"file": publish(label, text.encode())}


def pack_tips(label: str, tips: list[list[str]]) -> dict[str, Any]:
    """In parts, each of which is fetched when one of its objects is pointed at."""
    starts = range(0, len(tips), _TIPS_IN_A_FILE)
    parts = [
        pack_json(f"{label} {at}", compact(tips[at : at + _TIPS_IN_A_FILE]), _LONGEST_INLINE_TIPS)
        for at in starts
    ]
    return {"parts": parts, "size": _TIPS_IN_A_FILE}


def pack_dense_sites(key: str, dense_sites: DenseSites) -> dict[str, Any]:
    count = len(dense_sites.names)
    dense = count > MOST_SITES
    size = _DENSE_SITES_IN_A_FILE if dense else _SITES_IN_A_FILE
    parts = [slice(at, at + size) for at in range(0, count, size)]
    columns = {}
    for name, column in dense_sites.columns.items():
        # A byte or two for each of a few thousand sites is not worth splitting.
        files = [column[part].tobytes() for part in (parts if dense or column.ndim > 1 else [slice(None)])]
        addresses = [publish(f"{key} {name} {number}", file) for number, file in enumerate(files[:-1])]
        last = files[-1]
        inline = len(last) <= _LONGEST_INLINE
        addresses.append(f"base64,{b64encode(last).decode()}" if inline else publish(f"{key} {name}", last))
        columns[name] = {"type": f"{column.dtype.name.title()}Array", "files": addresses}
    names = [
        pack_json(f"{key} names {part.start}", compact(dense_sites.names[part].tolist())) for part in parts
    ]
    return {
        "columns": columns,
        "colors": dense_sites.colors,
        "links": dense_sites.links,
        "names": {"parts": names, "size": size},
        "dense": dense,
    }


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def publish(label: str, content: bytes) -> str:
    """An address relative to the page. Streamlit serves it until a run of the page no longer lists it."""
    return runtime.get_instance().media_file_mgr.add(content, "application/octet-stream", label).lstrip("/")
