"""Formulas that give no value. The workbook reader would take them for blanks, so they are made text."""

import io
import re
import zipfile

from starsite.files.formats.archive import Archive

_UNCALCULATED = "#UNCALCULATED"
_ERROR_WORDS = "N/A|NAME|NULL|NUM|REF|VALUE|DIV/0|SPILL|CALC|NV|N/D|WERT|BEZUG|VALOR|VALEUR|UNCALCULATED"
FAILED_FORMULA = rf"^(#[¡¿]?({_ERROR_WORDS})[!?]?|Err:\d+)$"

# For each kind of cell: a quick sign of it, the markup, and the markup of the same cell as text.
_REWRITES = (
    (b' t="e"', re.compile(rb'(<c [^<>]*\bt=)"e"'), rb'\1"str"'),
    (
        b"</f>",
        re.compile(
            rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>',
        ),
        rb'<c \1 t="str"><v>' + _UNCALCULATED.encode() + rb"</v></c>",
    ),
    (
        b'value-type="error"',
        re.compile(rb' office:value-type="\w+"(?: office:[\w-]+="[^"<>]*")? calcext:value-type="error"'),
        b' office:value-type="string"',
    ),
)


def with_failures_as_text(archive: Archive) -> bytes | None:
    """The XLSX or ODS workbook rewritten, or None if all its formulas have values."""
    changed: dict[str, bytes] = {}
    for name in archive.names:
        if name.startswith("xl/worksheets/") or name == "content.xml":
            content = archive.read(name)
            for sign, markup, as_text in _REWRITES:
                if sign in content and markup.search(content):
                    content = changed[name] = markup.sub(as_text, content)
    if not changed:
        return None
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as book:
        for name in archive.names:
            book.writestr(name, changed.get(name) or archive.read(name))
    return packed.getvalue()


def formula_fault(text: str) -> str | None:
    """What to say of a cell with this text, if it is what a failed formula shows."""
    if text == _UNCALCULATED:
        return "is a formula with no saved value. Open the workbook in a spreadsheet, and save it again."
    if re.match(FAILED_FORMULA, text):
        return f'"{text}" is the error of a formula. Correct the formula, or type the value.'
    return None
