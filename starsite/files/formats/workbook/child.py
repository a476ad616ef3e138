"""What the reading process does. It starts for each workbook, so it imports neither NumPy nor Arrow."""

import io
import pickle
import sys
import zipfile
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from starsite.files.formats.archive import ZIP_SIGNATURE, Archive
from starsite.files.formats.workbook.memory_cap import cap_memory
from starsite.files.formats.workbook.ods import CONTENT, prepare_ods
from starsite.files.formats.workbook.sheet import Layout, Workbook, chosen_sheets, damaged, sheet_from_values
from starsite.files.formats.workbook.sheet_size import Expansion
from starsite.files.formats.workbook.xlsx import prepare_xlsx
from starsite.model.errors import InputError

_VALUES_ALONE = (
    "Only the values of this XLS file could be read, so a formula's error counts as blank and hidden rows "
    "count like any others. Save it as XLSX to have these checked."
)


def main() -> None:
    """Read the request from standard input, and write the workbook or the refusal to standard output."""
    label, content, wanted, most_bytes = pickle.load(sys.stdin.buffer)
    cap_memory(most_bytes)
    answer: Workbook | str
    try:
        answer = _read(label, content, wanted)
    except InputError as error:
        answer = str(error)
    except PasswordError:
        answer = f"{label} is protected by a password. Save a copy without one."
    except (CalamineError, expat.ExpatError, OSError, ValueError, LookupError, OverflowError):
        answer = str(damaged(label))
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _read(label: str, content: bytes, wanted: str | None) -> Workbook:
    if not content.startswith(ZIP_SIGNATURE):
        return _read_xls(label, content, wanted)
    archive = Archive(label, content)
    prepare = prepare_ods if CONTENT in archive.names else prepare_xlsx
    changed, layouts = prepare(archive, Expansion(label, archive.unpacked_bytes))
    if changed:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as book:
            for name in archive.names:
                book.writestr(name, changed.pop(name) if name in changed else archive.read(name))
        content = packed.getvalue()
    return _read_natively(label, content, wanted, layouts, Expansion(label, archive.unpacked_bytes))


def _read_xls(label: str, content: bytes, wanted: str | None) -> Workbook:
    from starsite.files.formats.workbook.xls import read_xls  # slow to import, and seldom needed

    try:
        return read_xls(label, content, wanted)
    except (InputError, MemoryError):
        raise
    except Exception:  # xlrd raises errors of any type, also for loosely written files that Excel opens
        book = _read_natively(label, content, wanted, {}, Expansion(label, len(content)))
        return book._replace(warnings=(_VALUES_ALONE,))


def _read_natively(
    label: str, content: bytes, wanted: str | None, layouts: dict[str, Layout], expansion: Expansion
) -> Workbook:
    """`expansion` counts what is really read, in case the file misled the measuring."""
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
        sheets = []
        for name in chosen_sheets(label, book.sheet_names, visible, wanted):
            native, layout = book.get_sheet_by_name(name), layouts.get(name, Layout([], []))
            for (top, col), (bottom, _) in native.merged_cell_ranges or ():
                layout.merges.append((col, top + 1, bottom + 1))
            # The empty area is kept so that rows are numbered as the spreadsheet numbers them.
            sheets.append(sheet := sheet_from_values(name, native.to_python(skip_empty_area=False), layout))
            expansion.add_sheet(sheet.height, sheet.width, sheet.height * sheet.width)
            expansion.add_text(len(sheet.text))
    return Workbook(sheets, visible)
