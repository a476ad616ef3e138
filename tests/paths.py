"""Where the tests find the repository's own files."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = ROOT / "data"
PROJECTS = ROOT / "tests" / "files" / "projects"  # as earlier releases wrote them; never rewritten
