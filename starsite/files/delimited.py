"""CSV and its relatives: bytes to a table."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from starsite.files.table import Table, table_from_rows
from starsite.model.errors import InputError

_SEPARATORS = ",;\t"
_START_BYTES = 65_536


def read_delimited(label: str, content: bytes) -> Table:
    encoding = _encoding(content)
    start = content[:_START_BYTES].decode(encoding, errors="ignore")
    if "\0" in start:
        raise InputError(f"{label} is not a CSV file or an Excel workbook. Save the sites as one of these.")
    lines = io.TextIOWrapper(io.BytesIO(content), encoding=encoding, newline="")
    table = table_from_rows(label, _rows(label, lines, _separator(start)), delimited=True)
    if encoding == "cp1252":
        warning = "The file is not UTF-8, so it was read as Western European text. Check any accented names."
        return replace(table, warnings=(warning,))
    return table


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # what Excel writes as plain "CSV" on Western Windows
    return "utf-8-sig"


def _separator(start: str) -> str:
    header = re.match(r"[^\r\n]*", re.sub(r'"[^"]*"', "_", start).lstrip())
    return max(_SEPARATORS, key=(header[0] if header else "").count)


def _rows(label: str, lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    # Strict, because an unclosed quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    done = 0
    try:
        for row in reader:
            yield row
            done += 1
    except csv.Error as error:
        raise InputError(
            f'{label}, row {done + 1}: a quotation mark (") is unclosed or out of place. Correct it.'
        ) from error
    except UnicodeError as error:
        raise InputError(f'{label}: the text encoding is unknown. Save the file as "CSV UTF-8".') from error
