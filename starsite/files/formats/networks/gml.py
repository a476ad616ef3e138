"""GML, the Graph Modelling Language (Himsolt 1997), as the Internet Topology Zoo writes it."""

import re
from collections.abc import Iterator
from typing import Any

from starsite.files.formats.documents.html_tables import unescaped
from starsite.files.formats.encoding import find_encoding
from starsite.files.formats.networks.nodes import Node, node_table
from starsite.files.formats.records import MOST_DEPTH, too_deep
from starsite.files.tables.table import Table
from starsite.model.errors import InputError

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_MOST_KEYS = 100_000  # of one node


def read_gml(label: str, content: bytes) -> list[Table]:
    encoding, warnings = find_encoding(content)
    parts = _graph_parts(label, content.decode(encoding, errors="replace"))
    return [node_table(label, "GML", (part for kind, part in parts if kind == "node")).noting(*warnings)]


def _graph_parts(label: str, text: str) -> Iterator[tuple[str, Node]]:
    """Each list directly in a graph, such as a node or an edge, with its key."""
    lists: list[tuple[str, dict[str, Any]]] = []
    key, keys = None, 0

    def damaged(at: int) -> InputError:
        line = text.count("\n", 0, at) + 1
        return InputError(f"{label}, line {line}: the GML is damaged. Save it again.")

    for found in _TOKEN.finditer(text):
        token = found[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and lists:
            kind, part = lists.pop()
            if len(lists) == 1:
                keys = 0
                yield kind, part
            elif lists:
                lists[-1][1][kind] = part
        elif key is None and token[0] not in '[]"' and keys < _MOST_KEYS:
            key, keys = token, keys + 1
        elif key is None or token == "]":
            raise damaged(found.start())
        elif token == "[":
            if len(lists) > MOST_DEPTH:
                raise too_deep(label)
            lists.append((key, {}))
            key = None
        else:
            if len(lists) > 1:
                lists[-1][1][key] = unescaped(token.strip('"'))
            key = None
    if lists or key is not None:
        raise damaged(len(text))
