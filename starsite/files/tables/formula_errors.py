"""Recognize the text that a failed formula leaves in a cell, such as #N/A."""

import re

UNCALCULATED = "#UNCALCULATED"
_ERROR_WORDS = "N/A|NAME|NULL|NUM|REF|VALUE|DIV/0|SPILL|CALC|NV|N/D|WERT|BEZUG|VALOR|VALEUR|UNCALCULATED"
FAILED_FORMULA = rf"^(#[¡¿]?({_ERROR_WORDS})[!?]?|Err:\d+)$"


def formula_error(text: str) -> str | None:
    """What to say of a cell with this text, if it is what a failed formula shows."""
    if text == UNCALCULATED:
        return "is a formula with no saved value. Open the workbook in a spreadsheet, and save it again."
    if re.match(FAILED_FORMULA, text):
        return f'"{text}" is the error of a formula. Correct the formula, or type the value.'
    return None
