"""From a network's nodes to a table of sites."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from starsite.files.formats.frames import read_frame
from starsite.files.formats.records import Records
from starsite.files.tables.table import Table, filled, quoted
from starsite.files.tables.vocabulary import ADDRESSES, COORDINATES, header_words, hinted_role
from starsite.model.errors import InputError

Node = dict[str, Any]  # its "id" and its attributes

_PLACING = (*COORDINATES, "city", "zip")
_NAMES = ("name", "Name", "label", "Label")


def node_table(label: str, file_format: str, nodes: Iterable[Node]) -> Table:
    """A node goes by its name or label, or else by its ID."""
    records = Records(label)
    for node in nodes:
        key = next((key for key in _NAMES if node.get(key)), "id")
        records.add({"name": node.get(key)} | {at: node[at] for at in node if at not in (key, "name", "id")})
    if not len(records):
        raise InputError(f"{label} is a network in {file_format} format, but it has no nodes.")
    table = replace(read_frame(records.frame()), label=label)
    role_of = {at: hinted_role(header) for at, header in enumerate(table.headers) if table.sample(at, 1)}
    role_of |= {at: "city" for at in role_of if header_words(table.headers[at]) in ADDRESSES}
    roles = set(role_of.values())
    # A node's label is often a town's name, but as often a code that only looks like one.
    if roles.isdisjoint(_PLACING):
        raise InputError(
            f"{label} is a network in {file_format} format, but none of its nodes has a position "
            f'({quoted(table.sample(0, 3))}). Give each a "Latitude" and a "Longitude".'
        )
    placed = np.any([filled(table.columns[at]) for at in role_of if role_of[at] in _PLACING], axis=0)
    if not placed.all():
        table = table.noting(
            f"These nodes have no position: {quoted(table.without(placed).sample(0, len(table)))}."
        )
    if "x" in roles and "lat" not in roles:
        table = table.noting("The nodes have x and y, not degrees, which may be only places in a drawing.")
    return table.noting("Only the network's nodes were read, not its links or any traffic between nodes.")
