"""A site list to fill in, with a few rows as an example."""

import csv
import io

import xlsxwriter

from starsite.model.tariff import DEFAULT_TARIFF

_COLUMNS = {
    "name": "What to call the site. Optional.",
    "latitude": "Decimal degrees, negative south of the equator.",
    "longitude": "Decimal degrees, negative west of Greenwich, as in the Americas.",
    "tier": f"The kind of line: {', '.join(DEFAULT_TARIFF.names)}, or a tier that you add to the tariff.",
    "circuits": "How many lines of that tier the site needs. Blank means 1.",
    "redundant": "yes if the site needs a second link, which doubles its cost. Blank means no.",
    "weight": "Instead of a tier: demand, population or any other cost per unit of distance.",
}
_OTHER_POSITIONS = {
    "V, H": "Instead of latitude and longitude: the North American telephone grid.",
    "x, y": "Instead of latitude and longitude: positions on a flat plane, such as a floor plan.",
}
_EXAMPLES = (
    ("Chicago", 41.878, -87.630, "T3", 1, "yes", None),
    ("Denver", 39.739, -104.984, "T1", 2, "no", None),
    ("Atlanta", 33.749, -84.388, "T3", 1, "no", None),
    ("Boston", 42.360, -71.059, "T3", 1, "no", None),
    ("Tulsa", 36.154, -95.993, "ISDN", 1, "no", None),
)


def template_csv() -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([tuple(_COLUMNS), *_EXAMPLES])
    # With the byte order mark, Excel keeps the file in UTF-8 when accented names are added.
    return text.getvalue().encode("utf-8-sig")


def template_xlsx() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        sites, notes = book.add_worksheet("Sites"), book.add_worksheet("Notes")
        for sheet, headers, rows in (
            (sites, tuple(_COLUMNS), _EXAMPLES),
            (notes, ("Column", "What it holds"), (_COLUMNS | _OTHER_POSITIONS).items()),
        ):
            sheet.write_row(0, 0, headers, heading)
            for number, row in enumerate(rows, start=1):
                sheet.write_row(number, 0, row)
            sheet.freeze_panes(1, 0)
        sites.set_column(0, 0, 24)
        sites.set_column(1, len(_COLUMNS) - 1, 12)
        notes.autofit()
    return content.getvalue()
