"""Where the files that are not modules live: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "app.py").exists() else _PACKAGE.parent

APP = _ROOT / "app.py"  # Streamlit finds pages/ and the theme in .streamlit/ beside it
DATA = _ROOT / "data"

# The environment variable through which the command line names a file for the app to open.
OPEN_VARIABLE = "STARSITE_OPEN"
# These name the folder in which the app saves its visitors' work, and turn that saving off.
DATA_VARIABLE = "STARSITE_DATA"
NO_SAVE_VARIABLE = "STARSITE_NO_SAVE"
# The address of the Dask scheduler that runs the app's studies.
SCHEDULER_VARIABLE = "STARSITE_SCHEDULER"
