"""Parse numbers as people write them, with either decimal mark and any thousands mark."""

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.tables.table import matching
from starsite.model.checks import Flags, Floats

_PLAIN = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
# Thousands stand in threes, or in India in twos before the last three.
_GROUPED = r"[1-9][0-9]{0,2}(G[0-9]{3})+|[1-9][0-9]?(G[0-9]{2})+G[0-9]{3}"
_FORM = rf"^[+-]?(({_GROUPED}|[0-9]+)(D[0-9]*)?|D[0-9]+)([eE][+-]?[0-9]+)?$"
_FORMS = {
    ".": _FORM.replace("G", "[, '\u2019]").replace("D", r"\."),
    ",": _FORM.replace("G", "[. '\u2019]").replace("D", ","),
}
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_CURRENCY = r"^(R?\$|[€£¥]) ?| ?[$€£¥]$"


def parse_numbers(cells: pa.Array) -> Floats:
    """NaN for a cell that is blank or not a finite number with a decimal point."""
    try:
        cells[:50].cast(pa.float64())  # a failing cast is slow on a long column
        numbers = cells.cast(pa.float64())
    except pa.ArrowInvalid:
        text = pc.replace_substring(cells, "\N{MINUS SIGN}", "-")
        numbers = pc.if_else(pc.match_substring_regex(text, _PLAIN), text, None).cast(pa.float64())
    values = numbers.to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


def both_readings(cells: pa.Array) -> tuple[Floats, Floats]:
    """Each cell's value if the decimal mark is a point, and if it is a comma. NaN where it cannot be."""
    text = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), _CURRENCY, "")
    text = pc.replace_substring_regex(text, "^[\u2212\u2013]", "-")

    def reading(mark: str) -> Floats:
        fitting = pc.if_else(pc.match_substring_regex(text, _FORMS[mark]), text, None)
        digits = pc.replace_substring_regex(fitting, f"[^0-9eE{mark}+-]", "")
        return parse_numbers(pc.replace_substring(digits, ",", "."))

    return reading("."), reading(",")


def ambiguous_numbers(cells: pa.Array) -> Flags:
    """Cells like 1.234 and 1,234, which are either a fraction or a thousand times that."""
    return matching(cells, _EITHER_WAY)


def is_number(text: str) -> bool:
    plain = re.sub(_CURRENCY, "", " ".join(text.split()).replace("\N{MINUS SIGN}", "-"))
    return any(re.match(form, plain) for form in _FORMS.values())


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these cells can only be read with."""
    fits = ([mark for mark, form in _FORMS.items() if re.match(form, text)] for text in texts)
    return {marks[0] for marks in fits if len(marks) == 1}
