"""Reading a report as a person would: its words, and the columns of its tables."""

import re

import numpy as np
from bs4 import BeautifulSoup

from starsite.model.sites import Sites
from starsite.report.formats import output_formats


def report(plan, title="", evidence=None):
    return BeautifulSoup(output_formats(title, evidence=evidence)[".html"].write(plan), "html.parser")


def words(page, selector):
    return " ".join(page.select_one(selector).get_text(" ").split())


def column(page, table, head):
    heads = [" ".join(cell.get_text().split()) for cell in page.select(f"#{table} th")]
    place = next(place for place, text in enumerate(heads) if text.startswith(head))
    return [row.select("td")[place].get_text().strip() for row in page.select(f"#{table} tbody tr")]


def numbers(page, table, head):
    return [float(re.sub("[$€,%]", "", text)) for text in column(page, table, head)]


def on_a_line(*xs, **columns):
    return Sites.at([(x, 0) for x in xs], geographic=False, **columns)


def path_points(page, selector):
    data = " ".join(path["d"] for path in page.select(f"#map {selector}")).replace("h0", "")
    return [np.array(part.split(), float).reshape(-1, 2) for part in data.replace("Z", "").split("M")[1:]]
