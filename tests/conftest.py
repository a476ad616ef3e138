"""Fixtures for all tests."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder of reference data that belongs to others, and so is not in the repository."""
    folder = Path(os.environ.get("STARSITE_SHARED") or Path(__file__).parents[2] / "shared")
    if not folder.is_dir():
        pytest.skip(f"No reference data at {folder}. Set STARSITE_SHARED to the folder that holds it.")
    return folder.resolve()
