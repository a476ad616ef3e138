"""A site list to fill in, with a few rows as an example."""

import csv
import io

import xlsxwriter

from starsite.model.site_columns import FORM_COLUMNS

_COLUMNS = {
    "name": "What to call the site. Optional.",
    "latitude": "Decimal degrees, negative south of the equator.",
    "longitude": "Decimal degrees, negative west of Greenwich, as in the Americas.",
    **{column.key: column.description for column in FORM_COLUMNS},
}
_OTHER_POSITIONS = {
    "V, H": "Instead of latitude and longitude: the North American telephone grid.",
    "x, y": "Instead of latitude and longitude: positions on a flat plane, such as a floor plan.",
}
_EXAMPLE_KEYS = ("name", "latitude", "longitude", "tier", "circuits", "redundant")
_EXAMPLES = (
    ("Chicago", 41.878, -87.630, "T3", 1, "yes"),
    ("Denver", 39.739, -104.984, "T1", 2, "no"),
    ("Atlanta", 33.749, -84.388, "T3", 1, "no"),
    ("Boston", 42.360, -71.059, "T3", 1, "no"),
    ("Tulsa", 36.154, -95.993, "ISDN", 1, "no"),
)


def _example_rows() -> list[tuple[object, ...]]:
    """The examples under every column, blank where they give nothing."""
    examples = (dict(zip(_EXAMPLE_KEYS, example, strict=True)) for example in _EXAMPLES)
    return [tuple(example.get(key) for key in _COLUMNS) for example in examples]


def template_csv() -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([tuple(_COLUMNS), *_example_rows()])
    # With the byte order mark, Excel keeps the file in UTF-8 when accented names are added.
    return text.getvalue().encode("utf-8-sig")


def template_xlsx() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        header_format = book.add_format({"bold": True, "bottom": 1})
        sites, notes = book.add_worksheet("Sites"), book.add_worksheet("Notes")
        for sheet, headers, rows in (
            (sites, tuple(_COLUMNS), _example_rows()),
            (notes, ("Column", "What it holds"), (_COLUMNS | _OTHER_POSITIONS).items()),
        ):
            sheet.write_row(0, 0, headers, header_format)
            for number, row in enumerate(rows, start=1):
                sheet.write_row(number, 0, row)
            sheet.freeze_panes(1, 0)
        sites.set_column(0, 0, 24)
        sites.set_column(1, len(_COLUMNS) - 1, 12)
        notes.autofit()
    return content.getvalue()
