"""Compiled code in an installation that cannot be written, run in processes of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.paths import ROOT

pytestmark = pytest.mark.slow
HEAD = "from solver.runtime.jit import kernel\n"


@pytest.fixture
def installation(tmp_path):
    """A file stands where each cache would go, which stops root too."""
    package = tmp_path / "solver"
    shutil.copytree(ROOT / "solver" / "runtime", package / "runtime", ignore=shutil.ignore_patterns("__py*"))
    for name in ("__init__.py", "__pycache__"):
        (package / name).touch()
    (package / "outer.py").write_text(
        f"{HEAD}from solver.inner import inner\n@kernel\ndef outer():\n    return inner()\n"
    )
    return package


def answer(package, value, home):
    (package / "inner.py").write_text(f"{HEAD}@kernel\ndef inner():\n    return {value}\n")
    settings = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(home)) | {"NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", "from solver.outer import outer; print(outer())"]
    return int(subprocess.check_output(command, cwd=package.parent, env=os.environ | settings))


def test_an_upgrade_of_a_called_kernel_is_not_hidden_by_the_users_cache(installation, tmp_path):
    home = tmp_path / "home"
    assert answer(installation, 1, home) == 1
    assert list(home.rglob("*.nbc"))
    assert answer(installation, 2, home) == 2


def test_kernels_run_with_nowhere_to_cache_them(installation):
    assert answer(installation, 3, installation / "__init__.py" / "home") == 3
