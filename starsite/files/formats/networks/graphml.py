"""GraphML, whose attributes are declared as keys before the graph."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from starsite.files.formats.documents.xml_stream import stream_xml
from starsite.files.formats.networks.nodes import Node, node_table
from starsite.files.tables.table import Table


def read_graphml(label: str, content: bytes) -> list[Table]:
    return [node_table(label, "GraphML", _nodes(label, content))]


def _nodes(label: str, content: bytes) -> Iterator[Node]:
    names: dict[str, str] = {}
    defaults: Node = {}
    # A node may hold a graph of its own, so several can be open.
    attributes: dict[Element, Node] = {}
    for element, parents in stream_xml(label, content, "GraphML", ("key", "data")):
        if element.tag == "key" and element.get("for", "all") in ("node", "all"):
            key = element.get("id", "")
            names[key] = element.get("attr.name", key)
            if default := element.findtext("default", "").strip():
                defaults[names[key]] = default
        elif element.tag == "data" and parents[-1].tag == "node":
            attributes.setdefault(parents[-1], {}).update(_values(element, names))
        elif element.tag == "node":
            yield defaults | attributes.pop(element, {}) | {"id": element.get("id")}


def _values(data: Element, names: dict[str, str]) -> Node:
    if not len(data):
        key = data.get("key", "")
        return {names.get(key, key): (data.text or "").strip()}
    # yEd keeps a node's label among its graphics.
    shown = data.findtext(".//NodeLabel", "").strip()
    return {"label": shown} if shown else {}
