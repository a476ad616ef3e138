"""The networks of SNDlib (Orlowski et al. 2010), in its native text format and in XML."""

import io
import re
from collections.abc import Iterator

from starsite.files.formats import size_limits
from starsite.files.formats.documents.xml_stream import stream_xml
from starsite.files.formats.encoding import find_encoding
from starsite.files.formats.networks.nodes import Node, node_table
from starsite.files.tables.table import Table
from starsite.model.errors import InputError

_SECTION = re.compile(r"([A-Z_]+)\s*\(")
_NODE = re.compile(r"([^\s()]++)\s*+(?:\(\s*+(?:([^\s(),]++)[\s,]++([^\s(),]++)\s*+)?\))?")
_DEGREES, _PLANE = ("longitude", "latitude"), ("x", "y")


def read_sndlib(label: str, content: bytes) -> list[Table]:
    encoding, warnings = find_encoding(content)
    found = []
    for section, number, line in _entries(label, content, encoding):
        if section == "NODES":
            if not (node := _NODE.fullmatch(line)):
                raise InputError(
                    f"{label}, line {number}: an SNDlib node is written as Name ( longitude latitude ). "
                    "Correct it."
                )
            found.append(node.groups())
            size_limits.check_rows(label, len(found))
    # The text format calls a drawing's pixels longitude and latitude too. One slip does not make them so.
    placed = [(x, y) for _, x, y in found if x]
    beyond = sum(_exceeds(x, 180) or _exceeds(y, 90) for x, y in placed)
    axes = _PLANE if beyond > 1 and 4 * beyond > len(placed) else _DEGREES
    nodes = (dict(zip(("id", *axes), node, strict=True)) for node in found)
    return [node_table(label, "SNDlib", nodes).noting(*warnings)]


def read_sndlib_xml(label: str, content: bytes) -> list[Table]:
    return [node_table(label, "SNDlib", _xml_nodes(label, content))]


def _entries(label: str, content: bytes, encoding: str) -> Iterator[tuple[str, int, str]]:
    """Each line inside a section, with the section's name and the line's number."""
    section, depth = "", 0
    for number, whole in enumerate(io.TextIOWrapper(io.BytesIO(content), encoding, "replace"), 1):
        line = whole.partition("#")[0].strip()
        if not depth:
            if start := _SECTION.fullmatch(line):
                section, depth = start[1], 1
        elif line and (depth := max(depth + line.count("(") - line.count(")"), 0)):
            yield section, number, line
        elif line and line != ")":
            yield section, number, line.removesuffix(")").strip()
    if depth:
        raise InputError(f"{label}: the SNDlib file ends inside its {section[:60]} section. Save it again.")


def _exceeds(text: str, most: float) -> bool:
    try:
        return abs(float(text)) > most
    except ValueError:
        return False


def _xml_nodes(label: str, content: bytes) -> Iterator[Node]:
    for element, parents in stream_xml(label, content, "SNDlib XML", ("node",)):
        if element.tag == "node":
            first, second = _PLANE if parents[-1].get("coordinatesType") == "pixel" else _DEGREES
            x, y = element.findtext("coordinates/x"), element.findtext("coordinates/y")
            yield {"id": element.get("id"), first: x, second: y}
