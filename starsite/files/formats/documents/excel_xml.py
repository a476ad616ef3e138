"""Excel 2003 XML (SpreadsheetML), which many programs save under the name of an XLS workbook."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from starsite.files.formats.documents.grid import Grid, Tally
from starsite.files.formats.documents.xml_stream import stream_xml
from starsite.files.tables.table import Table


def read_excel_xml(label: str, content: bytes) -> list[Table]:
    """A table for each visible sheet."""
    tables, tally = [], Tally(label)
    grid, hidden, fractional, visible = Grid(tally), set[int](), set[int](), True
    for element, _ in stream_xml(label, content, "Excel 2003 XML", ("Row",)):
        if element.tag == "Row":
            grid.start_row(_number(element, "Index"))
            if _number(element, "Hidden"):
                hidden.add(len(grid.rows))
            fractional |= _add_cells(grid, element)
        elif element.tag == "Visible":
            visible = element.text == "SheetVisible"
        elif element.tag == "Worksheet":
            if visible:
                name = _attribute(element, "Name")
                table = replace(grid.table(f'{label}, sheet "{name}"'), sheet=name)
                tables.append(replace(table, hidden_rows=frozenset(hidden), fractional=frozenset(fractional)))
            grid, hidden, fractional, visible = Grid(tally), set(), set(), True
    return tables


def _add_cells(grid: Grid, row: Element) -> set[int]:
    """Returns the columns in which the row stores a fraction as a number."""
    fractional = set()
    for cell in row.iterfind("Cell"):
        data = cell.find("Data")
        text = "" if data is None else "".join(data.itertext())
        across, down = _number(cell, "MergeAcross") + 1, _number(cell, "MergeDown") + 1
        col = grid.add_cell(text, across, down, _number(cell, "Index"))
        if data is not None and "." in text and _attribute(data, "Type") == "Number":
            fractional.add(col)
    return fractional


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.rpartition(":")[2] == name), "")


def _number(element: Element, name: str) -> int:
    text = _attribute(element, name).strip()
    return int(text[:18]) if text.isdecimal() else 0
