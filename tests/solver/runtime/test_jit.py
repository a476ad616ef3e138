"""Compiled code, its cache and the background compiler, with small kernels in processes of their own."""

import os
import shutil
import subprocess
import sys

import pytest

from solver.runtime.jit import WAIT_VARIABLE
from tests.paths import ROOT

pytestmark = pytest.mark.slow
HEAD = "from solver.runtime.jit import kernel\n"
WITHOUT_WAITING = """
import time
from solver.outer import outer
from solver.runtime import background, cache, jit

def ask():
    return jit.without_waiting(outer, "solver.warm_up"), len(outer.compiled.signatures)
"""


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
    (package / "inner.py").write_text(
        f"{HEAD}from solver import (\n    constants,\n)\n@kernel\ndef inner():\n    return constants.VALUE\n"
    )
    (package / "warm_up.py").write_text("WARM_UP = ()\n")
    return package


def output(package, value, home, script):
    (package / "constants.py").write_text(f"VALUE = {value}\n")
    settings = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(home))
    settings |= {"NUMBA_CACHE_DIR": "", WAIT_VARIABLE: "", "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, cwd=package.parent, env=os.environ | settings, text=True).strip()


def answer(package, value, home):
    return int(output(package, value, home, "from solver.outer import outer; print(outer())"))


def test_an_upgrade_of_a_constant_two_imports_away_is_not_hidden_by_the_users_cache(installation, tmp_path):
    home = tmp_path / "home"
    assert answer(installation, 1, home) == 1
    assert list(home.rglob("*.nbc"))
    assert answer(installation, 2, home) == 2


def test_with_nowhere_to_cache_kernels_run_in_both_forms_and_no_compiler_is_started(installation):
    script = f"{WITHOUT_WAITING}print(ask(), background._started, outer())"
    assert output(installation, 3, installation / "__init__.py" / "home", script) == "(3, 0) [] 3"


def test_the_background_compiler_takes_over_from_a_killed_one_and_its_code_is_used(installation, tmp_path):
    # At a low priority, the other tests would starve it.
    source = installation / "runtime" / "background.py"
    source.write_text(source.read_text().replace("os.nice(_NICENESS)", "pass"))
    script = f"""{WITHOUT_WAITING}
jit._LOOK_AGAIN, background._start = 0, lambda *_, start=background._start: started.append(start(*_))
jit.on_first_compilation(lambda: print("compiled here"))
started = []
print(ask())
background._started[0].kill()
background._started[0].wait()
print(ask(), ask())
background._started[0].wait()
print(ask(), len(started), background.is_running(cache.cache_root()))
"""
    lines = output(installation, 4, tmp_path / "home", script).splitlines()
    assert lines == ["(4, 0)", "(4, 0) (4, 0)", "(4, 1) 2 False"]
