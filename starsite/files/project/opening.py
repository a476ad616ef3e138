"""Telling a project from a list of sites, and opening it."""

import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from starsite.files.formats.size_limits import MOST_BYTES
from starsite.files.formats.sources import Source
from starsite.files.project.document import read_project
from starsite.files.project.size import check_file_size
from starsite.model.errors import InputError
from starsite.model.project import Project

SUFFIX = ".starsite"

_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"starsite"\s*:')
_GLANCE = 64  # bytes


def is_project(source: Source) -> bool:
    """By its start or by its name, so that a damaged project is not taken for a table."""
    if isinstance(source, pd.DataFrame):
        return False
    return _name(source).lower().endswith(SUFFIX) or bool(_OPENING.match(_start(source)))


def load_project(source: Source) -> Project:
    label = _name(source) or "The file"
    try:
        content = _read(source, MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{_name(source)} cannot be opened: {error.strerror or error}.") from error
    check_file_size(label, len(content))
    return read_project(label, content)


def _name(source: Source) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
    return Path(name).name if isinstance(name, str | os.PathLike) else ""


def _read(source: Any, size: int) -> bytes:
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            return file.read(size)
    if source.seekable():
        source.seek(0)
    content: str | bytes = source.read(size)
    return content.encode() if isinstance(content, str) else content


def _start(source: Any) -> bytes:
    """Nothing for a pipe, which can be read only once. The reader reports what cannot be opened."""
    try:
        again = Path(source).is_file() if isinstance(source, str | os.PathLike) else source.seekable()
        return _read(source, _GLANCE) if again else b""
    except (AttributeError, OSError, ValueError):
        return b""
