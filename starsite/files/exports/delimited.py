"""A plan as CSV: a row for each site, with its link and switch."""

import csv
import io
import re

import numpy as np
import pandas as pd

from starsite.files.exports.summary import description, rule_words
from starsite.files.exports.tables import (
    link_table,
    rows,
    site_table,
    switch_table,
    trunk_table,
    within_cell,
    writable,
)
from starsite.model.costs.measure import Measure
from starsite.model.plan import Plan, switch_columns

# Where a formula could begin: at the start of a cell, and wherever a spreadsheet that is set to semicolons
# or tabs would start another. Text that looks guarded already is guarded again, so that reading can undo it.
_BEFORE_FORMULA = re.compile(r"""^\s*(?='*[=+@-]|'+[\t\r])|[;\t\r\n](?=['" ]*[=+@-])""")


def write_csv(plan: Plan) -> bytes:
    links, sites = plan.network.links, plan.scenario.sites
    served = link_table(plan).drop(columns="site").set_index(links.site)
    parts, switches = [site_table(sites)], switch_columns(plan)
    # Only on the sites' own axes: a lone "switch_lat" would be read back as a site's latitude.
    for axis in ("lat", "lon", "v", "h", "x", "y"):
        if axis in parts[0] and axis in switches:
            served[f"switch_{axis}"] = switches[axis][links.switch]
    for key, column in switch_table(plan).filter(["existing", "capacity"]).items():
        served[f"switch_{key}"] = column.to_numpy()[links.switch]
    for role, group in served.astype(object).groupby("role", sort=False):
        parts.append(group.drop(columns="role").add_prefix("" if role == "primary" else f"{role}_"))
    table = pd.concat([part.reindex(np.arange(len(sites))) for part in parts], axis="columns")
    if rule_words(plan.scenario) or plan.migration or plan.scenario.measure.prices != Measure.of_money():
        # One table has no other room for what belongs to no site.
        table["plan"] = pd.Series([_whole_plan(plan)])
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(as_text, table.columns))
    writer.writerows(map(as_text, row) for row in rows(table))
    # With the byte order mark, Excel reads accented names rightly.
    return text.getvalue().encode("utf-8-sig")


def _whole_plan(plan: Plan) -> str:
    units = plan.scenario.units or "units"
    trunks = [
        f"Trunk: {first} to {second}, {distance:,.2f} {units}, costing {cost:,.2f}"
        for first, second, distance, cost in rows(trunk_table(plan).drop(columns=["from", "to"]))
    ]
    return within_cell(writable(" | ".join([*description(plan), *trunks])))


def as_text(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running the text as a formula. The reader takes it off again."""
    return _BEFORE_FORMULA.sub(r"\g<0>'", cell) if isinstance(cell, str) else cell
