"""Fixtures for all tests."""

import logging.handlers
import os
from collections.abc import Iterator
from pathlib import Path

import pytest

# Tests run compiled code, here and in every process that they start, and leave no compiler running.
os.environ["STARSITE_WAIT_FOR_COMPILER"] = "1"


@pytest.fixture(scope="session", autouse=True)
def data_folder(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    """Where the app saves during the tests, in this process and in every server that it starts."""
    folder = tmp_path_factory.mktemp("data")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STARSITE_DATA", str(folder))
        patch.delenv("STARSITE_NO_SAVE", raising=False)
        yield folder


@pytest.fixture(autouse=True)
def false_bounds() -> Iterator[list[logging.LogRecord]]:
    """Fails any test in which a bound exceeds its plan's cost. A user only gets a warning for that."""
    handler, logger = logging.handlers.BufferingHandler(10**6), logging.getLogger("starsite.planning")
    logger.addHandler(handler)
    yield handler.buffer
    logger.removeHandler(handler)
    assert not [record.getMessage() for record in handler.buffer]


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder of reference data that belongs to others, and so is not in the repository."""
    folder = Path(os.environ.get("STARSITE_SHARED") or Path(__file__).parents[2] / "shared")
    if not folder.is_dir():
        pytest.skip(f"No reference data at {folder}. Set STARSITE_SHARED to the folder that holds it.")
    return folder.resolve()
