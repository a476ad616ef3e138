"""Rewrite a workbook's failed formulas as text, since the workbook reader would take them for blanks."""

import io
import re
import zipfile

from starsite.files.formats.archive import Archive
from starsite.files.tables.formula_errors import UNCALCULATED

# For each kind of cell: a quick sign of it, the markup, and the markup of the same cell as text.
_REWRITES = (
    (b' t="e"', re.compile(rb'(<c [^<>]*\bt=)"e"'), rb'\1"str"'),
    (
        b"</f>",
        re.compile(
            rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>',
        ),
        rb'<c \1 t="str"><v>' + UNCALCULATED.encode() + rb"</v></c>",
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
